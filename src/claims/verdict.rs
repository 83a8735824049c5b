//! The rule that turns measurements into a verdict.

use super::bounds::Bound;
use crate::output::stats::{self, Estimate, Point};

/// The growth exponent up to which a ratio counts as bounded.
const LEVEL: f64 = 0.25;
const FEWEST_POINTS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Verdict {
    Consistent,
    Inconsistent,
    Undecided,
}

impl Verdict {
    pub(super) fn name(self) -> &'static str {
        ["consistent", "inconsistent", "undecided"][self as usize]
    }
}

/// What a claim says of a measure over its bound.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Expect {
    Bounded,
    /// Bounded, and anything up to 1 is known to be fine. So growth counts only if it ends above 1.
    BoundedPastOne,
    Growing,
}

pub(super) struct Judgement {
    /// q.
    pub exponent: Option<Estimate>,
    /// The most q that lower-order terms could explain.
    pub margin: Option<f64>,
    pub verdict: Verdict,
}

pub(super) fn rule() -> String {
    format!(
        "A measure is divided by its claimed bound, and c·x^q is fitted to the ratio. It counts as bounded if the\n\
         interval of q lies at or under {LEVEL}. It counts as growing if the interval lies above the margin, the q\n\
         that lower-order terms could give over this range. Anything else is undecided. A control is a published\n\
         bound, put through the same rule."
    )
}

/// The q of a measure that is within its bound, but runs late by half the smallest x. For x = log n from
/// n = 2¹⁰ up, that is the bound at n/32: an algorithm whose lowest five levels cost nothing. A constant
/// bound is approached in the same way, as 1 − shift/x.
fn margin(xs: &[f64], bound: Bound) -> Option<f64> {
    let shift = xs.iter().copied().reduce(f64::min)? / 2.0;
    let late = |bound: Bound| {
        let points: Vec<Point> =
            xs.iter().map(|&x| Point { x, sample: vec![(0, bound(x - shift) / bound(x))] }).collect();
        stats::fit_power(&points).map(|fit| fit.value)
    };
    Some(late(bound)?.max(late(|x| x)?).max(LEVEL))
}

pub(super) fn judge(points: &[Point], bound: Bound, expect: Expect) -> Judgement {
    let ratio = |point: &Point| Point {
        x: point.x,
        sample: point.sample.iter().map(|&(seed, value)| (seed, value / bound(point.x))).collect(),
    };
    let ratios: Vec<Point> = points.iter().map(ratio).filter(|point| point.mean() > 0.0).collect();
    let exponent = stats::fit_power(&ratios);
    let margin = margin(&ratios.iter().map(|point| point.x).collect::<Vec<_>>(), bound);
    let ends_above_one = || {
        let last: Vec<f64> = ratios[ratios.len() - 1].sample.iter().map(|&(_, value)| value).collect();
        Estimate::mean_of(&last).interval.is_some_and(|(low, _)| low > 1.0)
    };
    let grows = match exponent.and_then(|exponent| exponent.interval).zip(margin) {
        _ if ratios.len() < FEWEST_POINTS => None,
        Some(((_, high), _)) if high <= LEVEL => Some(false),
        Some(((low, _), margin)) if low > margin && (expect != Expect::BoundedPastOne || ends_above_one()) => {
            Some(true)
        }
        _ => None,
    };
    let verdict = match grows {
        None => Verdict::Undecided,
        Some(grows) if grows == (expect == Expect::Growing) => Verdict::Consistent,
        Some(_) => Verdict::Inconsistent,
    };
    Judgement { exponent, margin, verdict }
}

#[cfg(test)]
mod tests {
    use oll_core::internal::Stream;
    use rand::Rng;

    use super::{super::bounds::*, Verdict::*, *};

    /// Judges a cost, given by log n, at n from 2¹⁰ to 2^largest.
    fn verdict(cost: Bound, bound: Bound, noise: f64, largest: i32, seeds: u64, expect: Expect) -> Verdict {
        let mut rng = Stream::Bootstrap.generator(5);
        let point = |log_n: f64| Point {
            x: log_n,
            sample: (0..seeds).map(|seed| (seed, cost(log_n) * (1.0 + noise * rng.random_range(-1.0..1.0)))).collect(),
        };
        judge(&(10..=largest).map(f64::from).map(point).collect::<Vec<_>>(), bound, expect).verdict
    }

    #[test]
    fn growth_within_the_bound_is_consistent() {
        for cost in [|_| 5.0, |log| 3.0 * log, |log| 7.0 * LOG_LOG_LOG(log), |log| 40.0 + LOG_LOG_LOG(log)] {
            assert_eq!(verdict(cost, LOG_LOG_LOG, 0.05, 18, 8, Expect::Bounded), Consistent);
            assert_eq!(verdict(cost, LOG_LOG_LOG, 0.05, 18, 8, Expect::Growing), Inconsistent);
        }
    }

    #[test]
    fn negative_lower_order_terms_are_never_inconsistent() {
        let within: [(Bound, Bound); 6] = [
            (|log| log * log - 6.0 * log, SQUARE),
            (|log| (log - 4.0) * (log - 5.0), SQUARE),
            (|log| log - 4.5, LINEAR),
            (|log| THREE_HALVES(log) - 1.5 * log, THREE_HALVES),
            (|log| LOG_LOG_LOG(log) - 2.0 * log, LOG_LOG_LOG),
            (|log| 3.0 - 12.0 / log, CONSTANT),
        ];
        for (largest, (cost, bound)) in (13..=30).flat_map(|largest| within.map(|case| (largest, case))) {
            for noise in [0.0, 0.05] {
                assert_ne!(verdict(cost, bound, noise, largest, 8, Expect::Bounded), Inconsistent, "up to 2^{largest}");
            }
        }
    }

    #[test]
    fn a_further_factor_of_log_n_is_inconsistent_at_every_range() {
        let beyond: [(Bound, Bound); 4] =
            [(SQUARE, LINEAR), (LINEAR, CONSTANT), (|log| log * log * log, LOG_LOG_LOG), (f64::exp2, SQUARE)];
        for (largest, (cost, bound)) in (13..=30).flat_map(|largest| beyond.map(|case| (largest, case))) {
            assert_eq!(verdict(cost, bound, 0.03, largest, 8, Expect::Bounded), Inconsistent, "up to 2^{largest}");
            assert_eq!(verdict(cost, bound, 0.03, largest, 8, Expect::Growing), Consistent);
        }
    }

    #[test]
    fn what_the_range_cannot_tell_is_undecided() {
        assert_eq!(verdict(SQUARE, LINEAR, 0.9, 13, 3, Expect::Bounded), Undecided);
        assert_eq!(verdict(SQUARE, LINEAR, 0.0, 11, 8, Expect::Bounded), Undecided);
        assert_eq!(verdict(SQUARE, LINEAR, 0.0, 18, 1, Expect::Bounded), Undecided);
        assert_eq!(verdict(SQUARE, LINEAR, 0.0, 9, 8, Expect::Bounded), Undecided);
        assert_eq!(verdict(SQUARE, LOG_LOG_LOG, 0.0, 16, 8, Expect::Bounded), Undecided);
    }

    #[test]
    fn growth_that_stays_under_one_decides_nothing_where_one_is_allowed() {
        assert_eq!(verdict(|x| x / 20.0, CONSTANT, 0.01, 18, 8, Expect::BoundedPastOne), Undecided);
        assert_eq!(verdict(|x| x / 10.0, CONSTANT, 0.01, 18, 8, Expect::BoundedPastOne), Inconsistent);
    }
}
