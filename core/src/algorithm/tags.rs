//! Tag-range relabeling with about N² labels, of Bender, Cole, Demaine, Farach-Colton and Zito (2002).

use std::{f64::consts::SQRT_2, ops::Range};

use super::{Algorithm, Descriptor, Parameter, Report, Setup, free_slot};
use crate::{Layout, Op, SlotArray, Update};

pub(super) fn descriptor() -> Descriptor {
    let threshold =
        Parameter::new("threshold", SQRT_2, "T: a range of 2^i labels may have density T^−i").above(1.0, SQRT_2);
    let mut tags = Descriptor::new("tags", "Bender et al. 2002: about N² labels instead of m slots", Tags::new)
        .parameter(threshold);
    tags.labels = Some(("N²", |capacity| (capacity as u64).pow(2).next_power_of_two().max(2)));
    tags
}

/// The keys on each side that are read at first. Most relabelings need no more.
const FIRST_REACH: usize = 8;

struct Tags {
    /// The most keys in a range of 2^i labels: (2/T)^i.
    limits: Vec<usize>,
    /// The labels of the keys of `ranks`, which lie around the insert.
    labels: Vec<u64>,
    ranks: Range<usize>,
}

impl Tags {
    fn new(setup: &Setup) -> Self {
        // The factor keeps rounding from making (√2)² less than 2.
        let limit = |bits: u32| (libm::pow(2.0 / setup.param("threshold"), bits.into()) * (1.0 + 1e-12)) as usize;
        Self { limits: (0..=setup.slots().ilog2()).map(limit).collect(), labels: Vec::new(), ranks: 0..0 }
    }

    fn read(&mut self, rank: usize, reach: usize, array: &SlotArray) {
        self.ranks = rank.saturating_sub(reach)..array.len().min(rank + reach);
        self.labels.clear();
        array.append_slots(self.ranks.clone(), &mut self.labels);
    }

    /// The smallest aligned range around `label` that is sparse enough with one more key, and its keys then.
    fn sparse_range(&mut self, label: u64, rank: usize, array: &SlotArray) -> (Range<u64>, usize) {
        let mut inside = rank..rank;
        let mut reach = FIRST_REACH;
        for bits in 1..self.limits.len() {
            let range = label >> bits << bits..((label >> bits) + 1) << bits;
            loop {
                let at = |rank: usize| self.labels[rank - self.ranks.start];
                while inside.start > self.ranks.start && at(inside.start - 1) >= range.start {
                    inside.start -= 1;
                }
                while inside.end < self.ranks.end && at(inside.end) < range.end {
                    inside.end += 1;
                }
                let may_go_on = inside.start == self.ranks.start && inside.start > 0
                    || inside.end == self.ranks.end && inside.end < array.len();
                if !may_go_on {
                    break;
                }
                reach *= 3;
                self.read(rank, reach, array);
            }
            if inside.len() < self.limits[bits] {
                return (range, inside.len() + 1);
            }
        }
        (0..array.slots(), array.len() + 1)
    }
}

impl Algorithm for Tags {
    fn adopt(&mut self, _: &SlotArray) -> bool {
        true
    }

    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        if update.op == Op::Delete {
            return free_slot(array.slot_of(update.rank), layout);
        }
        self.read(update.rank, FIRST_REACH, array);
        let (before, after) = self.labels.split_at(update.rank - self.ranks.start);
        let gap = before.last().map_or(0, |label| label + 1)..after.first().copied().unwrap_or(array.slots());
        let (cause, (range, count)) = if gap.is_empty() {
            ("relabel", self.sparse_range(gap.start.saturating_sub(1), update.rank, array))
        } else {
            ("gap", (gap, 1))
        };
        layout.respread(range, count);
        Report::new(cause)
    }
}
