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
    let file = Rereadable::of(path)?;
    let open = |options: &ReadOptions| roles::open_table(super::decoded(file.open_raw()?, options)?, options);
    let mut own = ReadOptions { encoding: options.encoding.clone(), unique: options.unique, ..ReadOptions::default() };
    let mut doubts = Vec::new();
    if let Some(lines) = options.skip.filter(|lines| lines.0 > 0) {
        let head = super::decoded(file.open_raw()?, &own)?.head;
        let has_same_header =
            open(&own).is_ok_and(|table| table.account.header_row == Some(1) && table.names() == replay.names());
        let verdict = if has_same_header { Some(false) } else { has_lines_to_skip(&head, lines.0, replay) };
        own.skip = options.skip.filter(|_| verdict != Some(false));
        doubts.extend(
            verdict
                .is_none()
                .then(|| format!("--skip {lines} leaves out its first lines too, though they look like keys")),
        );
    }
    // A header that the base plainly has is no key, whatever the replay has.
    let has_plain_header = |table: Table| !table.is_headless() && !table.account.is_header_in_doubt;
    own.header = options.header.filter(|&header| !header && !open(&own).is_ok_and(has_plain_header));
    let header = if options.header == Some(true) { options.header } else { own.header };
    let same =
        ReadOptions { base: None, order: None, delete_key: Vec::new(), skip: own.skip, header, ..options.clone() };

    let alike = open(&same).ok().filter(|table| is_alike(table, replay, roles));
    let (mut table, options) = match alike {
        Some(table) => (table, same),
        None => {
            let table = open(&own)?;
            let has_names = options.key.iter().all(|key| table.has(key) || key.split(',').all(|name| table.has(name)));
            let lacked =
                options.key.iter().filter(|_| !has_names && !table.names().is_empty() && !replay.is_headless());
            doubts.extend(lacked.map(|key| {
                format!("it has no column `{key}` for --key, so its key is taken from {}", table.names().join(", "))
            }));
            (table, ReadOptions { key: if has_names { options.key.clone() } else { Vec::new() }, ..own.clone() })
        }
    };
    let roles = roles::assign(&mut table, &ReadOptions { base: Some(path.to_owned()), ..options.clone() }, 0)?;
    let rows = match &roles.subject {
        Subject::Keys(columns) if columns.len() == keys => KeyRows::read(&mut table, columns, &roles, &options, None)?,
        _ => {
            return Err(bad_input!(
                "its key has not as many columns as the replay's, which has {keys}; keep only those, or lay it out as the replay"
            ));
        }
    };
    table.account.check_declared()?;
    if rows.count(Effect::Insert) + rows.count(Effect::Nothing) < rows.rows.len() {
        return Err(bad_input!("a base may only insert"));
    }
    table.account.close();
    let warnings = doubts.iter().chain(&table.account.warnings);
    replay.account.warnings.extend(warnings.map(|warning| format!("--base {}: {warning}", path.display())));
    Ok(rows)
}

/// Whether a base starts with lines like those that `--skip` takes from the replay. `None` if that cannot be told.
fn has_lines_to_skip(head: &[u8], count: u64, replay: &Table) -> Option<bool> {
    let text = String::from_utf8_lossy(head);
    let skipped = replay.account.skipped_top.as_deref().unwrap_or_default();
    let first = text.lines().next().unwrap_or_default();
    // The line right after them may be a header.
    let Some(data) = text.lines().skip(count as usize).take(2).last() else { return Some(false) };
    let shape =
        |line: &str| line.split([' ', '\t', ',', ';', '|']).map(|word| word.parse::<f64>().is_ok()).collect::<Vec<_>>();
    match (first == skipped || shape(first) != shape(data), shape(first) == shape(skipped)) {
        (true, _) => Some(true),
        (false, true) => None,
        (false, false) => Some(false),
    }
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
    (base.account.columns == replay.account.columns || replay.is_headless() && base.width() == replay.width())
        && has_width
        && has_operations
}
