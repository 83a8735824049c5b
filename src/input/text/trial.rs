//! A table's first lines, as one delimiter cuts them.

use csv::StringRecord;

use super::{
    cells::{Fed, Splitter, filled},
    dialect::{Cut, Delimiter, Hints},
    non_data::{is_value, value_columns},
};
use crate::input::{date, operation::Action, same_name};

/// A header is looked for in so many rows at the top.
const HEADER_SEARCH: usize = 20;
/// In one column any word could be a name, so fewer are tried.
const ONE_COLUMN_HEADER_SEARCH: usize = 4;

pub(super) struct Trial {
    pub delimiter: Delimiter,
    /// Those that are not empty.
    pub rows: Vec<SampledRow>,
}

pub(super) struct SampledRow {
    /// The index of its first line.
    pub line: usize,
    pub cells: StringRecord,
}

/// What the cells of a first row say about it.
#[derive(Default)]
pub(super) struct HeaderVotes {
    /// Words above columns of numbers or dates, which speak for a header.
    pub words: usize,
    /// Numbers, dates and operations, which speak against one.
    pub values: usize,
}

fn joined(row: &StringRecord, by: &str) -> String {
    row.iter().collect::<Vec<_>>().join(by)
}

fn is_digits(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit())
}

/// Hexadecimal digits, of which at least one is no letter.
fn is_address(cell: &str) -> bool {
    cell.bytes().all(|byte| byte.is_ascii_hexdigit()) && cell.bytes().any(|byte| byte.is_ascii_digit())
}

fn asks_for_columns(hints: &Hints) -> bool {
    hints.column.is_some() || hints.delimiter.is_some()
}

impl Trial {
    pub(super) fn new(lines: &[&str], delimiter: Delimiter) -> Self {
        let mut splitter = Splitter::new(&Cut::Quoted(delimiter));
        let mut row = StringRecord::new();
        let mut rows = Vec::new();
        let mut start = 0;
        for (index, line) in lines.iter().enumerate() {
            if splitter.feed(line, lines.get(index + 1).copied(), &mut row) != Fed::Open {
                if filled(&row) > 0 {
                    rows.push(SampledRow { line: start, cells: row.clone() });
                }
                start = index + 1;
            }
        }
        Self { delimiter, rows }
    }

    pub(super) fn from(&self, first: usize) -> impl Iterator<Item = &StringRecord> + Clone {
        self.rows.iter().skip(first).map(|row| &row.cells)
    }

    /// Whether more than half of the rows from `first` on are like this.
    fn mostly(&self, first: usize, like: impl Fn(&StringRecord) -> bool) -> bool {
        2 * self.from(first).filter(|row| like(row)).count() > self.from(first).count()
    }

    /// The row that has one of the expected names, and is as wide as the rows below it.
    pub(super) fn named_header(&self, hints: &Hints) -> Option<usize> {
        let search = if self.delimiter == Delimiter::None { ONE_COLUMN_HEADER_SEARCH } else { HEADER_SEARCH };
        let is_named = |row: &StringRecord| row.iter().any(|cell| hints.names.iter().any(|name| same_name(cell, name)));
        let is_header = |index: usize, exact: bool| {
            let row = &self.rows[index].cells;
            let fits = self.mostly(index, |other| other.len() == row.len());
            let loosely =
                !exact && self.delimiter != Delimiter::COLONS && (self.delimiter != Delimiter::Space || index == 0);
            // In one column, a name below a number or a date is a stray word, not a header under a title.
            let below_data =
                self.delimiter == Delimiter::None && self.rows[..index].iter().any(|row| is_value(&row.cells[0]));
            is_named(row) && !below_data && (row.len() > 1 || self.delimiter == Delimiter::None) && (fits || loosely)
        };
        [true, false]
            .into_iter()
            .find_map(|exact| (0..search.min(self.rows.len())).find(|&index| is_header(index, exact)))
    }

    /// The first row of a table of two or more columns, if the sample is one.
    pub(super) fn first_row(&self, hints: &Hints) -> Option<usize> {
        let even = self.first_even_row();
        let first = if self.is_spaced_log(even, hints) || self.has_wider_reads(0) || self.are_events(hints) {
            0
        } else {
            even?
        };
        self.has_several_columns(first, hints).then_some(first)
    }

    /// The first row that is as wide as most.
    fn first_even_row(&self) -> Option<usize> {
        (0..HEADER_SEARCH.min(self.rows.len())).find(|&index| {
            let row = &self.rows[index].cells;
            let is_alone = index + 1 == self.rows.len() && index > 0;
            row.len() > 1 && !is_alone && !self.is_padded_title(row) && self.mostly(0, |other| other.len() == row.len())
        })
    }

    /// A spreadsheet fills a title's row with empty cells.
    fn is_padded_title(&self, row: &StringRecord) -> bool {
        let is_one_word = filled(row) == 1 && !row[0].is_empty() && !is_value(&row[0]);
        is_one_word && self.mostly(0, |row| filled(row) > 1)
    }

    /// In a log, lengths differ. So between spaces, a first row of another length is a title only if it has no value.
    fn is_spaced_log(&self, even: Option<usize>, hints: &Hints) -> bool {
        if self.delimiter != Delimiter::Space || !self.mostly(0, |row| row.len() > 1) {
            return false;
        }
        if self.has_operations(0) {
            return true;
        }
        let top = &self.rows[0].cells;
        let starts_with_value = top.iter().take(2).any(is_value);
        let is_only_choice = even.is_none() && asks_for_columns(hints);
        top.len() > 1 && (starts_with_value || is_only_choice)
    }

    /// Between other delimiters, lengths may differ only if all rows start with a value, or have the column asked for.
    fn are_events(&self, hints: &Hints) -> bool {
        if self.delimiter == Delimiter::Space || !asks_for_columns(hints) || self.rows.is_empty() {
            return false;
        }
        let least_width = hints.column.unwrap_or(0).max(2);
        let asks_for_later_column = hints.column > Some(1);
        self.from(0).all(|row| row.len() >= least_width && (asks_for_later_column || is_value(&row[0])))
    }

    /// Spaces, commas and colons also occur within one value, so they need more evidence than even rows.
    fn has_several_columns(&self, first: usize, hints: &Hints) -> bool {
        match self.delimiter {
            _ if hints.delimiter.is_some() => true,
            Delimiter::COLONS => self.colons_are_delimiters(first, hints),
            _ if hints.column > Some(1) => true,
            Delimiter::Space => self.spaces_are_delimiters(first, hints),
            Delimiter::Comma => self.commas_are_delimiters(first),
            _ => true,
        }
    }

    /// Two colons also occur within addresses and names, but not twice in rows that start with a number. Once
    /// will do if a second column is asked for.
    fn colons_are_delimiters(&self, first: usize, hints: &Hints) -> bool {
        self.mostly(first, |row| row.len() > 2 && is_digits(&row[0]) || row.len() == 2 && hints.column == Some(2))
    }

    fn spaces_are_delimiters(&self, first: usize, hints: &Hints) -> bool {
        if self.has_operations(first) {
            return true;
        }
        // A space can also lie within one value, as in 20 150 or 2024-05-03 12:00.
        if self.mostly(first, |row| is_value(&joined(row, " "))) {
            return self.are_pairs(first);
        }
        let starts_with_two_values = |row: &StringRecord| row.len() > 1 && is_value(&row[0]) && is_value(&row[1]);
        let is_log_line =
            |row: &StringRecord| row.iter().any(|cell| cell.starts_with('[') || is_value(cell) || is_address(cell));
        // A line of prose can have a number in it too, so that counts only if a column is asked for.
        let is_asked_line = |row: &StringRecord| hints.column.is_some() && is_log_line(row);
        self.mostly(first, |row| starts_with_two_values(row) || is_asked_line(row))
    }

    /// A comma can also lie within one value, as in 1,234 or "May 3, 2024".
    fn commas_are_delimiters(&self, first: usize) -> bool {
        // Above one column of such values, a header would have no comma.
        let top_is_cut_too = first == 0 && !date::resembles(&joined(&self.rows[0].cells, ", "));
        let is_one_value = |row: &StringRecord| is_value(&joined(row, ",")) || is_value(&joined(row, ", "));
        top_is_cut_too || !self.mostly(first, is_one_value)
    }

    /// The first row, if this cuts the lines better than commas do. They may only be a part of one cell's text.
    pub(super) fn beats_commas(&self, commas: &Self, hints: &Hints) -> Option<usize> {
        let values = |trial: &Self| {
            let width = trial.rows.last().map_or(0, |row| row.cells.len());
            value_columns(trial.from(0), width).into_iter().filter(|&is_value| is_value).count()
        };
        let has_asked = |trial: &Self| trial.mostly(0, |row| Some(row.len()) >= hints.column);
        let has_attributes =
            |row: &StringRecord| row.get(2).is_some_and(|cell| cell.starts_with('{')) && !row[0].contains(',');
        let starts_with_two_numbers = |row: &StringRecord| row.len() > 2 && row.iter().take(2).all(is_digits);
        match self.delimiter {
            Delimiter::Bar if values(self) > values(commas) || has_asked(self) && !has_asked(commas) => {
                self.first_row(hints)
            }
            Delimiter::Space
                if self.mostly(0, |row| has_attributes(row) || starts_with_two_numbers(row)) && values(commas) == 0 =>
            {
                Some(0)
            }
            _ => None,
        }
    }

    /// Whether rows such as `20 150` are two numbers, and not twenty thousand and more. They are unless some row is one
    /// number alone, or a group starts with a zero.
    fn are_pairs(&self, first: usize) -> bool {
        let is_group = |cell: &str| cell.len() == 3 && cell.starts_with('0');
        self.mostly(first, |row| row.iter().all(|cell| is_digits(cell.trim_start_matches('-'))))
            && self.from(0).all(|row| row.len() > 1 || !is_value(&row[0]))
            && !self.from(first).any(|row| row.iter().skip(1).any(is_group))
            && (first == 0 || self.rows[first - 1].cells.len() > 1)
    }

    /// Whether every row from `first` on starts with a word for an operation.
    pub(super) fn has_operations(&self, first: usize) -> bool {
        self.from(first).nth(1).is_some()
            && self.from(first).all(|row| row.len() > 1)
            && Action::fills(self.from(first).map(|row| if Action::is_upsert(&row[0]) { "insert" } else { &row[0] }))
    }

    /// Whether it is a log in which only rows that change nothing have more cells, as a scan has its length.
    pub(super) fn has_wider_reads(&self, first: usize) -> bool {
        let is_read = |row: &&StringRecord| Action::parse(&row[0]) == Some(Action::Visit);
        let mut widths = self.from(first).filter(|row| !is_read(row)).map(StringRecord::len);
        let Some(width) = widths.next().filter(|_| self.has_operations(first)) else { return false };
        widths.all(|other| other == width) && self.from(first).filter(is_read).any(|row| row.len() > width)
    }

    /// Whether the rows from `first` on start with two whole numbers, as edges do.
    pub(super) fn are_edges(&self, first: usize) -> bool {
        let is_edge = |row: &StringRecord| row.len() > 1 && row.iter().take(2).all(is_digits);
        matches!(self.delimiter, Delimiter::Space | Delimiter::Tab) && self.from(first).all(is_edge)
    }

    pub(super) fn header_votes(&self, first: usize) -> HeaderVotes {
        let Some(top) = self.from(first).next() else { return HeaderVotes::default() };
        // pandas names its columns 0, 1, 2, … after an empty cell for its index.
        let is_numbered = top.iter().skip(1).zip(0..).all(|(cell, number)| cell.parse() == Ok(number));
        if top.len() > 1 && top[0].is_empty() && is_numbered && self.from(first + 1).all(|row| !row[0].is_empty()) {
            return HeaderVotes { words: top.len(), values: 0 };
        }
        let values = value_columns(self.from(first + 1), top.len());
        let words =
            top.iter().zip(values).filter(|&(cell, holds_values)| !cell.is_empty() && !is_value(cell) && holds_values);
        let values = top.iter().filter(|cell| is_value(cell)).count() + usize::from(self.has_operations(first));
        HeaderVotes { words: words.count(), values }
    }
}
