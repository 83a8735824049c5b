//! The array that holds the keys. Writes are counted here and nowhere else.

pub(crate) mod allowance;
pub(crate) mod blocks;
mod dense;
pub(crate) mod fenwick;
pub(crate) mod key_map;
mod layout;
pub(crate) mod names;
pub(crate) mod occupancy;
mod parts;
mod pen;
pub(crate) mod rank_list;
mod sparse;
pub(crate) mod unsettled;
pub(crate) mod upcoming;

use std::{num::NonZeroU64, ops::Range};

use blocks::Blocks;
use dense::Dense;
pub use layout::Layout;
use names::Names;
use occupancy::Occupancy;
pub(crate) use pen::Pen;
use sparse::Sparse;

use crate::{Error, Op, Result, Update, array::upcoming::Upcoming, cpu::Cpu};

/// The most keys that can ever arrive in one list. One more value marks a free slot.
pub const MAX_ARRIVALS: u64 = u32::MAX as u64;

/// A key and the slot that it sits in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    /// The key's number. Keys are numbered from 0 in order of arrival.
    pub key: u64,
    /// The key's slot, or label. Slots rise with rank.
    pub slot: u64,
}

/// The slots and the keys in them, as an [`Algorithm`](crate::Algorithm) may see them.
pub struct SlotArray {
    store: Store,
    slots: u64,
    len: usize,
    arrivals: u64,
    /// They are taken away while the algorithm looks, so that it sees its own numbers.
    pub(crate) names: Option<Box<Names>>,
}

enum Store {
    Dense(Dense),
    /// For a space of labels too large to have a cell for each.
    Sparse(Sparse),
}

/// What a layout does to the keys in its range, besides moving them.
#[derive(Clone, Copy)]
enum Edit {
    /// Keys 0, 1, 2, … arrive in an empty array.
    Prefill(usize),
    Insert {
        rank: usize,
        key: u32,
    },
    Delete {
        rank: usize,
    },
}

impl Edit {
    /// Makes it in a list of all keys, for which `arrival` makes an entry from a new key's number.
    fn apply<T>(self, keys: &mut Vec<T>, arrival: impl Fn(u32) -> T) {
        match self {
            Self::Prefill(count) => keys.extend((0..count as u32).map(arrival)),
            Self::Insert { rank, key } => keys.insert(rank, arrival(key)),
            Self::Delete { rank } => _ = keys.remove(rank),
        }
    }

    /// Checks that a layout which places `placed` keys can replace the keys of `ranks`.
    #[inline(always)]
    fn fits(self, ranks: Range<usize>, placed: usize) -> Result<()> {
        let (inside, expected) = match self {
            Self::Prefill(count) => (true, count),
            Self::Insert { rank, .. } => ((ranks.start..=ranks.end).contains(&rank), ranks.len() + 1),
            Self::Delete { rank } => (ranks.contains(&rank), ranks.len().saturating_sub(1)),
        };
        if !inside {
            Err(Error::Fault(format!("the layout's range holds ranks {ranks:?}, so the update is not in it")))
        } else if placed != expected {
            Err(Error::Fault(format!("the layout has slots for {placed} keys, but its range must hold {expected}")))
        } else {
            Ok(())
        }
    }
}

/// What one update cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// The keys whose slot changed, a new key included.
    pub writes: u64,
    /// The keys in the ranges that were laid out.
    pub touched: u64,
    /// If blocks are counted: the aligned blocks of slots whose contents differ afterwards. Otherwise 0.
    pub blocks: u64,
}

impl Cost {
    fn new(writes: u64, touched: u64) -> Self {
        Self { writes, touched, blocks: 0 }
    }
}

impl SlotArray {
    /// An array with a cell for each slot, and the layout that goes with it. A keyless one knows only which slots
    /// are taken. It counts the same writes faster, but must not be asked for a key.
    pub(crate) fn dense(slots: u64, keyless: bool, cpu: Cpu) -> (Self, Layout) {
        let store = Store::Dense(Dense::new(slots as usize, keyless, cpu));
        (Self { store, slots, len: 0, arrivals: 0, names: None }, Layout::dense(slots))
    }

    /// An array that stores only the slots in use, and the layout that goes with it.
    pub(crate) fn sparse(slots: u64) -> (Self, Layout) {
        let store = Store::Sparse(Sparse::new());
        (Self { store, slots, len: 0, arrivals: 0, names: None }, Layout::sparse(slots))
    }

    /// The number of slots. O(1).
    pub fn slots(&self) -> u64 {
        self.slots
    }

    /// The number of keys. O(1).
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no key. O(1).
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number that the next new key will have. O(1).
    pub fn next_key(&self) -> u64 {
        self.names.as_ref().map_or(self.arrivals, |names| names.next_key)
    }

    /// The numbers that the array itself has given out.
    pub(crate) fn arrivals(&self) -> u64 {
        self.arrivals
    }

    /// The slot of the key of this rank. O(log n).
    ///
    /// # Panics
    /// If there is no such key.
    pub fn slot_of(&self, rank: usize) -> u64 {
        assert!(rank < self.len, "rank {rank} is out of range for {} keys", self.len);
        match &self.store {
            Store::Dense(dense) => dense.occupancy().select(rank) as u64,
            Store::Sparse(sparse) => sparse.get(rank).slot,
        }
    }

    /// The key of this rank and its slot, if there is one. O(log n).
    pub fn get(&self, rank: usize) -> Option<Placement> {
        let placed = (rank < self.len).then(|| match &self.store {
            Store::Dense(dense) => dense.placement(dense.occupancy().select(rank)),
            Store::Sparse(sparse) => sparse.get(rank),
        })?;
        Some(self.names.as_ref().map_or(placed, |names| Placement { key: names.key(placed.key), ..placed }))
    }

    /// The keys on either side of an insert at this rank, where there are any. O(log n).
    #[inline]
    pub(crate) fn neighbours(&self, rank: usize) -> (Option<Placement>, Option<Placement>) {
        let before = rank.checked_sub(1).and_then(|rank| self.get(rank));
        let nearby = match (&self.store, before) {
            (Store::Dense(dense), Some(before)) => dense.next_nearby(before.slot as usize),
            _ => None,
        };
        (before, nearby.or_else(|| self.get(rank)))
    }

    /// The number of keys in the slots before `slot`. O(log n).
    pub fn rank_of(&self, slot: u64) -> usize {
        match &self.store {
            Store::Dense(dense) => dense.occupancy().rank(slot.min(self.slots) as usize),
            Store::Sparse(sparse) => sparse.rank(slot),
        }
    }

    /// The number of keys in a range of slots. O(log n).
    pub fn count(&self, slots: Range<u64>) -> usize {
        match &self.store {
            Store::Dense(dense) => dense.occupancy().count(self.clip(slots)),
            Store::Sparse(sparse) => sparse.rank(slots.end).saturating_sub(sparse.rank(slots.start)),
        }
    }

    /// The first free slot in a range. O(log n), plus a scan up to that slot.
    pub fn first_free(&self, slots: Range<u64>) -> Option<u64> {
        match &self.store {
            Store::Dense(dense) => dense.occupancy().first(self.clip(slots), false).map(|slot| slot as u64),
            Store::Sparse(_) => (slots.start..slots.end.min(self.slots)).find(|&slot| self.count(slot..slot + 1) == 0),
        }
    }

    /// The last free slot in a range. O(log n), plus a scan back to that slot.
    pub fn last_free(&self, slots: Range<u64>) -> Option<u64> {
        match &self.store {
            Store::Dense(dense) => dense.occupancy().last(self.clip(slots), false).map(|slot| slot as u64),
            Store::Sparse(_) => (slots.start..slots.end.min(self.slots)).rfind(|&slot| self.count(slot..slot + 1) == 0),
        }
    }

    /// Shows the keys of a range of ranks to `visit`, in order. O(log n), plus a scan of their slots.
    pub fn visit(&self, ranks: Range<usize>, mut visit: impl FnMut(Placement)) {
        match &self.names {
            None => self.visit_numbers(ranks, visit),
            Some(names) => self.visit_names(names, ranks, &mut visit),
        }
    }

    /// It is not generic, so that no algorithm's loop is compiled twice.
    fn visit_names(&self, names: &Names, ranks: Range<usize>, visit: &mut dyn FnMut(Placement)) {
        self.visit_numbers(ranks, |placed| visit(Placement { key: names.key(placed.key), ..placed }));
    }

    fn visit_numbers(&self, ranks: Range<usize>, mut visit: impl FnMut(Placement)) {
        let ranks = ranks.start..ranks.end.min(self.len);
        match &self.store {
            _ if ranks.is_empty() => {}
            Store::Dense(dense) => dense.occupancy().slots_of(ranks).for_each(|slot| visit(dense.placement(slot))),
            Store::Sparse(sparse) => sparse.visit(ranks, visit),
        }
    }

    /// Which slots are taken, in an array that has a cell for each.
    pub(crate) fn occupancy(&self) -> &Occupancy {
        match &self.store {
            Store::Dense(dense) => dense.occupancy(),
            Store::Sparse(_) => unreachable!("only an algorithm that keeps to the slots is asked"),
        }
    }

    /// Appends the slots of a range of ranks, which must all have keys.
    pub(crate) fn append_slots(&self, ranks: Range<usize>, slots: &mut Vec<u64>) {
        match &self.store {
            _ if ranks.is_empty() => {}
            Store::Dense(dense) => slots.extend(dense.occupancy().slots_of(ranks).map(|slot| slot as u64)),
            Store::Sparse(sparse) => sparse.append_slots(ranks, slots),
        }
    }

    /// Starts to load some slots that are about to be laid out.
    #[inline]
    pub(crate) fn prefetch(&self, slots: Range<u64>) {
        if let Store::Dense(dense) = &self.store {
            dense.prefetch(self.clip(slots));
        }
    }

    /// Starts to load the keys of some ranks, and the way to them.
    pub(crate) fn prefetch_ranks(&self, upcoming: Upcoming) {
        match &self.store {
            Store::Dense(dense) => dense.prefetch_ranks(upcoming),
            Store::Sparse(sparse) => sparse.prefetch_ranks(upcoming),
        }
    }

    #[inline]
    fn blocks(&mut self) -> &mut Option<Blocks> {
        match &mut self.store {
            Store::Dense(dense) => &mut dense.blocks,
            Store::Sparse(sparse) => &mut sparse.blocks,
        }
    }

    /// From here on, each update's cost has its blocks of this size.
    pub(crate) fn count_blocks(&mut self, size: NonZeroU64) {
        *self.blocks() = Some(Blocks::new(size));
    }

    /// The aligned blocks of this size that hold a key. O(slots / 64), or O(n) for labels.
    pub fn occupied_blocks(&self, size: NonZeroU64) -> u64 {
        let mut blocks = Blocks::new(size);
        match &self.store {
            Store::Dense(dense) => {
                (0..).step_by(64).zip(&dense.occupancy().words).for_each(|(first, &word)| blocks.add_word(first, word))
            }
            Store::Sparse(_) => self.visit(0..self.len, |placed| blocks.add_slot(placed.slot)),
        }
        blocks.take()
    }

    fn clip(&self, slots: Range<u64>) -> Range<usize> {
        let end = slots.end.min(self.slots);
        slots.start.min(end) as usize..end as usize
    }

    /// Puts `count` keys into the empty array.
    pub(crate) fn prefill(
        &mut self,
        count: usize,
        layout: &mut Layout,
        moves: Option<&mut Vec<Placement>>,
    ) -> Result<()> {
        self.rewrite(Edit::Prefill(count), layout, moves)?;
        self.len = count;
        self.arrivals = count as u64;
        Ok(())
    }

    /// Puts the keys of another array, with their numbers, into this empty one. Both have a cell for each slot.
    pub(crate) fn take_over(&mut self, old: &Self, layout: &mut Layout) -> Result<()> {
        self.prefill(old.len, layout, None)?;
        self.arrivals = old.arrivals;
        if let (Store::Dense(new), Store::Dense(before)) = (&mut self.store, &old.store) {
            new.number_as(before, old.len);
        }
        Ok(())
    }

    /// What an update has cost that found the keys in the slots `before`, however many steps it took. Its writes are
    /// put into `moves`.
    pub(crate) fn cost_since(
        &mut self,
        before: &[u64],
        update: Update,
        mut moves: Option<&mut Vec<Placement>>,
    ) -> Cost {
        let old_slot = |rank: usize| match update.op {
            _ if rank < update.rank => Some(before[rank]),
            Op::Insert => (rank > update.rank).then(|| before[rank - 1]),
            Op::Delete => Some(before[rank + 1]),
        };
        let has_blocks = self.blocks().is_some();
        let mut changed = Vec::from_iter((update.op == Op::Delete).then(|| before[update.rank]));
        let mut cost = Cost::new(0, self.len as u64);
        let mut rank = 0;
        let mut compare = |placed: Placement| {
            let old = old_slot(rank);
            rank += 1;
            if old != Some(placed.slot) {
                cost.writes += 1;
                moves.iter_mut().for_each(|moves| moves.push(placed));
                changed.extend(old.into_iter().chain([placed.slot]).filter(|_| has_blocks));
            }
        };
        match &self.store {
            Store::Dense(dense) if dense.is_keyless() => {
                dense.occupancy().ones(0..self.slots).for_each(|slot| compare(Placement { key: 0, slot }));
            }
            _ => self.visit(0..self.len, compare),
        }
        if let Some(blocks) = self.blocks() {
            blocks.add_slots(&mut changed);
            cost.blocks = blocks.take();
        }
        cost
    }

    /// Carries out an update by its layout, and adds every key whose slot changed to `moves`.
    /// A layout that does not fit the update is an error and changes nothing.
    #[inline]
    pub(crate) fn apply(
        &mut self,
        update: Update,
        layout: &mut Layout,
        moves: Option<&mut Vec<Placement>>,
    ) -> Result<Cost> {
        let edit = match update.op {
            Op::Insert => Edit::Insert { rank: update.rank, key: self.arrivals as u32 },
            Op::Delete => Edit::Delete { rank: update.rank },
        };
        let mut cost = self.rewrite(edit, layout, moves)?;
        cost.blocks = self.blocks().as_mut().map_or(0, Blocks::take);
        self.len = update.op.applied_to(self.len);
        self.arrivals += u64::from(update.op == Op::Insert);
        Ok(cost)
    }

    #[inline]
    fn rewrite(&mut self, edit: Edit, layout: &mut Layout, moves: Option<&mut Vec<Placement>>) -> Result<Cost> {
        let range = layout.finish()?;
        if !layout.earlier.is_empty() {
            layout.set_aside();
            return layout.earlier.rewrite(self, edit, moves);
        }
        match &mut self.store {
            Store::Dense(dense) => dense.rewrite(range.start as usize..range.end as usize, layout.words(), edit, moves),
            Store::Sparse(sparse) => sparse.rewrite(range, layout.words(), edit, moves),
        }
    }
}
