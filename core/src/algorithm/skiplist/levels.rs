//! How much relative slack an interval has against its parent, level by level.

use std::collections::BTreeMap;

use super::fixed_point::ONE;

/// An allocated interval on an update's way down.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub level: u8,
    pub keys: usize,
    /// Δ, in fixed point.
    pub slack: u64,
    pub weight: u64,
}

/// For each level: the sum of the logarithms of the ratios, and their number.
#[derive(Default)]
pub(super) struct SlackByLevel(BTreeMap<u8, (f64, u64)>);

impl SlackByLevel {
    /// A child's Δ/w is compared with what its parent has to share out, (Δ − 1)/(w − 1). Right after a smooth split
    /// the ratio is then 1, and the slot that each interval keeps back is no loss.
    pub(super) fn record(&mut self, path: &[Stop]) {
        for (parent, child) in path.iter().zip(&path[1..]) {
            let shared = (parent.slack - ONE) as f64 / (parent.weight - 1) as f64;
            let (sum, updates) = self.0.entry(child.level).or_default();
            *sum += libm::log(child.slack as f64 / child.weight as f64 / shared);
            *updates += 1;
        }
    }

    /// The geometric means, to nine decimals.
    pub(super) fn means(&self) -> BTreeMap<u8, f64> {
        let mean = |sum: f64, updates: u64| (libm::exp(sum / updates as f64) * 1e9).round() / 1e9;
        self.0.iter().map(|(&level, &(sum, updates))| (level, mean(sum, updates))).collect()
    }
}
