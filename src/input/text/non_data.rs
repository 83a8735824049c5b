//! The lines of a table that are no rows: comments, rules and footers.

use csv::StringRecord;

use crate::input::{date, number, operation::Action, unit};

const BOX_DRAWING: std::ops::RangeInclusive<char> = '─'..='╿';

/// A number or a date: what a header's cell is not.
pub(super) fn is_value(cell: &str) -> bool {
    let has_digit = cell.contains(|letter: char| letter.is_ascii_digit());
    number::resembles(cell)
        || Action::is_spelled_out(cell)
        || has_digit && (date::resembles(cell) || date::could_be(cell) || unit::strip_unit(cell).is_some())
}

/// Whether a line starts as a comment does. It may be a row all the same.
pub(super) fn is_marked(line: &str) -> bool {
    line.trim_start().trim_start_matches('"').starts_with(['#', '%'])
}

/// The text after a comment's mark and a space.
pub(super) fn remark(line: &str) -> Option<&str> {
    line.trim_start().strip_prefix(['#', '%']).filter(|rest| rest.starts_with(' '))
}

/// Which columns hold numbers or dates in more than half of these rows.
pub(super) fn value_columns<'a>(rows: impl Iterator<Item = &'a StringRecord> + Clone, width: usize) -> Vec<bool> {
    let values = |column| rows.clone().filter(|row| row.get(column).is_some_and(is_value)).count();
    (0..width).map(|column| 2 * values(column) > rows.clone().count()).collect()
}

/// Whether a marked line has the table's shape, and so is a row whose first cell starts with `#` or `%`.
pub(super) fn has_shape(row: &StringRecord, values: &[bool]) -> bool {
    row.len() == values.len()
        && row.iter().zip(values).all(|(cell, &is_number)| !is_number || cell.is_empty() || is_value(cell))
}

pub(super) fn is_rule(line: &str) -> bool {
    let is_stroke = |letter: char| "-=+|: ".contains(letter) || BOX_DRAWING.contains(&letter);
    line.chars().all(is_stroke)
        && ["--", "==", "|-", "-|", "-+", "─", "═", ":-", "-:"].iter().any(|stroke| line.contains(stroke))
}

/// What psql, MySQL, SQL Server and pandas print below a table.
pub(super) fn is_footer(line: &str) -> bool {
    let line = line.trim();
    let counted = line.trim_start_matches(['(', '[']);
    let words = counted.trim_start_matches(|letter: char| letter.is_ascii_digit());
    match (words.len() < counted.len()).then(|| words.strip_prefix(" rows").or(words.strip_prefix(" row"))).flatten() {
        Some(")" | " affected)") => line.starts_with('('),
        Some(rest) => rest.starts_with(" in set") || rest.starts_with(" x ") && rest.ends_with(" columns]"),
        None => is_series_footer(line),
    }
}

pub(super) fn is_series_footer(line: &str) -> bool {
    ["dtype: ", "Name: ", "Length: "].iter().any(|start| line.starts_with(start)) && line.contains("dtype: ")
}

/// The row of dots that stands for rows which a print leaves out.
pub(super) fn is_ellipsis(line: &str) -> bool {
    line.contains("..") && line.chars().all(|letter| matches!(letter, '.' | ' '))
}

/// The line of types under the header of a tibble.
pub(super) fn is_types(line: &str) -> bool {
    line.contains('<') && line.split_whitespace().all(|word| word.starts_with('<') && word.ends_with('>'))
}
