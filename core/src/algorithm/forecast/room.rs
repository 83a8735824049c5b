//! The slots that a growing array adds at its end. They can stay there, which is free, or be dealt out among the keys,
//! which writes every key.

use crate::{Setup, SlotArray};

/// The newest of the keys, this part of them, show where inserts land now.
const RECENT_PART: usize = 10;
/// An insert in this last part of the list is near the new slots, wherever they are.
const TAIL_PART: usize = 10;
/// Scattered inserts get dear once they have taken this share of the free slots among the keys. Anything from 0.25
/// to 0.35 does about as well. Less deals at every resize even for G = 1.25, and more waits until the windows cost more
/// than a deal.
const MOST_TAKEN: f64 = 0.3;

pub(super) struct Room {
    /// The slots that the last layout of the whole list had. In an array that never grows, those are all.
    dealt: u64,
    full_density: f64,
}

impl Room {
    pub(super) fn new(setup: &Setup) -> Self {
        Self { dealt: setup.slots(), full_density: setup.full_density() }
    }

    pub(super) fn note_whole_layout(&mut self, slots: u64) {
        self.dealt = slots;
    }

    /// The keys have stayed where they were, in an array of so many slots.
    pub(super) fn note_kept(&mut self, slots: u64) {
        self.dealt = self.dealt.min(slots);
    }

    /// The slots that the keys count as spread over. Those at the end that were never dealt are of no use to a window
    /// elsewhere, so they set no standard for it. The list never counts as denser than a full one.
    #[inline]
    pub(super) fn span(&self, array: &SlotArray) -> u64 {
        if self.dealt == array.slots() {
            return self.dealt;
        }
        let when_full = ((array.len() + 1) as f64 / self.full_density).ceil() as u64;
        self.used(array).max(when_full).min(array.slots())
    }

    /// The slots that were dealt, and those that keys have since moved on into.
    fn used(&self, array: &SlotArray) -> u64 {
        let last = array.len().checked_sub(1).map(|rank| array.slot_of(rank));
        self.dealt.max(last.map_or(0, |slot| slot + 1))
    }

    /// For a full list that is to have this capacity. A deal that will be needed before the next resize is cheapest now,
    /// while there are the fewest keys.
    pub(super) fn is_worth_dealing(&self, capacity: usize, array: &SlotArray) -> bool {
        let to_come = (capacity - array.len()) as f64;
        let free = (self.used(array) - array.len() as u64) as f64;
        scattered_share(array) * to_come > MOST_TAKEN * free
    }
}

/// The share of the recent inserts that the new slots would not serve as they lie. They serve those near the end. They
/// also serve a streak, since one window can fetch them when it needs them.
fn scattered_share(array: &SlotArray) -> f64 {
    let len = array.len();
    let first_recent = array.next_key() - (len / RECENT_PART) as u64;
    let mut recent = 0usize;
    let mut scattered = 0usize;
    let mut rank = 0;
    let mut key_before = None;
    array.visit(0..len, |placed| {
        if placed.key >= first_recent {
            let is_in_streak = key_before.is_some_and(|before| placed.key.abs_diff(before) == 1);
            let is_in_tail = rank >= len - len / TAIL_PART;
            recent += 1;
            scattered += usize::from(!is_in_streak && !is_in_tail);
        }
        rank += 1;
        key_before = Some(placed.key);
    });
    scattered as f64 / recent.max(1) as f64
}
