//! The array as it would be after the update alone, before any key is moved towards its goal.

use std::ops::Range;

use crate::{Op, SlotArray, Update, array::occupancy::Occupancy};

#[derive(Clone, Copy)]
pub(super) struct Held<'a> {
    array: &'a SlotArray,
    pub update: Update,
    /// The slot that is filled or freed.
    pub slot: u64,
    /// Its rank. An insert shifts the keys from there to its own rank.
    pub slot_rank: usize,
}

impl<'a> Held<'a> {
    fn new(array: &'a SlotArray, update: Update, slot: u64) -> Self {
        Self { array, update, slot, slot_rank: array.rank_of(slot) }
    }

    pub(super) fn after_delete(array: &'a SlotArray, rank: usize) -> Self {
        Self::new(array, Update::delete(rank), array.slot_of(rank))
    }

    /// A new key goes as near to `wish` as its gap allows, and with no gap shifts the fewest keys.
    pub(super) fn after_insert(array: &'a SlotArray, rank: usize, wish: u64) -> Self {
        let end = if rank < array.len() { array.slot_of(rank) } else { array.slots() };
        let gap = gap_start(array, rank)..end;
        if gap.is_empty() {
            Self::nearest(array, rank, |_| true)
        } else {
            Self::new(array, Update::insert(rank), wish.clamp(gap.start, gap.end - 1))
        }
    }

    /// The same with a slot that is free in the goal too.
    pub(super) fn after_insert_in_both(array: &'a SlotArray, rank: usize, goal: &Occupancy) -> Self {
        Self::nearest(array, rank, |slot| !goal.has(slot as usize))
    }

    fn nearest(array: &'a SlotArray, rank: usize, suits: impl Fn(u64) -> bool) -> Self {
        let at = gap_start(array, rank);
        let mut rightwards =
            std::iter::successors(array.first_free(at..u64::MAX), |slot| array.first_free(slot + 1..u64::MAX));
        let mut leftwards = std::iter::successors(array.last_free(0..at), |&slot| array.last_free(0..slot));
        let sides = [rightwards.find(|&slot| suits(slot)), leftwards.find(|&slot| suits(slot))];
        let choices = sides.into_iter().flatten().map(|slot| Self::new(array, Update::insert(rank), slot));
        choices.min_by_key(|held| held.written().len()).expect("some reserved slot is free, or there is no backlog")
    }

    /// The ranks of the keys that the update itself writes.
    pub(super) fn written(self) -> Range<usize> {
        let rank = self.update.rank;
        if self.update.op == Op::Insert { between(rank, self.slot_rank) } else { rank..rank }
    }

    pub(super) fn slot_of(self, rank: usize) -> u64 {
        match self.update.op {
            _ if rank < self.slot_rank => self.array.slot_of(rank),
            Op::Insert if rank == self.slot_rank => self.slot,
            Op::Insert => self.array.slot_of(rank - 1),
            Op::Delete => self.array.slot_of(rank + 1),
        }
    }

    pub(super) fn append_slots(self, ranks: Range<usize>, slots: &mut Vec<u64>) {
        let edited = self.slot_rank;
        self.array.append_slots(ranks.start..ranks.end.min(edited), slots);
        if self.update.op == Op::Delete {
            return self.array.append_slots(ranks.start.max(edited) + 1..ranks.end + 1, slots);
        }
        slots.extend(ranks.contains(&edited).then_some(self.slot));
        self.array.append_slots(ranks.start.max(edited + 1) - 1..ranks.end.saturating_sub(1), slots);
    }
}

/// Two ranks and those between them.
pub(super) fn between(one: usize, other: usize) -> Range<usize> {
    one.min(other)..one.max(other) + 1
}

fn gap_start(array: &SlotArray, rank: usize) -> u64 {
    rank.checked_sub(1).map_or(0, |before| array.slot_of(before) + 1)
}
