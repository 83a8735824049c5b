//! The runs behind the claims. One that several claims ask for is made once.

use std::collections::{BTreeMap, BTreeSet};

use oll_core::internal::Resizable;

use super::Scope;
use crate::{
    Error, Registry, Result, Slack, Summary,
    config::Count,
    output::{console, stats::Point},
    run::{Contender, Input, Observer, Run, RunSettings, Spec, Step, pool::Pool},
};

/// What a run records beyond a plain summary.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Instrument {
    None,
    Check,
    ParentKeys,
    ByLevel,
}

/// A run, but for its seed.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Trial {
    /// With its parameters.
    pub algorithm: String,
    pub workload: String,
    pub n: u64,
    pub epsilon: &'static str,
    pub instrument: Instrument,
    pub seeds: u64,
}

/// What one run shows.
pub(super) struct Measures {
    pub summary: Summary,
    /// The mean of the keys in the parent's range × the least slack so far.
    pub parent_keys_times_eta: Option<f64>,
    /// The splits by rounds over those of whole phases, below the root and at it.
    pub excess: Option<f64>,
    pub root_excess: Option<f64>,
}

pub(super) type Measure = fn(&Measures) -> Option<f64>;

/// Watches what a summary does not hold.
#[derive(Default)]
struct Probe {
    eta: Option<Slack>,
    parent_sum: Option<f64>,
    excess: Option<f64>,
    root_excess: Option<f64>,
}

impl Observer for Probe {
    fn updated(&mut self, step: &Step, list: &Resizable) -> Result<()> {
        let Some(slacks) = step.report.slacks() else { return Ok(()) };
        let eta = *self.eta.insert(slacks.min.min(self.eta.unwrap_or(Slack::NONE)));
        if let Some(keys) = list.labeler().parent_keys() {
            *self.parent_sum.get_or_insert(0.0) += f64::from(keys) * eta.value().unwrap_or(0.0);
        }
        Ok(())
    }

    fn ended(&mut self, list: &Resizable) {
        self.excess = list.labeler().phases().and_then(|phases| phases.excess());
        self.root_excess = list.labeler().phases().and_then(|phases| phases.root_excess());
    }
}

impl Trial {
    fn run(&self, seed: u64, scope: &Scope, registry: &Registry) -> Result<Run> {
        let mut contender = Contender::of(&self.algorithm.parse()?, registry)?;
        if contender.algorithm.name() == "skiplist" {
            scope.params.iter().try_for_each(|(name, &value)| contender.share_param(name, value))?;
        }
        let settings = RunSettings {
            n: Some(Count(self.n)),
            seed: Some(Count(seed)),
            epsilon: Some(self.epsilon.parse()?),
            check: Some(self.instrument == Instrument::Check),
            by_level: Some(self.instrument == Instrument::ByLevel),
            ..RunSettings::default()
        };
        let input = Input::named(self.workload.as_ref(), registry)?;
        let is_probed = self.instrument == Instrument::ParentKeys;
        Run::instrumented(Spec { contender, input, settings }, |options| options.probe = is_probed)
    }
}

/// By seed, from 1. A checked run that broke an invariant has the message instead of its measures.
pub(super) struct Lab<'a>(BTreeMap<&'a Trial, Vec<Result<Measures, String>>>);

impl<'a> Lab<'a> {
    pub(super) fn run(
        trials: BTreeSet<&'a Trial>,
        scope: &Scope,
        registry: &Registry,
        jobs: Option<u64>,
    ) -> Result<Self> {
        let pool = Pool::new(jobs, trials.iter().map(|trial| trial.seeds as usize).sum())?;
        let seeded = trials.iter().flat_map(|trial| (1..=trial.seeds).map(|seed| trial.run(seed, scope, registry)));
        let runs = seeded.collect::<Result<Vec<_>>>()?;
        let progress = console::progress_bar(0);
        let outcomes = pool.map(&runs, &progress, |run| {
            let mut probe = Probe::default();
            let summary = match pool.execute(run, &mut probe, &progress) {
                Err(Error::Fault(message)) if run.settings.check() => return Ok(Err(message)),
                outcome => outcome?,
            };
            let Probe { parent_sum, excess, root_excess, .. } = probe;
            let parent_keys_times_eta = parent_sum.map(|sum| sum / summary.updates as f64);
            Ok(Ok(Measures { summary, parent_keys_times_eta, excess, root_excess }))
        })?;
        let mut outcomes = outcomes.into_iter();
        Ok(Self(
            trials.into_iter().map(|trial| (trial, outcomes.by_ref().take(trial.seeds as usize).collect())).collect(),
        ))
    }

    pub(super) fn outcomes(&self, trial: &'a Trial) -> &[Result<Measures, String>] {
        &self.0[trial]
    }

    /// A measure by x, from the seeds that have it.
    pub(super) fn points(&self, series: &'a [(f64, Trial)], measure: Measure) -> Vec<Point> {
        let point = |(x, trial): &'a (f64, Trial)| {
            let outcomes = (1..).zip(self.outcomes(trial));
            let sample: Vec<_> =
                outcomes.filter_map(|(seed, outcome)| Some((seed, measure(outcome.as_ref().ok()?)?))).collect();
            // A point with far fewer seeds than the rest would take the degrees of freedom of the whole fit with it.
            (2 * sample.len() as u64 > trial.seeds).then_some(Point { x: *x, sample })
        };
        series.iter().filter_map(point).collect()
    }
}
