//! Rows and named columns, from text, JSON or Parquet.

use std::{borrow::Cow, fmt::Display};

use csv::StringRecord;

use super::{
    Account, Delimiter, Form, Hints, Source, json_rows, parquet,
    rows::{CellType, Columns, Rows, Usual},
    same_name, text,
};
use crate::{
    Error, Result,
    message::{bad_input, names},
    system::signals,
};

/// The rows that an account shows.
pub(crate) const SHOWN_ROWS: usize = 5;

/// A table, read a row at a time.
pub(crate) struct Table {
    rows: Box<dyn Rows>,
    columns: Columns,
    row: StringRecord,
    number: u64,
    /// The most cells in a row of the sample.
    widest: usize,
    pub account: Account,
}

impl Table {
    pub(crate) fn new(mut source: Source, hints: &Hints) -> Result<Self> {
        let mut account = std::mem::take(&mut source.account);
        let (rows, columns) = if source.form == Form::Parquet {
            parquet::open(source.into_file()?, hints, &mut account)?
        } else {
            source.expect_text()?;
            let skip = hints.skip.unwrap_or(0);
            match json_rows::recognise_below(&source.head, skip)? {
                Some(layout) => json_rows::open(layout, source.into_reader(), skip, &mut account)?,
                None => text::open(source.into_reader(), hints, &mut account)?,
            }
        };
        let shown = columns.sample.iter().take(SHOWN_ROWS).map(|row| row.iter().map(str::to_owned).collect());
        account.columns = columns.names.clone();
        account.first_rows = shown.collect();
        let widest = columns.sample.iter().map(StringRecord::len).max().unwrap_or(0);
        Ok(Self { rows, columns, row: StringRecord::new(), number: 0, widest, account })
    }

    /// Empty if there is no header.
    pub(crate) fn names(&self) -> &[String] {
        &self.columns.names
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.names().iter().any(|known| same_name(known, name))
    }

    pub(crate) fn is_headless(&self) -> bool {
        self.account.header == Some(false)
    }

    /// Whether a row need not have every column, as in JSON.
    pub(crate) fn is_open(&self) -> bool {
        self.columns.is_open
    }

    /// Whether it was printed for people, by a program that shows a missing number as NaN.
    pub(crate) fn is_print(&self) -> bool {
        self.columns.is_print
    }

    pub(crate) fn width(&self) -> usize {
        if self.is_headless() { self.widest } else { self.names().len() }
    }

    /// A column's name, or else its number from 1.
    pub(crate) fn label(&self, column: usize) -> String {
        self.names().get(column).filter(|name| !name.is_empty()).cloned().unwrap_or((column + 1).to_string())
    }

    /// Its label, or its number if another has the same name.
    pub(crate) fn asked_as(&self, column: usize) -> String {
        let label = self.label(column);
        if self.names().iter().filter(|&name| *name == label).count() > 1 { (column + 1).to_string() } else { label }
    }

    /// A column's cells in the first rows, where they are not empty.
    pub(crate) fn sample(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.columns.sample.iter().filter_map(move |row| row.get(column)).filter(|cell| !cell.is_empty())
    }

    pub(crate) fn sampled_rows(&self) -> &[StringRecord] {
        &self.columns.sample
    }

    pub(crate) fn usual(&self) -> &Usual {
        &self.columns.usual
    }

    pub(crate) fn cell_type(&self, column: usize) -> Option<CellType> {
        self.columns.types.get(column).copied()
    }

    /// `None` unless it is delimited text.
    pub(crate) fn delimiter(&self) -> Option<Delimiter> {
        self.account.delimiter
    }

    /// Asks for a column's cells.
    pub(crate) fn want(&mut self, column: usize) -> usize {
        if !self.columns.wanted.contains(&column) {
            self.columns.wanted.push(column);
        }
        column
    }

    /// Asks for a column's cells where they can be read.
    pub(crate) fn watch(&mut self, column: usize) {
        self.columns.watched.push(column);
    }

    /// The column of this name, if there may be one. In JSON any later row can bring it.
    pub(crate) fn optional(&mut self, name: &str) -> Result<Option<usize>> {
        let exact = self.names().iter().any(|known| known == name);
        let is_it = |known: &str| if exact { known == name } else { same_name(known, name) };
        let found: Vec<usize> = (0..self.names().len()).filter(|&column| is_it(&self.names()[column])).collect();
        let column = match found[..] {
            [] if self.is_open() => {
                self.columns.names.push(name.to_owned());
                self.names().len() - 1
            }
            [] => return Ok(None),
            [one, other, ..] if !self.is_open() => {
                return Err(bad_input!("columns {} and {} are both called `{name}`", one + 1, other + 1));
            }
            [column, ..] => column,
        };
        Ok(Some(self.want(column)))
    }

    /// The column of this name.
    pub(crate) fn column(&mut self, name: &str) -> Result<usize> {
        if self.is_headless() {
            return Err(bad_input!("it has no header, so no column `{name}`"));
        }
        let found = if self.has(name) || self.columns.sample.is_empty() { self.optional(name)? } else { None };
        found.ok_or_else(|| names::unknown("column", name, self.names().iter().map(String::as_str)))
    }

    /// Moves to the next row. Returns false at the end. Ask for columns before the first.
    pub(crate) fn advance(&mut self) -> Result<bool> {
        if signals::received() {
            return Err(Error::Interrupted);
        }
        let number = self.rows.next(&mut self.row, &self.columns, &mut self.account)?;
        self.number = number.unwrap_or(self.number);
        self.account.rows += u64::from(number.is_some());
        Ok(number.is_some())
    }

    /// A cell of the current row. One that is missing is empty.
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.row.get(column).unwrap_or_default()
    }

    /// As [`Self::cell`], but between spaces a cell that opens a bracket goes on to its end, as a log's time does.
    pub(crate) fn bracketed(&self, column: usize) -> Cow<'_, str> {
        let is_open = self.delimiter() == Some(Delimiter::Space) && self.cell(column).starts_with('[');
        let cells = self.row.iter().skip(column);
        match is_open.then(|| cells.clone().position(|cell| cell.ends_with(']'))).flatten() {
            Some(last @ 1..) => cells.take(last + 1).collect::<Vec<_>>().join(" ").into(),
            _ => self.cell(column).into(),
        }
    }

    /// Whether the current row starts with a word that spreadsheets put before totals.
    pub(crate) fn says_total(&self) -> bool {
        let first = self.cell(0).trim_end_matches(':');
        ["total", "totals", "sum", "grand total"].iter().any(|word| first.eq_ignore_ascii_case(word))
    }

    /// The current row's number, as an editor or a spreadsheet shows it.
    pub(crate) fn number(&self) -> u64 {
        self.number
    }

    /// An error in the current row.
    pub(crate) fn fault(&self, cause: impl Display) -> Error {
        bad_input!("row {}: {cause}", self.number)
    }

    /// Puts the current row before an error's message.
    pub(crate) fn locate(&self, error: Error) -> Error {
        error.at(format_args!("row {}", self.number))
    }

    /// Ends the reading, and says on standard error how it went.
    pub(crate) fn announce(mut self) {
        self.account.close();
        self.account.announce();
    }

    /// The same, but of a CSV as `oll` itself writes one there is nothing to say.
    pub(crate) fn announce_unless_plain(mut self) {
        self.account.close();
        let Account { delimiter, header_row, skipped, .. } = &self.account;
        let is_plain = *delimiter == Some(Delimiter::Comma) && *header_row == Some(1) && skipped.is_empty();
        if is_plain { self.account.tell_of_doubts() } else { self.account.announce() }
    }
}
