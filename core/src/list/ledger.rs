//! Where each key of a list is, and what one change has done so far.

use rustc_hash::FxHashMap;

use super::safe_order;
use crate::Placement;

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
}

#[derive(Clone, Copy)]
struct Entry {
    slot: u64,
    /// The last change that wrote it.
    change: u64,
}

#[derive(Default)]
pub(super) struct Ledger {
    entries: FxHashMap<u64, Entry>,
    /// The key for each of the array's own numbers that differs from it. The array gives a moved key a new number,
    /// and a resized array starts again from 0.
    aliases: FxHashMap<u64, u64>,
    change: u64,
    /// The keys that this change has written, each with its slot before, if it had one.
    written: Vec<(u64, Option<u64>)>,
    moves: Vec<Placement>,
    safe_moves: Vec<Placement>,
}

impl Ledger {
    /// Keys 0, 1, 2, … in these slots.
    pub(super) fn of(slots: &[u64]) -> Self {
        let entries = (0..).zip(slots).map(|(key, &slot)| (key, Entry { slot, change: 0 })).collect();
        Self { entries, ..Self::default() }
    }

    pub(super) fn slot_of(&self, key: u64) -> Option<u64> {
        self.entries.get(&key).map(|entry| entry.slot)
    }

    /// One of the array's placements, with the key in place of the array's number.
    pub(super) fn named(&self, placed: Placement) -> Placement {
        Placement { key: self.aliases.get(&placed.key).copied().unwrap_or(placed.key), ..placed }
    }

    pub(super) fn name(&mut self, number: u64, key: u64) {
        if number != key {
            self.aliases.insert(number, key);
        }
    }

    /// For a new array, which numbers these keys from 0.
    pub(super) fn rename(&mut self, keys: impl Iterator<Item = u64>) {
        self.aliases = (0..).zip(keys).filter(|(number, key)| number != key).collect();
        self.entries.shrink_to_fit();
        self.moves = Vec::new();
        self.safe_moves = Vec::new();
    }

    /// The array no longer has this number.
    pub(super) fn unname(&mut self, number: u64) {
        self.aliases.remove(&number);
    }

    pub(super) fn forget(&mut self, key: u64) {
        self.entries.remove(&key);
    }

    pub(super) fn begin(&mut self) {
        self.change += 1;
        self.written.clear();
    }

    /// Takes note of what the array wrote.
    pub(super) fn record(&mut self, moves: &[Placement]) {
        for &placed in moves {
            let Placement { key, slot } = self.named(placed);
            let old = self.entries.insert(key, Entry { slot, change: self.change });
            if old.is_none_or(|old| old.change != self.change) {
                self.written.push((key, old.map(|old| old.slot)));
            }
        }
    }

    /// Ends a change about `key`. If that key has changed its rank, `waiting` is a label that no key has.
    pub(super) fn finish(&mut self, key: u64, waiting: Option<u64>) -> Change<'_> {
        let with_slot = |(key, old)| Some((Placement { key, slot: self.entries.get(&key)?.slot }, old));
        let mut changed: Vec<_> = self.written.drain(..).filter_map(with_slot).collect();
        changed.retain(|&(placed, old)| old != Some(placed.slot));
        changed.sort_unstable_by_key(|(placed, _)| placed.slot);
        self.moves.clear();
        self.moves.extend(changed.iter().map(|&(placed, _)| placed));

        self.safe_moves.clear();
        // The moved key is out of order until it is written, so it is treated like a new one.
        if let Some((label, (_, old))) = waiting.zip(changed.iter_mut().find(|(placed, _)| placed.key == key)) {
            let vacated = old.take();
            if self.moves.iter().any(|placed| Some(placed.slot) == vacated) {
                self.safe_moves.push(Placement { key, slot: label });
            }
        }
        let staying = changed.iter().filter_map(|&(placed, old)| Some((placed.key, old?, placed.slot)));
        self.safe_moves.extend(safe_order(staying).map(|(key, slot)| Placement { key, slot }));
        self.safe_moves.extend(changed.iter().filter(|(_, old)| old.is_none()).map(|&(placed, _)| placed));
        Change { key, moves: &self.moves, safe_moves: &self.safe_moves }
    }
}
