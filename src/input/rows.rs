//! What each format of table provides.

use csv::StringRecord;

use super::Account;
use crate::Result;

/// The rows that are read ahead, to learn what the columns hold.
pub(super) const SAMPLED_ROWS: usize = 200;
/// The sample ends early at so many bytes.
pub(super) const SAMPLED_BYTES: usize = 1 << 20;

/// Stands for a string with nothing in it, in a format that can tell that from a null. No other text sorts before it.
pub(crate) const EMPTY_TEXT: &str = "\0";

pub(super) trait Rows {
    /// Reads the next row, and returns its number. Only the wanted columns need have their cells.
    fn next(&mut self, row: &mut StringRecord, columns: &Columns, account: &mut Account) -> Result<Option<u64>>;
}

#[derive(Default)]
pub(super) struct Columns {
    /// Empty if there is no header.
    pub names: Vec<String>,
    pub wanted: Vec<usize>,
    /// These are only watched, so a cell that cannot be read is empty.
    pub watched: Vec<usize>,
    /// The first rows, with all of their cells.
    pub sample: Vec<StringRecord>,
    /// Empty unless the format has types.
    pub types: Vec<CellType>,
    pub usual: Usual,
    /// Whether a later row can bring a column that the first do not have, as in JSON.
    pub is_open: bool,
    /// Whether it was printed for people, by a program that shows a missing number as NaN.
    pub is_print: bool,
}

/// What a file itself says that a column holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CellType {
    Number,
    /// A date or a time, written as in ISO 8601.
    Time,
    Other,
    /// Such as a list. It has a place among the columns, but no cells.
    Unreadable,
}

/// What the columns of a known format are for. Flags override it.
#[derive(Clone, Default)]
pub(crate) struct Usual {
    pub key: Vec<usize>,
    pub operations: Option<UsualOperations>,
    /// Whether a delete may name an edge from its other end.
    pub is_undirected: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct UsualOperations {
    pub column: usize,
    pub insert: &'static [&'static str],
    pub delete: &'static [&'static str],
}

impl Usual {
    pub(super) fn key(columns: &[usize]) -> Self {
        Self { key: columns.to_vec(), ..Self::default() }
    }
}

/// Whether a header's cell is this name, whatever its case, and with spaces or dashes for underscores.
pub(crate) fn same_name(cell: &str, name: &str) -> bool {
    fn letters(text: &str) -> impl Iterator<Item = char> {
        let text = text.trim().trim_start_matches('#').trim_start();
        text.chars().flat_map(char::to_lowercase).map(|letter| if matches!(letter, ' ' | '-') { '_' } else { letter })
    }
    cell == name || letters(cell).eq(letters(name))
}
