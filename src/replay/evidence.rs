//! Signs that a table of keys is not what it is read as. They show only once all of it has been read.

use std::collections::HashMap;

use super::{column::Column, key_rows::KeyRows, roles::Roles};
use crate::input::{Account, Table, quoted};

/// Each column that is watched takes a byte per row.
const MOST_WATCHED: usize = 8;

/// A column that has had at most two values so far.
struct Switch {
    column: usize,
    /// The key, if the column were the operations.
    keys: Vec<usize>,
    words: Vec<String>,
    /// For each row, whether it has the second word.
    is_second: Vec<bool>,
}

pub(super) struct Evidence {
    switches: Vec<Switch>,
    /// The first row's number and cells, if it may be a line of counts.
    counts: Option<(u64, Vec<u64>)>,
    /// The columns whose cells are needed at the end.
    pub held: Vec<usize>,
}

impl Evidence {
    /// `is_free` if the user has not said which column, if any, holds the operations.
    pub(super) fn new(table: &mut Table, keys: &[usize], roles: &Roles, is_free: bool) -> Self {
        let is_free = is_free && !roles.operations.as_ref().is_some_and(|operations| operations.is_seen(table));
        let has_few_words = |&column: &usize| {
            let mut others = table.sample(column).filter(|&cell| Some(cell) != table.sample(column).next());
            let second = others.next();
            table.sample(column).next().is_some() && others.all(|cell| Some(cell) == second)
        };
        let keys_beside = |column: usize| match keys {
            [0, 1] if column == 0 && table.is_headless() && table.width() > 2 => Some(vec![1, 2]),
            _ => (!keys.contains(&column)).then(|| keys.to_vec()),
        };
        let switch =
            |column| Some(Switch { column, keys: keys_beside(column)?, words: Vec::new(), is_second: Vec::new() });
        let columns = (0..table.width()).filter(|_| is_free).filter(has_few_words);
        let switches: Vec<Switch> = columns.filter_map(switch).take(MOST_WATCHED).collect();
        let held = switches.iter().flat_map(|switch| switch.keys.clone()).collect();
        switches.iter().for_each(|switch| table.watch(switch.column));
        Self { switches, counts: None, held }
    }

    pub(super) fn look(&mut self, table: &Table) {
        if table.account.rows == 1 && table.is_headless() {
            let cells = (0..table.width()).map(|column| table.cell(column)).filter(|cell| !cell.is_empty());
            self.counts =
                cells.map(|cell| cell.parse().ok()).collect::<Option<_>>().map(|counts| (table.number(), counts));
        }
        self.switches.retain_mut(|Switch { column, words, is_second, .. }| {
            let cell = table.cell(*column);
            if !words.iter().any(|word| word == cell) {
                words.push(cell.to_owned());
            }
            is_second.push(cell != words[0]);
            words.len() <= 2
        });
    }

    /// `rows` has an entry for each row that was looked at, after those of any base.
    pub(super) fn report(self, table: &mut Table, rows: &KeyRows, is_skip_given: bool) {
        for switch in self
            .switches
            .iter()
            .filter(|switch| switch.words.len() == 2 && switch.words.iter().all(|word| !word.is_empty()))
        {
            let Some(columns) = rows.columns(&switch.keys) else { continue };
            let Some(delete) = (0..2).rev().find(|&word| switch.deletes_by(word, &columns, rows.rows.len())) else {
                continue;
            };
            let name = table.label(switch.column);
            let keys: Vec<String> = switch.keys.iter().map(|&column| table.label(column)).collect();
            table.account.warn(format_args!(
                "every row is taken as an insert, but {} in column `{name}` always names a key that is present; if it deletes it, pass \
                 --op {name} --insert={} --delete={} --key {}, and if not, --op none",
                quoted(&switch.words[delete]),
                switch.words[1 - delete],
                switch.words[delete],
                keys.join(",")
            ));
        }
        if let Some((row, counts)) = self.counts.filter(|_| !is_skip_given) {
            warn_of_counts(row, &counts, &mut table.account);
        }
    }
}

/// Under so many rows, a first row counts the others too often by chance.
const LEAST_COUNTED_ROWS: u64 = 4;

fn warn_of_counts(row: u64, counts: &[u64], account: &mut Account) {
    let others = account.rows - 1;
    if others >= LEAST_COUNTED_ROWS && counts.contains(&others) {
        account.warn(format_args!(
            "row {row} is replayed, but has the number of rows below it, {others}; if it counts them, pass --skip {row}, and if not, --skip {}",
            row - 1
        ));
    }
}

impl Switch {
    /// Whether the rows with this word always name a present key, and those with the other mostly an absent one.
    /// Without the second test, a rare word beside a few much repeated keys would pass.
    fn deletes_by(&self, word: usize, columns: &[&Column], entries: usize) -> bool {
        let Some(base) = entries.checked_sub(self.is_second.len()) else { return false };
        let mut present: HashMap<Vec<&str>, u32> = HashMap::new();
        let mut inserts = 0;
        let mut repeats = 0;
        for entry in 0..entries {
            let count = present.entry(columns.iter().map(|column| column.cell(entry as u32)).collect()).or_default();
            if entry < base || usize::from(self.is_second[entry - base]) != word {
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
