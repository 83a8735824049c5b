//! How far inserts outside of streaks favour the neighbourhood of recent keys.

use super::beside::Beside;

/// The estimate is a mean over the inserts so far, and in the end over about so many of the latest.
const MEMORY: f64 = 1000.0;
/// Some slots are always dealt evenly, in case the pattern changes.
const MOST: f64 = 0.85;
/// The estimate at the start, and the inserts that it counts as: so few that real ones soon outweigh it.
const FIRST_ESTIMATE: f64 = 0.2;
const FIRST_EVIDENCE: f64 = 20.0;
/// At 0 or 1 the estimate could never move again.
const LEAST_ESTIMATE: f64 = 0.001;
const MOST_ESTIMATE: f64 = 0.99;
/// About Euler's constant, by which a harmonic number exceeds the logarithm.
const HARMONIC_EXCESS: f64 = 0.6;

/// The share of inserts that pick a key by 1/age rather than uniformly, as online
/// expectation–maximization estimates it. On patternless input it falls to nearly 0.
pub(super) struct Recency {
    estimate: f64,
    /// The inserts that it stands for.
    evidence: f64,
}

impl Recency {
    pub(super) fn new() -> Self {
        Self { estimate: FIRST_ESTIMATE, evidence: FIRST_EVIDENCE }
    }

    /// Notes that `key` has landed between these two, in a list of `len`.
    #[inline]
    pub(super) fn observe(&mut self, key: u64, beside: Beside, len: usize) {
        let weight: f64 = beside.keys().map(|neighbour| 0.5 / (key - neighbour) as f64).sum();
        // The weights of all keys add up to a harmonic number.
        let total = f64::from((len + 1).ilog2()) * std::f64::consts::LN_2 + HARMONIC_EXCESS;
        let by_recency = self.estimate * weight * len as f64;
        // The chance that this insert went by recency, given where it landed.
        let responsibility = by_recency / (by_recency + (1.0 - self.estimate) * total);
        self.evidence = MEMORY.min(self.evidence + 1.0);
        self.estimate += (responsibility - self.estimate) / self.evidence;
        self.estimate = self.estimate.clamp(LEAST_ESTIMATE, MOST_ESTIMATE);
    }

    /// The share of a window's free slots, after the streaks', to deal by recency.
    pub(super) fn share(&self) -> f64 {
        MOST * self.estimate
    }
}
