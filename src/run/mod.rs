//! One run: an algorithm, driven through a scenario and measured.

mod aimed;
mod batches;
mod checker;
mod contender;
mod execution;
mod experiment;
mod input;
mod label;
mod levels;
mod lookahead;
mod memory_watch;
mod meter;
mod namesakes;
pub(crate) mod pool;
mod predictions;
mod result;
mod scenario;
mod setting;
mod settings;
mod step;
mod summary;
mod summing_up;

use std::num::NonZeroU64;

use batches::Batches;
use checker::Checker;
pub use contender::algorithm_named;
pub(crate) use contender::{Contender, parts_of_name, warn_of_unused_programs};
pub(crate) use execution::Ended;
pub use experiment::Experiment;
pub(crate) use input::Input;
pub(crate) use label::Label;
pub(crate) use levels::upper_levels;
use meter::Meter;
pub(crate) use namesakes::warn_of_namesakes;
use oll_core::internal::{Future, Keep, Labeler, Options, Recipe};
use predictions::Foresight;
pub(crate) use result::{Combine, Digits, Field, Ranking, Shape};
pub(crate) use scenario::{DEFAULT_CAPACITY, Scenario};
pub(crate) use setting::{Form, Identity, Setting};
pub(crate) use settings::{Engine, RunSettings, SETTINGS};
pub(crate) use step::{Observer, Step};
pub(crate) use summary::RESULTS;
pub use summary::Summary;

use crate::{Result, Setup, message::bad_input, system::memory};

/// Each resize lays out all keys, which comes to about G/(G − 1) for each update. Up to so many are always allowed,
/// and more only in a run that lays out at most so many keys in all, which takes about a minute.
const USUAL_RESIZE_WORK: f64 = 1100.0;
const MOST_RESIZE_WORK: f64 = 1e9;

/// A longer workload takes seconds to rehearse, so a run that cannot fit is refused before that.
const QUICKLY_REHEARSED: u64 = 10_000_000;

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
    /// At N, which under a growth the algorithm never gets.
    pub setup: Setup,
}

impl Run {
    pub(crate) fn new(spec: Spec) -> Result<Self> {
        Self::instrumented(spec, |_| {})
    }

    /// `instrument` may have a skip list record more than a summary needs.
    pub(crate) fn instrumented(spec: Spec, instrument: impl FnOnce(&mut Options)) -> Result<Self> {
        let Spec { mut contender, input, settings } = spec;
        contender.share_settings(&settings)?;
        let settings = contender.own.or(&settings);
        let scenario = Scenario::unrehearsed(input, &settings)?;
        contender.ensure_suits(&scenario.input)?;
        let mut options = Options::new()?;
        options.is_reference = settings.engine() == Engine::Reference;
        options.by_level = settings.by_level();
        options.has_batches = settings.batch.is_some();
        instrument(&mut options);
        let recipe = contender.recipe(&settings, scenario.sizes.capacity, options);
        let setup = recipe.setup(scenario.sizes.capacity)?;
        let run = Self { contender, scenario, settings, recipe, setup };
        run.ensure_it_can_end()?;
        if run.scenario.sizes.updates > QUICKLY_REHEARSED {
            run.ensure_memory(false)?;
        }
        run.scenario.rehearse().map(|()| run)
    }

    fn ensure_it_can_end(&self) -> Result<()> {
        let Some(growth) = self.contender.own.growth else { return Ok(()) };
        let sizes = self.scenario.sizes;
        let per_update = (growth.value() / (growth.value() - 1.0)).min(self.most_keys() as f64);
        if per_update > USUAL_RESIZE_WORK
            && per_update * (sizes.prefill as u64 + sizes.updates) as f64 > MOST_RESIZE_WORK
        {
            return Err(bad_input!(
                "growth {growth} is so near 1 that the run would not end: its resizes lay out about {per_update:.0} keys \
                 for each update; use 1.001 or more, or a shorter run"
            ));
        }
        Ok(())
    }

    /// The list never has more.
    fn most_keys(&self) -> usize {
        let sizes = self.scenario.sizes;
        let recorded = self.scenario.input.replay().map_or(usize::MAX, |replay| replay.content.recording.peak());
        (sizes.prefill as u64 + sizes.updates).min(sizes.capacity.min(recorded) as u64) as usize
    }

    pub(crate) fn grows(&self) -> bool {
        self.recipe.rule.grows()
    }

    /// Whether its trace has a column of slots.
    pub(crate) fn shows_slots(&self) -> bool {
        self.grows() || self.contender.algorithm.is_program()
    }

    /// The updates that are counted together, if they are several.
    pub(crate) fn batch(&self) -> Option<u64> {
        self.settings.batch.map(|size| size.0).filter(|&size| size > 1)
    }

    /// Whether its algorithm is a program that is sent batches, be it of one update each.
    fn sends_batches(&self) -> bool {
        self.contender.algorithm.takes_batches() && self.settings.batch.is_some()
    }

    /// Whether those have several, so that there are no slots after a single update.
    pub(crate) fn hands_over_batches(&self) -> bool {
        self.sends_batches() && self.batch().is_some()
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
        let has_text = input.text_after(self.scenario.sizes.updates).is_some();
        // An algorithm that is started again is told the future of the keys that are there.
        let is_told_again = self.grows() && self.sees_future();
        if with_moves || input.wants_moves() || self.batch().is_some() {
            Keep::Moves
        } else if self.settings.check() || has_text || is_told_again {
            Keep::Keys
        } else {
            Keep::Counts
        }
    }

    /// For what follows the list.
    fn bytes_per_key_beside(&self) -> u64 {
        let checker = if self.settings.check() { Checker::BYTES_PER_KEY } else { 0 };
        checker + self.batch().map_or(0, |_| Batches::BYTES_PER_KEY)
    }

    fn memory_with(&self, keys: usize, with_moves: bool) -> u64 {
        let sizes = self.scenario.sizes;
        let aim = if let Input::Aimed(aimed) = &self.scenario.input { self.scenario.aim(aimed).ok() } else { None };
        let predicted = if self.sees_future() { sizes.prefill as u64 + sizes.updates } else { 0 };
        self.recipe.memory(keys, self.keep(with_moves))
            + aim.map_or(0, |aim| aim.memory(self.most_keys()))
            + self.bytes_per_key_beside() * keys as u64
            + predictions::BYTES_PER_UPDATE * predicted
    }

    /// An upper estimate of the bytes that it needs.
    pub(crate) fn memory(&self, with_moves: bool) -> u64 {
        self.memory_with(self.most_keys(), with_moves)
    }

    fn gradual_memory(&self, keys: usize) -> u64 {
        self.recipe.gradual_memory(keys)
    }

    fn layout_bytes_per_key(&self, with_moves: bool) -> u64 {
        Labeler::layout_bytes_per_key(&self.recipe.algorithm, self.keep(with_moves))
    }

    /// Those that a list which does not grow needs with so many keys on any workload.
    fn sure_memory(&self, keys: usize, with_moves: bool) -> u64 {
        let for_layouts = self.layout_bytes_per_key(with_moves) * keys as u64;
        self.memory_with(keys, with_moves) - self.gradual_memory(keys) - for_layouts
    }

    /// Those without which it is refused. A list that grows asks for the rest at each resize, and any other is watched.
    pub(crate) fn memory_to_start(&self, with_moves: bool) -> u64 {
        let prefill = self.scenario.sizes.prefill;
        if self.grows() {
            return self.memory_with(prefill, with_moves);
        }
        let for_nodes = self.gradual_memory(prefill).min(memory_watch::BURST_BYTES_PER_KEY * prefill as u64);
        let for_the_layout = self.layout_bytes_per_key(with_moves) * prefill as u64;
        self.sure_memory(self.most_keys(), with_moves) + for_nodes + for_the_layout
    }

    pub(crate) fn task(&self) -> String {
        format!("{} at n = {}", self.contender.algorithm.name(), self.setup.capacity())
    }

    pub(crate) fn ensure_memory(&self, with_moves: bool) -> Result<()> {
        memory::ensure(self.memory_to_start(with_moves), &self.task())
    }
}
