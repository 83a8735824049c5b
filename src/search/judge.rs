//! Scores programs by running them, and keeps count of the runs.

use std::{fmt, sync::Arc};

use indicatif::ProgressBar;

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

/// What a search makes as large as it can.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Goal {
    /// The writes per update
    Mean,
    /// The writes of the worst update
    Worst,
    /// The writes per update, over those of --against
    Ratio,
    /// The percent of its relative slack that a skip list loses per level
    Loss,
}

pub(crate) struct Target {
    pub contender: Contender,
    /// With one, a score is a ratio.
    pub rival: Option<Contender>,
    pub goal: Goal,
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
        let figure = |summary: &Summary| match self.goal {
            Goal::Worst => summary.max_writes as f64,
            Goal::Loss => summary.level_loss().unwrap_or(0.0).max(0.0),
            Goal::Mean | Goal::Ratio => summary.writes_per_update,
        };
        Figures { own: figure(&summaries[0]), rival: summaries.get(1).map(figure) }
    }
}

/// What one trial measured.
#[derive(Clone, Copy)]
pub(super) struct Figures {
    own: f64,
    rival: Option<f64>,
}

/// The score of one workload over some seeds: the mean, or with a rival the ratio of the means.
pub(super) fn estimate(seeds: &[Figures]) -> Estimate {
    let own = Estimate::mean_of(&seeds.iter().map(|figures| figures.own).collect::<Vec<_>>());
    let pairs: Vec<(f64, f64)> = seeds.iter().filter_map(|figures| Some((figures.own, figures.rival?))).collect();
    if pairs.is_empty() {
        return own;
    }
    let is_idle = pairs.iter().map(|(_, rival)| rival).sum::<f64>() < LEAST_RIVAL_WRITES * pairs.len() as f64;
    Estimate::ratio_of(&pairs).filter(|_| !is_idle).unwrap_or(own.scaled(1.0 / LEAST_RIVAL_WRITES))
}

/// As in `the writes per update of hindsight over those of pma`.
impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let figure = match self.goal {
            Goal::Worst if self.contender.label().is_batched() => "writes in the worst batch",
            Goal::Worst => "writes in the worst update",
            Goal::Loss => "percent of slack lost per level",
            Goal::Mean | Goal::Ratio => "writes per update",
        };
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

/// Why a search ended early.
pub(super) struct Stopped {
    pub cause: Error,
    /// The program on which an algorithm failed.
    pub program: Option<Box<Program>>,
}

impl From<Error> for Stopped {
    fn from(cause: Error) -> Self {
        Self { cause, program: None }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct RunCounts {
    pub searching: u64,
    pub confirming: u64,
}

pub(super) struct Judge<'a> {
    pub target: &'a Target,
    pool: &'a Pool,
    budget: u64,
    runs: RunCounts,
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
    pub(super) fn scores(&mut self, trials: &[Trial]) -> Result<Vec<f64>, Stopped> {
        Ok(self.figures(trials)?.into_iter().map(|figures| estimate(&[figures]).value).collect())
    }

    /// In the order of the trials, however many threads there are.
    pub(super) fn figures(&mut self, trials: &[Trial]) -> Result<Vec<Figures>, Stopped> {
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

        let per_trial = self.runs_per_trial() as usize;
        let mut summaries = Vec::new();
        for (index, outcome) in outcomes.into_iter().enumerate() {
            summaries.push(outcome.map_err(|cause| failure(cause, &trials[index / per_trial]))?);
        }
        Ok(summaries.chunks(per_trial).map(|summaries| self.target.figures(summaries)).collect())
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

    pub(super) fn finish(self) -> RunCounts {
        self.progress.finish_and_clear();
        self.runs
    }
}

/// A workload that breaks an algorithm is the worst of all, so it is kept.
fn failure(cause: Error, trial: &Trial) -> Stopped {
    match cause {
        Error::Fault(_) => Stopped {
            cause: cause.at(format_args!("n = {}, seed {}", trial.capacity, trial.seed)),
            program: Some(Box::new(trial.program.clone())),
        },
        _ => cause.into(),
    }
}
