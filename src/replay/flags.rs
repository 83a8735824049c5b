//! A reading as the flags that make it. Those of the key are added as its types are found.

use super::{
    options::{Flag, ReadOptions, Trait},
    roles::Roles,
};
use crate::input::{Account, Table};

pub(super) fn add_of_table(table: &mut Table, roles: &Roles, options: &ReadOptions) {
    let operations = roles.operations.as_ref().filter(|_| table.account.op_column.is_some());
    let op = operations.map_or("none".to_owned(), |operations| table.asked_as(operations.column));
    // These flags would reach a base too, which may be laid out otherwise. And they would hide the line that says that
    // edges are undirected.
    let is_stated = options.base.is_none() && !table.usual().is_undirected;
    let account = &mut table.account;
    let of_key = std::mem::take(&mut account.flags);
    let is_text = account.lines_above.is_some() && account.header.is_some();
    let layout = [
        (Flag::Encoding, account.encoding.map(str::to_lowercase)),
        (Flag::Skip, account.lines_above.map(|lines| lines.to_string())),
        (Flag::Delimiter, account.delimiter.filter(|_| is_text).map(|delimiter| delimiter.to_string())),
        (Flag::Header, account.header.filter(|_| is_text).map(|header| header.to_string())),
    ];
    for (flag, found) in layout {
        let value = if is_stated { found } else { flag.value_in(options).flatten() };
        value.into_iter().for_each(|value| account.flag(flag, value));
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
