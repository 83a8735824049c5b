//! Reading files as people save them: packed or not, in any common encoding and dialect.

mod cells;
pub(crate) mod date;
mod delimited;
mod dialect;
mod json_rows;
mod lines;
pub(crate) mod number;
pub(crate) mod sheet;
mod source;
mod table;
pub(crate) mod toml_file;
mod whole_column;

pub(crate) use dialect::{Delimiter, Hints};
pub(crate) use source::Source;
pub(crate) use table::{Table, same_name};
pub(crate) use whole_column::WholeColumn;

/// A cell as it is quoted in a message: on one line, and cut short.
pub(crate) fn quoted(cell: &str) -> String {
    let shown: String = cell.chars().take(60).map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
    format!("`{shown}{}`", if cell.chars().nth(60).is_some() { "…" } else { "" })
}
