//! A claim and what was found, as the JSON has them.

use serde::Serialize;

use super::{
    bounds::Bound,
    verdict::{self, Expect, Judgement, Verdict},
};
use crate::output::stats::Point;

/// A series this short is written out in full.
const SHORT: usize = 4;

#[derive(Serialize)]
pub(crate) struct Claim {
    /// It never changes.
    pub number: usize,
    pub name: &'static str,
    /// Whether it is a published bound, which tests the rule and not the paper.
    pub control: bool,
    pub claimed: &'static str,
    /// What was measured, and what the exponent is of.
    pub measured: String,
    pub(super) findings: Vec<Finding>,
}

#[derive(Serialize)]
pub(super) struct Finding {
    pub case: String,
    pub kappa: Option<f64>,
    /// The measure at both ends of the range, or all along a short one, in words.
    pub measured: String,
    /// Each x, and the mean of the measure there.
    pub points: Vec<(f64, f64)>,
    pub exponent: Option<f64>,
    pub ci_low: Option<f64>,
    pub ci_high: Option<f64>,
    pub margin: Option<f64>,
    pub verdict: Verdict,
}

impl Finding {
    /// `points` are the measure, and `bound` the claimed growth by x.
    pub(super) fn of(case: &str, kappa: Option<f64>, points: &[Point], bound: Bound, expect: Expect) -> Self {
        let Judgement { exponent, margin, verdict } = verdict::judge(points, bound, expect);
        let points: Vec<(f64, f64)> = points.iter().map(|point| (point.x, point.mean())).collect();
        let means: Vec<String> =
            points.iter().map(|&(_, mean)| format!("{mean:.*}", if mean < 100.0 { 2 } else { 0 })).collect();
        let measured = match &means[..] {
            [] => "nothing".to_owned(),
            [first, .., last] if means.len() > SHORT => format!("{first} to {last}"),
            all => all.join(", "),
        };
        let (ci_low, ci_high) = exponent.and_then(|exponent| exponent.interval).unzip();
        let exponent = exponent.map(|exponent| exponent.value);
        Self { points, exponent, ci_low, ci_high, margin, ..Self::plain(case, kappa, measured, verdict) }
    }

    /// One that needs no fit.
    pub(super) fn plain(case: &str, kappa: Option<f64>, measured: String, verdict: Verdict) -> Self {
        let case = case.to_owned();
        let points = Vec::new();
        Self { case, kappa, measured, points, exponent: None, ci_low: None, ci_high: None, margin: None, verdict }
    }
}
