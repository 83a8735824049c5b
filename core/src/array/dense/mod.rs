//! An array with a cell for every slot.

mod keyless;
mod rewrite;

use std::ops::Range;

use super::{
    Placement,
    occupancy::{Occupancy, span_mask},
};
use crate::{
    array::upcoming::Upcoming,
    cpu::{Cpu, prefetch},
};

const FREE: u32 = u32::MAX;

/// The cells of one cache line. Aligned, no vector of slots straddles two.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line([u32; LINE]);

const LINE: usize = 16;

pub(super) struct Dense {
    /// The key in each slot, or [`FREE`]. Padded to whole words of `occupancy`. Empty if the array is keyless.
    cells: Vec<Line>,
    occupancy: Occupancy,
    /// The keys of the range being rewritten, in order.
    gathered: Vec<u32>,
}

impl Dense {
    pub(super) fn new(slots: usize, keyless: bool, cpu: Cpu) -> Self {
        let occupancy = Occupancy::new(slots, cpu);
        let cells = vec![Line([FREE; LINE]); if keyless { 0 } else { occupancy.words.len() * 64 / LINE }];
        Self { cells, occupancy, gathered: Vec::new() }
    }

    pub(super) fn occupancy(&self) -> &Occupancy {
        &self.occupancy
    }

    pub(super) fn placement(&self, slot: usize) -> Placement {
        Placement { key: self.cells[slot / LINE].0[slot % LINE].into(), slot: slot as u64 }
    }

    /// Makes these the only keys of a range.
    pub(super) fn replace(&mut self, range: &Range<u64>, keys: impl Iterator<Item = Placement>) {
        let range = range.start as usize..range.end as usize;
        let mut keys = keys.peekable();
        for slot in range.clone() {
            self.cells[slot / LINE].0[slot % LINE] = FREE;
        }
        for word in range.start / 64..range.end.div_ceil(64) {
            let mut bits = self.occupancy.words[word] & !span_mask(word, &range);
            while let Some(Placement { key, slot }) = keys.next_if(|placed| placed.slot as usize / 64 == word) {
                self.cells[slot as usize / LINE].0[slot as usize % LINE] = key as u32;
                bits |= 1 << (slot % 64);
            }
            self.occupancy.replace(word, &[bits]);
        }
    }

    /// The first key after a slot, if it is close enough for a scan to beat a search.
    #[inline]
    pub(super) fn next_nearby(&self, slot: usize) -> Option<Placement> {
        let slots = slot + 1..(slot + 128).min(self.cells.len() * LINE);
        self.occupancy.first(slots, true).map(|slot| self.placement(slot))
    }

    #[inline]
    pub(super) fn prefetch(&self, slots: Range<usize>) {
        prefetch(&self.occupancy.words[slots.start / 64..slots.end.div_ceil(64)]);
        prefetch(self.cells.get(slots.start / LINE..slots.end.div_ceil(LINE)).unwrap_or_default());
    }

    pub(super) fn prefetch_ranks(&self, upcoming: Upcoming) {
        for slot in self.occupancy.select_each(upcoming.ranks) {
            prefetch(&self.cells[slot / LINE..self.cells.len().min(slot / LINE + 2)]);
        }
    }

    pub(super) fn visit(&self, ranks: Range<usize>, mut visit: impl FnMut(Placement)) {
        let first = self.occupancy.select(ranks.start);
        let mut word = first / 64;
        let mut bits = self.occupancy.words[word] & u64::MAX << (first % 64);
        for _ in ranks {
            while bits == 0 {
                word += 1;
                bits = self.occupancy.words[word];
            }
            visit(self.placement(word * 64 + bits.trailing_zeros() as usize));
            bits &= bits - 1;
        }
    }
}
