//! The runs behind the claims.

use oll_core::internal::{Labeler, carried};

use super::{
    Scope,
    finding::Finding,
    scope::{EPSILONS, ERROR_WORKLOADS, KAPPA_WORKLOADS, RAISED_KAPPAS, WORKLOADS},
    verdict::Verdict,
};
use crate::{
    Error, Registry, Result, Slack,
    config::Count,
    message::names,
    output::{console, stats::Point},
    run::{Contender, Input, Observer, Run, RunSettings, Spec, Step, pool::Pool},
};

/// Lists this short are checked whole after every update.
pub(super) const FULLY_CHECKED_N: u64 = 256;

/// What a series of runs varies.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Series {
    /// x is log₂n.
    Size,
    /// x is 1/ε.
    Epsilon,
    /// x is κ log₂n.
    Kappa,
    /// The same, at the smaller N at which two readings of the paper are compared.
    Reading,
    /// x is log₂ of the most error in the predictions.
    Error,
    /// Checked runs, which have no x.
    Overflow,
}

/// An algorithm, and its κ if it has rounds.
pub(super) type Variant = (&'static str, Option<f64>);

#[derive(Clone, Copy)]
struct Trial {
    series: Series,
    variant: Variant,
    workload: &'static str,
    n: u64,
    epsilon: &'static str,
    seed: u64,
    prediction_error: Option<u64>,
}

/// What one run shows.
#[derive(Default)]
pub(super) struct Measures {
    updates: u64,
    pub cost: f64,
    /// The mean of the keys in the parent's range × the least slack so far.
    pub parent_keys_times_eta: Option<f64>,
    /// The greatest ratio of the root's slack to the least heavy one.
    pub drift: Option<f64>,
    /// The splits by rounds over those of whole phases, below the root and at it.
    pub excess: Option<f64>,
    pub root_excess: Option<f64>,
}

pub(super) type Measure = fn(&Measures) -> Option<f64>;

/// Watches what a summary does not hold.
struct Probe {
    eta: Slack,
    parent_sum: Option<f64>,
    measures: Measures,
}

impl Observer for Probe {
    fn stepped(&mut self, step: &Step, list: &Labeler) -> Result<()> {
        let Some(slacks) = step.report.slacks() else { return Ok(()) };
        self.eta = self.eta.min(slacks.min);
        if let Some(keys) = list.parent_keys() {
            *self.parent_sum.get_or_insert(0.0) += f64::from(keys) * self.eta.value().unwrap_or(0.0);
        }
        if let Some(ratio) = slacks.root.over(slacks.heavy) {
            self.measures.drift = Some(ratio.max(self.measures.drift.unwrap_or(0.0)));
        }
        Ok(())
    }

    fn ended(&mut self, list: &Labeler) {
        self.measures.excess = list.phases().and_then(|phases| phases.excess());
        self.measures.root_excess = list.phases().and_then(|phases| phases.root_excess());
    }
}

pub(super) struct Lab {
    skip_lists: Vec<Variant>,
    /// A checked run that broke an invariant has the message instead of its measures.
    results: Vec<(Trial, Result<Measures, String>)>,
}

fn trials(scope: &Scope, skip_lists: &[Variant]) -> Vec<Trial> {
    let mut trials = Vec::new();
    let mut add = |series, variant, workload, n, epsilon, seeds| {
        trials.extend((1..=seeds).map(|seed| Trial {
            series,
            variant,
            workload,
            n,
            epsilon,
            seed,
            prediction_error: None,
        }));
    };
    for workload in WORKLOADS {
        for &variant in skip_lists.iter().chain(&[("pma", None), ("zeno", None), ("tags", None)]) {
            if variant.0 != "skiplist-drift" || workload == "front" {
                for &n in scope.sizes.iter() {
                    add(Series::Size, variant, workload, n, "1", scope.seeds);
                }
            }
            if matches!(variant.0, "skiplist" | "skiplist-steered") {
                for epsilon in EPSILONS {
                    add(Series::Epsilon, variant, workload, scope.side_n(), epsilon, scope.seeds);
                }
            }
        }
        for (&variant, epsilon) in
            skip_lists.iter().flat_map(|variant| ["1", "0.1", "0.01"].map(|epsilon| (variant, epsilon)))
        {
            add(Series::Overflow, variant, workload, FULLY_CHECKED_N, epsilon, scope.seeds);
            add(Series::Overflow, variant, workload, scope.sizes[0], epsilon, 1);
        }
    }
    for kappa in RAISED_KAPPAS.map(Some) {
        for workload in KAPPA_WORKLOADS {
            add(Series::Kappa, ("skiplist", kappa), workload, scope.kappa_n(), "1", scope.seeds);
        }
        for algorithm in ["skiplist", "skiplist-carried"] {
            add(Series::Reading, (algorithm, kappa), "middle", scope.reading_n(), "1", scope.seeds);
        }
    }
    for (workload, error) in
        ERROR_WORKLOADS.into_iter().flat_map(|workload| scope.errors().map(move |error| (workload, error)))
    {
        let series = Series::Error;
        let variant = ("learned", None);
        let n = scope.largest();
        let prediction_error = Some(error);
        trials.extend((1..=scope.seeds).map(|seed| Trial {
            series,
            variant,
            workload,
            n,
            epsilon: "1",
            seed,
            prediction_error,
        }));
    }
    trials
}

impl Trial {
    fn run(&self, registry: &Registry) -> Result<Run> {
        let (name, kappa) = self.variant;
        let mut contender = Contender::new(names::algorithm(name, registry)?);
        if let Some(kappa) = kappa {
            contender.share_param("kappa", kappa)?;
        }
        let settings = RunSettings {
            n: Some(Count(self.n)),
            seed: Some(Count(self.seed)),
            epsilon: Some(self.epsilon.parse()?),
            prediction_error: self.prediction_error.map(Count),
            check: Some(self.series == Series::Overflow),
            ..RunSettings::default()
        };
        let input = Input::named(self.workload.as_ref(), registry)?;
        let is_probed = self.series == Series::Size && kappa.is_some();
        Run::instrumented(Spec { contender, input, settings }, |options| options.probe = is_probed)
    }

    fn x(&self) -> f64 {
        let log = libm::log2(self.n as f64);
        match self.series {
            Series::Size | Series::Overflow => log,
            Series::Epsilon => 1.0 / self.epsilon.parse::<f64>().expect("the constants are numbers"),
            Series::Error => libm::log2(self.prediction_error.unwrap_or(1) as f64),
            Series::Kappa | Series::Reading => self.variant.1.unwrap_or(1.0) * log,
        }
    }
}

impl Lab {
    pub(super) fn run(scope: &Scope, pool: &Pool) -> Result<Self> {
        let adaptive = scope.kappas.iter().map(|&kappa| ("skiplist", Some(kappa)));
        let others = ["skiplist-smooth", "skiplist-drift", "skiplist-steered"].map(|name| (name, None));
        let skip_lists: Vec<Variant> = adaptive.chain(others).collect();
        let trials = trials(scope, &skip_lists);
        let registry = Registry::builtin().with(carried());
        let runs = trials.iter().map(|trial| trial.run(&registry)).collect::<Result<Vec<_>>>()?;
        let progress = console::progress_bar(0);
        let outcomes = pool.map(&runs, &progress, |run| {
            let mut probe = Probe { eta: Slack::NONE, parent_sum: None, measures: Measures::default() };
            let summary = match pool.execute(run, &mut probe, &progress) {
                Err(Error::Fault(message)) if run.settings.check() => return Ok(Err(message)),
                outcome => outcome?,
            };
            let parent_keys_times_eta = probe.parent_sum.map(|sum| sum / summary.updates as f64);
            Ok(Ok(Measures {
                updates: summary.updates,
                cost: summary.writes_per_update,
                parent_keys_times_eta,
                ..probe.measures
            }))
        })?;
        Ok(Self { skip_lists, results: trials.into_iter().zip(outcomes).collect() })
    }

    /// A measure by x, from the seeds that have it. A variant without a κ stands for every κ.
    pub(super) fn points(
        &self,
        series: Series,
        (name, kappa): Variant,
        workload: &str,
        measure: Measure,
    ) -> Vec<Point> {
        let is_wanted = |trial: &Trial| {
            (trial.series, trial.variant.0, trial.workload) == (series, name, workload)
                && (kappa.is_none() || kappa == trial.variant.1)
        };
        let chosen: Vec<_> = self.results.iter().filter(|(trial, _)| is_wanted(trial)).collect();
        // The seeds of one setting follow each other.
        let points = chosen.chunk_by(|(a, _), (b, _)| a.x() == b.x()).map(|seeds| {
            let sample =
                seeds.iter().filter_map(|(trial, outcome)| Some((trial.seed, measure(outcome.as_ref().ok()?)?)));
            Point { x: seeds[0].0.x(), sample: sample.collect() }
        });
        // A point with far fewer seeds than the rest would take the degrees of freedom of the whole fit with it.
        let seeds = chosen.iter().map(|(trial, _)| trial.seed).max().unwrap_or(0);
        points.filter(|point| 2 * point.sample.len() as u64 > seeds).collect()
    }

    /// The lemma allows no exception, so one violation decides.
    pub(super) fn overflows(&self) -> Vec<Finding> {
        let finding = |&variant: &Variant| {
            let checked =
                self.results.iter().filter(|(trial, _)| (trial.series, trial.variant) == (Series::Overflow, variant));
            let updates: Result<u64, &String> =
                checked.map(|(_, outcome)| outcome.as_ref().map(|run| run.updates)).sum();
            let (measured, verdict) = match updates {
                Ok(updates) => (format!("0 in {} updates", indicatif::HumanCount(updates)), Verdict::Consistent),
                Err(violation) => (violation.clone(), Verdict::Inconsistent),
            };
            Finding::plain(variant.0, variant.1, measured, verdict)
        };
        self.skip_lists.iter().map(finding).collect()
    }
}
