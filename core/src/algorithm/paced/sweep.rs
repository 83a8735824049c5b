//! Moves keys of the backlog straight to their goal slots, in an order in which none passes another.

use std::ops::Range;

use super::{held::Held, rank_set::RankSet};
use crate::{Layout, Op, array::occupancy::Occupancy};

/// At least so many keys are looked at together, so that those already in place are passed quickly.
const LEAST_CHUNK: usize = 64;

#[derive(Default)]
pub(super) struct Sweep {
    /// The slots of the keys being looked at, now and in the goal.
    now: Vec<u64>,
    wanted: Vec<u64>,
    /// The keys that this update has brought to their goal.
    done: RankSet,
    /// The layout so far, in no order.
    ranges: Vec<Range<u64>>,
    marks: Vec<u64>,
}

impl Sweep {
    /// Lays out the update, and `budget` moves if the backlog has so many.
    pub(super) fn lay_out(
        &mut self,
        held: Held,
        goal: &Occupancy,
        backlog: &mut RankSet,
        mut budget: usize,
        layout: &mut Layout,
    ) {
        self.done = RankSet::default();
        self.ranges.clear();
        self.marks.clear();
        while budget > 0
            && let Some(ranks) = backlog.pop()
        {
            let moved = self.move_first(ranks.clone(), held, goal, &mut budget);
            let moved = moved.unwrap_or_else(|| self.move_last_of_run(ranks.clone(), held, goal, &mut budget));
            backlog.add(ranks.start..moved.start);
            backlog.add(moved.end..ranks.end);
            self.done.add(moved);
        }
        self.add_update(held);
        // The stable sort merges the few sorted runs that they come in.
        self.marks.sort();
        layout.replace(&mut self.ranges, self.marks.iter().copied());
    }

    fn look_at(&mut self, ranks: Range<usize>, held: Held, goal: &Occupancy) {
        self.now.clear();
        self.wanted.clear();
        held.append_slots(ranks.clone(), &mut self.now);
        self.wanted.extend(goal.slots_of(ranks).map(|slot| slot as u64));
    }

    /// Moves as many of the first keys as can go together. `None` if they wait for a long run of keys that go right.
    fn move_first(
        &mut self,
        ranks: Range<usize>,
        held: Held,
        goal: &Occupancy,
        budget: &mut usize,
    ) -> Option<Range<usize>> {
        let chunk = ranks.len().min(LEAST_CHUNK.max(*budget));
        self.look_at(ranks.start..ranks.end.min(ranks.start + chunk + 1), held, goal);
        let affordable = self.affordable(0..chunk, *budget);
        let clears_next = |&count: &usize| self.now.get(count).is_none_or(|&next| self.wanted[count - 1] < next);
        let count = (1..=affordable).rev().find(clears_next)?;
        *budget -= self.take(0..count);
        Some(ranks.start..ranks.start + count)
    }

    /// The first key goes right. Finds a last one that does, and moves as many as can go with it.
    fn move_last_of_run(
        &mut self,
        ranks: Range<usize>,
        held: Held,
        goal: &Occupancy,
        budget: &mut usize,
    ) -> Range<usize> {
        let mut last = ranks.start;
        let mut end = ranks.end;
        while last + 1 < end {
            let middle = last.midpoint(end);
            if held.slot_of(middle) < goal.select(middle) as u64 { last = middle } else { end = middle }
        }
        let first = ranks.start.max(end.saturating_sub(*budget + 1));
        self.look_at(first..end, held, goal);
        let len = end - first;
        let clears_previous = |&index: &usize| index == 0 || self.now[index - 1] < self.wanted[index];
        let start = (len.saturating_sub(*budget)..len).find(clears_previous).expect("the last key can go alone");
        *budget -= self.take(start..len);
        first + start..end
    }

    /// How many of these keys can go, with so many moves.
    fn affordable(&self, keys: Range<usize>, budget: usize) -> usize {
        let mut moving = keys.clone().filter(|&index| self.now[index] != self.wanted[index]);
        if keys.len() <= budget { keys.len() } else { moving.nth(budget).unwrap_or(keys.len()) }
    }

    /// Returns the moves.
    fn take(&mut self, keys: Range<usize>) -> usize {
        let now = &self.now[keys.clone()];
        let wanted = &self.wanted[keys];
        self.ranges.extend([span(now), span(wanted)]);
        self.marks.extend_from_slice(wanted);
        now.iter().zip(wanted).filter(|(now, wanted)| now != wanted).count()
    }

    fn add_update(&mut self, held: Held) {
        if held.update.op == Op::Delete {
            return self.ranges.push(held.slot..held.slot + 1);
        }
        self.now.clear();
        held.append_slots(held.written(), &mut self.now);
        self.ranges.push(span(&self.now));
        let left_behind = held.written().zip(&self.now).filter(|&(rank, _)| !self.done.contains(rank));
        self.marks.extend(left_behind.map(|(_, &slot)| slot));
    }
}

/// Of some rising slots, at least one.
fn span(slots: &[u64]) -> Range<u64> {
    slots[0]..slots[slots.len() - 1] + 1
}
