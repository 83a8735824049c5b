//! Every claim, with its measure and its bound. Programs may rely on the order, so new ones go at the end.

use indicatif::HumanCount;

use super::{
    Scope, balance,
    bounds::{Bound, CONSTANT, LINEAR, LOG_LOG_LOG, LOGARITHM, SQUARE, THREE_HALVES},
    experiments::{FULLY_CHECKED_N, Lab, Measure, Series, Variant},
    finding::{Claim, Finding},
    scope::{EPSILONS, ERROR_WORKLOADS, KAPPA_WORKLOADS, RAISED_KAPPAS, WORKLOADS},
    verdict::Expect,
};
use crate::{Result, run::pool::Pool};

const COST: Measure = |run| Some(run.cost);

/// Runs the experiments, and judges each claim.
pub(crate) fn test(scope: &Scope, pool: &Pool) -> Result<Vec<Claim>> {
    let lab = Lab::run(scope, pool)?;
    let bench = Bench { scope, lab, adaptive: scope.kappas.iter().map(|&kappa| ("skiplist", Some(kappa))).collect() };
    Ok([bench.lemmas(), bench.costs(), bench.controls(), bench.rounds(), vec![bench.predictions()]]
        .into_iter()
        .flatten()
        .collect())
}

struct Bench<'a> {
    scope: &'a Scope,
    lab: Lab,
    /// `skiplist` at each κ.
    adaptive: Vec<Variant>,
}

impl Bench<'_> {
    /// A finding for each variant on each workload.
    fn on_each(&self, series: Series, variants: &[Variant], measure: Measure, bound: Bound) -> Vec<Finding> {
        let cases = variants.iter().flat_map(|&variant| WORKLOADS.map(|workload| (variant, workload)));
        let finding = |(variant, workload): (Variant, &str)| {
            Finding::of(
                workload,
                variant.1,
                &self.lab.points(series, variant, workload, measure),
                bound,
                Expect::Bounded,
            )
        };
        cases.map(finding).collect()
    }

    fn total(&self, name: &'static str, claimed: &'static str, variants: &[Variant], bound: Bound, law: &str) -> Claim {
        let measured = format!("writes per update at ε = 1; q is their growth in log n beyond {law}");
        Claim::new(name, claimed, measured, self.on_each(Series::Size, variants, COST, bound))
    }

    fn in_epsilon(&self, name: &'static str, claimed: &'static str, variants: &[Variant]) -> Claim {
        let n = HumanCount(self.scope.side_n());
        let [first, .., last] = EPSILONS;
        let measured = format!(
            "writes per update at n = {n}, for ε from {first} to {last}; q is their growth in 1/ε beyond linear"
        );
        Claim::new(name, claimed, measured, self.on_each(Series::Epsilon, variants, COST, LINEAR))
    }

    fn lemmas(&self) -> Vec<Claim> {
        let drift = |variant: Variant, case, expect| {
            Finding::of(
                case,
                variant.1,
                &self.lab.points(Series::Size, variant, "front", |run| run.drift),
                CONSTANT,
                expect,
            )
        };
        let drift_measure = "the worst ratio, in a run on front, of the root's relative slack to the least of any heavy interval; q is its growth in log n";
        let balance = balance::measure(self.scope);
        let places = [("inside the list", &balance.inside), ("at an end", &balance.end)];
        vec![
            Claim::new(
                "no overflow",
                "every allocated interval keeps a free slot after every update (the no-overflow lemma)",
                format!(
                    "violations in checked runs at n = {FULLY_CHECKED_N} and {}, ε = 1, 0.1 and 0.01, on four workloads",
                    self.scope.sizes[0]
                ),
                self.lab.overflows(),
            ),
            Claim::new(
                "parent reallocations",
                "they cost O(η⁻¹ log n) writes in expectation (the subtree-weight lemma)",
                "the mean of η × the keys in the parent's range, on every update, whichever range is rewritten; q is its growth in log n beyond log n",
                self.on_each(Series::Size, &self.adaptive, |run| run.parent_keys_times_eta, LINEAR),
            ),
            Claim::new(
                "weight balance",
                "E[w(U)/w(I)] = O(1) for an interval I of any level and its parent U (the weight-balance lemma)",
                format!(
                    "that mean for the I around a given place, at levels {} to {}; q is its growth in the level; κ plays no part",
                    balance.levels.start(),
                    balance.levels.end()
                ),
                places.map(|(case, points)| Finding::of(case, None, points, CONSTANT, Expect::Bounded)).into(),
            ),
            Claim::new(
                "drift of the smooth split",
                "its slack drifts at constant γ, and does not at γ = 1/log n (§2.2)",
                format!("{drift_measure}; κ plays no part"),
                vec![
                    drift(("skiplist-drift", None), "drifts at γ = 1/2", Expect::Growing),
                    drift(("skiplist-smooth", None), "no drift at γ = 1/log n", Expect::Bounded),
                ],
            ),
            Claim::new(
                "drift of the adaptive split",
                "its slack does not drift at γ = 1/2, for a large enough κ (§2.3)",
                drift_measure,
                self.adaptive.iter().map(|&variant| drift(variant, "no drift", Expect::Bounded)).collect(),
            ),
        ]
    }

    fn costs(&self) -> Vec<Claim> {
        let steered = [("skiplist-steered", None)];
        let law = "log n · log log n";
        vec![
            self.in_epsilon(
                "cost in 1/ε",
                "writes per update grow at most linearly in 1/ε (the main theorem)",
                &self.adaptive,
            ),
            self.total(
                "total cost",
                "writes per update are O(log n · log log n) in expectation (the main theorem)",
                &self.adaptive,
                LOG_LOG_LOG,
                law,
            ),
            self.total(
                "total cost of skiplist-smooth",
                "at γ = 1/log n, writes per update are O(log² n) (§2.2)",
                &[("skiplist-smooth", None)],
                SQUARE,
                "log² n",
            ),
            self.total(
                "total cost of skiplist-steered",
                "writes per update are O(log n · log log n) (our variant; not the paper's, and not proved)",
                &steered,
                LOG_LOG_LOG,
                law,
            ),
            self.in_epsilon(
                "cost of skiplist-steered in 1/ε",
                "writes per update grow at most linearly in 1/ε (our variant; not proved)",
                &steered,
            ),
        ]
    }

    fn controls(&self) -> Vec<Claim> {
        let front = self.lab.points(Series::Size, ("pma", None), "front", COST);
        let claims = [
            self.total(
                "total cost of pma",
                "writes per update are O(log² n) (proved by Itai, Konheim and Rodeh 1981)",
                &[("pma", None)],
                SQUARE,
                "log² n",
            ),
            self.total(
                "total cost of zeno",
                "writes per update are O(log^1.5 n) in expectation (proved by Bender et al. 2022)",
                &[("zeno", None)],
                THREE_HALVES,
                "log^1.5 n",
            ),
            self.total(
                "total cost of tags",
                "with N² labels, writes per update are O(log n) (proved by Bender et al. 2002)",
                &[("tags", None)],
                LINEAR,
                "log n",
            ),
            Claim::new(
                "a known excess",
                "pma on front outgrows log n, since a smooth algorithm needs Ω(log² n) there (proved by Dietz and Zhang 1990)",
                "writes per update at ε = 1; q is their growth in log n beyond log n",
                vec![Finding::of("outgrows log n", None, &front, LINEAR, Expect::Growing)],
            ),
        ];
        claims.map(Claim::control).into()
    }

    fn predictions(&self) -> Claim {
        let finding = |workload| {
            Finding::of(
                workload,
                None,
                &self.lab.points(Series::Error, ("learned", None), workload, COST),
                SQUARE,
                Expect::Bounded,
            )
        };
        let n = HumanCount(self.scope.largest());
        let most = HumanCount(self.scope.errors().last().unwrap_or_default());
        Claim::new(
            "cost of learned in the error",
            "writes per update are O(log² η), for predictions that are off by at most η (McCauley, Moseley, Niaparast and Singh 2023; proved for their limits, not for ours)",
            format!(
                "writes per update at n = {n} and ε = 1, for η from 4 to {most}; q is their growth in log η beyond log² η"
            ),
            ERROR_WORKLOADS.map(finding).into(),
        )
    }

    /// The rounds depend on κ and N only through κ log N, so a large κ shows what they do at a huge N.
    fn rounds(&self) -> Vec<Claim> {
        let finding = |algorithm, workload, case: &str, measure, bound, expect| {
            Finding::of(
                case,
                None,
                &self.lab.points(Series::Kappa, (algorithm, None), workload, measure),
                bound,
                expect,
            )
        };
        let on_each = |measure, bound, expect| {
            KAPPA_WORKLOADS.map(|workload| finding("skiplist", workload, workload, measure, bound, expect)).into()
        };
        let n = HumanCount(self.scope.kappa_n());
        let kappas = RAISED_KAPPAS.map(|kappa| kappa.to_string()).join(", ");
        let excess = format!(
            "the splits by rounds, over those that whole phases would make in as many updates, at n = {n} and κ = {kappas}; q is their growth in κ log n, which counts only if it passes 1"
        );
        let carried = ["skiplist", "skiplist-carried"]
            .into_iter()
            .zip(["phases start again", "phases carry over"])
            .map(|(algorithm, case)| {
                Finding::of(
                    case,
                    None,
                    &self.lab.points(Series::Reading, (algorithm, None), "middle", COST),
                    LOGARITHM,
                    Expect::Bounded,
                )
            });
        vec![
            Claim::new(
                "charges per phase",
                "an interval charges an update O(log log n) times during its budget-phase (the last step of §3)",
                format!("for the heavy intervals below the root, {excess}"),
                on_each(|run| run.excess, CONSTANT, Expect::BoundedPastOne),
            ),
            Claim::new(
                "charges per phase at the root",
                "the same holds for the root, whose phase no parent cuts short (by the definition of the rounds)",
                format!("for the root, {excess}"),
                on_each(|run| run.root_excess, CONSTANT, Expect::BoundedPastOne),
            )
            .control(),
            Claim::new(
                "cost in κ",
                "writes per update grow like the number of rounds, log(κ log n), if that last step holds",
                format!(
                    "writes per update at n = {n} and κ = {kappas}; q is their growth in κ log n beyond its logarithm"
                ),
                on_each(COST, LOGARITHM, Expect::Bounded),
            ),
            Claim::new(
                "cost in κ, by reading",
                "the same, as we read §2.3, and if an interval instead stays as far through its phase when an ancestor is split",
                format!(
                    "writes per update on middle at n = {} and κ = {kappas}; q is as above",
                    HumanCount(self.scope.reading_n())
                ),
                carried.collect(),
            ),
        ]
    }
}
