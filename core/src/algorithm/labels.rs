//! `labels`: the stored labels of [`Labels`], with the array as their table, so that it counts their writes.

use std::convert::Infallible;

use super::{Algorithm, Descriptor, Report, free_slot};
use crate::{Labels, Layout, Neighbours, Op, SlotArray, Update};

pub(super) fn descriptor() -> Descriptor {
    let mut labels =
        Descriptor::new("labels", "ours: 53-bit labels for a table's sort column, with no state", |_| Stored);
    labels.labels = Some(("2⁵³", |_| Labels::default().count()));
    labels
}

struct Stored;

/// The place of an insert. A row is named by its rank.
struct Place<'a> {
    array: &'a SlotArray,
    rank: usize,
}

impl Place<'_> {
    fn rows(&self, ranks: std::ops::Range<usize>) -> Vec<(usize, i64)> {
        let first = ranks.start;
        let mut rows = Vec::with_capacity(ranks.len());
        self.array.visit(ranks, |placed| rows.push((first + rows.len(), placed.slot as i64)));
        rows
    }
}

impl Neighbours for Place<'_> {
    type Row = usize;
    type Error = Infallible;

    fn before(&mut self, count: usize) -> Result<Vec<(usize, i64)>, Infallible> {
        let mut rows = self.rows(self.rank.saturating_sub(count)..self.rank);
        rows.reverse();
        Ok(rows)
    }

    fn after(&mut self, count: usize) -> Result<Vec<(usize, i64)>, Infallible> {
        Ok(self.rows(self.rank..self.array.len().min(self.rank + count)))
    }
}

impl Algorithm for Stored {
    fn adopt(&mut self, _: &SlotArray) -> bool {
        true
    }

    fn update(&mut self, Update { op, rank }: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        if op == Op::Delete {
            return free_slot(array.slot_of(rank), layout);
        }
        let mut place = Place { array, rank };
        let change = Labels::default().insert(&mut place).expect("the array is in order, and has labels to spare");
        let label = change.labels[0] as u64;
        if change.rewrites.is_empty() {
            layout.refill(label..label + 1);
            return Report::new("gap");
        }
        let ranks =
            change.rewrites.iter().fold(rank..rank, |ranks, &(row, _)| ranks.start.min(row)..ranks.end.max(row + 1));
        let mut rows = place.rows(ranks.clone());
        for &(row, label) in change.rewrites.iter() {
            rows[row - ranks.start].1 = label;
        }
        let start = ranks.start.checked_sub(1).map_or(0, |before| array.slot_of(before) + 1);
        layout.begin(start..array.get(ranks.end).map_or(array.slots(), |after| after.slot));
        rows.insert(rank - ranks.start, (rank, change.labels[0]));
        for &(_, label) in rows.iter() {
            layout.place(label as u64);
        }
        Report::new("relabel")
    }
}
