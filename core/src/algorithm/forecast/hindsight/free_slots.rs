//! Dealing a window's free slots: first to gaps that have a claim of their own, and the rest by the experts' shares.

use super::ages::Ages;
use crate::{
    Layout, SlotArray,
    algorithm::forecast::{
        plain_planner::{Claim, HALF_SLOT, MARGIN, STREAK_SHARE},
        streaks::{Live, MEMORY, Streaks},
        window::Window,
    },
};

/// A streak claims at most so many times its share of the window's recent inserts. Otherwise one frequent word would
/// take the room of all the rare ones.
const RATE_MARGIN: f64 = 1.2;
/// A window's history cannot speak for more free slots than so many per key.
const HORIZON_PER_KEY: f64 = 3.0;
/// And for so many more, or the smallest windows could deal next to nothing.
const HORIZON_BASE: f64 = 30.0;
/// A gap is a reserve if it has this part of the window's free slots.
const RESERVE: f64 = 0.3;
/// What is left of a share that has become a claim. It is not 0, so that the shares have a sum to divide by.
const SPENT_SHARE: f32 = 1e-12;

/// A running streak, with the window's keys before its gap.
struct Placed {
    gap: usize,
    streak: Live,
}

#[derive(Default)]
pub(super) struct FreeSlots {
    /// Both are in order of their gaps.
    streaks: Vec<Placed>,
    claims: Vec<Claim>,
}

impl FreeSlots {
    fn claimed(&self) -> f64 {
        self.claims.iter().map(|claim| claim.size).sum()
    }

    fn find_streaks(&mut self, ages: &Ages, streaks: &Streaks, now: u64) {
        self.streaks.clear();
        for (index, &age) in ages.each.iter().enumerate() {
            if age < MEMORY as u32
                && let Some(streak) = streaks.running(now - u64::from(age), now)
            {
                self.streaks.push(Placed { gap: index + usize::from(streak.will_rise), streak });
            }
        }
    }

    /// Each running streak gets the most of what it is expected to bring, its part of the window if it is longer than
    /// any that has ended, and the experts' share of its gap, which is then taken out of `shares`.
    pub(super) fn claim_for_streaks(
        &mut self,
        window: &Window,
        ages: &Ages,
        streaks: &Streaks,
        now: u64,
        shares: &mut [f32],
    ) {
        self.find_streaks(ages, streaks, now);
        let expected: f64 = self.streaks.iter().map(|placed| f64::from(placed.streak.expected)).sum();
        let unmatched: f64 = self.streaks.iter().map(|placed| f64::from(placed.streak.unmatched_len)).sum();
        let free = window.free();
        let keys = (ages.each.len() as f64).max(unmatched);
        let for_streaks = (MARGIN * expected).min(STREAK_SHARE * free);
        // The share of the latest inserts that landed in this window.
        let recent = ages.of_newest_fifth();
        let window_rate = ages.count_under(recent) as f64 / f64::from(recent);

        self.claims.clear();
        for Placed { gap, streak } in &self.streaks {
            let by_expectation = for_streaks * f64::from(streak.expected) / expected;
            let by_rate = free * RATE_MARGIN * f64::from(streak.rate) / window_rate;
            let by_experts = f64::from(std::mem::replace(&mut shares[*gap], SPENT_SHARE));
            let by_length = f64::from(streak.unmatched_len) / keys;
            let size = by_expectation.min(by_rate).max(free * by_experts.max(by_length));
            self.claims.push(Claim { gap: *gap, size });
        }
        // Together they may have asked for more than streaks can have.
        let scale = (free * STREAK_SHARE.max(unmatched / keys) / self.claimed()).min(1.0);
        for claim in &mut self.claims {
            claim.size *= scale;
        }
    }

    /// A larger window, with more history, has put any reserve here. So the slots beyond the horizon stay in it.
    pub(super) fn keep_reserve(&mut self, window: &Window, rank: usize, array: &SlotArray) {
        let beyond = window.free() - self.claimed() - HORIZON_PER_KEY * (window.ranks.len() + 1) as f64 - HORIZON_BASE;
        if beyond <= 0.0 || window.ranks.len() == array.len() {
            return;
        }
        let widest = widest_gap(window, array);
        if widest.slots as f64 > RESERVE * window.free() {
            let is_after_new_key = widest.keys_before > rank - window.ranks.start;
            let gap = widest.keys_before + usize::from(is_after_new_key);
            let place = self.claims.partition_point(|claim| claim.gap < gap);
            self.claims.insert(place, Claim { gap, size: beyond });
        }
    }

    pub(super) fn deal(&self, window: &Window, shares: &[f32], layout: &mut Layout) {
        let free = window.free();
        let keys = shares.len() - 1;
        let all_shares: f64 = shares.iter().map(|&share| f64::from(share)).sum();
        let scale = (free - self.claimed()).max(0.0) / all_shares;
        layout.begin(window.slots.clone());
        let mut dealt = HALF_SLOT;
        let mut first = 0;
        for claim in self.claims.iter().chain(&[Claim { gap: keys, size: 0.0 }]) {
            for (index, &share) in (first..claim.gap).zip(&shares[first..claim.gap]) {
                dealt += scale * f64::from(share);
                let free_before = (dealt as i64).min(free as i64);
                layout.place(window.slots.start + index as u64 + free_before as u64);
            }
            dealt += claim.size;
            first = claim.gap;
        }
    }
}

/// Gaps compare by their slots, and then the later one wins.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Gap {
    slots: u64,
    keys_before: usize,
}

fn widest_gap(window: &Window, array: &SlotArray) -> Gap {
    let mut widest = Gap::default();
    let mut start = window.slots.start;
    let mut keys_before = 0;
    array.visit(window.ranks.clone(), |placed| {
        widest = widest.max(Gap { slots: placed.slot - start, keys_before });
        start = placed.slot + 1;
        keys_before += 1;
    });
    widest.max(Gap { slots: window.slots.end - start, keys_before })
}
