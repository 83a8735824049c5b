//! Tables of keys, turned into updates by rank.

use std::path::PathBuf;

use super::{
    base,
    column::{Cells, Column},
    key_rows::{Effect, KeyRows, Repeated},
    options::{Flag, KeyType, ReadOptions},
    order::{self, Ordered, Typing},
    ranking::{self, KeyUpdate},
    roles::Roles,
    sequence::{Recorded, Sequence},
    training::Key,
};
use crate::{
    Error, Op, Result,
    input::{Account, CellType, EMPTY_TEXT, Skip, Table, quoted},
    message::bad_input,
    system::memory,
};

/// What sorting takes per row, at the most: a parsed number with its digits, and three indices.
const BYTES_PER_ROW: u64 = 192;

pub(super) fn read(
    table: &mut Table,
    keys: &[usize],
    roles: &Roles,
    options: &ReadOptions,
    prefill: u64,
) -> Result<Recorded> {
    if options.key_type.len() > 1 && options.key_type.len() != keys.len() {
        return Err(bad_input!(
            "--key-type has {} types, but the key has {} columns",
            options.key_type.len(),
            keys.len()
        ));
    }
    let read_base = |path: &PathBuf| {
        base::read(path, table, keys.len(), roles, options)
            .map_err(|error| error.at(format_args!("--base {}", path.display())))
    };
    let base = options.base.as_ref().map(read_base).transpose()?;
    let rows = KeyRows::read(table, keys, roles, options, base)?;
    memory::ensure(rows.rows.len() as u64 * BYTES_PER_ROW, "sorting its keys")?;
    let describe = |columns: &[usize]| -> Vec<KeyColumn> {
        let cells = rows.held.columns(columns).expect("they are held");
        let one = |(&column, cells)| KeyColumn {
            cells,
            cell_type: table.cell_type(column),
            label: table.label(column),
            asked_as: table.asked_as(column),
        };
        columns.iter().zip(cells).map(one).collect()
    };
    let order = describe(roles.order.as_slice()).pop();
    let replay = Replay { rows: &rows, keys: describe(keys), order, options, prefill, is_print: table.is_print() };
    let other_keys = roles.keys_without_operations.as_deref().map(describe);
    let Some(operations) = &roles.operations else { return replay.run(false, &mut table.account) };
    let name = table.label(operations.column);
    let account = &mut table.account;
    let deletes = rows.count(Effect::Delete);
    let others = rows.rows.len() - rows.base - rows.count(Effect::Insert);
    if operations.is_sure || others == 0 && other_keys.is_none() {
        account.op_column = account.op_column.take().or((others > 0).then_some(name));
        return replay.run(true, account);
    }

    let mut trial = account.clone();
    let reason = if rows.count(Effect::Unknown) > 0 {
        format!("{} rows have no known operation in it", rows.count(Effect::Unknown))
    } else if deletes == 0 && !rows.has_long_words {
        "no row deletes".to_owned()
    } else if let Some(recording) = unless_misread(replay.run(true, &mut trial))? {
        *account = trial;
        account.warn(format_args!(
            "column `{name}` is taken as operations, with {deletes} deletes; if it is not, pass --op none"
        ));
        return Ok(recording);
    } else {
        format!("some of its {deletes} deletes would find no key")
    };
    account.op_column = None;
    account.warn(format_args!(
        "column `{name}` looks like operations, but is ignored, since {reason}; to use it, pass --op {name}"
    ));
    match other_keys {
        Some(keys) => Replay { keys, ..replay }.run(false, account),
        None => replay.run(false, account),
    }
}

/// `None` if the file cannot be read this way. Lack of memory, or a signal, says nothing about that.
fn unless_misread(trial: Result<Recorded>) -> Result<Option<Recorded>> {
    match trial {
        Err(Error::Input(_)) => Ok(None),
        other => other.map(Some),
    }
}

struct KeyColumn<'a> {
    cells: &'a Column,
    cell_type: Option<CellType>,
    label: String,
    /// As `--key` takes it.
    asked_as: String,
}

struct Replay<'a> {
    rows: &'a KeyRows,
    keys: Vec<KeyColumn<'a>>,
    order: Option<KeyColumn<'a>>,
    options: &'a ReadOptions,
    prefill: u64,
    is_print: bool,
}

impl Replay<'_> {
    /// With the operations, or with an insert for each row.
    fn run(&self, has_operations: bool, account: &mut Account) -> Result<Recorded> {
        let KeyRows { rows, updates, base, .. } = self.rows;
        let left_out = if has_operations { Effect::Nothing } else { Effect::Arrive };
        let mut entries: Vec<u32> = (0..rows.len() as u32)
            .filter(|&entry| {
                updates[entry as usize].effect != if (entry as usize) < *base { Effect::Nothing } else { left_out }
            })
            .collect();
        account.skip(Skip::ReadOrUpdate, if has_operations { (rows.len() - entries.len()) as u64 } else { 0 });
        if let Some(order) = &self.order {
            let in_base = entries.partition_point(|&entry| (entry as usize) < *base);
            self.sort(&mut entries[in_base..], order, account)?;
        }
        let Ordered { classes, values, .. } = self.classes(&mut entries, account)?;

        let key =
            |index: usize| self.keys.iter().map(|key| key.cells.cell(entries[index])).collect::<Vec<_>>().join(", ");
        [account.least_key, account.greatest_key] = ranking::extremes(&classes).map(|index| index.map(key));
        let training_rows = self.options.training_rows();
        // As many rows as in the file's own order, though `--order` may bring others first.
        let training =
            (training_rows > 0).then(|| entries.iter().filter(|&&entry| (entry as usize) < training_rows).count());
        account.skip(Skip::Training, training.unwrap_or(0) as u64);
        let update = |index: usize| {
            let Repeated { effect, count } = updates[entries[index] as usize];
            let row = rows[entries[index] as usize];
            let op = if has_operations && effect == Effect::Delete { Op::Delete } else { Op::Insert };
            KeyUpdate { op, key: Key { class: classes[index], value: values.get(index).copied() }, count, row }
        };
        let base = entries.partition_point(|&entry| (entry as usize) < *base);
        let op_column = account.op_column.clone().unwrap_or_default();
        Sequence { len: entries.len(), update, base, training }.record(self.options, self.prefill, account, |index| {
            let KeyUpdate { count, row, .. } = update(index);
            let cause = if count > 1 { "the list has too few such keys" } else { "no such key is in the list" };
            let advice = match training {
                Some(_) => "the rows of --train are not in it".to_owned(),
                None => format!(
                    "if column `{op_column}` is not about this key, pass --op none; if the key was there before, --base; to skip such rows, --unique"
                ),
            };
            bad_input!("row {row}: {} cannot be deleted: {cause}; {advice}", quoted(&key(index)))
        })
    }

    fn cells<'b>(&'b self, column: &'b Column, entries: &'b [u32]) -> Cells<'b> {
        Cells {
            column,
            entries,
            rows: &self.rows.rows,
            base: self.options.base.as_deref().map(|path| (self.rows.base, path)),
        }
    }

    /// By a column's values. Rows with equal ones keep their order.
    fn sort(&self, entries: &mut [u32], by: &KeyColumn, account: &mut Account) -> Result<()> {
        let cells = self.cells(by.cells, entries);
        if let Some(index) = cells.iter().position(str::is_empty) {
            return Err(bad_input!(
                "row {}: `{}` is empty, so --order cannot place it",
                cells.rows[entries[index] as usize],
                by.label
            ));
        }
        let options = ReadOptions {
            date_format: self.options.date_format.clone(),
            decimal: self.options.decimal,
            ..ReadOptions::default()
        };
        let typing = Typing { asked: None, cell_type: by.cell_type, is_part: true };
        let mut own = Account { delimiter: account.delimiter, ..Account::default() };
        let key_type = order::key_type(cells, typing, &options, &mut own);
        account.is_ordered_by_date = key_type == KeyType::Date;
        let classes = order::order(cells, key_type, typing, &options, &mut own)?.classes;
        account.warnings.extend(own.warnings.iter().map(|warning| format!("in the column of --order, {warning}")));
        let mut sorted: Vec<(u32, u32)> = classes.into_iter().zip(entries.iter().copied()).collect();
        sorted.sort_unstable();
        entries.iter_mut().zip(sorted).for_each(|(entry, (_, next))| *entry = next);
        Ok(())
    }

    /// Drops the entries that lack a part of their key, and orders the others.
    fn classes(&self, entries: &mut Vec<u32>, account: &mut Account) -> Result<Ordered> {
        let columns: Vec<&Column> = self.keys.iter().map(|key| key.cells).collect();
        let typing = |place: usize| Typing {
            asked: self.options.asked_type(place),
            cell_type: self.keys[place].cell_type,
            is_part: columns.len() > 1 || self.order.is_some(),
        };
        let before = entries.len();
        // A file with types has nulls of its own.
        let is_literal = |place: usize| {
            self.keys[place].cell_type.is_some() && self.options.asked_type(place) == Some(KeyType::Text)
        };
        let is_missing = |place: usize, cell: &str| {
            cell.is_empty() || matches!(cell, "\\N" | "<NA>" | EMPTY_TEXT) && !is_literal(place)
        };
        entries
            .retain(|&entry| columns.iter().enumerate().all(|(place, column)| !is_missing(place, column.cell(entry))));
        let mut types = Vec::new();
        for (place, &column) in columns.iter().enumerate() {
            let is_value = |entry: &u32| !order::is_null(column.cell(*entry), self.is_print);
            let values: Vec<u32> = entries.iter().copied().filter(is_value).collect();
            let key_type = order::key_type(self.cells(column, &values), typing(place), self.options, account);
            // A column of nothing but such words is text.
            let is_worded = values.is_empty() && !entries.is_empty() && self.options.key_type.is_empty();
            types.push(if is_worded { KeyType::Text } else { key_type });
            if types.last() != Some(&KeyType::Text) {
                *entries = values;
            }
        }
        account.skip(Skip::EmptyKey, (before - entries.len()) as u64);

        let mut names = Vec::new();
        let mut whole = None::<Ordered>;
        for (place, (&column, key_type)) in columns.iter().zip(types).enumerate() {
            let mut own = order::order(self.cells(column, entries), key_type, typing(place), self.options, account)?;
            names.push(own.key_type.name());
            if let Some(earlier) = whole {
                own.classes = ranking::classify(earlier.classes.into_iter().zip(own.classes), Ord::cmp);
                own.values = Vec::new();
            }
            whole = Some(own);
        }
        account.key_columns = self.keys.iter().map(|key| key.label.clone()).collect();
        self.keys.iter().for_each(|key| account.flag(Flag::Key, &key.asked_as));
        account.flag(Flag::KeyType, names.join(","));
        account.key_type = Some(names.join(","));
        Ok(whole.expect("a key has a column"))
    }
}
