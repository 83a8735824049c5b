//! The rows of a table of keys, held until the whole of each column is known.

use std::borrow::Cow;

use super::{
    ReadOptions,
    column::{Column, Held},
    deletes::DeleteKeys,
    evidence::Evidence,
    roles::Roles,
};
use crate::{
    Result,
    input::{Skip, Table, WholeColumn, operation::Action},
    message::names,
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

impl Repeated {
    fn new(effect: Effect, count: u64, table: &Table) -> Result<Self> {
        if count > limits::KEYS as u64 {
            return Err(table.fault(format_args!("past the limit of {} for a count", limits::KEYS)));
        }
        Ok(Self { effect, count: count as u32 })
    }
}

/// Each vector has an item per entry. Those of a base come first.
#[derive(Default)]
pub(super) struct KeyRows {
    /// The key's come first.
    pub held: Held,
    pub rows: Vec<u64>,
    pub updates: Vec<Repeated>,
    /// The entries that are the base's.
    pub base: usize,
    /// Whether some operation was more than one letter or sign.
    pub has_long_words: bool,
}

impl KeyRows {
    /// `base` has as many key columns.
    pub(super) fn read(
        table: &mut Table,
        keys: &[usize],
        roles: &Roles,
        options: &ReadOptions,
        base: Option<Self>,
    ) -> Result<Self> {
        let mut evidence = Evidence::new(table, keys, roles, options.op.is_some())?;
        let mut all = base.unwrap_or_default();
        all.base = all.rows.len();
        all.held.0.truncate(keys.len());
        all.held.0.iter_mut().zip(keys).for_each(|((column, _), &key)| *column = key);
        for &column in keys
            .iter()
            .chain(&roles.order)
            .chain(roles.keys_without_operations.iter().flatten())
            .chain(evidence.needed_columns())
        {
            if all.held.columns(&[column]).is_none() {
                all.held.0.push((column, Column::of_empty_cells(all.base)));
            }
        }
        let operations = roles.operations.as_ref();
        let mut counts = WholeColumn::default();
        let ends = all.held.columns(keys).filter(|ends| ends.len() == 2).unwrap_or_default();
        let in_base = (0..ends.first().map_or(0, |end| end.len() as u32))
            .map(|entry| [0, 1].map(|end| ends[end].cell(entry).to_owned()));
        let mut deletes = DeleteKeys::new(table, keys, roles, in_base);
        let mut total_row = None;
        while table.advance()? {
            evidence.look(table);
            let has_key = keys.iter().all(|&key| !table.cell(key).is_empty());
            if has_key {
                total_row = table.says_total().then(|| table.number());
            }
            let is_sure = operations.is_some_and(|operations| operations.is_sure);
            let action = match operations.map(|operations| (operations, operations.parse(table))) {
                Some((operations, None)) if operations.has_own_words() => {
                    table.account.skip(Skip::OtherWord, 1);
                    continue;
                }
                Some((operations, None)) if is_sure && has_key => {
                    return Err(operations.fault(table, "; if every row is an insert, pass --op none"));
                }
                Some((operations, action)) if has_key || action.is_some() => {
                    all.has_long_words |= table.cell(operations.column).chars().nth(1).is_some();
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
            let mut key = Vec::new();
            match (effect, operations) {
                (Effect::Delete, _) if is_sure => {
                    key.extend(deletes.of_delete(table).into_iter().map(|column| table.bracketed(column)))
                }
                (Effect::Insert, _) => deletes.note_insert(table),
                (Effect::Nothing, Some(operations)) => deletes.note_skipped(table.cell(operations.column)),
                _ => {}
            }
            all.push(table, &key, Repeated::new(effect, count, table)?)?;
            match destination {
                Some(Ok(key)) => all.push(table, &[key.into()], Repeated::new(Effect::Arrive, count, table)?)?,
                Some(Err(error)) if is_sure => return Err(error),
                _ => {}
            }
        }
        all.check_late_fields(table, keys.iter().chain(&roles.order))?;
        evidence.report(table, &all.held, options.skip.is_some());
        let keyless = operations.and_then(|operations| deletes.warning(table, operations.column));
        table.account.warnings.extend(keyless);
        if let Some(row) = total_row {
            table.account.warn(format_args!("row {row} looks like a row of totals, but is replayed like any other"));
        }
        Ok(all)
    }

    /// Adds the current row, with the parts of another key if there are any.
    fn push(&mut self, table: &Table, key: &[Cow<str>], update: Repeated) -> Result<()> {
        if self.rows.len() == u32::MAX as usize {
            return Err(table.fault(format_args!("past the limit of {} rows", u32::MAX)));
        }
        let mut key = key.iter();
        let mut cells = self.held.0.iter_mut().map(|(column, cells)| match key.next() {
            Some(key) => cells.push(key),
            None => cells.push(&table.bracketed(*column)),
        });
        let grown = cells
            .try_for_each(|pushed| pushed)
            .and(memory::grow(&mut self.rows, 1))
            .and(memory::grow(&mut self.updates, 1));
        grown.map_err(|error| table.locate(error))?;
        self.rows.push(table.number());
        self.updates.push(update);
        Ok(())
    }

    /// Refuses a field of JSON that was asked for, and that no row had.
    fn check_late_fields<'a>(&self, table: &Table, asked: impl Iterator<Item = &'a usize>) -> Result<()> {
        let known = &table.account.columns;
        let is_absent = |column: usize| {
            self.held
                .columns(&[column])
                .is_some_and(|cells| (self.base..self.rows.len()).all(|entry| cells[0].cell(entry as u32).is_empty()))
        };
        match asked
            .copied()
            .find(|&column| table.is_open() && column >= known.len() && !known.is_empty() && is_absent(column))
        {
            Some(column) => Err(names::unknown("column", &table.label(column), known.iter().map(String::as_str))),
            None => Ok(()),
        }
    }

    /// The entries that do this.
    pub(super) fn count(&self, wanted: Effect) -> usize {
        self.updates[self.base..].iter().filter(|update| update.effect == wanted).count()
    }
}
