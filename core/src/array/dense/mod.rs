//! An array with a cell for every slot.

mod keyless;
mod parts;
mod rewrite;

use std::ops::Range;

use super::{Placement, blocks::Blocks, occupancy::Occupancy};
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
    pub blocks: Option<Blocks>,
    /// The keys of the range being rewritten, in order.
    gathered: Vec<u32>,
    /// The keys of the parts being rewritten. In a keyless array, their words before.
    part_keys: Vec<u32>,
    part_words: Vec<u64>,
}

impl Dense {
    pub(super) fn new(slots: usize, keyless: bool, cpu: Cpu) -> Self {
        let occupancy = Occupancy::new(slots, cpu);
        let cells = vec![Line([FREE; LINE]); if keyless { 0 } else { occupancy.words.len() * 64 / LINE }];
        Self { cells, occupancy, blocks: None, gathered: Vec::new(), part_keys: Vec::new(), part_words: Vec::new() }
    }

    pub(super) fn occupancy(&self) -> &Occupancy {
        &self.occupancy
    }

    pub(super) fn is_keyless(&self) -> bool {
        self.cells.is_empty()
    }

    pub(super) fn placement(&self, slot: usize) -> Placement {
        Placement { key: self.cells[slot / LINE].0[slot % LINE].into(), slot: slot as u64 }
    }

    /// Gives the keys, in order, the numbers that those of another array have.
    pub(super) fn number_as(&mut self, other: &Self, len: usize) {
        if len > 0 && !self.is_keyless() {
            for (slot, old) in self.occupancy.slots_of(0..len).zip(other.occupancy.slots_of(0..len)) {
                self.cells[slot / LINE].0[slot % LINE] = other.cells[old / LINE].0[old % LINE];
            }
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
        if !self.is_keyless() {
            prefetch(&self.cells[slots.start / LINE..slots.end.div_ceil(LINE)]);
        }
    }

    pub(super) fn prefetch_ranks(&self, upcoming: Upcoming) {
        for slot in self.occupancy.select_each(upcoming.ranks) {
            prefetch(self.cells.get(slot / LINE..self.cells.len().min(slot / LINE + 2)).unwrap_or_default());
        }
    }
}
