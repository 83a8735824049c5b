//! One run: an algorithm, driven through a scenario and measured.

mod checker;
mod lookahead;
mod meter;
pub(crate) mod pool;
mod scenario;
mod summary;

use std::time::Instant;

use checker::Checker;
use indicatif::ProgressBar;
use lookahead::Lookahead;
use meter::Meter;
pub(crate) use scenario::{DEFAULT_CAPACITY, Input, Request, Scenario};
pub use summary::Summary;

use crate::{
    Descriptor, Placement, Report, Result, Setup, SlotArray, Update,
    algorithm::{Options, Values},
    array::Cost,
    config::Epsilon,
    labeler::Labeler,
    memory, signals,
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

    fn stepped(&mut self, _step: &Step, _array: &SlotArray, _moves: &[Placement]) -> Result<()> {
        Ok(())
    }
}

impl Observer for () {}

/// An algorithm with the parameters that the user gave it.
#[derive(Clone)]
pub(crate) struct Contender {
    pub algorithm: Descriptor,
    /// Only those that differ from their defaults.
    pub params: Values,
}

impl Contender {
    pub(crate) fn new(algorithm: &Descriptor, mut params: Values) -> Result<Self> {
        algorithm.admit(&params)?;
        params.retain(|name, value| {
            algorithm.find_parameter(name).is_some_and(|parameter| !parameter.is_default(*value))
        });
        Ok(Self { algorithm: algorithm.clone(), params })
    }

    /// As in `skiplist kappa=16`.
    pub(crate) fn label(&self) -> String {
        self.params
            .iter()
            .fold(self.algorithm.name.to_owned(), |label, (name, value)| format!("{label} {name}={value}"))
    }
}

/// Everything about a run, checked.
pub(crate) struct Run {
    pub contender: Contender,
    pub scenario: Scenario,
    pub setup: Setup,
    pub check: bool,
}

impl Run {
    pub(crate) fn new(
        contender: Contender,
        scenario: Scenario,
        epsilon: Epsilon,
        options: Options,
        check: bool,
    ) -> Result<Self> {
        let setup = Setup::new(
            &contender.algorithm,
            &contender.params,
            scenario.sizes.capacity,
            epsilon,
            scenario.seed,
            options,
        )?;
        Ok(Self { contender, scenario, setup, check })
    }

    /// An upper estimate of the bytes that it needs.
    pub(crate) fn memory(&self, with_moves: bool) -> u64 {
        let checker = if self.check { Checker::BYTES_PER_KEY } else { 0 };
        let sizes = self.scenario.sizes;
        let keys = (sizes.prefill as u64 + sizes.updates).min(sizes.capacity as u64);
        Labeler::memory(&self.contender.algorithm, &self.setup, keys, with_moves) + checker * keys
    }

    pub(crate) fn task(&self) -> String {
        format!("{} at n = {}", self.contender.algorithm.name, self.setup.capacity())
    }

    pub(crate) fn ensure_memory(&self, with_moves: bool) -> Result<()> {
        memory::ensure(self.memory(with_moves), &self.task())
    }

    /// Runs to the end, or until a signal comes; the summary then says so.
    pub(crate) fn execute(&self, observer: &mut impl Observer, progress: &ProgressBar) -> Result<Summary> {
        let (started, sizes) = (Instant::now(), self.scenario.sizes);
        let mut list = Labeler::new(&self.contender.algorithm, &self.setup, sizes.prefill, observer.wants_moves())?;
        let mut checker = self.check.then(|| Checker::new(&list)).transpose()?;
        observer.prefilled(list.array(), list.moves())?;

        let (mut updates, mut meter, mut number) = (Lookahead::new(&self.scenario)?, Meter::new(), 0);
        while number < sizes.updates && !signals::received() {
            number += 1;
            let update = updates.next(&list)?;
            let at_step =
                |error: crate::Error| error.at(format_args!("{}: step {number}", self.contender.algorithm.name));
            let (cost, report) = list.apply(update).map_err(at_step)?;
            let step = Step { number, update, len: list.array().len(), cost, report };
            meter.record(&step).map_err(at_step)?;
            if let Some(checker) = &mut checker {
                checker.follow(&step, &list, number == sizes.updates).map_err(at_step)?;
            }
            observer.stepped(&step, list.array(), list.moves())?;
            if number % PROGRESS_STRIDE == 0 {
                progress.inc(PROGRESS_STRIDE);
            }
        }
        progress.inc(number % PROGRESS_STRIDE);

        let text = self.scenario.input.text_after(number);
        text.map(|text| text.verify(list.array())).transpose()?;
        let mut summary = Summary::new(self, &meter, list.array().len());
        (summary.content_verified, summary.interrupted) = (text.map(|_| true), number < sizes.updates);
        summary.seconds = started.elapsed().as_micros() as f64 / 1e6;
        Ok(summary)
    }
}
