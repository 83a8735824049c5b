//! What one of a skip list's upper levels costs, and loses, in a run.

use std::ops::RangeInclusive;

use super::Summary;

/// The levels that are averaged lie so far under log₂N. Higher ones have one or two intervals, and are often the root.
/// Lower ones have too little slack for their rounds.
const HIGHEST_UNDER_LOG: u32 = 2;
const LOWEST_UNDER_LOG: u32 = 5;
/// No lower interval has children of its own that an update lands in.
const LOWEST_LEVEL: u32 = 2;

pub(crate) fn upper_levels(n: u64) -> RangeInclusive<u8> {
    let under_log = |levels| n.ilog2().saturating_sub(levels).max(LOWEST_LEVEL) as u8;
    under_log(LOWEST_UNDER_LOG)..=under_log(HIGHEST_UNDER_LOG)
}

impl Summary {
    /// Writes per update and level.
    pub(crate) fn level_cost(&self) -> Option<f64> {
        let writes: u64 = self.writes_by_level.as_ref()?.range(upper_levels(self.n)).map(|(_, writes)| writes).sum();
        Some(writes as f64 / self.updates.max(1) as f64 / upper_levels(self.n).len() as f64)
    }

    /// The relative slack that is lost per level, in percent. It is negative for a gain.
    pub(crate) fn level_loss(&self) -> Option<f64> {
        let logs: Vec<f64> =
            self.slack_by_level.as_ref()?.range(upper_levels(self.n)).map(|(_, &ratio)| libm::log(ratio)).collect();
        let mean = logs.iter().sum::<f64>() / logs.len() as f64;
        (!logs.is_empty()).then(|| 100.0 * (1.0 - libm::exp(mean)))
    }
}
