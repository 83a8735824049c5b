//! Rows kept in memory, as columns in Arrow's layout, which a host can take over without a copy.

use super::rows::Cells;
use crate::{input::sheet::Kind, system::huge_pages};

/// Few causes have more bytes.
const USUAL_WORD: usize = 9;

/// It takes no memory for as long as it has had no value.
pub struct Column {
    /// As in the trace's header.
    pub name: &'static str,
    kind: Kind,
    /// How many it has.
    pub rows: usize,
    /// The numbers' bits, or for text 0 and then the end of each row's.
    pub values: Vec<u64>,
    /// The rows' words, back to back.
    pub text: Vec<u8>,
    /// A bit for each row that has a value, or nothing if all have.
    pub validity: Vec<u8>,
    capacity: usize,
}

impl Column {
    /// Arrow's name for its type.
    pub fn arrow_type(&self) -> &'static str {
        match self.kind {
            Kind::Whole => "int64",
            Kind::Real => "float64",
            Kind::Text => "large_string",
        }
    }

    #[inline(always)]
    fn push(&mut self, value: Option<u64>) {
        match value {
            Some(value) if !self.values.is_empty() => self.values.push(value),
            None if self.values.is_empty() => {}
            _ => self.push_rare(value),
        }
        self.rows += 1;
    }

    /// The first value, or an empty cell after it.
    #[cold]
    fn push_rare(&mut self, value: Option<u64>) {
        if self.values.is_empty() {
            self.values = huge_pages::with_capacity(self.capacity + 1);
            self.values.resize(self.rows + usize::from(self.kind == Kind::Text), 0);
            for row in 0..self.rows {
                self.mark_empty(row);
            }
        } else {
            self.mark_empty(self.rows);
        }
        self.values.push(value.unwrap_or(self.text.len() as u64));
    }

    fn mark_empty(&mut self, row: usize) {
        self.validity.resize(self.capacity.div_ceil(8), u8::MAX);
        self.validity[row / 8] &= !(1 << (row % 8));
    }
}

/// Columns for at most so many rows.
pub(super) fn with_room(columns: &[(&'static str, Kind)], capacity: usize) -> Vec<Column> {
    let column = |&(name, kind)| Column {
        name,
        kind,
        rows: 0,
        values: Vec::new(),
        text: huge_pages::with_capacity(if kind == Kind::Text { USUAL_WORD * capacity } else { 0 }),
        validity: Vec::new(),
        capacity,
    };
    columns.iter().map(column).collect()
}

const COUNTED: &str = "a row has a cell for each column";

impl Cells for std::slice::IterMut<'_, Column> {
    #[inline(always)]
    fn whole(&mut self, number: impl Into<Option<u64>>) {
        self.next().expect(COUNTED).push(number.into());
    }

    #[inline(always)]
    fn word<'a>(&mut self, word: impl Into<Option<&'a str>>) {
        let column = self.next().expect(COUNTED);
        let end = word.into().map(|word| {
            column.text.extend_from_slice(word.as_bytes());
            column.text.len() as u64
        });
        column.push(end);
    }

    #[inline(always)]
    fn billionths(&mut self, billionths: Option<u64>) {
        self.whole(billionths.map(|billionths| (billionths as f64 / 1e9).to_bits()));
    }
}
