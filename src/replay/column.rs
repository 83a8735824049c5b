//! A column of keys, held as text.

use crate::{Result, input::quoted, system::memory};

#[derive(Default)]
pub(super) struct Column {
    text: String,
    /// Where each cell ends in the text.
    ends: Vec<usize>,
}

impl Column {
    pub(super) fn of_empty_cells(count: usize) -> Self {
        Self { text: String::new(), ends: vec![0; count] }
    }

    pub(super) fn push(&mut self, cell: &str) -> Result<()> {
        if self.text.capacity() - self.text.len() < cell.len() {
            let mut bytes = std::mem::take(&mut self.text).into_bytes();
            memory::grow(&mut bytes, cell.len())?;
            self.text = String::from_utf8(bytes).expect("it was text");
        }
        memory::grow(&mut self.ends, 1)?;
        self.text.push_str(cell);
        self.ends.push(self.text.len());
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn cell(&self, entry: u32) -> &str {
        let start = entry.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[entry as usize]]
    }
}

/// The columns of a table that are kept, each with its place in the table.
#[derive(Default)]
pub(super) struct Held(pub Vec<(usize, Column)>);

impl Held {
    /// The cells of these columns, if all are held.
    pub(super) fn columns(&self, wanted: &[usize]) -> Option<Vec<&Column>> {
        wanted.iter().map(|wanted| self.0.iter().find(|(column, _)| column == wanted).map(|(_, cells)| cells)).collect()
    }
}

/// The cells of a column that are to be ordered.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    pub column: &'a Column,
    /// Which of its entries they are.
    pub entries: &'a [u32],
    /// The row of each of the column's entries.
    pub rows: &'a [u64],
    /// So many of the column's first entries are from this file.
    pub base: Option<(usize, &'a std::path::Path)>,
}

impl<'a> Cells<'a> {
    pub(super) fn len(self) -> usize {
        self.entries.len()
    }

    pub(super) fn get(self, index: usize) -> &'a str {
        self.column.cell(self.entries[index])
    }

    pub(super) fn iter(self) -> impl Iterator<Item = &'a str> + Clone {
        self.entries.iter().map(|&entry| self.column.cell(entry))
    }

    /// Every cell as `parse` reads it, or the index of the first that it cannot.
    pub(super) fn read<T>(self, parse: impl Fn(&'a str) -> Option<T>) -> Result<Vec<T>, usize> {
        self.iter().enumerate().map(|(index, cell)| parse(cell).ok_or(index)).collect()
    }

    /// A cell's row and text, as a message starts.
    pub(super) fn describe(self, index: usize) -> String {
        let entry = self.entries[index] as usize;
        let file = self
            .base
            .filter(|&(count, _)| entry < count)
            .map_or(String::new(), |(_, path)| format!("--base {}: ", path.display()));
        format!("{file}row {}: {}", self.rows[entry], quoted(self.get(index)))
    }
}
