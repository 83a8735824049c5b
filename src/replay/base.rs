//! The file of `--base`: keys that are in place before a replay.

use std::path::Path;

use super::{
    ReadOptions,
    key_rows::{Effect, KeyRows},
    roles::{self, Roles, Subject},
};
use crate::{
    Result,
    input::{Rereadable, Table},
    message::bad_input,
};

/// It is read as the replay is if it is laid out alike. Otherwise it is sniffed by itself, as a base graph beside a stream must be.
pub(super) fn read(
    path: &Path,
    replay: &mut Table,
    keys: usize,
    roles: &Roles,
    options: &ReadOptions,
) -> Result<KeyRows> {
    let own = ReadOptions { encoding: options.encoding.clone(), unique: options.unique, ..ReadOptions::default() };
    let same = ReadOptions { base: None, order: None, skip: None, ..options.clone() };
    let file = Rereadable::of(path)?;
    let open = |options| roles::open_table(super::decoded(file.open_raw()?, options)?, options);

    let alike = open(&same).ok().filter(|table| is_alike(table, replay, roles));
    let (mut table, options) = match alike {
        Some(table) => (table, same.clone()),
        None => {
            let table = open(&own)?;
            let has_names = options.key.iter().all(|key| table.has(key) || key.split(',').all(|name| table.has(name)));
            (table, ReadOptions { key: if has_names { options.key.clone() } else { Vec::new() }, ..own.clone() })
        }
    };
    let roles = roles::assign(&mut table, &ReadOptions { base: Some(path.to_owned()), ..options.clone() }, 0)?;
    let rows = match &roles.subject {
        Subject::Keys(columns) if columns.len() == keys => KeyRows::read(&mut table, columns, &roles, &options, None)?,
        _ => {
            return Err(bad_input!(
                "it has no key of {keys} columns, as the replay has; keep only those, or lay it out as the replay"
            ));
        }
    };
    table.account.check_declared()?;
    if rows.count(Effect::Insert) + rows.count(Effect::Nothing) < rows.rows.len() {
        return Err(bad_input!("a base may only insert"));
    }
    table.account.close();
    replay.account.warnings.append(&mut table.account.warnings);
    Ok(rows)
}

fn is_alike(base: &Table, replay: &Table, roles: &Roles) -> bool {
    let has_operations =
        roles.operations.as_ref().filter(|operations| operations.is_seen(replay)).is_none_or(|operations| {
            let known = base.sample(operations.column).filter(|word| operations.action(word).is_some()).count();
            known > 0
                && (known == base.sample(operations.column).count()
                    || base.sample(operations.column).all(|word| word.parse::<u64>().is_err()))
        });
    let has_width = base.width() == replay.width() || roles.operations.is_some();
    base.account.columns == replay.account.columns && has_width && has_operations
}
