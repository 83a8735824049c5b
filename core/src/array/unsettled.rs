//! A batch whose keys have come and gone, but whose slots are still to be told.
//!
//! Until then a new key has a stand-in: the slot of the key after it. So the slots still do not fall, and an old key is
//! the last of those that have its slot.

use super::{Cost, Layout, Placement, SlotArray, Sparse, Store, sparse::NOWHERE};
use crate::{Op, Update};

/// The most slots that an array may give itself. A double holds any number up to it.
pub const MOST_OWN_SLOTS: u64 = 1 << 53;

/// A key with its rank and its new slot.
#[derive(Clone, Copy)]
pub struct Ranked {
    /// Its new slot.
    pub slot: u64,
    /// Its number.
    pub key: u32,
    /// Its rank after the update or the batch.
    pub rank: u32,
}

impl From<Ranked> for Placement {
    fn from(ranked: Ranked) -> Self {
        Self { key: ranked.key.into(), slot: ranked.slot }
    }
}

/// The list after a batch, with its keys in their old slots.
pub struct Unsettled<'a> {
    /// A new key's slot in it means nothing.
    pub array: &'a SlotArray,
    /// The new keys that are still there, by number, each with its rank.
    pub arrivals: Vec<(u64, usize)>,
}

impl Unsettled<'_> {
    /// The rank of the key that had this slot before the batch.
    pub fn rank_of_old(&self, slot: u64) -> usize {
        self.array.rank_of(slot + 1) - 1
    }
}

impl SlotArray {
    /// From here on its memory follows its keys, and not its slots. Returns the layout that goes with that.
    pub(crate) fn make_sparse(&mut self) -> Layout {
        let mut sparse = Sparse::new();
        sparse.blocks = self.blocks().take();
        let mut rank = 0;
        self.visit(0..self.len, |placed| {
            sparse.replace(rank..rank, std::iter::once(placed));
            rank += 1;
        });
        self.store = Store::Sparse(sparse);
        Layout::sparse(MOST_OWN_SLOTS)
    }

    pub(crate) fn is_sparse(&self) -> bool {
        matches!(self.store, Store::Sparse(_))
    }

    /// Of a sparse array, whose keys must lie within them.
    pub(crate) fn set_slots(&mut self, slots: u64) {
        self.slots = slots;
    }

    fn sparse_mut(&mut self) -> &mut Sparse {
        match &mut self.store {
            Store::Sparse(sparse) => sparse,
            Store::Dense(_) => unreachable!("it was made sparse for its first batch"),
        }
    }

    /// Carries out an update of a sparse array, and gives no key a slot. Returns the stand-in of a new key.
    pub(crate) fn defer(&mut self, update: Update) -> Option<u64> {
        let Update { op, rank } = update;
        let stand_in = (op == Op::Insert).then(|| self.get(rank).map_or(NOWHERE, |after| after.slot));
        let arrival = stand_in.map(|slot| Placement { key: self.arrivals, slot });
        self.sparse_mut().replace(rank..rank + usize::from(op == Op::Delete), arrival.into_iter());
        self.len = op.applied_to(self.len);
        self.arrivals += u64::from(op == Op::Insert);
        stand_in
    }

    /// `stand_ins` are those of all inserts that were deferred.
    pub(crate) fn unsettled(&self, mut stand_ins: Vec<u64>) -> Unsettled<'_> {
        let first_new = self.arrivals - stand_ins.len() as u64;
        stand_ins.sort_unstable();
        stand_ins.dedup();
        let mut arrivals = Vec::new();
        for slot in stand_ins {
            let mut rank = self.rank_of(slot);
            let end = if slot == NOWHERE { self.len } else { self.rank_of(slot + 1) };
            self.visit(rank..end, |placed| {
                arrivals.extend((placed.key >= first_new).then_some((placed.key, rank)));
                rank += 1;
            });
        }
        arrivals.sort_unstable();
        Unsettled { array: self, arrivals }
    }

    /// Gives these keys their slots, which must leave all in order. Only the touched keys are counted.
    pub(crate) fn settle(&mut self, keys: &[Ranked]) -> Cost {
        for run in keys.chunk_by(|one, next| one.rank + 1 == next.rank) {
            self.sparse_mut().set_slots(run[0].rank as usize, run.iter().map(|ranked| ranked.slot));
        }
        Cost::new(0, keys.len() as u64)
    }
}
