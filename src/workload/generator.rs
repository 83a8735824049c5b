//! Where each of a workload's updates lands.

use oll_core::internal::Stream;
use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::{
    densest,
    nested::Nest,
    schedule::Schedule,
    step::{Follow, Move, Place},
};
use crate::{Op, Result, SlotArray, Update, random::uniform};

/// More than the rounding error of a sum of strides.
const STRIDE_TOLERANCE: f64 = 1e-9;

/// A workload's updates, one at a time.
pub(crate) struct Generator {
    schedule: Schedule,
    /// By phase: its steps, each with the index of its first cursor once it has any.
    steps: Vec<Vec<(Move, Option<usize>)>>,
    cursors: Vec<Cursor>,
    ruler: Ruler,
    /// The rank of the last update.
    last: usize,
    nest: Nest,
    coins: Pcg64Mcg,
}

#[derive(Default)]
struct Ruler {
    rank: usize,
    steps: u64,
}

/// The place in the list where a stream goes on.
#[derive(Clone, Copy)]
struct Cursor {
    /// The keys before it.
    gap: usize,
    /// The updates until it starts again somewhere else.
    left: u64,
    /// The part of a key that its strides have not passed yet.
    owed: f64,
}

impl Cursor {
    /// Passes the keys of one stride, in a list of `len`. A stream that would leave the list starts again.
    fn stride(&mut self, step: Move, follow: Follow, len: usize) {
        self.owed += step.stride;
        // Ten strides of 0.1 add up to a hair under 1.
        let passed = (self.owed + STRIDE_TOLERANCE) as usize;
        self.owed -= passed as f64;
        // A delete needs a key ahead of it.
        let needed = passed + usize::from(step.op == Op::Delete);
        match follow {
            Follow::Ascending if self.gap + needed <= len => self.gap += passed,
            Follow::Descending if self.gap >= needed => self.gap -= passed,
            _ => self.left = 0,
        }
    }
}

impl Generator {
    pub(super) fn new(schedule: Schedule, phases: Vec<Vec<Move>>, seed: u64) -> Self {
        let steps = phases.into_iter().map(|phase| phase.into_iter().map(|step| (step, None)).collect()).collect();
        Self {
            schedule,
            steps,
            cursors: Vec::new(),
            ruler: Ruler::default(),
            last: 0,
            nest: Nest::default(),
            coins: Stream::WorkloadRanks.generator(seed),
        }
    }

    /// The next update. Only a workload that is not oblivious needs the array.
    #[inline(always)]
    pub(crate) fn next(&mut self, array: Option<&SlotArray>) -> Result<Update> {
        let len = self.schedule.len;
        let (phase, index) = self.schedule.next()?;
        let (step, _) = self.steps[phase][index];
        if let Some(follow) = step.follow {
            return Ok(self.next_of_stream(phase, index, follow, len, array));
        }
        let update = Update { op: step.op, rank: self.rank(step, len, array) };
        self.shift_cursors(update);
        Ok(update)
    }

    /// For a step that follows its last update, in a list of `len`.
    #[inline(never)]
    fn next_of_stream(
        &mut self,
        phase: usize,
        index: usize,
        follow: Follow,
        len: usize,
        array: Option<&SlotArray>,
    ) -> Update {
        let (step, first_cursor) = self.steps[phase][index];
        let first = first_cursor.unwrap_or_else(|| {
            let started: Vec<Cursor> = (0..step.streams).map(|_| self.start(step, len, array)).collect();
            self.cursors.extend(&started);
            self.cursors.len() - started.len()
        });
        self.steps[phase][index].1 = Some(first);
        let chosen = first + uniform(&mut self.coins, 0..=step.streams as u64 - 1) as usize;
        if self.cursors[chosen].left == 0 {
            self.cursors[chosen] = self.start(step, len, array);
        }
        self.cursors[chosen].left -= 1;
        let gap = self.cursors[chosen].gap;
        let update = match (step.op, follow) {
            (Op::Insert, _) => Update::insert(gap),
            (Op::Delete, Follow::Ascending) => Update::delete(gap.min(len - 1)),
            (Op::Delete, Follow::Descending) => Update::delete(gap.saturating_sub(1)),
        };
        self.shift_cursors(update);
        if step.op == Op::Insert {
            // Streams that share a gap keep their order: the later ones go on after the new key.
            let passed = chosen + usize::from(follow == Follow::Descending)..first + step.streams;
            for cursor in self.cursors[passed].iter_mut() {
                cursor.gap += usize::from(cursor.gap == gap);
            }
        }
        if step.stride > 0.0 {
            self.cursors[chosen].stride(step, follow, self.schedule.len);
        }
        update
    }

    fn start(&mut self, step: Move, len: usize, array: Option<&SlotArray>) -> Cursor {
        let backspace = step.op == Op::Delete && step.follow == Some(Follow::Descending);
        let gap = self.rank(step, len, array) + usize::from(backspace);

        Cursor { gap, left: uniform(&mut self.coins, step.shortest_run..=step.longest_run), owed: 0.0 }
    }

    #[inline]
    fn shift_cursors(&mut self, update: Update) {
        self.last = update.rank;
        for cursor in self.cursors.iter_mut().filter(|cursor| cursor.gap > update.rank) {
            cursor.gap = update.op.applied_to(cursor.gap);
        }
        if self.ruler.rank > update.rank {
            self.ruler.rank = update.op.applied_to(self.ruler.rank);
        }
    }

    #[inline(always)]
    fn rank(&mut self, step: Move, len: usize, array: Option<&SlotArray>) -> usize {
        let last = len - usize::from(step.op == Op::Delete);
        let array = || array.expect("a workload that is not oblivious is given the array");
        let rank = match step.at {
            Place::Front => 0,
            Place::Back => last,
            Place::Middle => len / 2,
            Place::AfterMiddle => len / 2 + 1,
            Place::Share(share) => (share * len as f64) as usize,
            Place::Uniform => uniform(&mut self.coins, 0..=last as u64) as usize,
            Place::LogUniform => libm::pow(last as f64 + 2.0, self.coins.random()) as usize - 1,
            Place::Rank(rank) => rank,
            Place::Ruler => self.jump(step.reach, last),
            Place::Last => self.last,
            Place::Densest => densest::rank(array()),
            Place::Nested => self.nest.rank(array()),
        };
        rank.min(last)
    }

    /// At its step t the ruler jumps up to ⌈reach × 2^k⌉ ranks, 2^k being the largest power of two that divides t.
    fn jump(&mut self, reach: f64, last: usize) -> usize {
        let from = self.ruler.rank.min(last) as u64;
        let steps = self.ruler.steps + 1;
        let radius = (reach * (1u64 << steps.trailing_zeros()) as f64).ceil() as u64;
        let to = uniform(&mut self.coins, from.saturating_sub(radius)..=from.saturating_add(radius).min(last as u64));
        self.ruler = Ruler { rank: to as usize, steps };
        self.ruler.rank
    }
}
