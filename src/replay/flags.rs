//! A reading as the flags that make it. Those of the key are added as its types are found.

use super::{ReadOptions, roles::Roles};
use crate::input::{Account, Table};

pub(super) fn add_of_table(table: &mut Table, roles: &Roles) {
    let operations = roles.operations.as_ref().filter(|_| table.account.op_column.is_some());
    let op = operations.map_or("none".to_owned(), |operations| table.asked_as(operations.column));
    let account = &mut table.account;
    let of_key = std::mem::take(&mut account.flags);
    if let Some(encoding) = account.encoding {
        account.flag("encoding", encoding.to_lowercase());
    }
    if let (Some(lines), Some(delimiter), Some(header)) = (account.lines_above, account.delimiter, account.header) {
        account.flag("skip", lines);
        account.flag("delimiter", delimiter);
        account.flag("header", header);
    }
    account.flags.extend(of_key);
    account.flag("op", op);
    for (name, words) in
        operations.into_iter().flat_map(|operations| [("insert", &operations.insert), ("delete", &operations.delete)])
    {
        if !words.is_empty() {
            account.flag(name, words.join(","));
        }
    }
}

/// Those that are never guessed, or only from the cells themselves.
pub(super) fn add_given(options: &ReadOptions, account: &mut Account) {
    let given = [
        ("date-format", options.date_format.clone()),
        ("decimal", options.decimal.map(|mark| format!("{mark:?}").to_lowercase())),
        ("base", options.base.as_ref().map(|path| path.display().to_string())),
        ("order", options.order.clone()),
        ("train", options.train.map(|rows| rows.0.to_string())),
    ];
    for (name, value) in given.into_iter().filter_map(|(name, value)| Some((name, value?))) {
        account.flag(name, value);
    }
    account.flags.extend(options.unique.then(|| "--unique".to_owned()));
}
