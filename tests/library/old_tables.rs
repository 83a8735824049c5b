//! `Labels` on a column that it did not fill: limits, respreading, and moving several rows.

use std::convert::Infallible;

use oll::{LabelError, Labels, Neighbours, Relabeling, Respread};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// Rows in order, each a label and an id. Equal labels are in the order of their ids.
struct Table {
    rows: Vec<(i64, u32)>,
    place: usize,
    read: usize,
}

impl Neighbours for Table {
    type Row = u32;
    type Error = Infallible;

    fn before(&mut self, count: usize) -> Result<Vec<(u32, i64)>, Infallible> {
        self.read += count.min(self.place);
        Ok(self.rows[..self.place].iter().rev().take(count).map(|&(label, id)| (id, label)).collect())
    }

    fn after(&mut self, count: usize) -> Result<Vec<(u32, i64)>, Infallible> {
        self.read += count.min(self.rows.len() - self.place);
        Ok(self.rows[self.place..].iter().take(count).map(|&(label, id)| (id, label)).collect())
    }
}

impl Table {
    fn of(labels: impl IntoIterator<Item = i64>) -> Self {
        Self { rows: labels.into_iter().zip(0..).collect(), place: 0, read: 0 }
    }

    fn at(&mut self, place: usize) -> &mut Self {
        self.place = place;
        self.read = 0;
        self
    }

    fn ids(&self) -> Vec<u32> {
        self.rows.iter().map(|row| row.1).collect()
    }

    /// As a unique index would take them.
    fn write(&mut self, change: &Relabeling<u32>, first_new_id: u32) {
        for &(id, label) in &change.rewrites {
            assert!(self.rows.iter().all(|row| row.0 != label));
            self.rows.iter_mut().find(|row| row.1 == id).unwrap().0 = label;
        }
        self.rows.extend(change.labels.iter().copied().zip(first_new_id..));
        self.rows.sort_unstable();
    }

    /// Returns the rows rewritten.
    fn respread_chunk(&mut self, labels: Labels, progress: &mut Respread, chunk: usize) -> usize {
        let place = self.rows.partition_point(|row| Some(row.0) <= progress.label());
        let (change, next) = labels.respread(*progress, self.at(place), chunk).unwrap();
        assert!(self.read <= chunk + 2 && change.rewrites.len() <= chunk);
        let order = self.ids();
        self.write(&change, 0);
        assert_eq!(self.ids(), order);
        *progress = next.to_string().parse().unwrap();
        change.rewrites.len()
    }
}

fn old_columns() -> Vec<Vec<i64>> {
    let nulls_and_strays = [vec![i64::MIN; 100], (-50..50).collect(), vec![i64::MAX; 100]].concat();
    vec![
        (1..=300).collect(),
        vec![0; 300],
        (0..300).map(|row| row / 2).collect(),
        nulls_and_strays,
        vec![700; 300],
        vec![],
    ]
}

#[test]
fn respread_keeps_the_order_after_every_chunk_while_other_changes_come() {
    for (seed, column) in (0..).zip(old_columns().iter().cycle().take(90)) {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let bits = [12, 31, 53, 63][rng.random_range(0..4)];
        let labels = Labels::with_bits(bits).unwrap().with_limit(64);
        let mut table = Table::of(column.clone());
        let mut progress = Respread::new([column.len() as u64, 1, 900][seed as usize / 6 % 3]);
        let mut next_id = 1000;
        while progress.label().is_some() {
            table.respread_chunk(labels, &mut progress, rng.random_range(1..40));
            let place = rng.random_range(0..=table.rows.len());
            if rng.random_bool(0.3) && place < table.rows.len() {
                table.rows.remove(place);
            } else if let Ok(change) = labels.insert(table.at(place)) {
                table.write(&change, next_id);
                assert_eq!(table.rows[place].1, next_id);
                next_id += 1;
            }
        }
        assert!(table.rows.is_sorted_by(|one, next| one.0 < next.0), "seed {seed}");
        assert!(table.rows.iter().all(|row| row.0 >= 0 && row.0 >> bits == 0), "seed {seed}");
    }
}

#[test]
fn a_change_past_the_limit_fails_until_the_list_is_respread() {
    let labels = Labels::default().with_limit(200);
    let mut table = Table::of(0..2000);
    assert_eq!(labels.insert(table.at(0)), Err(LabelError::OverLimit { limit: 200 }));
    assert!(table.read <= 200);
    for expected in [2000, 0] {
        let mut progress = Respread::new(2000);
        let mut rewritten = 0;
        while progress.label().is_some() {
            rewritten += table.respread_chunk(labels, &mut progress, 128);
        }
        assert_eq!(rewritten, expected);
    }
    assert!(labels.insert(table.at(0)).unwrap().rewrites.is_empty());
}

#[test]
fn rows_move_together_also_when_no_label_is_free() {
    for bits in [3, 4, 53] {
        for place in 0..=8 {
            let mut table = Table::of(0..8);
            let change = Labels::with_bits(bits).unwrap().move_rows(vec![6, 1, 3], table.at(place)).unwrap();
            table.write(&change, 0);
            let others = |ids: std::ops::Range<u32>| ids.filter(|id| ![6, 1, 3].contains(id));
            assert!(
                table.ids().into_iter().eq(others(0..place as u32).chain([6, 1, 3]).chain(others(place as u32..8)))
            );
            assert!(table.rows.iter().all(|row| row.0 >= 0 && row.0 >> bits == 0));
        }
    }
    let from_another_list = Labels::with_bits(3).unwrap().move_row(99, Table::of(0..8).at(2));
    assert_eq!(from_another_list, Err(LabelError::Full { labels: 8 }));
}

#[test]
fn batches_rewrite_no_more_than_single_rows_and_a_huge_one_is_refused() {
    for is_appended in [true, false] {
        let mut table = Table::of([]);
        for _ in 0..200 {
            let place = if is_appended { table.rows.len() } else { 0 };
            let change = Labels::with_bits(31).unwrap().insert_batch(table.at(place), 500).unwrap();
            assert!(change.rewrites.is_empty());
            table.rows.splice(place..place, change.labels.into_iter().zip(0..));
        }
    }
    let huge = Labels::default().insert_batch(&mut Table::of([]), 1 << 50);
    assert_eq!(huge, Err(LabelError::BatchTooLarge { count: 1 << 50 }));
}
