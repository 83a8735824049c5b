//! A reading as the flags that make it. Those of the key are added as its types are found.

use super::{
    options::{Flag, ReadOptions, Trait},
    roles::Roles,
};
use crate::input::{Account, Table};

pub(super) fn add_of_table(table: &mut Table, roles: &Roles) {
    let operations = roles.operations.as_ref().filter(|_| table.account.op_column.is_some());
    let op = operations.map_or("none".to_owned(), |operations| table.asked_as(operations.column));
    let account = &mut table.account;
    let of_key = std::mem::take(&mut account.flags);
    if let Some(encoding) = account.encoding {
        account.flag(Flag::Encoding, encoding.to_lowercase());
    }
    if let (Some(lines), Some(delimiter), Some(header)) = (account.lines_above, account.delimiter, account.header) {
        account.flag(Flag::Skip, lines);
        account.flag(Flag::Delimiter, delimiter);
        account.flag(Flag::Header, header);
    }
    account.flags.extend(of_key);
    account.flag(Flag::Op, op);
    for (name, words) in operations
        .into_iter()
        .flat_map(|operations| [(Flag::Insert, &operations.insert), (Flag::Delete, &operations.delete)])
    {
        if !words.is_empty() {
            account.flag(name, words.join(","));
        }
    }
}

/// Those that are never guessed, or only from the cells themselves.
pub(super) fn add_given(options: &ReadOptions, account: &mut Account) {
    for flag in options.given().filter(|flag| flag.has(Trait::NeverGuessed)) {
        match flag.value_in(options).flatten() {
            Some(value) => account.flag(flag, value),
            None => account.flags.push(format!("--{flag}")),
        }
    }
}
