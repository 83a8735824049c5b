//! Reading files as people save them: packed or not, in any common encoding and dialect.

mod account;
mod compression;
pub(crate) mod date;
mod encoding;
pub(crate) mod fingerprint;
mod json_rows;
mod json_values;
pub(crate) mod number;
pub(crate) mod operation;
mod parquet;
mod rows;
pub(crate) mod sheet;
mod source;
mod table;
mod text;
pub(crate) mod toml_file;
pub(crate) mod unit;
mod whole_column;

pub(crate) use account::{Account, Skip};
pub(crate) use rows::{CellType, EMPTY_TEXT, same_name};
pub(crate) use source::{Form, Rereadable, Source};
pub(crate) use table::{SHOWN_ROWS, Table};
pub(crate) use text::{Delimiter, Hints};
pub(crate) use whole_column::WholeColumn;

/// So much of a cell fits a line beside its message.
const QUOTED_LETTERS: usize = 60;

/// A cell as it is quoted in a message: on one line, and cut short.
pub(crate) fn quoted(cell: &str) -> String {
    let shown: String =
        cell.chars().take(QUOTED_LETTERS).map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
    format!("`{shown}{}`", if cell.chars().nth(QUOTED_LETTERS).is_some() { "…" } else { "" })
}
