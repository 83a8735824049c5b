//! One run: an algorithm, driven through a scenario and measured.

mod aimed;
mod checker;
mod contender;
mod experiment;
mod input;
mod label;
mod levels;
mod lookahead;
mod meter;
pub(crate) mod pool;
mod predictions;
mod result;
mod scenario;
mod setting;
mod settings;
mod summary;
mod summing_up;

use std::{num::NonZeroU64, time::Instant};

use checker::Checker;
pub(crate) use contender::Contender;
pub use contender::algorithm_named;
pub use experiment::Experiment;
use indicatif::ProgressBar;
pub(crate) use input::Input;
pub(crate) use label::Label;
pub(crate) use levels::upper_levels;
use lookahead::Lookahead;
use meter::Meter;
use oll_core::internal::{Future, Keep, Options, Recipe, Resizable, Terms};
use predictions::Foresight;
pub(crate) use result::{Combine, Digits, Field, Ranking, Shape};
pub(crate) use scenario::{DEFAULT_CAPACITY, Scenario};
pub(crate) use setting::{Form, Identity, Setting};
pub(crate) use settings::{Engine, RunSettings, SETTINGS};
pub(crate) use summary::RESULTS;
pub use summary::Summary;

use crate::{
    Cost, Placement, Report, Result, Setup, SlotArray, Update,
    system::{memory, signals},
};

/// The progress bar hears of so many updates at a time.
const PROGRESS_STRIDE: u64 = 512;

/// One update, carried out.
pub(crate) struct Step {
    /// From 1.
    pub number: u64,
    pub update: Update,
    /// The keys after it.
    pub len: usize,
    pub cost: Cost,
    pub report: Report,
}

/// Something that watches a run, such as a trace file.
pub(crate) trait Observer {
    /// Whether it reads the moves. They are empty if not.
    fn wants_moves(&self) -> bool {
        false
    }

    fn prefilled(&mut self, _array: &SlotArray, _moves: &[Placement]) -> Result<()> {
        Ok(())
    }

    /// The update is valid, and is about to be carried out.
    fn approaching(&mut self, _update: Update, _array: &SlotArray) {}

    fn stepped(&mut self, _step: &Step, _list: &Resizable) -> Result<()> {
        Ok(())
    }

    /// The step after which it has seen enough. The run then ends as if it were interrupted.
    fn last_step(&self) -> u64 {
        u64::MAX
    }

    fn ended(&mut self, _list: &Resizable) {}
}

impl Observer for () {}

/// One run, as flags, files, `Experiment` and Python all describe it.
#[derive(Clone)]
pub(crate) struct Spec {
    pub contender: Contender,
    pub input: Input,
    pub settings: RunSettings,
}

/// A run that has been checked, and can start.
pub(crate) struct Run {
    pub contender: Contender,
    pub scenario: Scenario,
    /// With the contender's own.
    pub settings: RunSettings,
    recipe: Recipe,
    pub setup: Setup,
}

impl Run {
    pub(crate) fn new(spec: Spec) -> Result<Self> {
        Self::instrumented(spec, |_| {})
    }

    /// `instrument` may have a skip list record more than a summary needs.
    pub(crate) fn instrumented(spec: Spec, instrument: impl FnOnce(&mut Options)) -> Result<Self> {
        let Spec { mut contender, input, settings } = spec;
        let scenario = Scenario::new(input, &settings)?;
        contender.share_settings(&settings)?;
        contender.ensure_suits(&scenario.input)?;
        let settings = contender.own.or(&settings);
        let mut options = Options::new()?;
        options.is_reference = settings.engine() == Engine::Reference;
        options.by_level = settings.by_level();
        instrument(&mut options);
        let recipe = contender.recipe(&settings, scenario.sizes.capacity, options);
        let setup = recipe.setup(scenario.sizes.capacity)?;
        Ok(Self { contender, scenario, settings, recipe, setup })
    }

    fn foresight(&self) -> Option<Foresight> {
        let is_trained = self.contender.learns() && self.scenario.input.trained().is_some();
        self.contender
            .own
            .prediction_error
            .map(|error| Foresight::Error(error.0))
            .or(is_trained.then_some(Foresight::Training))
    }

    fn sees_future(&self) -> bool {
        self.foresight().is_some() || self.contender.algorithm.takes_values()
    }

    fn future(&self) -> Result<Future> {
        let predicted = self.foresight().map(|foresight| foresight.predictions(&self.scenario)).transpose()?;
        let (ranks, peak) = predicted.unwrap_or_default();
        let values =
            self.contender.algorithm.takes_values().then(|| predictions::values(&self.scenario)).transpose()?;
        Ok(Future { values: values.unwrap_or_default(), ranks, peak })
    }

    /// As in `learned trained`.
    pub(crate) fn label(&self) -> Label {
        self.contender.label().trained_if(self.foresight() == Some(Foresight::Training))
    }

    /// The size of the blocks that it counts, if it does.
    pub(crate) fn block(&self) -> Option<NonZeroU64> {
        self.settings.block.and_then(|size| NonZeroU64::new(size.0))
    }

    fn keep(&self, with_moves: bool) -> Keep {
        let input = &self.scenario.input;
        if with_moves || input.wants_moves() {
            Keep::Moves
        } else if self.settings.check() || input.text_after(self.scenario.sizes.updates).is_some() {
            Keep::Keys
        } else {
            Keep::Counts
        }
    }

    /// An upper estimate of the bytes that it needs.
    pub(crate) fn memory(&self, with_moves: bool) -> u64 {
        let checker = if self.settings.check() { Checker::BYTES_PER_KEY } else { 0 };
        let sizes = self.scenario.sizes;
        let keys = (sizes.prefill as u64 + sizes.updates).min(sizes.capacity as u64);
        let aim = if let Input::Aimed(aimed) = &self.scenario.input { self.scenario.aim(aimed).ok() } else { None };
        let target = aim.map_or(0, |aim| aim.memory(keys as usize));
        let predicted = if self.sees_future() { sizes.prefill as u64 + sizes.updates } else { 0 };
        self.recipe.memory(keys as usize, self.keep(with_moves))
            + target
            + checker * keys
            + predictions::BYTES_PER_UPDATE * predicted
    }

    pub(crate) fn task(&self) -> String {
        format!("{} at n = {}", self.contender.algorithm.name(), self.setup.capacity())
    }

    pub(crate) fn ensure_memory(&self, with_moves: bool) -> Result<()> {
        memory::ensure(self.memory(with_moves), &self.task())
    }

    /// Runs to the end, or until a signal comes; the summary then says so.
    pub(crate) fn execute(&self, observer: &mut impl Observer, progress: &ProgressBar) -> Result<Summary> {
        let future = self.future()?;
        let started = Instant::now();
        let sizes = self.scenario.sizes;
        let terms = Terms { future, block: self.block(), ..Terms::keeping(self.keep(observer.wants_moves())) };
        let mut list = Resizable::new(self.recipe.clone(), sizes.prefill, terms)
            .map_err(|error| error.at(self.contender.algorithm.name()))?;
        let cap = self.contender.algorithm.write_cap(&self.setup);
        let mut checker = self.settings.check().then(|| Checker::new(&mut list, cap)).transpose()?;
        observer.prefilled(list.array(), list.moves())?;

        let mut updates = Lookahead::new(&self.scenario)?;
        let mut meter = Meter::new();
        let mut number = 0;
        let last_step = sizes.updates.min(observer.last_step());
        while number < last_step && !signals::received() {
            number += 1;
            let update = updates.next(&mut list)?;
            let at_step =
                |error: crate::Error| error.at(format_args!("{}: step {number}", self.contender.algorithm.name()));
            observer.approaching(update, list.array());
            let (cost, report) = match list.apply(update) {
                Err(crate::Error::Interrupted) => {
                    number -= 1;
                    break;
                }
                outcome => outcome.map_err(at_step)?,
            };
            let step = Step { number, update, len: list.array().len(), cost, report };
            meter.record(&step).map_err(at_step)?;
            if let Some(checker) = &mut checker {
                checker.follow(&step, &mut list, number == last_step).map_err(at_step)?;
            }
            observer.stepped(&step, &list)?;
            if number % PROGRESS_STRIDE == 0 {
                progress.inc(PROGRESS_STRIDE);
            }
        }
        progress.inc(number % PROGRESS_STRIDE);

        let text = self.scenario.input.text_after(number);
        text.map(|text| text.verify(list.array())).transpose()?;
        let mut summary = Summary::new(self, &meter, &list);
        observer.ended(&list);
        summary.content_verified = text.map(|_| true);
        summary.interrupted = number < sizes.updates;
        summary.seconds = started.elapsed().as_micros() as f64 / 1e6;
        Ok(summary)
    }
}
