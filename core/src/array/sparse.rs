//! An array that stores only its occupied slots, for polynomially many labels.

use std::ops::Range;

use super::{Blocks, Cost, Edit, Placement};
use crate::{
    Result,
    array::{rank_list::RankList, upcoming::Upcoming},
};

/// The slot of a key that has just arrived. No layout can mark it.
pub(super) const NOWHERE: u64 = u64::MAX;

/// A [`Placement`] in twelve bytes.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Entry {
    slot: u64,
    key: u32,
}

impl From<Entry> for Placement {
    fn from(entry: Entry) -> Self {
        Self { key: entry.key.into(), slot: entry.slot }
    }
}

pub(super) struct Sparse {
    entries: RankList<Entry>,
    pub blocks: Option<Blocks>,
    /// While blocks are counted, the slots that this update has changed.
    changed: Vec<u64>,
}

impl Sparse {
    pub(super) fn new() -> Self {
        Self { entries: RankList::new(), blocks: None, changed: Vec::new() }
    }

    pub(super) fn get(&self, rank: usize) -> Placement {
        self.entries.get(rank).into()
    }

    pub(super) fn rank(&self, slot: u64) -> usize {
        self.entries.partition_point(|entry| { entry.slot } < slot)
    }

    pub(super) fn prefetch_ranks(&self, upcoming: Upcoming) {
        self.entries.prefetch(upcoming);
    }

    pub(super) fn visit(&self, ranks: Range<usize>, mut visit: impl FnMut(Placement)) {
        self.entries.visit(ranks, |entries| entries.iter().for_each(|&entry| visit(entry.into())));
    }

    pub(super) fn append_slots(&self, ranks: Range<usize>, slots: &mut Vec<u64>) {
        self.entries.visit(ranks, |entries| slots.extend(entries.iter().map(|entry| entry.slot)));
    }

    /// Puts these keys in the place of those of some ranks.
    pub(super) fn replace(&mut self, ranks: Range<usize>, keys: impl Iterator<Item = Placement>) {
        for _ in ranks.clone() {
            self.entries.remove(ranks.start);
        }
        for (placed, rank) in keys.zip(ranks.start..) {
            self.entries.insert(rank, Entry { slot: placed.slot, key: placed.key as u32 });
        }
    }

    /// Those of the keys from this rank on.
    pub(super) fn set_slots(&mut self, first: usize, mut slots: impl ExactSizeIterator<Item = u64>) {
        self.entries.visit_mut(first..first + slots.len(), |entries| {
            entries.iter_mut().zip(&mut slots).for_each(|(entry, slot)| entry.slot = slot);
        });
    }

    /// The ranks of the keys in a range. Those of a valid layout lie within `reach` of the update,
    /// so a scan there saves two searches.
    fn ranks(&self, range: &Range<u64>, near: usize, reach: usize) -> Range<usize> {
        let scanned = near.saturating_sub(reach + 1)..self.entries.len().min(near + reach + 2);
        let mut ranks = scanned.start..scanned.start;
        self.entries.visit(scanned.clone(), |entries| {
            ranks.start += entries.partition_point(|entry| { entry.slot } < range.start);
            ranks.end += entries.partition_point(|entry| { entry.slot } < range.end);
        });
        let starts_inside = ranks.start > scanned.start || scanned.start == 0;
        let ends_inside = ranks.end < scanned.end || scanned.end == self.entries.len();
        if starts_inside && ends_inside { ranks } else { self.rank(range.start)..self.rank(range.end) }
    }

    /// Deals the keys of `range`, after `edit`, into the slots listed in `marks`.
    pub(super) fn rewrite(
        &mut self,
        range: Range<u64>,
        marks: &mut Vec<u64>,
        edit: Edit,
        mut moves: Option<&mut Vec<Placement>>,
    ) -> Result<Cost> {
        if !marks.is_sorted_by(|a, b| a < b) {
            marks.sort_unstable();
            marks.dedup();
        }
        let ranks = match edit {
            Edit::Prefill(_) => 0..0,
            Edit::Insert { rank, .. } | Edit::Delete { rank } => self.ranks(&range, rank, marks.len()),
        };
        edit.fits(ranks.clone(), marks.len())?;
        match edit {
            Edit::Prefill(count) => self.entries = (0..count as u32).map(|key| Entry { slot: NOWHERE, key }).collect(),
            Edit::Insert { rank, key } => self.entries.insert(rank, Entry { slot: NOWHERE, key }),
            Edit::Delete { rank } => {
                let gone = self.entries.remove(rank);
                self.changed.extend(self.blocks.is_some().then_some(gone.slot));
            }
        }
        let mut rest = &marks[..];
        let mut writes = 0;
        self.entries.visit_mut(ranks.start..ranks.start + marks.len(), |entries| {
            let slots = rest.split_off(..entries.len()).expect("there is a mark for each key");
            let moved = entries.iter().zip(slots).filter(|(entry, slot)| { entry.slot } != **slot);
            writes += moved.clone().count() as u64;
            if self.blocks.is_some() {
                self.changed.extend(
                    moved.clone().flat_map(|(entry, &slot)| [entry.slot, slot]).filter(|&slot| slot != NOWHERE),
                );
            }
            if let Some(moves) = &mut moves {
                moves.extend(moved.map(|(entry, &slot)| Placement { key: entry.key.into(), slot }));
            }
            for (entry, &slot) in entries.iter_mut().zip(slots) {
                entry.slot = slot;
            }
        });
        if let Some(blocks) = &mut self.blocks {
            blocks.add_slots(&mut self.changed);
        }
        Ok(Cost::new(writes, marks.len() as u64))
    }
}
