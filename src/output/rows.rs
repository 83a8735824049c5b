//! Rows of numbers and words, as CSV, JSON, JSON Lines or Parquet.
//!
//! A trace has a row per update, and the cheapest algorithms spend less on an update than a general
//! serialiser would on its row. No cell here needs quoting, so the bytes are put together directly.

use std::path::Path;

use super::{Finished, OutputFile, parquet::ParquetRows, paths};
use crate::{Result, input::sheet::Kind};

const BUFFER: usize = 1 << 17;
/// More than any row takes.
const ROW_ROOM: usize = 1024;
/// More than any column's name takes with its punctuation.
const PREFIX: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Csv,
    Json,
    JsonLines,
    Parquet,
}

impl Format {
    pub(super) fn of(path: &Path) -> Result<Self> {
        paths::format_of(
            path,
            &[("csv", Self::Csv), ("json", Self::Json), ("jsonl", Self::JsonLines), ("parquet", Self::Parquet)],
        )
    }
}

pub(crate) struct RowWriter {
    file: OutputFile,
    format: Format,
    /// In that format, it takes the rows instead of the buffer.
    parquet: Option<ParquetRows>,
    /// In JSON, what comes before each cell, and its length.
    prefixes: Vec<([u8; PREFIX], usize)>,
    buffer: Vec<u8>,
    used: usize,
    rows: u64,
}

/// A row being filled. Each call adds the next cell.
pub(crate) trait Cells {
    fn whole(&mut self, number: impl Into<Option<u64>>);

    /// A word that needs no escaping.
    fn word<'a>(&mut self, word: impl Into<Option<&'a str>>);

    /// A number of billionths.
    fn billionths(&mut self, billionths: Option<u64>);
}

/// What can fill a row, with a cell for each column.
pub(crate) trait Line {
    fn fill(&self, row: &mut impl Cells);
}

/// A row as text.
struct Row<'a> {
    room: &'a mut [u8; ROW_ROOM],
    used: usize,
    /// `None` unless it is JSON.
    prefixes: Option<std::slice::Iter<'a, ([u8; PREFIX], usize)>>,
}

impl RowWriter {
    /// The rows are CSV unless the extension names another format.
    pub(crate) fn new(path: &Path, create: fn(&Path) -> Result<OutputFile>, columns: &[(&str, Kind)]) -> Result<Self> {
        let format = Format::of(path).unwrap_or(Format::Csv);
        let prefixes = columns.iter().map(|(column, _)| {
            let text = format!("\"{column}\":");
            let mut bytes = [0; PREFIX];
            bytes[..text.len()].copy_from_slice(text.as_bytes());
            (bytes, text.len())
        });
        let opening = match format {
            Format::Csv => columns.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(",") + "\n",
            Format::Json => "[".to_owned(),
            Format::JsonLines | Format::Parquet => String::new(),
        };
        let used = opening.len();
        let mut buffer = opening.into_bytes();
        buffer.resize(BUFFER + ROW_ROOM, 0);
        let parquet = (format == Format::Parquet).then(|| ParquetRows::new(columns));
        Ok(Self { file: create(path)?, format, parquet, prefixes: prefixes.collect(), buffer, used, rows: 0 })
    }

    #[inline(always)]
    pub(crate) fn row(&mut self, line: &impl Line) -> Result<()> {
        let room = self.buffer[self.used..].first_chunk_mut().expect("the buffer keeps room for a row");
        let mut row = Row { room, used: 0, prefixes: None };
        // Each arm gets its own copy of an inlined `fill`, so that no cell asks for the format again.
        match self.format {
            Format::Csv => row.enclose(b"", line, b"\n"),
            Format::Parquet => return self.parquet_row(line),
            Format::Json | Format::JsonLines => {
                let (start, end): (&[u8], &[u8]) = match (self.format, self.rows) {
                    (Format::JsonLines, _) => (b"{", b"}\n"),
                    (_, 0) => (b"\n{", b"}"),
                    _ => (b",\n{", b"}"),
                };
                row.prefixes = Some(self.prefixes.iter());
                row.enclose(start, line, end);
            }
        }
        self.used += row.used;
        self.rows += 1;
        if self.used >= BUFFER { self.flush() } else { Ok(()) }
    }

    #[inline(never)]
    fn parquet_row(&mut self, line: &impl Line) -> Result<()> {
        match self.parquet.as_mut().and_then(|parquet| parquet.add(line)) {
            Some(bytes) => self.file.write(&bytes),
            None => Ok(()),
        }
    }

    fn flush(&mut self) -> Result<()> {
        self.file.write(&self.buffer[..std::mem::take(&mut self.used)])
    }

    pub(crate) fn finish(mut self) -> Result<Finished> {
        self.flush()?;
        if self.format == Format::Json {
            self.file.write(b"\n]\n")?;
        } else if let Some(parquet) = self.parquet {
            self.file.write(&parquet.finish())?;
        }
        self.file.finish()
    }
}

/// The eight decimal digits of a number under 10⁸, a byte each, the first in the lowest byte.
/// Each line halves every group at once, dividing by a multiplication and a shift.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | ((number % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - 10 * tens) << 8)
}

const ASCII_ZEROS: u64 = 0x3030_3030_3030_3030;

impl Row<'_> {
    #[inline(always)]
    fn enclose(&mut self, start: &[u8], line: &impl Line, end: &[u8]) {
        self.put(start);
        line.fill(self);
        // The last cell's comma gives way to the row's end.
        self.used -= 1;
        self.put(end);
    }

    #[inline(always)]
    fn put(&mut self, bytes: &[u8]) {
        self.room[self.used..][..bytes.len()].copy_from_slice(bytes);
        self.used += bytes.len();
    }

    /// Adds the first `length` bytes. Copying all of them takes one instruction.
    #[inline(always)]
    fn put_some<const N: usize>(&mut self, bytes: [u8; N], length: usize) {
        self.room[self.used..][..N].copy_from_slice(&bytes);
        self.used += length;
    }

    #[inline(always)]
    fn put_whole(&mut self, number: u64) {
        if number < 10 {
            self.put(&[b'0' + number as u8]);
        } else if number < 100_000_000 {
            let digits = eight_digits(number);
            let zeros = digits.trailing_zeros() / 8;
            self.put_some(((digits | ASCII_ZEROS) >> (8 * zeros)).to_le_bytes(), 8 - zeros as usize);
        } else {
            self.put(itoa::Buffer::new().format(number).as_bytes());
        }
    }

    /// Starts a cell, and says whether it has a value to come. One that has none is closed at once.
    #[inline(always)]
    fn open<T>(&mut self, value: Option<T>) -> Option<T> {
        if let Some(&(bytes, length)) = self.prefixes.as_mut().and_then(Iterator::next) {
            self.put_some(bytes, length);
        }
        match (&value, &self.prefixes) {
            (None, None) => self.put(b","),
            (None, Some(_)) => self.put(b"null,"),
            (Some(_), _) => {}
        }
        value
    }
}

impl Cells for Row<'_> {
    #[inline(always)]
    fn whole(&mut self, number: impl Into<Option<u64>>) {
        let Some(number) = self.open(number.into()) else { return };
        self.put_whole(number);
        self.put(b",");
    }

    #[inline(always)]
    fn word<'a>(&mut self, word: impl Into<Option<&'a str>>) {
        let Some(word) = self.open(word.into()) else { return };
        let quotes = usize::from(self.prefixes.is_some());
        self.put_some(*b"\"", quotes);
        self.put(word.as_bytes());
        self.put_some(*b"\"", quotes);
        self.put(b",");
    }

    /// As a decimal with no zeros at its end but the first.
    #[inline(always)]
    fn billionths(&mut self, billionths: Option<u64>) {
        let Some(billionths) = self.open(billionths) else { return };
        let fraction = billionths % 1_000_000_000;
        self.put_whole(billionths / 1_000_000_000);
        self.put(&[b'.', b'0' + (fraction / 100_000_000) as u8]);
        let rest = eight_digits(fraction % 100_000_000);
        self.put_some((rest | ASCII_ZEROS).to_le_bytes(), 8 - rest.leading_zeros() as usize / 8);
        self.put(b",");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text(cells: impl FnOnce(&mut Row)) -> String {
        let mut row = Row { room: &mut [0; ROW_ROOM], used: 0, prefixes: None };
        cells(&mut row);
        String::from_utf8(row.room[..row.used].to_vec()).unwrap()
    }

    #[test]
    fn numbers_match_the_standard_library() {
        let every_group = (0..10_000).flat_map(|group| [group, group * 10_001]);
        for number in
            every_group.chain((0..20).flat_map(|power| [10u64.pow(power) - 1, 10u64.pow(power)])).chain([u64::MAX])
        {
            assert_eq!(text(|row| row.whole(number)), format!("{number},"));
        }
    }

    #[test]
    fn fractions_drop_their_last_zeros() {
        let cells = |row: &mut Row| {
            [0, 1, 500_000_000, 12_030_000_400].into_iter().for_each(|value| row.billionths(Some(value)))
        };
        assert_eq!(text(cells), "0.0,0.000000001,0.5,12.0300004,");
    }
}
