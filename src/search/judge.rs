//! Scores programs by running them, and keeps count of the runs.

use std::{fmt, sync::Arc};

use indicatif::ProgressBar;

use super::Goal;
use crate::{
    Error, Result, Summary,
    config::Count,
    output::{console, stats::Estimate},
    run::{Contender, Input, Run, RunSettings, Spec, pool::Pool},
    system::notes,
    workload::{Program, Workload},
};

/// A rival that writes less per update than this is all but idle, and a ratio to it would say nothing.
const LEAST_RIVAL_WRITES: f64 = 1.0 / 8.0;
/// The search's own seeds start this far from `--seed`, and so are none of those that the report uses.
const SEARCH_SEEDS: u64 = 1 << 40;
/// Where there is no terminal, progress is a line after each of so many parts of the budget.
const PROGRESS_LINES: u64 = 10;

pub(crate) struct Target {
    pub contender: Contender,
    /// With one, a score is a ratio.
    pub rival: Option<Contender>,
    pub goal: Goal,
    /// Whether no workload may have a delete.
    pub is_inserts_only: bool,
    /// Whether it goes on after an algorithm has failed.
    pub keeps_going: bool,
    /// With an N.
    pub settings: RunSettings,
}

impl Target {
    pub(super) fn capacity(&self) -> usize {
        self.settings.capacity().expect("a search has an n")
    }

    pub(super) fn contenders(&self) -> impl Iterator<Item = &Contender> {
        [&self.contender].into_iter().chain(&self.rival)
    }

    /// One for each contender.
    pub(super) fn runs(&self, trial: &Trial) -> Result<Vec<Run>> {
        let input = Input::Workload(Arc::new(Workload::of(trial.program.clone())));
        let settings = RunSettings {
            n: Some(Count(trial.capacity as u64)),
            seed: Some(Count(trial.seed)),
            ..self.settings.clone()
        };
        let spec = |contender: &Contender| Spec {
            contender: contender.clone(),
            input: input.clone(),
            settings: settings.clone(),
        };
        self.contenders().map(spec).map(Run::new).collect()
    }

    fn figures(&self, summaries: &[Summary]) -> Figures {
        Figures { own: self.goal.of(&summaries[0]), rival: summaries.get(1).map(|rival| self.goal.of(rival)) }
    }
}

/// What one trial measured.
#[derive(Clone, Copy)]
pub(super) struct Figures {
    own: f64,
    rival: Option<f64>,
}

/// The score of one workload over some seeds: the mean, or with a rival the ratio of the means. `None` if any failed.
pub(super) fn estimate(seeds: &[Option<Figures>]) -> Option<Estimate> {
    let seeds: Vec<Figures> = seeds.iter().copied().collect::<Option<_>>()?;
    let own = Estimate::mean_of(&seeds.iter().map(|figures| figures.own).collect::<Vec<_>>());
    let pairs: Vec<(f64, f64)> = seeds.iter().filter_map(|figures| Some((figures.own, figures.rival?))).collect();
    if pairs.is_empty() {
        return Some(own);
    }
    let is_idle = pairs.iter().map(|(_, rival)| rival).sum::<f64>() < LEAST_RIVAL_WRITES * pairs.len() as f64;
    Estimate::ratio_of(&pairs).filter(|_| !is_idle).or(Some(own.scaled(1.0 / LEAST_RIVAL_WRITES)))
}

/// As a search goes by it. A workload that has failed cannot be measured, so it must not win.
pub(super) fn score(seeds: &[Option<Figures>]) -> f64 {
    estimate(seeds).map_or(0.0, |estimate| estimate.value)
}

/// As in `the writes per update of hindsight over those of pma`.
impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let figure = self.goal.words(self.contender.label().is_batched());
        write!(formatter, "the {figure} of {}", self.contender.label())?;
        self.rival.iter().try_for_each(|rival| write!(formatter, ", over those of {}", rival.label()))
    }
}

/// One score to be measured.
pub(super) struct Trial<'a> {
    pub program: &'a Program,
    pub capacity: usize,
    pub seed: u64,
}

/// The trials on which an algorithm has failed.
pub(super) struct Failures {
    pub count: u64,
    /// Of the first, with its N and seed.
    pub cause: String,
    pub program: Program,
}

#[derive(Clone, Copy, Default)]
pub(super) struct RunCounts {
    pub searching: u64,
    pub confirming: u64,
    /// Whether any trial has had its figures.
    pub has_success: bool,
}

pub(super) struct Judge<'a> {
    pub target: &'a Target,
    pool: &'a Pool,
    budget: u64,
    runs: RunCounts,
    failures: Option<Failures>,
    is_confirming: bool,
    seeds_drawn: u64,
    progress: ProgressBar,
    lines_shown: u64,
}

impl<'a> Judge<'a> {
    pub(super) fn new(target: &'a Target, pool: &'a Pool, budget: u64) -> Self {
        Self {
            target,
            pool,
            budget,
            runs: RunCounts::default(),
            failures: None,
            is_confirming: false,
            seeds_drawn: 0,
            progress: console::progress_in("runs", budget),
            lines_shown: 0,
        }
    }

    /// The trials that are left before so many runs have been made.
    pub(super) fn trials_until(&self, runs: u64) -> usize {
        let left = runs.max(self.runs_per_trial()).min(self.budget).saturating_sub(self.runs.searching);
        usize::try_from(left / self.runs_per_trial()).unwrap_or(usize::MAX)
    }

    fn runs_per_trial(&self) -> u64 {
        self.target.contenders().count() as u64
    }

    /// One that no trial has had. A search thus cannot fit a workload to the coins of one seed.
    pub(super) fn new_seed(&mut self) -> u64 {
        self.seeds_drawn += 1;
        let first = self.target.settings.seed().0.wrapping_add(1).wrapping_mul(SEARCH_SEEDS);
        first.wrapping_add(self.seeds_drawn)
    }

    /// Of each trial by itself.
    pub(super) fn scores(&mut self, trials: &[Trial]) -> Result<Vec<f64>> {
        Ok(self.figures(trials)?.into_iter().map(|figures| score(&[figures])).collect())
    }

    /// In the order of the trials, however many threads there are. `None` for one on which an algorithm has failed.
    pub(super) fn figures(&mut self, trials: &[Trial]) -> Result<Vec<Option<Figures>>> {
        self.ensure_going()?;
        let mut runs = Vec::new();
        for trial in trials {
            runs.extend(self.target.runs(trial)?);
        }
        if self.is_confirming {
            self.progress.inc_length(runs.len() as u64);
        }
        let hidden = ProgressBar::hidden();
        let outcomes = self.pool.map(&runs, &hidden, |run| {
            let outcome = self.pool.execute(run, &mut (), &hidden);
            self.progress.inc(1);
            Ok(outcome)
        })?;
        *(if self.is_confirming { &mut self.runs.confirming } else { &mut self.runs.searching }) += runs.len() as u64;

        let mut outcomes = outcomes.into_iter();
        let mut figures = Vec::new();
        for trial in trials {
            let own: Vec<Result<Summary>> = outcomes.by_ref().take(self.runs_per_trial() as usize).collect();
            figures.push(match own.into_iter().collect::<Result<Vec<_>>>() {
                Ok(summaries) => Some(self.target.figures(&summaries)),
                Err(cause @ Error::Fault(_)) => self.note_failure(&cause, trial),
                Err(other) => return Err(other),
            });
        }
        self.runs.has_success |= figures.iter().any(Option::is_some);
        Ok(figures)
    }

    fn note_failure(&mut self, cause: &Error, trial: &Trial) -> Option<Figures> {
        let cause = format!("n = {}, seed {}: {cause}", trial.capacity, trial.seed);
        self.failures.get_or_insert_with(|| Failures { count: 0, cause, program: trial.program.clone() }).count += 1;
        None
    }

    /// The error that ends a search after a failure, unless it keeps going. It comes before the next trials, so those
    /// beside the failed one still count.
    pub(super) fn ensure_going(&self) -> Result<()> {
        let ending = self.failures.as_ref().filter(|_| !self.target.keeps_going);
        ending.map_or(Ok(()), |failures| Err(Error::Fault(failures.cause.clone())))
    }

    pub(super) fn show_best(&mut self, score: f64) {
        self.progress.set_message(format!(", best so far {score:.2}"));
        let parts_done = self.runs.searching.saturating_mul(PROGRESS_LINES) / self.budget;
        if parts_done > self.lines_shown && console::is_logged() {
            self.lines_shown = parts_done;
            notes::remark(format_args!("{} of {} runs, best so far {score:.2}", self.runs.searching, self.budget));
        }
    }

    /// Runs from now on measure the winner, and are outside the budget.
    pub(super) fn end_search(&mut self) {
        self.is_confirming = true;
        self.progress.set_length(self.progress.position());
        self.progress.set_message(", measuring the winner");
    }

    pub(super) fn finish(self) -> (RunCounts, Option<Failures>) {
        self.progress.finish_and_clear();
        (self.runs, self.failures)
    }
}
