//! A column of few words that is not replayed. The keys beside a word can show that it deletes.

use std::collections::HashMap;

use super::column::{Column, Held};
use crate::input::{Table, quoted};

const MOST_WORDS: usize = 2;

pub(super) struct Words {
    /// The key, if the column were the operations.
    pub keys: Vec<usize>,
    words: Vec<String>,
    /// For each row, the index of its word.
    rows: Vec<u8>,
}

impl Words {
    /// `None` unless the first rows have few words in this column.
    pub(super) fn watching(table: &Table, column: usize, keys: &[usize]) -> Option<Self> {
        let keys = match keys {
            // What was taken for an edge may be an operation and half of one.
            [0, 1] if column == 0 && table.is_headless() && table.width() > 2 => vec![1, 2],
            _ if keys.contains(&column) => return None,
            _ => keys.to_vec(),
        };
        let mut trial = Self { keys, words: Vec::new(), rows: Vec::new() };
        let has_few = table.sample(column).all(|cell| trial.add(cell)) && !trial.words.is_empty();
        has_few.then_some(Self { keys: trial.keys, words: Vec::new(), rows: Vec::new() })
    }

    /// Takes the next row's cell. Returns whether there still are few words.
    pub(super) fn add(&mut self, cell: &str) -> bool {
        let index = self.words.iter().position(|word| word == cell).unwrap_or(self.words.len());
        if index == self.words.len() {
            self.words.push(cell.to_owned());
        }
        self.rows.push(index as u8);
        self.words.len() <= MOST_WORDS
    }

    pub(super) fn warning(&self, table: &Table, column: usize, held: &Held) -> Option<String> {
        if self.words.len() < 2 || self.words.iter().any(String::is_empty) {
            return None;
        }
        let cells = held.columns(&self.keys)?;
        let delete = (0..2).rev().find(|&word| self.deletes_by(word, &cells))?;
        let name = table.label(column);
        let keys: Vec<String> = self.keys.iter().map(|&column| table.label(column)).collect();
        Some(format!(
            "every row is taken as an insert, but {} in column `{name}` always names a key that is present; if it deletes it, pass \
             --op {name} --insert={} --delete={} --key {}, and if not, --op none",
            quoted(&self.words[delete]),
            self.words[1 - delete],
            self.words[delete],
            keys.join(",")
        ))
    }

    /// Whether the rows with this word always name a present key, and those with the other mostly an absent one.
    /// Without the second test, a rare word beside a few much repeated keys would pass.
    fn deletes_by(&self, word: usize, columns: &[&Column]) -> bool {
        let entries = columns[0].len();
        let Some(base) = entries.checked_sub(self.rows.len()) else { return false };
        let mut present: HashMap<Vec<&str>, u32> = HashMap::new();
        let mut inserts = 0;
        let mut repeats = 0;
        for entry in 0..entries {
            let count = present.entry(columns.iter().map(|column| column.cell(entry as u32)).collect()).or_default();
            if entry < base || usize::from(self.rows[entry - base]) != word {
                inserts += 1;
                repeats += usize::from(*count > 0);
                *count += 1;
            } else if *count == 0 {
                return false;
            } else {
                *count -= 1;
            }
        }
        2 * repeats <= inserts
    }
}
