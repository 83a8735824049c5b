//! The rows of a table of keys, held until the whole of each column is known.

use super::{column::Column, ignored_columns::IgnoredColumns, roles::Roles};
use crate::{
    Result,
    input::{Table, WholeColumn, operation::Action},
    message::bad_input,
    system::{limits, memory},
};

/// What an entry does by its row's operation. A move makes two entries.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effect {
    Insert,
    Delete,
    /// The second half of a move.
    Arrive,
    Nothing,
    /// Only a column that is not sure to hold operations gives it.
    Unknown,
}

#[derive(Clone, Copy)]
pub(super) struct Repeated {
    pub effect: Effect,
    pub count: u32,
}

/// Each vector has an item per entry.
pub(super) struct KeyRows {
    pub columns: Vec<Column>,
    pub rows: Vec<u64>,
    pub updates: Vec<Repeated>,
    /// Whether every operation was one letter or sign.
    pub are_letters: bool,
}

impl KeyRows {
    pub(super) fn read(table: &mut Table, keys: &[usize], roles: &Roles, is_op_chosen: bool) -> Result<Self> {
        let columns = keys.iter().map(|_| Column::default()).collect();
        let mut all = Self { columns, rows: Vec::new(), updates: Vec::new(), are_letters: true };
        let mut ignored = IgnoredColumns::new(table, keys, roles, is_op_chosen)?;
        let mut counts = WholeColumn::default();
        let mut total_row = None;
        while table.advance()? {
            ignored.look(table);
            let has_key = keys.iter().all(|&key| !table.cell(key).is_empty());
            if has_key {
                total_row = table.says_total().then(|| table.number());
            }
            let is_sure = roles.operations.is_some_and(|operations| operations.is_sure);
            let action = match roles.operations.map(|operations| (operations, operations.parse(table))) {
                Some((operations, None)) if is_sure && has_key => {
                    return Err(operations.fault(table, "; if every row is an insert, pass --op none"));
                }
                Some((operations, action)) if has_key || action.is_some() => {
                    all.are_letters &= table.cell(operations.column).chars().nth(1).is_none();
                    action
                }
                _ => Some(Action::Insert),
            };
            let count = if action == Some(Action::Visit) || !is_sure { 1 } else { roles.count(table, &mut counts)? };
            let destination = (action == Some(Action::Move)).then(|| match keys {
                [_] => roles.destination(table),
                _ => Err(table.fault("a key of several columns cannot move; write a delete and an insert")),
            });
            let effect = match (action, &destination) {
                (None, _) | (_, Some(Err(_))) => Effect::Unknown,
                (Some(Action::Insert), _) => Effect::Insert,
                (Some(Action::Visit), _) => Effect::Nothing,
                (Some(Action::Delete | Action::Move), _) => Effect::Delete,
            };
            let cells = keys.iter().map(|&key| table.bracketed(key));
            all.push(cells, table.number(), effect, count).map_err(|error| table.locate(error))?;
            match destination {
                Some(Ok(key)) => {
                    all.push([key], table.number(), Effect::Arrive, count).map_err(|error| table.locate(error))?
                }
                Some(Err(error)) if is_sure => return Err(error),
                _ => {}
            }
        }
        ignored.report(table);
        if let Some(row) = total_row {
            table.account.warn(format_args!("row {row} looks like a row of totals, but is replayed like any other"));
        }
        Ok(all)
    }

    fn push(&mut self, cells: impl IntoIterator<Item: AsRef<str>>, row: u64, effect: Effect, count: u64) -> Result<()> {
        if self.rows.len() == u32::MAX as usize || count > limits::KEYS as u64 {
            return Err(bad_input!("past the limit of {} rows, or of {} for a count", u32::MAX, limits::KEYS));
        }
        self.columns.iter_mut().zip(cells).try_for_each(|(column, cell)| column.push(cell.as_ref()))?;
        memory::grow(&mut self.rows, 1)?;
        memory::grow(&mut self.updates, 1)?;
        self.rows.push(row);
        self.updates.push(Repeated { effect, count: count as u32 });
        Ok(())
    }

    /// The entries that do this.
    pub(super) fn count(&self, wanted: Effect) -> usize {
        self.updates.iter().filter(|update| update.effect == wanted).count()
    }
}
