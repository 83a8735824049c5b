//! What sets the algorithms of this family apart: where the free slots go.

use std::ops::Range;

use super::{
    recency::Recency,
    streaks::{Outlook, Streaks},
    window::{Policy, Window},
};
use crate::{Layout, SlotArray};

/// What the past says about the updates to come.
pub(super) struct Signs {
    pub streaks: Streaks,
    pub recency: Recency,
}

/// The keys on either side of an insert, by their numbers.
#[derive(Clone, Copy)]
pub(super) struct Beside {
    pub before: Option<u64>,
    pub after: Option<u64>,
}

impl Beside {
    #[inline]
    pub(super) fn keys(self) -> impl Iterator<Item = u64> {
        [self.before, self.after].into_iter().flatten()
    }
}

pub(super) trait Planner: Send {
    fn new(capacity: usize) -> Self;

    /// Notes that `key` is about to land between two others, and says how to make room for it.
    fn observe(&mut self, key: u64, beside: Beside, outlook: &Outlook) -> &'static Policy;

    /// The slot of that key, in a gap that is not empty.
    fn slot(&self, gap: Range<u64>, outlook: &Outlook) -> u64;

    /// Lays out a window with that key at `rank`.
    fn lay_out(&mut self, window: &Window, rank: usize, signs: &Signs, array: &SlotArray, layout: &mut Layout);
}
