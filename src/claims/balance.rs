//! The weight ratio of a parent to its child. It depends on the coin tosses alone, so no array is needed.

use std::ops::RangeInclusive;

use oll_core::internal::Stream;

use super::Scope;
use crate::output::stats::Point;

const LOWEST_LEVEL: usize = 4;
/// At an end, the mean at level ℓ is carried by events of probability about 2^−ℓ. So the list is this
/// many times as long as the intervals of the highest level.
const OVERSAMPLING: usize = 512;

/// The mean of w(U)/w(I), by the level of I.
pub(super) struct Balance {
    pub inside: Vec<Point>,
    pub end: Vec<Point>,
}

pub(super) fn levels(scope: &Scope) -> RangeInclusive<usize> {
    LOWEST_LEVEL..=(scope.largest().ilog2() as usize).saturating_sub(4).clamp(LOWEST_LEVEL + 2, 16)
}

pub(super) fn measure(scope: &Scope) -> Balance {
    let highest = *levels(scope).end();
    let by_seed: Vec<_> =
        (1..=scope.seeds).map(|seed| ratios(Stream::levels(seed).take(OVERSAMPLING << highest), highest)).collect();
    let points = |kind: usize| {
        (LOWEST_LEVEL..=highest)
            .map(|level| Point {
                x: level as f64,
                sample: (1..).zip(by_seed.iter().map(|means| means[level][kind])).collect(),
            })
            .collect()
    };
    Balance { inside: points(0), end: points(1) }
}

/// What is known of one level while keys are appended.
#[derive(Clone, Default)]
struct Level {
    /// The keys and the sum of their levels in the last interval, which is still open.
    keys: f64,
    sum: f64,
    /// Σ gaps/w(I) and Σ gaps, over the closed intervals whose parent is still open.
    pending: (f64, f64),
    /// Σ gaps × w(U)/w(I) and Σ gaps, over the intervals whose parent is closed.
    inside: (f64, f64),
    /// Σ w(U)/w(I) of the last interval, over the appends.
    end: f64,
}

/// By level, up to `highest`: the mean ratio around a uniform gap of the list, and the mean at its end as it grows.
fn ratios(levels: impl Iterator<Item = u8>, highest: usize) -> Vec<[f64; 2]> {
    let mut state = vec![Level::default(); highest + 2];
    let mut appended = 0.0;
    let weight = |state: &[Level], level: usize| level as f64 + state[level].sum;
    for key_level in levels.map(usize::from) {
        for level in 1..=key_level.min(highest) {
            let own = weight(&state, level);
            let parent = weight(&state, level + 1);
            let Level { keys, pending, inside, .. } = &mut state[level];
            *pending = (pending.0 + (*keys + 1.0) / own, pending.1 + *keys + 1.0);
            if key_level > level {
                let (per_weight, gaps) = std::mem::take(pending);
                *inside = (inside.0 + per_weight * parent, inside.1 + gaps);
            }
        }
        for (level, open) in state.iter_mut().enumerate() {
            (open.keys, open.sum) =
                if level <= key_level { (0.0, 0.0) } else { (open.keys + 1.0, open.sum + key_level as f64) };
        }
        for level in 1..=highest {
            state[level].end += weight(&state, level + 1) / weight(&state, level);
        }
        appended += 1.0;
    }
    state.iter().map(|level| [level.inside.0 / level.inside.1, level.end / appended]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn matches_a_list_worked_out_from_the_definition() {
        // Levels 1 2 1 1 3. On level 2, intervals of weight 3 and 4, with 2 and 3 gaps, have a parent of weight 8.
        // As the list grows, the last interval and its parent weigh 3:4, 2:6, 3:7, 4:8 and 2:3.
        let [inside, end] = ratios([1, 2, 1, 1, 3].into_iter(), 2)[2];
        assert!((inside - (2.0 * 8.0 / 3.0 + 3.0 * 2.0) / 5.0).abs() < 1e-12);
        assert!((end - (4.0 / 3.0 + 3.0 + 7.0 / 3.0 + 2.0 + 1.5) / 5.0).abs() < 1e-12);
    }
}
