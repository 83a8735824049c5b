//! Where each key of a list is, and what one change has done so far.

use rustc_hash::FxHashSet;

use super::key_map::KeyMap;
use crate::{Placement, algorithm::labeler::Labeler, labels::safe_order};

/// What one change did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change<'a> {
    /// The key that was inserted, removed or moved. Of several new keys it is the first, and the others count on from it.
    pub key: u64,
    /// Every key that has a new slot, inserted ones included, in order of rank. A new slot may be
    /// the old slot of another key here, so apply them together.
    pub moves: &'a [Placement],
    /// The same, in an order in which no two keys ever share a slot: for a column with a unique index. Delete a
    /// removed key first. New keys come last. A moved key whose slot another key takes comes twice: it first waits
    /// at the label [`slots`](crate::OrderedList::slots), which no key ever keeps.
    pub safe_moves: &'a [Placement],
    old_slots: &'a [u64],
}

/// One of a change's moves, with the slot that it came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The key's number.
    pub key: u64,
    /// Its slot before the change. `None` for a new key.
    pub old_slot: Option<u64>,
    /// Its slot now.
    pub slot: u64,
}

impl Change<'_> {
    /// [`moves`](Self::moves), each with its old slot: for an array of values that is kept beside the list.
    pub fn moves_with_old_slots(&self) -> impl DoubleEndedIterator<Item = Move> + ExactSizeIterator + Clone {
        self.moves.iter().zip(self.old_slots).map(|(placed, &old)| Move {
            key: placed.key,
            old_slot: (old != NEW).then_some(old),
            slot: placed.slot,
        })
    }
}

/// In place of the old slot of a key that had none.
const NEW: u64 = u64::MAX;
/// The room for moves that is kept from one change to the next. That of a larger change is given back.
const KEPT_MOVES: usize = 4096;

#[derive(Default)]
pub(super) struct Ledger {
    slots: KeyMap,
    /// The key for each of the array's own numbers that differs from it. The array gives a moved key a new number,
    /// and a resized array starts again from 0.
    aliases: KeyMap,
    /// The keys that this change has written, and their slots before it.
    moves: Vec<Placement>,
    old_slots: Vec<u64>,
    /// The keys in `moves`, once a change has had a second step. Until then they are in order, and each is there once.
    written: Option<FxHashSet<u64>>,
    safe_moves: Vec<Placement>,
    /// The moves of a later step.
    step: Vec<Placement>,
}

impl Ledger {
    /// Keys 0, 1, 2, … in these slots.
    pub(super) fn of(slots: &[u64]) -> Self {
        Self { slots: (0..).zip(slots.iter().copied()).collect(), ..Self::default() }
    }

    pub(super) fn slot_of(&self, key: u64) -> Option<u64> {
        self.slots.get(key)
    }

    /// One of the array's placements, with the key in place of the array's number.
    pub(super) fn named(&self, placed: Placement) -> Placement {
        Placement { key: self.aliases.get(placed.key).unwrap_or(placed.key), ..placed }
    }

    pub(super) fn name(&mut self, number: u64, key: u64) {
        if number != key {
            self.aliases.insert(number, key);
        }
    }

    /// For a new array, which numbers these keys from 0.
    pub(super) fn rename(&mut self, keys: impl Iterator<Item = u64>) {
        self.aliases = (0..).zip(keys).filter(|(number, key)| number != key).collect();
        self.slots.shrink();
    }

    /// The array no longer has this number.
    pub(super) fn unname(&mut self, number: u64) {
        self.aliases.remove(number);
    }

    pub(super) fn forget(&mut self, key: u64) {
        self.slots.remove(key);
        // A resize in this change may have written it.
        if let Some(index) = self.moves.iter().position(|placed| placed.key == key) {
            self.moves.remove(index);
            self.old_slots.remove(index);
        }
    }

    pub(super) fn begin(&mut self) {
        empty(&mut self.moves);
        empty(&mut self.old_slots);
        empty(&mut self.safe_moves);
        self.written = None;
    }

    /// Takes note of what the array last wrote.
    pub(super) fn record(&mut self, labeler: &mut Labeler) {
        if !self.moves.is_empty() {
            return self.record_again(labeler);
        }
        labeler.swap_moves(&mut self.moves);
        self.old_slots.reserve_exact(self.moves.len());
        for index in 0..self.moves.len() {
            let placed = self.named(self.moves[index]);
            self.moves[index] = placed;
            self.old_slots.push(self.slots.insert(placed.key, placed.slot).unwrap_or(NEW));
        }
    }

    fn record_again(&mut self, labeler: &mut Labeler) {
        labeler.swap_moves(&mut self.step);
        let mut written = self.written.take().unwrap_or_else(|| self.moves.iter().map(|placed| placed.key).collect());
        for &placed in &self.step {
            let placed = self.named(placed);
            let old = self.slots.insert(placed.key, placed.slot);
            if written.insert(placed.key) {
                self.moves.push(placed);
                self.old_slots.push(old.unwrap_or(NEW));
            }
        }
        self.written = Some(written);
        empty(&mut self.step);
    }

    /// Gives each move its last slot, puts them in order, and drops those that ended where they began.
    fn settle(&mut self) {
        if self.written.take().is_some() {
            let last =
                |placed: Placement| Placement { slot: self.slots.get(placed.key).expect("it was recorded"), ..placed };
            let mut all: Vec<(Placement, u64)> = self.moves.drain(..).map(last).zip(self.old_slots.drain(..)).collect();
            all.sort_unstable_by_key(|(placed, _)| placed.slot);
            (self.moves, self.old_slots) = all.into_iter().unzip();
        }
        let mut kept = 0;
        for index in 0..self.moves.len() {
            if self.moves[index].slot != self.old_slots[index] {
                self.moves[kept] = self.moves[index];
                self.old_slots[kept] = self.old_slots[index];
                kept += 1;
            }
        }
        self.moves.truncate(kept);
        self.old_slots.truncate(kept);
    }

    /// Ends a change about `key`. If that key has changed its rank, `waiting` is a label that no key has.
    pub(super) fn finish(&mut self, key: u64, waiting: Option<u64>) -> Change<'_> {
        self.settle();
        let change = Change { key, moves: &self.moves, safe_moves: &[], old_slots: &self.old_slots };
        let moves = change.moves_with_old_slots();
        self.safe_moves.reserve_exact(moves.len() + 1);
        let vacated = moves.clone().find(|own| own.key == key).and_then(|own| own.old_slot);
        if let Some(label) = waiting.filter(|_| moves.clone().any(|other| Some(other.slot) == vacated)) {
            self.safe_moves.push(Placement { key, slot: label });
        }
        // The moved key is out of order until it is written, so it is treated like a new one.
        let old_slot = |own: Move| own.old_slot.filter(|_| waiting.is_none() || own.key != key);
        let staying = moves.clone().filter_map(|own| Some((own.key, old_slot(own)?, own.slot)));
        let new = moves.filter(|&own| old_slot(own).is_none()).map(|own| (own.key, own.slot));
        self.safe_moves.extend(safe_order::of(staying).chain(new).map(|(key, slot)| Placement { key, slot }));
        Change { safe_moves: &self.safe_moves, ..change }
    }
}

fn empty<T>(buffer: &mut Vec<T>) {
    buffer.clear();
    buffer.shrink_to(KEPT_MOVES);
}
