//! From a program's answer to new slots. An array deals keys out in order, and so could not see them swapped:
//! order, bounds and collisions are checked here.

use std::ops::Range;

use oll_core::internal::{KeyMap, Ranked, Unsettled};

use super::answer::stranger;
use crate::{Layout, Op, Placement, SlotArray, Update};

#[derive(Default)]
pub(super) struct Slots {
    /// Of each key that has been given one, and is still in the list.
    by_key: KeyMap,
    ranges: Vec<Range<u64>>,
}

impl Slots {
    /// Returns the slot that a deleted key had.
    pub(super) fn forget(&mut self, key: u64) -> Option<u64> {
        self.by_key.remove(key)
    }

    fn note(&mut self, named: &[Ranked]) {
        named.iter().for_each(|own| _ = self.by_key.insert(own.key.into(), own.slot));
    }

    pub(super) fn prefill(&mut self, count: usize, named: &mut [Ranked]) -> Result<(), String> {
        sort(named, |key| (key < count as u64).then_some(key as usize))?;
        ensure_placed(named, (0..count).map(|rank| (rank as u64, rank)))?;
        named.windows(2).try_for_each(|pair| ensure_ordered(pair[0].into(), pair[1].into()))?;
        self.note(named);
        Ok(())
    }

    /// `key` is the one that the update inserts or deletes, and `slots` are those of the array after it.
    pub(super) fn update(
        &mut self,
        update: Update,
        key: u64,
        named: &mut [Ranked],
        slots: u64,
        array: &SlotArray,
        layout: &mut Layout,
    ) -> Result<(), String> {
        let freed = self.forget(key);
        let arrival = (update.op == Op::Insert).then_some((key, update.rank));
        let rank_after = |rank: usize| if rank < update.rank { rank } else { update.op.applied_to(rank) };
        sort(named, |own| match self.by_key.get(own) {
            Some(slot) => Some(rank_after(array.rank_of(slot))),
            None => arrival.filter(|_| own == key).map(|(_, rank)| rank),
        })?;
        ensure_placed(named, arrival.into_iter())?;
        let staying = |rank: usize| match update.op {
            _ if rank < update.rank => array.get(rank),
            Op::Insert => array.get(rank - 1),
            Op::Delete => array.get(rank + 1),
        };
        ensure_in_order(named, staying)?;
        if slots < array.slots() {
            ensure_last_fits(named, update.op.applied_to(array.len()), slots, staying)?;
        }

        self.ranges.clear();
        self.ranges.extend(freed.map(|slot| slot..slot + 1));
        for run in runs(named) {
            let old_and_new = run.iter().flat_map(|own| self.by_key.get(own.key.into()).into_iter().chain([own.slot]));
            self.ranges.extend(old_and_new.clone().min().zip(old_and_new.max()).map(|(first, last)| first..last + 1));
        }
        layout.replace(&mut self.ranges, named.iter().map(|own| own.slot));
        self.note(named);
        Ok(())
    }

    /// The keys that the batch has deleted are [forgotten](Self::forget) already.
    pub(super) fn batch(&mut self, batch: &Unsettled, named: &mut [Ranked], slots: u64) -> Result<(), String> {
        sort(named, |key| match self.by_key.get(key) {
            Some(slot) => Some(batch.rank_of_old(slot)),
            None => {
                batch.arrivals.binary_search_by_key(&key, |&(key, _)| key).ok().map(|index| batch.arrivals[index].1)
            }
        })?;
        ensure_placed(named, batch.arrivals.iter().copied())?;
        let staying = |rank: usize| batch.array.get(rank);
        ensure_in_order(named, staying)?;
        ensure_last_fits(named, batch.array.len(), slots, staying)?;
        self.note(named);
        Ok(())
    }
}

/// Gives each key its rank, and puts them in that order.
fn sort(named: &mut [Ranked], rank_of: impl Fn(u64) -> Option<usize>) -> Result<(), String> {
    for own in named.iter_mut() {
        own.rank = rank_of(own.key.into()).ok_or_else(|| stranger(own.key.into()))? as u32;
    }
    named.sort_unstable_by_key(|own| own.rank);
    let twice = named.windows(2).find(|pair| pair[0].rank == pair[1].rank);
    twice.map_or(Ok(()), |pair| Err(format!("it places key {} twice", pair[0].key)))
}

/// Those that are next to each other in the list.
fn runs(named: &[Ranked]) -> impl Iterator<Item = &[Ranked]> {
    named.chunk_by(|one, next| one.rank + 1 == next.rank)
}

/// Each new key comes with its rank.
fn ensure_placed(named: &[Ranked], mut arrivals: impl Iterator<Item = (u64, usize)>) -> Result<(), String> {
    let unplaced = arrivals.find(|&(_, rank)| named.binary_search_by_key(&rank, |own| own.rank as usize).is_err());
    unplaced.map_or(Ok(()), |(key, _)| Err(format!("it gives the new key {key} no slot")))
}

/// `staying` gives a key that is not named, by its rank.
fn ensure_in_order(named: &[Ranked], staying: impl Fn(usize) -> Option<Placement>) -> Result<(), String> {
    runs(named).try_for_each(|run| {
        let before = (run[0].rank as usize).checked_sub(1).and_then(&staying);
        let after = staying(run[run.len() - 1].rank as usize + 1);
        let in_order = before.into_iter().chain(run.iter().map(|&own| own.into())).chain(after);
        in_order.clone().zip(in_order.skip(1)).try_for_each(|(first, second)| ensure_ordered(first, second))
    })
}

/// For two keys that are next to each other in the list.
fn ensure_ordered(first: Placement, second: Placement) -> Result<(), String> {
    if first.slot == second.slot {
        Err(format!("keys {} and {} collide in the same slot, {}", first.key, second.key, first.slot))
    } else if first.slot > second.slot {
        Err(format!(
            "the keys are out of order: key {} comes before key {}, but they are in slots {} and {}",
            first.key, second.key, first.slot, second.slot
        ))
    } else {
        Ok(())
    }
}

/// An array that has shrunk may have left keys past its end. Those that are named have been checked.
fn ensure_last_fits(
    named: &[Ranked],
    len: usize,
    slots: u64,
    staying: impl Fn(usize) -> Option<Placement>,
) -> Result<(), String> {
    let unnamed = len.checked_sub(1).filter(|&last| named.last().is_none_or(|own| own.rank as usize != last));
    unnamed.and_then(staying).filter(|last| last.slot >= slots).map_or(Ok(()), |Placement { key, slot }| {
        Err(format!("it leaves key {key} in slot {slot}, which is out of bounds for {slots} slots"))
    })
}
