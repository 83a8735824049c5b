//! A column of few words that is not replayed. The keys beside a word can show that it deletes.

use std::collections::HashMap;

use super::column::{Column, Held};
use crate::input::{Table, operation::Action, quoted};

/// Every set of them is tried as the deletes.
const MOST_WORDS: usize = 6;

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
        let keys = numbered(&held.columns(&self.keys)?);
        let (base, keys) = keys.split_at(keys.len().checked_sub(self.rows.len())?);
        let readings = (1..(1 << self.words.len()) - 1).filter_map(|deletes| self.read_with(deletes, base, keys));
        let Reading { inserts, deletes, .. } = readings.max_by_key(|reading| reading.merit)?;
        let list = |set: Set| self.words_of(set).collect::<Vec<_>>().join(",");
        let name = table.label(column);
        let keys: Vec<String> = self.keys.iter().map(|&column| table.label(column)).collect();
        Some(format!(
            "every row is taken as an insert, but {} in column `{name}` always names a key that is present; if it deletes it, pass \
             --op {name} --insert={} --delete={} --key {}, and if not, --op none",
            self.words_of(deletes).map(quoted).collect::<Vec<_>>().join(" or "),
            list(inserts),
            list(deletes),
            keys.join(",")
        ))
    }

    fn words_of(&self, set: Set) -> impl Iterator<Item = &str> {
        (0..).zip(&self.words).filter(move |(index, _)| set >> index & 1 == 1).map(|(_, word)| word.as_str())
    }

    /// `None` unless the rows with these words always name a present key, and those of some other word mostly an absent
    /// one. Without the second test, a rare word beside a few much repeated keys would pass.
    fn read_with(&self, deletes: Set, base: &[u32], keys: &[u32]) -> Option<Reading> {
        let mut present = vec![0u32; base.len() + keys.len()];
        base.iter().for_each(|&key| present[key as usize] += 1);
        let mut rows = [0usize; MOST_WORDS];
        let mut repeats = [0usize; MOST_WORDS];
        for (&word, &key) in self.rows.iter().zip(keys) {
            let count = &mut present[key as usize];
            rows[usize::from(word)] += 1;
            if deletes >> word & 1 == 1 {
                *count = count.checked_sub(1)?;
            } else {
                repeats[usize::from(word)] += usize::from(*count > 0);
                *count += 1;
            }
        }
        let of = |set: Set, counts: [usize; MOST_WORDS]| {
            (0..MOST_WORDS).filter(move |word| set >> word & 1 == 1).map(move |word| counts[word])
        };
        // The other words only look their keys up.
        let is_insert = |&word: &usize| deletes >> word & 1 == 0 && 2 * repeats[word] <= rows[word];
        let inserts: Set = (0..self.words.len()).filter(is_insert).map(|word| 1 << word).sum();
        let deleted: usize = of(deletes, rows).sum();
        // Among several words, one row says too little, and a list cannot lose more keys than it was given.
        let is_enough = self.words.len() == 2
            || of(deletes, rows).any(|count| count > 1) && deleted <= base.len() + of(inserts, rows).sum::<usize>();
        // Where a lookup would pass for a delete too, the usual words decide which is named.
        let is_usual =
            self.words_of(deletes).all(|word| word.starts_with('-') || Action::parse(word) == Some(Action::Delete));
        (inserts != 0 && is_enough).then_some(Reading { inserts, deletes, merit: (is_usual, deleted) })
    }
}

/// Of words, by their indices.
type Set = u8;

/// One way in which the column could be operations.
struct Reading {
    inserts: Set,
    deletes: Set,
    merit: (bool, usize),
}

/// A number for each entry, which only equal keys share.
fn numbered(columns: &[&Column]) -> Vec<u32> {
    let mut firsts: HashMap<Vec<&str>, u32> = HashMap::new();
    let key = |entry: u32| columns.iter().map(|column| column.cell(entry)).collect();
    (0..columns[0].len() as u32).map(|entry| *firsts.entry(key(entry)).or_insert(entry)).collect()
}
