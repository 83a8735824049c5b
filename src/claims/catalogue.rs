//! Every claim, with its measure and its bound. Programs may rely on the order, so new ones go at the end.

use indicatif::HumanCount;

use super::{
    Scope, balance,
    bounds::{Bound, CONSTANT, LINEAR, LOG_LOG_LOG, LOGARITHM, SQUARE, THREE_HALVES},
    lab::Measure,
    plan::{Case, Plan, Test},
    readings,
    scope::{EPSILONS, ERROR_WORKLOADS, KAPPA_WORKLOADS, RAISED_KAPPAS, WORKLOADS},
    series::{FULLY_CHECKED_N, Series, Subject},
    verdict::Expect,
};

const COST: Measure = |run| Some(run.summary.writes_per_update);
const SMOOTH: Subject = Subject::named("skiplist-smooth");
const DRIFT: Subject = Subject::named("skiplist-drift");
const STEERED: Subject = Subject::named("skiplist-steered");
const PMA: Subject = Subject::named("pma");

pub(super) fn plans(scope: &Scope) -> Vec<Plan> {
    let adaptive = scope.kappas.iter().map(|&kappa| Subject { name: "skiplist", kappa: Some(kappa) });
    let bench = Bench { scope, adaptive: adaptive.collect() };
    [bench.lemmas(), bench.costs(), bench.controls(), bench.rounds(), vec![bench.predictions()], readings::plans(scope)]
        .into_iter()
        .flatten()
        .collect()
}

struct Bench<'a> {
    scope: &'a Scope,
    /// `skiplist` at each κ.
    adaptive: Vec<Subject>,
}

fn case(name: &str, kappa: Option<f64>, series: Series, test: Test) -> Case {
    Case { name: name.to_owned(), kappa, series, test }
}

impl Bench<'_> {
    /// A case for each subject on each workload.
    fn on_each(
        &self,
        series: fn(&Scope, Subject, &str) -> Series,
        subjects: &[Subject],
        measure: Measure,
        bound: Bound,
    ) -> Vec<Case> {
        let mut cases = Vec::new();
        for &subject in subjects {
            for workload in self.scope.workloads_or(&WORKLOADS) {
                cases.push(case(
                    workload,
                    subject.kappa,
                    series(self.scope, subject, workload),
                    Test::Growth(measure, bound, Expect::Bounded),
                ));
            }
        }
        cases
    }

    fn total(&self, name: &'static str, claimed: &'static str, subjects: &[Subject], bound: Bound, law: &str) -> Plan {
        let measured = format!("writes per update at ε = 1; q is their growth in log n beyond {law}");
        Plan::new(name, claimed, measured, self.on_each(Scope::by_size, subjects, COST, bound))
    }

    fn in_epsilon(&self, name: &'static str, claimed: &'static str, subjects: &[Subject]) -> Plan {
        let n = HumanCount(self.scope.side_n());
        let [first, .., last] = EPSILONS;
        let measured = format!(
            "writes per update at n = {n}, for ε from {first} to {last}; q is their growth in 1/ε beyond linear"
        );
        Plan::new(name, claimed, measured, self.on_each(Scope::by_epsilon, subjects, COST, LINEAR))
    }

    fn lemmas(&self) -> Vec<Plan> {
        let drifted = self.scope.workloads_or(&["front"])[0];
        let drift = |subject: Subject, name, expect| {
            case(
                name,
                subject.kappa,
                self.scope.by_size(subject, drifted),
                Test::Growth(|run| run.summary.drift, CONSTANT, expect),
            )
        };
        let drift_measure = format!(
            "the worst ratio, in a run on {drifted}, of the root's relative slack to the least of any heavy interval; q is its growth in log n"
        );
        let levels = balance::levels(self.scope);
        let overflow = |&subject: &Subject| {
            let series = self
                .scope
                .workloads_or(&WORKLOADS)
                .into_iter()
                .flat_map(|workload| self.scope.checked(subject, workload));
            case(subject.name, subject.kappa, series.collect(), Test::NoViolation)
        };
        vec![
            Plan::new(
                "no overflow",
                "every allocated interval keeps a free slot after every update (the no-overflow lemma)",
                format!(
                    "violations in checked runs at n = {FULLY_CHECKED_N} and {}, ε = 1, 0.1 and 0.01",
                    self.scope.sizes[0]
                ),
                self.adaptive.iter().chain(&[SMOOTH, DRIFT, STEERED]).map(overflow).collect(),
            ),
            Plan::new(
                "parent reallocations",
                "they cost O(η⁻¹ log n) writes in expectation (the subtree-weight lemma)",
                "the mean of η × the keys in the parent's range, on every update, whichever range is rewritten; q is its growth in log n beyond log n",
                self.on_each(Scope::by_size, &self.adaptive, |run| run.parent_keys_times_eta, LINEAR),
            ),
            Plan::new(
                "weight balance",
                "E[w(U)/w(I)] = O(1) for an interval I of any level and its parent U (the weight-balance lemma)",
                format!(
                    "that mean for the I around a given place, at levels {} to {}; q is its growth in the level; κ plays no part",
                    levels.start(),
                    levels.end()
                ),
                vec![case("", None, Series::new(), Test::Balance)],
            ),
            Plan::new(
                "drift of the smooth split",
                "its slack drifts at constant γ, and does not at γ = 1/log n (§2.2)",
                format!("{drift_measure}; κ plays no part"),
                vec![
                    drift(DRIFT, "drifts at γ = 1/2", Expect::Growing),
                    drift(SMOOTH, "no drift at γ = 1/log n", Expect::Bounded),
                ],
            ),
            Plan::new(
                "drift of the adaptive split",
                "its slack does not drift at γ = 1/2, for a large enough κ (§2.3)",
                drift_measure,
                self.adaptive.iter().map(|&subject| drift(subject, "no drift", Expect::Bounded)).collect(),
            ),
        ]
    }

    fn costs(&self) -> Vec<Plan> {
        let steered = [STEERED];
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
                &[SMOOTH],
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

    fn controls(&self) -> Vec<Plan> {
        let claims = [
            self.total(
                "total cost of pma",
                "writes per update are O(log² n) (proved by Itai, Konheim and Rodeh 1981)",
                &[PMA],
                SQUARE,
                "log² n",
            ),
            self.total(
                "total cost of zeno",
                "writes per update are O(log^1.5 n) in expectation (Bender et al. 2022; proved for their version, which shifts the array at random, not for ours)",
                &[Subject::named("zeno")],
                THREE_HALVES,
                "log^1.5 n",
            ),
            self.total(
                "total cost of tags",
                "with N² labels, writes per update are O(log n) (proved by Bender et al. 2002)",
                &[Subject::named("tags")],
                LINEAR,
                "log n",
            ),
            Plan::new(
                "a known excess",
                "pma on front outgrows log n, since a smooth algorithm needs Ω(log² n) there (proved by Dietz and Zhang 1990)",
                "writes per update at ε = 1; q is their growth in log n beyond log n",
                vec![case(
                    "outgrows log n",
                    None,
                    self.scope.by_size(PMA, "front"),
                    Test::Growth(COST, LINEAR, Expect::Growing),
                )],
            ),
        ];
        claims.map(Plan::control).into()
    }

    fn predictions(&self) -> Plan {
        let on =
            |workload| case(workload, None, self.scope.by_error(workload), Test::Growth(COST, SQUARE, Expect::Bounded));
        let n = HumanCount(self.scope.largest());
        let most = HumanCount(self.scope.errors().last().unwrap_or_default());
        Plan::new(
            "cost of learned in the error",
            "writes per update are O(log² η), for predictions that are off by at most η (McCauley, Moseley, Niaparast and Singh 2023; proved for their limits, not for ours)",
            format!(
                "writes per update at n = {n} and ε = 1, for η from 4 to {most}; q is their growth in log η beyond log² η"
            ),
            self.scope.workloads_or(&ERROR_WORKLOADS).into_iter().map(on).collect(),
        )
    }

    /// The rounds depend on κ and N only through κ log N, so a large κ shows what they do at a huge N.
    fn rounds(&self) -> Vec<Plan> {
        let on_each = |measure, bound, expect| {
            let on =
                |workload| case(workload, None, self.scope.by_kappa(workload), Test::Growth(measure, bound, expect));
            self.scope.workloads_or(&KAPPA_WORKLOADS).into_iter().map(on).collect()
        };
        let n = HumanCount(self.scope.kappa_n());
        let kappas = RAISED_KAPPAS.map(|kappa| kappa.to_string()).join(", ");
        let excess = format!(
            "the splits by rounds, over those that whole phases would make in as many updates, at n = {n} and κ = {kappas}; q is their growth in κ log n, which counts only if it passes 1"
        );
        let workload = self.scope.workloads_or(&["middle"])[0];
        let gamma = self.scope.gammas.first().copied().unwrap_or(0.5);
        let carried = [("phases start again", ""), ("phases carry over", "carry=1")].map(|(name, reading)| {
            case(
                name,
                None,
                readings::series(self.scope, workload, &RAISED_KAPPAS, reading, gamma),
                Test::Growth(COST, LOGARITHM, Expect::Bounded),
            )
        });
        vec![
            Plan::new(
                "charges per phase",
                "an interval charges an update O(log log n) times during its budget-phase (the last step of §3)",
                format!("for the heavy intervals below the root, {excess}"),
                on_each(|run| run.excess, CONSTANT, Expect::BoundedPastOne),
            ),
            Plan::new(
                "charges per phase at the root",
                "the same holds for the root, whose phase no parent cuts short (by the definition of the rounds)",
                format!("for the root, {excess}"),
                on_each(|run| run.root_excess, CONSTANT, Expect::BoundedPastOne),
            )
            .control(),
            Plan::new(
                "cost in κ",
                "writes per update grow like the number of rounds, log(κ log n), if that last step holds",
                format!(
                    "writes per update at n = {n} and κ = {kappas}; q is their growth in κ log n beyond its logarithm"
                ),
                on_each(COST, LOGARITHM, Expect::Bounded),
            ),
            Plan::new(
                "cost in κ, by reading",
                "the same, as we read §2.3, and if an interval instead stays as far through its phase when an ancestor is split",
                format!(
                    "writes per update on {workload} at n = {} and κ = {kappas}; q is as above",
                    HumanCount(self.scope.level_n)
                ),
                carried.into(),
            ),
        ]
    }
}
