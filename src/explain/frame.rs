//! One update, as the page's script reads it. `types.d.ts` has the same types.

use oll_core::internal::{Anatomy, IntervalState};
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct Frame {
    pub step: u64,
    pub op: &'static str,
    pub rank: usize,
    pub key: u64,
    pub writes: u64,
    /// Since the first step of the run. Of batches, only those that have ended count.
    pub total: u64,
    /// The keys that were written to the left and to the right of the view.
    pub beyond: [usize; 2],
    pub cause: &'static str,
    pub sentence: String,
    pub cuts_short: bool,
    /// The slot that the key took or left.
    pub spot: u64,
    /// The first slot shown, and the one after the last.
    pub view: [u64; 2],
    /// In a space of labels too large to draw, the labels shown.
    pub labels: Option<Vec<u64>>,
    pub laid_out: Vec<[u64; 2]>,
    /// Each key that was or is in view, with its slots before and after.
    pub keys: Vec<(u64, Option<u64>, Option<u64>)>,
    pub intervals: Vec<Interval>,
    pub ended: Vec<Interval>,
}

#[derive(Serialize)]
pub(super) struct Interval {
    level: u8,
    budget: [f64; 2],
    slots: [u64; 2],
    keys: u64,
    slack: f64,
    delta: u64,
    phase: f64,
    round: Option<(u32, u32)>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    due: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    run: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    laid_out: bool,
}

impl Interval {
    pub(super) fn new(state: &IntervalState, laid_out: bool) -> Self {
        let short = |value: f64| (value * 100.0).round() / 100.0;
        Self {
            level: state.level,
            budget: [state.budget.start, state.budget.end].map(short),
            slots: [state.slots.start, state.slots.end],
            keys: state.keys,
            slack: short(state.slack),
            delta: state.delta,
            phase: short(state.phase),
            round: state.round,
            due: state.is_due,
            run: state.is_run,
            laid_out,
        }
    }
}

/// The highest interval whose phase was cut short.
pub(super) fn cut_short(anatomy: &Anatomy) -> Option<&IntervalState> {
    anatomy.ended.iter().filter(|interval| !interval.is_due).max_by_key(|interval| (interval.level, interval.delta))
}
