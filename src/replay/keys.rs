//! Tables of keys, turned into updates by rank.

use super::{
    Recording,
    column::Cells,
    key_rows::{Effect, KeyRows, Repeated},
    options::{KeyType, ReadOptions},
    order::{self, Ordered},
    ranking::{self, KeyUpdate},
    roles::Roles,
    training::Key,
};
use crate::{
    Error, Op, Result,
    input::{Account, Skip, Table, quoted},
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
) -> Result<Recording> {
    let rows = KeyRows::read(table, keys, roles, options.op.is_some())?;
    memory::ensure(rows.rows.len() as u64 * BYTES_PER_ROW, "sorting its keys")?;
    let replay = Replay { rows: &rows, options, prefill, is_print: table.is_print() };
    let Some(operations) = roles.operations else { return replay.run(false, &mut table.account) };
    let name = table.label(operations.column);
    let account = &mut table.account;
    let deletes = rows.count(Effect::Delete);
    let others = rows.rows.len() - rows.count(Effect::Insert);
    if operations.is_sure || others == 0 {
        account.op_column = account.op_column.take().or((others > 0).then_some(name));
        return replay.run(true, account);
    }

    let mut trial = account.clone();
    let reason = if rows.count(Effect::Unknown) > 0 {
        format!("{} rows have no known operation in it", rows.count(Effect::Unknown))
    } else if deletes == 0 && rows.are_letters {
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
    replay.run(false, account)
}

/// `None` if the file cannot be read this way. Lack of memory, or a signal, says nothing about that.
fn unless_misread(trial: Result<Recording>) -> Result<Option<Recording>> {
    match trial {
        Err(Error::Input(_)) => Ok(None),
        other => other.map(Some),
    }
}

struct Replay<'a> {
    rows: &'a KeyRows,
    options: &'a ReadOptions,
    prefill: u64,
    is_print: bool,
}

impl Replay<'_> {
    /// With the operations, or with an insert for each row.
    fn run(&self, has_operations: bool, account: &mut Account) -> Result<Recording> {
        let KeyRows { columns, rows, updates, .. } = self.rows;
        let left_out = if has_operations { Effect::Nothing } else { Effect::Arrive };
        let mut entries: Vec<u32> =
            (0..rows.len() as u32).filter(|&entry| updates[entry as usize].effect != left_out).collect();
        account.skip(Skip::ReadOrUpdate, if has_operations { (rows.len() - entries.len()) as u64 } else { 0 });
        let Ordered { classes, values, .. } = self.classes(&mut entries, account)?;

        let key =
            |index: usize| columns.iter().map(|column| column.cell(entries[index])).collect::<Vec<_>>().join(", ");
        [account.least_key, account.greatest_key] = ranking::extremes(&classes).map(|index| index.map(key));
        let training_rows = self.options.training_rows();
        let training = (training_rows > 0).then(|| entries.partition_point(|&entry| (entry as usize) < training_rows));
        account.skip(Skip::Training, training.unwrap_or(0) as u64);
        let update = |index: usize| {
            let Repeated { effect, count } = updates[entries[index] as usize];
            let row = rows[entries[index] as usize];
            let op = if has_operations && effect == Effect::Delete { Op::Delete } else { Op::Insert };
            KeyUpdate { op, key: Key { class: classes[index], value: values.get(index).copied() }, count, row }
        };
        ranking::record((0..entries.len()).map(update), training, self.prefill, |index| {
            let KeyUpdate { count, row, .. } = update(index);
            let cause = if count > 1 { "the list has too few such keys" } else { "no such key is in the list" };
            let advice = match training {
                Some(_) => "the rows of --train are not in it".to_owned(),
                None => format!(
                    "if column `{}` is not about this key, pass --op none",
                    account.op_column.as_deref().unwrap_or_default()
                ),
            };
            bad_input!("row {row}: {} cannot be deleted: {cause}; {advice}", quoted(&key(index)))
        })
    }

    /// Drops the entries that lack a part of their key, and orders the others.
    fn classes(&self, entries: &mut Vec<u32>, account: &mut Account) -> Result<Ordered> {
        let KeyRows { columns, rows, .. } = self.rows;
        let before = entries.len();
        entries.retain(|&entry| columns.iter().all(|column| !matches!(column.cell(entry), "" | "\\N" | "<NA>")));
        let mut types = Vec::new();
        for column in columns {
            let is_value = |entry: &u32| !order::is_null(column.cell(*entry), self.is_print);
            let values: Vec<u32> = entries.iter().copied().filter(is_value).collect();
            let key_type =
                order::key_type(Cells { column, entries: &values, rows }, self.options, columns.len() > 1, account);
            // A column of nothing but such words is text.
            let is_worded = values.is_empty() && !entries.is_empty() && self.options.key_type.is_none();
            types.push(if is_worded { KeyType::Text } else { key_type });
            if types.last() != Some(&KeyType::Text) {
                *entries = values;
            }
        }
        account.skip(Skip::EmptyKey, (before - entries.len()) as u64);

        let mut names = Vec::new();
        let mut whole = None::<Ordered>;
        for (column, key_type) in columns.iter().zip(types) {
            let mut own = order::order(Cells { column, entries, rows }, key_type, self.options, account)?;
            names.push(own.key_type.name());
            if let Some(earlier) = whole {
                own.classes = ranking::classify(earlier.classes.into_iter().zip(own.classes), Ord::cmp);
                own.values = Vec::new();
            }
            whole = Some(own);
        }
        account.key_type = Some(names.join(","));
        Ok(whole.expect("a key has a column"))
    }
}
