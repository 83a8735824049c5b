//! Cutting lines into cells.
//!
//! `csv_core` does the cutting, a cell at a time. Between cells this passes over padding, which also makes one
//! delimiter of a run of spaces.

use csv::StringRecord;
use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};
use unicode_width::UnicodeWidthChar;

use super::dialect::{Cut, Delimiter};
use crate::system::limits;

/// What became of a line.
#[derive(PartialEq)]
pub(super) enum Fed {
    Row,
    /// It was a row with a quote that is no quoting, and is kept as it stands.
    StrayQuote,
    /// It ends inside a quoted cell.
    Open,
    /// A word lies across the start of a column.
    Misaligned,
    /// It has more cells than the limit, and the rest are left uncut.
    TooWide,
}

/// Cuts lines into trimmed, unquoted cells.
pub(super) struct Splitter {
    cut: Cut,
    /// The number of columns, once it is known.
    pub width: Option<usize>,
    quoting: Reader,
    literal: Reader,
    /// The first `used` bytes are the cell so far.
    cell: Vec<u8>,
    used: usize,
    is_open: bool,
}

impl Splitter {
    pub(super) fn new(cut: &Cut) -> Self {
        let reader = |quoting| {
            ReaderBuilder::new()
                .delimiter(cut.delimiter().byte())
                .terminator(Terminator::Any(b'\n'))
                .quoting(quoting)
                .build()
        };
        let quoting = reader(true);
        let literal = reader(false);
        Self { cut: cut.clone(), width: None, quoting, literal, cell: Vec::new(), used: 0, is_open: false }
    }

    /// The cells of a line that is a whole row.
    pub(super) fn split(cut: &Cut, line: &str) -> StringRecord {
        let mut row = StringRecord::new();
        Self::new(cut).feed(line, None, &mut row);
        row
    }

    pub(super) fn is_open(&self) -> bool {
        self.is_open
    }

    /// Adds a line to `row`, which it first clears unless a quote is open. `next` is the line below, if this one has a quote.
    pub(super) fn feed(&mut self, line: &str, next: Option<&str>, row: &mut StringRecord) -> Fed {
        if !self.is_open {
            row.clear();
            if line.trim().is_empty() {
                return Fed::Row;
            }
        }
        match &self.cut {
            Cut::Aligned(starts) => cut_at(starts, line, row),
            &Cut::Bars { framed } => {
                let line = line.trim().replace('│', "|");
                let inner = line.strip_prefix('|').and_then(|line| line.strip_suffix('|')).filter(|_| framed);
                if inner.is_some_and(|inner| inner.trim().is_empty()) {
                    Fed::Row
                } else {
                    self.cut_line(inner.unwrap_or(&line), false, row)
                }
            }
            Cut::Literal(_) => self.cut_line(line, false, row),
            Cut::Quoted(_) if !self.is_open && self.has_stray_quote(line, next) => {
                self.cut_line(line, false, row);
                Fed::StrayQuote
            }
            Cut::Quoted(_) => self.cut_line(line, true, row),
        }
    }

    /// Databases dump tabs and bars with no quoting. Such a line has all of its cells as it stands, and one of them only
    /// starts with a quote. If that is the last, it could instead go on below, unless the next line is a whole row too.
    fn has_stray_quote(&self, line: &str, next: Option<&str>) -> bool {
        let delimiter = self.cut.delimiter();
        if !matches!(delimiter, Delimiter::Tab | Delimiter::Bar) || !line.contains('"') {
            return false;
        }
        let width = |line: &str| line.split(char::from(delimiter.byte())).count();
        let is_unclosed = |cell: &str| cell.trim().strip_prefix('"').is_some_and(|rest| !rest.ends_with('"'));
        let Some(column) = line.split(char::from(delimiter.byte())).position(is_unclosed) else { return false };
        let next_is_alike = next.is_none_or(|next| width(next) == width(line));
        match self.width {
            Some(columns) => columns > 1 && width(line) == columns && (column + 1 < columns || next_is_alike),
            None => width(line) > 1 && next_is_alike,
        }
    }

    fn cut_line(&mut self, line: &str, is_quoting: bool, row: &mut StringRecord) -> Fed {
        let delimiter = self.cut.delimiter();
        let reader = if is_quoting { &mut self.quoting } else { &mut self.literal };
        let text = delimiter.text();
        let replaced = match text {
            Some(text) => Some(line.replace(text, "\0")),
            None => (delimiter == Delimiter::Space && line.contains('\t')).then(|| line.replace('\t', " ")),
        };
        let mut rest = replaced.as_deref().unwrap_or(line);
        self.cell.resize(self.cell.len().max(self.used + rest.len() + 2), 0);
        loop {
            if !self.is_open {
                rest = rest.trim_start_matches(|letter: char| {
                    letter.is_whitespace() && (delimiter, letter) != (Delimiter::Tab, '\t')
                });
            }
            let mut result = ReadFieldResult::InputEmpty;
            let is_after_last = rest.is_empty() && delimiter == Delimiter::Space && !self.is_open;
            for input in [rest.as_bytes(), b"\n"] {
                if result == ReadFieldResult::InputEmpty && !input.is_empty() {
                    let (read, written);
                    (result, read, written) = reader.read_field(input, &mut self.cell[self.used..]);
                    self.used += written;
                    rest = rest.get(read..).unwrap_or_default();
                }
            }
            let ReadFieldResult::Field { record_end } = result else {
                self.is_open = true;
                return Fed::Open;
            };
            if !is_after_last {
                let cell = std::str::from_utf8(&self.cell[..self.used]).expect("text is cut only at ASCII");
                match text {
                    Some(text) => row.push_field(cell.replace('\0', text).trim()),
                    None => row.push_field(cell.trim()),
                }
            }
            self.used = 0;
            self.is_open = false;
            if record_end {
                return Fed::Row;
            } else if row.len() >= limits::CELLS {
                return Fed::TooWide;
            }
        }
    }
}

/// The characters of a line, each with the place on the screen at which it starts.
pub(super) fn on_screen(line: &str) -> impl Iterator<Item = (usize, usize, char)> {
    line.char_indices().scan(0, |place, (index, letter)| {
        Some((std::mem::replace(place, *place + letter.width().unwrap_or(1)), index, letter))
    })
}

fn cut_at(starts: &[usize], line: &str, row: &mut StringRecord) -> Fed {
    let mut letters = on_screen(line).peekable();
    let mut from = 0;
    for &start in starts {
        while letters.next_if(|&(place, ..)| place < start).is_some() {}
        let to = letters.peek().map_or(line.len(), |&(_, index, _)| index);
        if to < line.len() && !line[..to].ends_with(' ') && !line[to..].starts_with(' ') {
            return Fed::Misaligned;
        }
        row.push_field(line[from..to].trim());
        from = to;
    }
    row.push_field(line[from..].trim());
    Fed::Row
}

/// The number of cells that are not empty.
pub(super) fn filled(row: &StringRecord) -> usize {
    row.iter().filter(|cell| !cell.is_empty()).count()
}
