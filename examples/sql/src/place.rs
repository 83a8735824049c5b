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

    fn rows(&mut self, rest: &str, count: usize) -> Result<Vec<(i64, i64)>> {
        let query = format!("SELECT id, {LABEL} FROM items WHERE list = $1 AND {rest} LIMIT $4");
        self.database.pairs(&query, &[self.list, self.label, self.id, count as i64])
    }
}

impl<D: Database> Neighbours for Place<'_, D> {
    type Row = i64;
    type Error = anyhow::Error;

    fn before(&mut self, count: usize) -> Result<Vec<(i64, i64)>> {
        self.rows(&format!("{LABEL} <= $2 AND ({LABEL} < $2 OR id <= $3) ORDER BY {LABEL} DESC, id DESC"), count)
    }

    fn after(&mut self, count: usize) -> Result<Vec<(i64, i64)>> {
        self.rows(&format!("{LABEL} >= $2 AND ({LABEL} > $2 OR id > $3) ORDER BY {LABEL}, id"), count)
    }
}
