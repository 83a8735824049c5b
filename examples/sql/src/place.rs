//! The two queries that `Labels` needs. Rows with equal labels are in the order of their ids.

use anyhow::{Context, Result};
use oll_core::Neighbours;

use crate::{Database, LABEL};

/// The place in a list right after a label and an id.
pub struct Place<'a, D> {
    pub database: &'a mut D,
    pub list: i64,
    pub label: i64,
    pub id: i64,
}

/// The label and the list of a row, if there is one.
pub fn find(database: &mut impl Database, id: i64) -> Result<Option<(i64, i64)>> {
    Ok(database.pairs(&format!("SELECT {LABEL}, list FROM items WHERE id = $1"), &[id])?.pop())
}

impl<'a, D: Database> Place<'a, D> {
    /// Right after a row, or at the front.
    pub fn behind(database: &'a mut D, list: i64, row: Option<i64>) -> Result<Self> {
        let Some(id) = row else { return Ok(Self { database, list, label: i64::MIN, id: i64::MIN }) };
        let found = find(database, id)?.filter(|&(_, own_list)| own_list == list);
        let (label, _) = found.with_context(|| format!("there is no row {id} in list {list}"))?;
        Ok(Self { database, list, label, id })
    }

    fn rows(&mut self, side: Side, count: usize) -> Result<Vec<(i64, i64)>> {
        let rows = self.database.pairs(&side.query(), &[self.list, self.label, self.id, count as i64]);
        rows.context("cannot read the labels; if `position` has anything but integers, run convert.sql first")
    }
}

#[derive(Clone, Copy)]
pub enum Side {
    Before,
    After,
}

impl Side {
    /// Two seeks in the index: one among the rows with the same label, and one beyond them. A single condition on both
    /// columns would scan all of those ties, and a new column is nothing else.
    pub fn query(self) -> String {
        let (tie, beyond, order) = match self {
            Self::Before => ("<=", "<", "DESC"),
            Self::After => (">", ">", "ASC"),
        };
        let rows = format!("SELECT id, {LABEL} AS label FROM items WHERE list = $1 AND {LABEL}");
        format!(
            "SELECT * FROM ({rows} = $2 AND id {tie} $3 ORDER BY id {order} LIMIT $4) AS ties UNION ALL \
             SELECT * FROM ({rows} {beyond} $2 ORDER BY label {order}, id {order} LIMIT $4) AS others \
             ORDER BY label {order}, id {order} LIMIT $4"
        )
    }
}

impl<D: Database> Neighbours for Place<'_, D> {
    type Row = i64;
    type Error = anyhow::Error;

    fn before(&mut self, count: usize) -> Result<Vec<(i64, i64)>> {
        self.rows(Side::Before, count)
    }

    fn after(&mut self, count: usize) -> Result<Vec<(i64, i64)>> {
        self.rows(Side::After, count)
    }
}
