//! From a program's answer to a layout. An array deals keys out in order, and so could not see them swapped:
//! order, bounds and collisions are checked here.

use std::{collections::HashMap, ops::Range};

use crate::{Layout, Op, Placement, SlotArray, Update, input::quoted};

/// A key of an answer.
#[derive(Clone, Copy)]
struct Named {
    /// After the update.
    rank: usize,
    /// `None` for a new key.
    old_slot: Option<u64>,
    placed: Placement,
}

#[derive(Default)]
pub(super) struct Slots {
    /// Of each key in the list.
    by_key: HashMap<u64, u64, rustc_hash::FxBuildHasher>,
    named: Vec<Named>,
    ranges: Vec<Range<u64>>,
}

fn pairs(answer: &[u8], slots: u64) -> impl Iterator<Item = Result<Placement, String>> {
    let number = |word: &[u8]| {
        let parsed = str::from_utf8(word).ok().and_then(|word| word.parse::<u64>().ok());
        parsed.ok_or_else(|| {
            format!("its answer must be pairs of KEY SLOT, but has {}", quoted(&String::from_utf8_lossy(word)))
        })
    };
    let mut numbers = answer.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).map(number);
    std::iter::from_fn(move || {
        Some(numbers.next()?.and_then(|key| match numbers.next().transpose()? {
            None => Err(format!("its answer must be pairs of KEY SLOT, but has no slot for key {key}")),
            Some(slot) if slot >= slots => {
                Err(format!("it puts key {key} in slot {slot}, which is out of bounds for {slots} slots"))
            }
            Some(slot) => Ok(Placement { key, slot }),
        }))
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

impl Slots {
    /// Reads an answer into `named`, by rank. `locate` gives a key's rank and old slot.
    fn read(
        &mut self,
        answer: &[u8],
        slots: u64,
        locate: impl Fn(&Self, u64) -> Option<(usize, Option<u64>)>,
    ) -> Result<(), String> {
        self.named.clear();
        for placed in pairs(answer, slots) {
            let placed = placed?;
            let (rank, old_slot) = locate(self, placed.key)
                .ok_or_else(|| format!("it places key {}, which is not in the list", placed.key))?;
            self.named.push(Named { rank, old_slot, placed });
        }
        self.named.sort_unstable_by_key(|named| named.rank);
        if let Some(twice) = self.named.windows(2).find(|pair| pair[0].rank == pair[1].rank) {
            return Err(format!("it places key {} twice", twice[0].placed.key));
        }
        self.by_key.extend(self.named.iter().map(|named| (named.placed.key, named.placed.slot)));
        Ok(())
    }

    fn ensure_placed(&self, mut keys: Range<u64>) -> Result<(), String> {
        keys.find(|key| !self.by_key.contains_key(key))
            .map_or(Ok(()), |key| Err(format!("it gives the new key {key} no slot")))
    }

    pub(super) fn prefill(
        &mut self,
        count: usize,
        answer: &[u8],
        array: &SlotArray,
        layout: &mut Layout,
    ) -> Result<(), String> {
        self.read(answer, array.slots(), |_, key| (key < count as u64).then_some((key as usize, None)))?;
        self.ensure_placed(0..count as u64)?;
        self.named.windows(2).try_for_each(|pair| ensure_ordered(pair[0].placed, pair[1].placed))?;
        layout.begin(0..array.slots());
        layout.place_all(self.named.iter().map(|named| named.placed.slot));
        Ok(())
    }

    pub(super) fn update(
        &mut self,
        update: Update,
        key: u64,
        answer: &[u8],
        array: &SlotArray,
        layout: &mut Layout,
    ) -> Result<(), String> {
        let freed = self.by_key.remove(&key);
        let rank_after = |rank: usize| if rank < update.rank { rank } else { update.op.applied_to(rank) };
        self.read(answer, array.slots(), |slots, named| match slots.by_key.get(&named) {
            Some(&slot) => Some((rank_after(array.rank_of(slot)), Some(slot))),
            None => (named == key && update.op == Op::Insert).then_some((update.rank, None)),
        })?;
        if update.op == Op::Insert {
            self.ensure_placed(key..key + 1)?;
        }

        let staying = |rank: usize| match update.op {
            _ if rank < update.rank => array.get(rank),
            Op::Insert => array.get(rank - 1),
            Op::Delete => array.get(rank + 1),
        };
        self.ranges.clear();
        self.ranges.extend(freed.map(|slot| slot..slot + 1));
        for run in self.named.chunk_by(|one, next| one.rank + 1 == next.rank) {
            let before = run[0].rank.checked_sub(1).and_then(staying);
            let in_order = before
                .into_iter()
                .chain(run.iter().map(|named| named.placed))
                .chain(staying(run[run.len() - 1].rank + 1));
            in_order.clone().zip(in_order.skip(1)).try_for_each(|(first, second)| ensure_ordered(first, second))?;
            let slots = run.iter().flat_map(|named| named.old_slot.into_iter().chain([named.placed.slot]));
            self.ranges.extend(slots.clone().min().zip(slots.max()).map(|(first, last)| first..last + 1));
        }
        layout.replace(&mut self.ranges, self.named.iter().map(|named| named.placed.slot));
        Ok(())
    }
}
