//! A small table of results, read whole, so that its decimal mark can be told from all of it.

use std::fmt::Display;

use super::{
    Delimiter, Skip, Table,
    number::{DecimalMark, Number},
    quoted,
};
use crate::{Error, Result, message::bad_input, system::memory};

/// A cell as a string, with room for the rows to double.
const BYTES_PER_CELL: u64 = 100;

/// What a column holds.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Text,
    Whole,
    Real,
}

pub(crate) struct Sheet<'a> {
    columns: &'a [(&'a str, Kind)],
    /// Each row's number, and its cells in the order of `columns`.
    rows: Vec<(u64, Vec<String>)>,
    mark: DecimalMark,
}

impl<'a> Sheet<'a> {
    /// Reads the given columns. The cells of one that the table lacks are empty. A row of totals is skipped.
    pub(crate) fn read(mut table: Table, columns: &'a [(&'a str, Kind)]) -> Result<Self> {
        let places = columns.iter().map(|(name, _)| table.optional(name)).collect::<Result<Vec<_>>>()?;
        let mut sheet = Self { columns, rows: Vec::new(), mark: DecimalMark::Point };
        let names = places.iter().zip(columns).filter(|(_, (_, kind))| *kind == Kind::Text);
        let names: Vec<usize> = names.filter_map(|(place, _)| place.filter(|&place| place > 0)).collect();
        while table.advance()? {
            // An algorithm may be called `sum`, but its row then names a workload too.
            if table.says_total() && names.iter().all(|&place| table.cell(place).is_empty()) {
                table.account.skip(Skip::Footer, 1);
                continue;
            }
            if sheet.rows.len().is_power_of_two() {
                memory::ensure(BYTES_PER_CELL * (sheet.rows.len() * columns.len()) as u64, "reading on")
                    .map_err(|error| table.locate(error))?;
            }
            let cells = places.iter().map(|place| place.map_or("", |place| table.cell(place)).to_owned());
            sheet.rows.push((table.number(), cells.collect()));
        }
        let [point, comma] = DecimalMark::BOTH.map(|mark| sheet.misfits(mark));
        if comma < point || comma == point && table.delimiter() == Some(Delimiter::Semicolon) {
            sheet.mark = DecimalMark::Comma;
        }
        table.announce_unless_plain();
        Ok(sheet)
    }

    /// The numeric cells that do not read as their kind with this mark.
    fn misfits(&self, mark: DecimalMark) -> usize {
        let cells = self.rows.iter().flat_map(|(_, cells)| cells.iter().zip(self.columns));
        let numeric = cells.filter(|(cell, (_, kind))| *kind != Kind::Text && !cell.is_empty());
        numeric
            .filter(|(cell, (_, kind))| {
                !Number::parse(cell, mark).is_some_and(|number| *kind == Kind::Real || number.is_whole())
            })
            .count()
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.rows.iter().map(|(number, cells)| Row { sheet: self, number: *number, cells })
    }
}

pub(crate) struct Row<'a> {
    sheet: &'a Sheet<'a>,
    number: u64,
    cells: &'a [String],
}

impl Row<'_> {
    /// The cell of one of the sheet's columns.
    pub(crate) fn text(&self, name: &str) -> &str {
        &self.cells[self.sheet.columns.iter().position(|(known, _)| *known == name).expect("the column was asked for")]
    }

    pub(crate) fn fault(&self, name: &str, cause: impl Display) -> Error {
        bad_input!("row {}: `{name}` {cause}", self.number)
    }

    fn number<T>(&self, name: &str, kind: &str, convert: fn(&Number) -> Option<T>) -> Result<T> {
        match self.text(name) {
            "" => Err(self.fault(name, "is empty or missing")),
            cell => Number::parse(cell, self.sheet.mark)
                .as_ref()
                .and_then(convert)
                .ok_or_else(|| self.fault(name, format_args!("must be {kind}, but is {}", quoted(cell)))),
        }
    }

    pub(crate) fn whole(&self, name: &str) -> Result<u64> {
        self.number(name, "a whole number", Number::to_whole)
    }

    pub(crate) fn real(&self, name: &str) -> Result<f64> {
        self.number(name, "a number", |number| number.to_real().filter(|real| real.abs() < 1e100))
    }

    /// Reads a cell that may be empty, as in `row.optional("sd", Row::real)`.
    pub(crate) fn optional<T>(&self, name: &str, read: fn(&Self, &str) -> Result<T>) -> Result<Option<T>> {
        (!self.text(name).is_empty()).then(|| read(self, name)).transpose()
    }
}
