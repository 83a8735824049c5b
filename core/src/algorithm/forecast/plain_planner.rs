//! `forecast`'s planner. It deals a window's free slots first to its running streaks, and the rest by recency and evenly.

use std::ops::Range;

use super::{
    beside::Beside,
    planner::{Planner, Signs},
    streaks::{Outlook, RUNNING},
    window::{Policy, Window},
};
use crate::{Layout, SlotArray};

/// A streak gets up to so many times what it is expected to bring, since too little room costs more than too much.
pub(super) const MARGIN: f64 = 1.5;
/// Streaks get at most this share of a window's free slots, so that a stray insert still finds a few.
pub(super) const STREAK_SHARE: f64 = 0.97;
/// A running total that starts here is rounded to the nearest slot when it is cut off.
pub(super) const HALF_SLOT: f64 = 0.5;
pub(super) const POLICY: Policy =
    Policy { caution: 1.0, shift_under: RUNNING, returning: 0.8, needed: 0.25, is_paced: false };

/// A gap that is owed more than its neighbours' shares.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    /// The window's keys before the gap.
    pub gap: usize,
    /// In slots, or in expected inserts.
    pub size: f64,
}

#[derive(Default)]
pub(super) struct PlainPlanner {
    /// 1/age for each key of the window.
    pub weights: Vec<f32>,
    /// The expected inserts of each running streak, in order.
    streaks: Vec<Claim>,
}

/// Sums over a window.
#[derive(Default)]
struct Totals {
    weight: f64,
    /// The keys of the streaks that are longer than any that has ended.
    unmatched: f64,
}

impl Planner for PlainPlanner {
    fn new(_: usize) -> Self {
        Self::default()
    }

    #[inline]
    fn observe(&mut self, _: u64, _: Beside, _: &Outlook) -> &'static Policy {
        &POLICY
    }

    /// The end that leaves the gap on its streak's side, or else the middle.
    #[inline]
    fn slot(&self, gap: Range<u64>, outlook: &Outlook) -> u64 {
        match outlook.ascending {
            Some(true) => gap.start,
            Some(false) => gap.end - 1,
            None => gap.start.midpoint(gap.end),
        }
    }

    fn lay_out(&mut self, window: &Window, rank: usize, signs: &Signs, array: &SlotArray, layout: &mut Layout) {
        let free = window.free();
        let count = window.ranks.len() + 1;
        let totals = self.read(window, rank, signs, array);
        let expected: f64 = self.streaks.iter().map(|streak| streak.size).sum();
        let by_expectation = (MARGIN * expected).min(STREAK_SHARE * free);
        // Streaks that make up most of a window may have most of its room: if they stop, their own
        // inserts have paid for laying it out again.
        let by_length = (totals.unmatched / count as f64).min(1.0) * free;
        let for_streaks = by_expectation.max(by_length);

        let rest = free - for_streaks;
        let recency = signs.recency.share();
        let per_weight = rest * recency / totals.weight;
        let per_key = rest * (1.0 - recency) / count as f64;

        layout.begin(window.slots.clone());
        let mut dealt = HALF_SLOT;
        let mut first = 0;
        for streak in self.streaks.iter().chain(&[Claim { gap: count, size: 0.0 }]) {
            for (index, &weight) in (first..streak.gap).zip(&self.weights[first..streak.gap]) {
                let share = per_key + per_weight * f64::from(weight);
                // Half of a key's share lies on each side of it.
                let free_before = ((dealt + share / 2.0) as i64).min(free as i64);
                layout.place(window.slots.start + index as u64 + free_before as u64);
                dealt += share;
            }
            dealt += for_streaks * streak.size / expected.max(1.0);
            first = streak.gap;
        }
    }
}

impl PlainPlanner {
    /// Finds the weights and the streaks, with the new key at `rank`.
    fn read(&mut self, window: &Window, rank: usize, signs: &Signs, array: &SlotArray) -> Totals {
        self.weights.clear();
        self.weights.reserve_exact(window.ranks.len() + 1);
        self.streaks.clear();
        let now = array.next_key();
        let mut totals = Totals::default();
        let mut note = |key: u64| {
            if let Some(streak) = signs.streaks.running(key, now) {
                let gap = self.weights.len() + usize::from(streak.will_rise);
                self.streaks.push(Claim { gap, size: streak.expected.into() });
                totals.unmatched += f64::from(streak.unmatched_len);
            }
            let weight = 1.0 / ((now - key) as i64 + 1) as f32;
            self.weights.push(weight);
            totals.weight += f64::from(weight);
        };
        array.visit(window.ranks.start..rank, |placed| note(placed.key));
        note(now);
        array.visit(rank..window.ranks.end, |placed| note(placed.key));
        totals
    }
}
