//! The paper's claims, put to the test. docs/claims.md gives each measure and the rule.

mod balance;
mod experiments;
mod text;
mod verdict;

use experiments::{Lab, Measures};
use indicatif::HumanCount;
use serde::Serialize;
pub(crate) use text::describe;
use verdict::{Expect, Verdict};

use crate::{
    Result,
    plot::Law,
    run::pool::Pool,
    stats::{self, Point},
};

/// The smallest N tried, if the largest leaves room for three sizes from it.
const SMALLEST_N: u64 = 1 << 10;
/// The workloads on which costs are measured: the paper's three, and one that stays inside the list.
const WORKLOADS: [&str; 4] = ["front", "middle", "random", "delete-max"];
const EPSILONS: [&str; 4] = ["0.5", "0.25", "0.125", "0.0625"];

/// How far the experiments go.
#[derive(Serialize)]
pub(crate) struct Scope {
    /// Doubling up to the largest.
    pub sizes: Vec<u64>,
    pub seeds: u64,
    pub kappas: Vec<f64>,
}

impl Scope {
    pub(crate) fn new(max_n: u64, seeds: u64, kappas: Vec<f64>) -> Self {
        let smallest = SMALLEST_N.min(max_n / 4).max(1);
        let mut sizes: Vec<u64> =
            std::iter::successors(Some(max_n), |n| Some(n / 2)).take_while(|&n| n >= smallest).collect();
        sizes.reverse();
        Self { sizes, seeds, kappas }
    }

    /// The N of the experiments that vary something else, and cost more per key.
    fn side_n(&self) -> u64 {
        (self.sizes[self.sizes.len() - 1] / 8).max(self.sizes[0])
    }
}

#[derive(Serialize)]
pub(crate) struct Claim {
    name: &'static str,
    claimed: &'static str,
    /// What was measured, and what the exponent is of.
    measured: String,
    findings: Vec<Finding>,
}

#[derive(Serialize)]
struct Finding {
    case: String,
    kappa: Option<f64>,
    /// The measure at both ends of the range, in words.
    measured: String,
    exponent: Option<f64>,
    ci_low: Option<f64>,
    ci_high: Option<f64>,
    verdict: Verdict,
}

impl Finding {
    /// `points` are the measure, and `bound` the claimed growth by x.
    fn of(case: &str, kappa: Option<f64>, points: &[Point], bound: impl Fn(f64) -> f64, expect: Expect) -> Self {
        let relative = points.iter().map(|point| Point {
            x: point.x,
            sample: point.sample.iter().map(|value| value / bound(point.x)).collect(),
        });
        let (exponent, verdict) = verdict::judge(&relative.collect::<Vec<_>>(), expect);
        let ends = [points.first(), points.last()]
            .map(|end| end.map_or("nothing".to_owned(), |end| rounded(stats::mean(&end.sample))));
        let interval = exponent.and_then(|exponent| exponent.interval);
        let (exponent, ci_low, ci_high) =
            (exponent.map(|exponent| exponent.value), interval.map(|ends| ends.0), interval.map(|ends| ends.1));
        Self { case: case.to_owned(), kappa, measured: ends.join(" to "), exponent, ci_low, ci_high, verdict }
    }
}

fn rounded(value: f64) -> String {
    format!("{value:.*}", if value < 100.0 { 2 } else { 0 })
}

/// Runs the experiments, and judges each claim.
pub(crate) fn test(scope: &Scope, pool: &Pool) -> Result<Vec<Claim>> {
    let lab = Lab::run(scope, pool)?;
    let cases = || scope.kappas.iter().flat_map(|&kappa| WORKLOADS.map(|workload| (workload, kappa)));
    let on_each = |measure: fn(&Measures) -> Option<f64>, bound: fn(f64) -> f64| {
        let finding = |(workload, kappa)| {
            Finding::of(
                workload,
                Some(kappa),
                &lab.by_size("skiplist", kappa, workload, measure),
                bound,
                Expect::Bounded,
            )
        };
        cases().map(finding).collect::<Vec<_>>()
    };
    let drift = |algorithm, case, kappa: Option<f64>, expect| {
        Finding::of(
            case,
            kappa,
            &lab.by_size(algorithm, kappa.unwrap_or(0.0), "front", |run| run.drift),
            |_| 1.0,
            expect,
        )
    };
    let (balance, side_n) = (balance::measure(scope), HumanCount(scope.side_n()));
    let drift_measure = "the worst ratio, in a run on front, of the root's relative slack to the least of any heavy interval; q is its growth in log n";
    Ok(vec![
        Claim {
            name: "no overflow",
            claimed: "every allocated interval keeps a free slot after every update (the no-overflow lemma)",
            measured: format!("violations in checked runs at n = {} and {}, ε = 1, 0.1 and 0.01, on four workloads", experiments::FULLY_CHECKED_N, scope.sizes[0]),
            findings: lab.overflows(),
        },
        Claim {
            name: "parent reallocations",
            claimed: "they cost O(η⁻¹ log n) writes in expectation (the subtree-weight lemma)",
            measured: "the mean of η × the keys in the parent's range, on every update, whichever range is rewritten; q is its growth in log n beyond log n".to_owned(),
            findings: on_each(|run| run.parent_keys_times_eta, |log_n| log_n),
        },
        Claim {
            name: "weight balance",
            claimed: "E[w(U)/w(I)] = O(1) for an interval I of any level and its parent U (the weight-balance lemma)",
            measured: format!("that mean for the I around a given place, at levels {} to {}; q is its growth in the level; κ plays no part", balance.levels.start(), balance.levels.end()),
            findings: [("inside the list", &balance.inside), ("at an end", &balance.end)].map(|(case, points)| Finding::of(case, None, points, |_| 1.0, Expect::Bounded)).into(),
        },
        Claim {
            name: "drift of the smooth split",
            claimed: "its slack drifts at constant γ, and does not at γ = 1/log n (§2.2)",
            measured: format!("{drift_measure}; κ plays no part"),
            findings: vec![drift("skiplist-drift", "drifts at γ = 1/2", None, Expect::Growing), drift("skiplist-smooth", "no drift at γ = 1/log n", None, Expect::Bounded)],
        },
        Claim {
            name: "drift of the adaptive split",
            claimed: "its slack does not drift at γ = 1/2, for a large enough κ (§2.3)",
            measured: drift_measure.to_owned(),
            findings: scope.kappas.iter().map(|&kappa| drift("skiplist", "no drift", Some(kappa), Expect::Bounded)).collect(),
        },
        Claim {
            name: "cost in 1/ε",
            claimed: "writes per update grow at most linearly in 1/ε (the main theorem)",
            measured: format!("writes per update at n = {side_n}, for ε from {} to {}; q is their growth in 1/ε beyond linear", EPSILONS[0], EPSILONS[3]),
            findings: cases().map(|(workload, kappa)| Finding::of(workload, Some(kappa), &lab.by_epsilon(kappa, workload), |inverse| inverse, Expect::Bounded)).collect(),
        },
        Claim {
            name: "total cost",
            claimed: "writes per update are O(log n · log log n) in expectation (the main theorem)",
            measured: "writes per update at ε = 1; q is their growth in log n beyond log n · log log n".to_owned(),
            findings: on_each(|run| Some(run.cost), |log_n| Law::TimesLogLog.at(libm::exp2(log_n).round() as u64)),
        },
    ])
}
