//! `hindsight`: a window's keys show its history, so forecasts can be tried on it before they are trusted.

mod ages;
mod direction;
mod experts;
mod free_slots;
mod mixture;

use std::ops::Range;

use ages::Ages;
use direction::Direction;
use free_slots::FreeSlots;
use mixture::Mixture;

use super::{
    beside::Beside,
    plain_planner::{self, PlainPlanner},
    planner::{Planner, Signs},
    streaks::Outlook,
    window::{Policy, Window},
};
use crate::{Layout, SlotArray};

/// A streak's room is capped by its rate here, so it can be given more readily.
const POLICY: Policy = Policy { caution: 0.42, shift_under: 12.0, returning: 1.2, needed: 0.2, is_paced: true };
/// A list of a smaller capacity is full before `forecast` has learned much, so it mixes from the start.
const SHORT: usize = 3000;
/// A streak of this length, or of a sixteenth of the capacity, needs no other forecast if it took the last two inserts.
const SOLE_STREAK: u32 = 1024;
const SOLE_STREAK_PART: u32 = 16;
/// Of the free slots, at least this share is dealt as `forecast` would, in case the mixture is wrong.
const LEAST_HEDGE: f64 = 0.05;
/// Dear windows are a sign that it is wrong, and add up to this much.
const MORE_HEDGE: f64 = 0.3;
/// The keys in windows, per insert, that add half of it.
const HALF_HEDGE_COST: f64 = 10.0;
/// The hedge trusts recency a little less than `forecast` does, since other experts cover it too.
const HEDGED_RECENCY: f32 = 0.8;
/// It keeps the cost from decaying into the denormal numbers, which are slow.
const LEAST_COST: f64 = 1e-9;
/// The cost of the windows is a mean over about so many inserts.
const COST_MEMORY: f64 = 5000.0;

#[derive(Default)]
pub(super) struct Hindsight {
    /// `forecast`'s planner. It serves as long as nothing speaks against it, so the two then give the same slots.
    plain: PlainPlanner,
    is_mixing: bool,
    is_short: bool,
    sole_streak: u32,
    direction: Direction,
    /// The keys in windows, per insert.
    cost: f64,
    ages: Ages,
    mixture: Mixture,
    free_slots: FreeSlots,
}

impl Planner for Hindsight {
    fn new(capacity: usize) -> Self {
        let mut planner = Self::default();
        planner.resize(capacity);
        planner
    }

    fn resize(&mut self, capacity: usize) {
        self.is_short = capacity < SHORT;
        self.sole_streak = SOLE_STREAK.min(capacity as u32 / SOLE_STREAK_PART);
    }

    #[inline]
    fn observe(&mut self, key: u64, beside: Beside, outlook: &Outlook) -> &'static Policy {
        self.direction.observe(key, beside);
        self.cost *= 1.0 - 1.0 / COST_MEMORY;
        self.cost += LEAST_COST;
        let follows_the_last = beside.keys().any(|neighbour| neighbour + 1 == key);
        let is_sole = outlook.len >= self.sole_streak && follows_the_last;
        self.is_mixing = (self.direction.is_leaning || self.is_short) && !is_sole;
        if self.direction.is_leaning && !is_sole { &POLICY } else { &plain_planner::POLICY }
    }

    #[inline]
    fn slot(&self, gap: Range<u64>, outlook: &Outlook) -> u64 {
        if !self.is_mixing || outlook.ascending.is_some() {
            return self.plain.slot(gap, outlook);
        }
        let before = (1.0 - self.direction.after_the_newest()) * (gap.end - gap.start) as f64;
        (gap.start + before as u64).min(gap.end - 1)
    }

    fn lay_out(&mut self, window: &Window, rank: usize, signs: &Signs, array: &SlotArray, layout: &mut Layout) {
        self.cost += window.ranks.len() as f64 / COST_MEMORY;
        if !self.is_mixing {
            return self.plain.lay_out(window, rank, signs, array, layout);
        }
        let shares = &mut self.plain.weights;
        let rising = self.direction.sharpened() as f32;
        self.ages.read(window, rank, array);
        let weights = self.mixture.weights(&mut self.ages, rising, shares);
        // The weights were fitted without the newest keys. The forecast needs them all.
        if self.ages.is_hiding() {
            self.ages.read(window, rank, array);
        }
        let hedge = LEAST_HEDGE + MORE_HEDGE * self.cost / (self.cost + HALF_HEDGE_COST);
        let weights = experts::hedged(weights, hedge as f32, HEDGED_RECENCY * signs.recency.share() as f32);
        experts::forecast(&self.ages, weights, rising, shares);
        self.free_slots.claim_for_streaks(window, &self.ages, &signs.streaks, array.next_key(), shares);
        self.free_slots.keep_reserve(window, rank, array);
        self.free_slots.deal(window, shares, layout);
    }
}
