//! What keeps the amortized O(ε⁻¹ log² n) bound when the forecast is wrong. docs/forecast.md has the argument.

use super::super::{Report, Setup, pma::Pma};
use crate::{Layout, SlotArray};

/// Windows are paid from an allowance. When it cannot pay, the guard spreads the whole array evenly and
/// runs a packed-memory array until the allowance has recovered.
pub(super) struct Guard {
    /// In writes. Only the spread that engages the guard can take it below 0.
    allowance: f64,
    per_update: f64,
    engaged: bool,
    pma: Pma,
}

impl Guard {
    pub(super) fn new(setup: &Setup) -> Self {
        let density = setup.full_density();
        let log_m = libm::log2(setup.slots() as f64);
        let per_update = setup.param("allowance") * log_m * log_m / (1.0 - density);
        Self { allowance: 0.0, per_update, engaged: false, pma: Pma::with_defaults(setup) }
    }

    /// It keeps its allowance. Returns whether it is engaged, and so needs an even spread to go on from.
    pub(super) fn resize(&mut self, setup: &Setup) -> bool {
        *self = Self { allowance: self.allowance, engaged: self.engaged, ..Self::new(setup) };
        self.engaged
    }

    /// A prefill is worth one layout of itself, or the first large window would engage the guard.
    pub(super) fn earn_prefill(&mut self, count: usize) {
        self.allowance += count as f64;
    }

    #[inline]
    pub(super) fn earn(&mut self) {
        self.allowance += self.per_update;
    }

    /// Pays for a window of so many keys, if it can.
    pub(super) fn pay(&mut self, keys: usize) -> bool {
        let can = self.allowance >= keys as f64;
        if can {
            self.allowance -= keys as f64;
        }
        can
    }

    /// Spreads all keys and a new one evenly, and takes over.
    pub(super) fn engage(&mut self, array: &SlotArray, layout: &mut Layout) -> Report {
        self.engaged = true;
        self.allowance -= (array.len() + 1) as f64;
        layout.respread(0..array.slots(), array.len() + 1);
        Report::new("guard")
    }

    /// It lets go once the allowance could pay for the whole list again.
    #[inline]
    pub(super) fn is_engaged(&mut self, len: usize) -> bool {
        self.engaged &= self.allowance <= len as f64;
        self.engaged
    }

    pub(super) fn insert(&self, predecessor: Option<u64>, array: &SlotArray, layout: &mut Layout) -> Report {
        self.pma.insert(0..array.slots(), predecessor, array, layout);
        Report::new("guard")
    }
}
