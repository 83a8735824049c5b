//! Choosing the keys to lay out again.

use std::ops::Range;

use super::streaks::RUNNING;
use crate::SlotArray;

/// The smallest window must have this part of the whole array's share of free slots. That rises to all of it with the
/// fourth power of log(its keys)/log(all keys). So small windows may run nearly full, while large ones must be about
/// as roomy as the whole.
const LEAST_FREE_SHARE: f64 = 0.1;
/// The keys of the first window that is tried.
const SMALLEST: usize = 2;
/// With no streak running, a window of more than this part of the keys buys too little time for its cost,
/// and the whole array is laid out instead.
const LARGEST: usize = 4;

/// How readily room is made.
pub(super) struct Policy {
    /// A factor on the parameter `confidence`. The lower, the more a streak is expected to bring.
    pub caution: f32,
    /// A shift will do if fewer inserts than this are expected of the streak.
    pub shift_under: f32,
    /// Where inserts return to recent keys, a small window would soon fill again, and needs up to this much more.
    pub returning: f64,
    /// A window must also have room for this part of what its streak is expected to bring.
    pub needed: f64,
    /// Whether a streak that takes turns with others needs room for at most half of its share of the inserts
    /// that can still come.
    pub is_paced: bool,
}

/// What is known of the inserts that a window must outlast.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    /// Further inserts of the streak.
    pub expected: f32,
    /// It cannot bring more than so many.
    pub most: u64,
    /// The share of free slots that is dealt by recency.
    pub recency: f64,
}

/// Some keys, and all the slots between the keys outside of them.
pub(super) struct Window {
    pub ranks: Range<usize>,
    pub slots: Range<u64>,
}

impl Window {
    pub(super) fn whole(array: &SlotArray) -> Self {
        Self { ranks: 0..array.len(), slots: 0..array.slots() }
    }

    fn of(ranks: Range<usize>, array: &SlotArray) -> Self {
        let start = ranks.start.checked_sub(1).map_or(0, |before| array.slot_of(before) + 1);
        let end = if ranks.end == array.len() { array.slots() } else { array.slot_of(ranks.end) };
        Self { slots: start..end, ranks }
    }

    fn length(&self) -> f64 {
        (self.slots.end - self.slots.start) as f64
    }

    /// Its free slots, once it has one more key.
    pub(super) fn free(&self) -> f64 {
        self.length() - (self.ranks.len() + 1) as f64
    }

    /// Of three windows of so many keys, the one with most slots: all before an insert, around it, or all after it.
    fn roomiest(rank: usize, keys: usize, array: &SlotArray) -> Self {
        let starts = [0, keys / 2, keys].map(|before| rank.saturating_sub(before).min(array.len() - keys));
        let windows = starts.into_iter().map(|start| Self::of(start..start + keys, array));
        windows.max_by_key(|window| window.slots.end - window.slots.start).expect("three windows")
    }

    /// The first window with room for an insert and its streak, as windows grow by half. The keys are spread over
    /// `span` slots.
    pub(super) fn around(rank: usize, demand: Demand, policy: &Policy, span: u64, array: &SlotArray) -> Self {
        let len = array.len();
        let whole_share = 1.0 - (len + 1) as f64 / span as f64;
        let height = libm::log2f((len + 2) as f32);
        let for_streak = (policy.needed * f64::from(demand.expected)).min(demand.most as f64);
        let largest = if demand.expected < RUNNING { len / LARGEST } else { len };
        let mut keys = SMALLEST;
        while keys < largest {
            let window = Self::roomiest(rank, keys, array);
            // From 0 for one key to 1 for the whole list.
            let level = f64::from(libm::log2f((keys + 1) as f32) / height);
            let by_size = LEAST_FREE_SHARE + (1.0 - LEAST_FREE_SHARE) * (level * level) * (level * level);
            let for_returns = policy.returning * demand.recency * (1.0 - level);
            let least_share = whole_share * (by_size + for_returns);
            if window.free() >= (window.length() * least_share).max(for_streak) {
                return window;
            }
            keys += keys.div_ceil(2);
        }
        Self::whole(array)
    }
}
