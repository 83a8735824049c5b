//! What sets the algorithms of this family apart: where the free slots go.

use std::ops::Range;

use super::{
    beside::Beside,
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

pub(super) trait Planner: Send {
    fn new(capacity: usize) -> Self;

    /// Keeps what it has learned.
    fn resize(&mut self, _capacity: usize) {}

    /// Notes that `key` is about to land between two others, and says how to make room for it.
    fn observe(&mut self, key: u64, beside: Beside, outlook: &Outlook) -> &'static Policy;

    /// The slot of that key, in a gap that is not empty.
    fn slot(&self, gap: Range<u64>, outlook: &Outlook) -> u64;

    /// Lays out a window with that key at `rank`.
    fn lay_out(&mut self, window: &Window, rank: usize, signs: &Signs, array: &SlotArray, layout: &mut Layout);
}
