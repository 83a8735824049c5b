//! Where each key of a list is, and what one change has done so far.

use std::num::NonZeroU64;

use crate::{
    Placement,
    array::{blocks, key_map::KeyMap},
    labels::safe_order,
};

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
/// Marks the slot of a key that this change has written. No array has so many slots.
const WRITTEN: u64 = 1 << 63;
/// The room for moves that is kept from one change to the next. That of a larger change is given back.
pub(super) const KEPT_MOVES: usize = 4096;

/// Nets the writes of several steps: each key counts once, and only if it ends in another slot.
#[derive(Default)]
pub struct Ledger {
    slots: KeyMap,
    /// The keys that this change has written, and their slots before it.
    moves: Vec<Placement>,
    old_slots: Vec<u64>,
    /// The slots that deleted keys had before it.
    freed: Vec<u64>,
    /// Until a change has a second step, its moves are in order.
    is_mixed: bool,
    safe_moves: Vec<Placement>,
}

impl Ledger {
    /// Keys 0, 1, 2, … had these labels, and a change has then made these moves.
    pub(super) fn restored(labels: &[u64], moves: &[Placement]) -> Self {
        let mut slots: KeyMap = (0..).zip(labels.iter().copied()).collect();
        moves.iter().for_each(|moved| _ = slots.insert(moved.key, moved.slot));
        let old_slots = moves.iter().map(|moved| labels[moved.key as usize]).collect();
        Self { slots, moves: moves.to_vec(), old_slots, ..Self::default() }
    }

    pub(super) fn slot_of(&self, key: u64) -> Option<u64> {
        self.slots.get(key).map(|slot| slot & !WRITTEN)
    }

    /// Gives back the memory of keys that have gone.
    pub(super) fn shrink(&mut self) {
        self.slots.shrink();
    }

    /// Starts a change.
    pub fn begin(&mut self) {
        empty(&mut self.moves);
        empty(&mut self.old_slots);
        empty(&mut self.freed);
        empty(&mut self.safe_moves);
        self.is_mixed = false;
    }

    /// Takes note of what a step has written.
    #[inline]
    pub fn record(&mut self, moves: &[Placement]) {
        self.is_mixed |= !self.moves.is_empty();
        for &moved in moves {
            let old = self.slots.insert(moved.key, moved.slot | WRITTEN);
            if old.is_none_or(|slot| slot & WRITTEN == 0) {
                self.moves.push(moved);
                self.old_slots.push(old.unwrap_or(NEW));
            }
        }
    }

    /// Takes note that a step has deleted a key.
    pub fn forget(&mut self, key: u64) {
        self.freed.extend(self.slots.remove(key).filter(|slot| slot & WRITTEN == 0));
    }

    /// Ends the steps. Gives each move its last slot, and drops those of keys that are gone, or are where they began.
    pub fn settle(&mut self) {
        let mut kept = 0;
        for index in 0..self.moves.len() {
            let key = self.moves[index].key;
            let old = self.old_slots[index];
            let Some(slot) = self.slot_of(key) else {
                self.freed.extend((old != NEW).then_some(old));
                continue;
            };
            self.slots.insert(key, slot);
            self.moves[kept] = Placement { key, slot };
            self.old_slots[kept] = old;
            kept += usize::from(slot != old);
        }
        self.moves.truncate(kept);
        self.old_slots.truncate(kept);
    }

    /// Puts the settled moves in order of rank.
    pub fn sort(&mut self) {
        if std::mem::take(&mut self.is_mixed) {
            let mut all: Vec<(Placement, u64)> = self.moves.drain(..).zip(self.old_slots.drain(..)).collect();
            all.sort_unstable_by_key(|(placed, _)| placed.slot);
            (self.moves, self.old_slots) = all.into_iter().unzip();
        }
    }

    /// The settled moves.
    pub fn moves(&self) -> &[Placement] {
        &self.moves
    }

    /// The aligned blocks of this size whose contents the settled change has left different.
    pub fn blocks(&self, size: NonZeroU64) -> u64 {
        let left = self.old_slots.iter().chain(&self.freed).copied().filter(|&slot| slot != NEW);
        blocks::among(left.chain(self.moves.iter().map(|moved| moved.slot)).collect(), size)
    }

    /// Ends a change about `key`. If that key has changed its rank, `waiting` is a label that no key has.
    pub(super) fn finish(&mut self, key: u64, waiting: Option<u64>) -> Change<'_> {
        self.settle();
        self.sort();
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
