//! The loop of a run: each update is drawn, carried out, counted, checked and shown.

use std::{sync::Arc, time::Instant};

use indicatif::ProgressBar;
use oll_core::internal::{Resizable, Terms};

use super::{Observer, Run, Step, Summary, batches::Batches, checker::Checker, lookahead::Lookahead, meter::Meter};
use crate::{
    Error, Result, Setup,
    system::{memory, signals},
};

/// The progress bar hears of so many updates at a time.
const PROGRESS_STRIDE: u64 = 512;

/// A run that has got as far as it can.
pub(crate) struct Ended {
    pub summary: Summary,
    /// If it ran out of memory on the way. Its summary is then that of an interrupted run.
    pub shortage: Option<Error>,
}

struct Execution<'a, O> {
    run: &'a Run,
    list: Resizable,
    meter: Meter,
    checker: Option<Checker>,
    batches: Option<Batches>,
    observer: &'a mut O,
}

impl Run {
    /// Runs to the end, or until a signal comes; the summary then says so.
    pub(crate) fn execute(&self, observer: &mut impl Observer, progress: &ProgressBar) -> Result<Summary> {
        let Ended { summary, shortage } = self.execute_while_it_fits(observer, progress)?;
        shortage.map_or(Ok(summary), Err)
    }

    pub(crate) fn execute_while_it_fits(&self, observer: &mut impl Observer, progress: &ProgressBar) -> Result<Ended> {
        let future = self.future()?;
        let started = Instant::now();
        let sizes = self.scenario.sizes;
        let mut terms = Terms { future, ..Terms::keeping(self.keep(observer.wants_moves())) };
        // A batch's blocks are counted from its net moves.
        terms.block = self.block().filter(|_| self.batch().is_none());
        if self.grows() {
            let name = self.contender.algorithm.name();
            let beside = self.bytes_per_key_beside();
            terms.admit = Some(Arc::new(move |setup: &Setup, bytes| {
                let capacity = setup.capacity();
                memory::ensure(bytes + beside * capacity as u64, &format!("{name} at a capacity of {capacity}"))
            }));
        }
        let mut list = Resizable::new(self.recipe.clone(), sizes.prefill, terms)
            .map_err(|error| error.at(self.contender.algorithm.name()))?;
        let checker = self.settings.check().then(|| Checker::new(&mut list)).transpose()?;
        observer.prefilled(list.array(), list.moves())?;
        let batches = self.batch().map(|size| Batches::new(size, self.block(), observer.wants_moves(), list.moves()));
        let meter = Meter::new(list.array().slots());

        let mut execution = Execution { run: self, list, meter, checker, batches, observer };
        let shortage = match execution.go(progress) {
            Ok(()) | Err(Error::Interrupted) => None,
            Err(shortage @ Error::OutOfMemory(_)) => Some(shortage),
            Err(error) => return Err(error),
        };
        execution.close_batch()?;
        let Execution { list, meter, observer, .. } = execution;
        progress.inc(meter.updates % PROGRESS_STRIDE);

        let text = self.scenario.input.text_after(meter.updates);
        text.map(|text| text.verify(list.array())).transpose()?;
        let mut summary = Summary::new(self, &meter, &list);
        observer.ended(&list);
        summary.content_verified = text.map(|_| true);
        summary.interrupted = meter.updates < sizes.updates;
        summary.seconds = started.elapsed().as_micros() as f64 / 1e6;
        Ok(Ended { summary, shortage })
    }
}

impl<O: Observer> Execution<'_, O> {
    fn go(&mut self, progress: &ProgressBar) -> Result<()> {
        let Run { scenario, contender, .. } = self.run;
        let mut updates = Lookahead::new(scenario)?;
        let wanted = scenario.sizes.updates.min(self.observer.last_step());
        let last_step = scenario.sizes.updates.min(wanted.next_multiple_of(self.run.batch().unwrap_or(1)));
        for number in (1..=last_step).take_while(|_| !signals::received()) {
            let at_step = |error: Error| error.at(format_args!("{}: step {number}", contender.algorithm.name()));
            let list = &mut self.list;
            let update = updates.next(list)?;
            self.observer.approaching(update, list.array());
            let deleted = self.batches.as_ref().and_then(|batches| batches.approach(update, list));
            let (cost, report) = list.apply(update).map_err(at_step)?;
            if let Some(checker) = &mut self.checker {
                checker.follow(update, cost, list, number == last_step).map_err(at_step)?;
            }
            let (len, slots) = (list.array().len(), list.array().slots());
            let step = Step { number, update: Some(update), updates: 1, len, slots, cost, report, moves: list.moves() };
            self.meter.count(update, len, slots, report.slacks());
            self.observer.updated(&step, list)?;
            match &mut self.batches {
                None => {
                    self.meter.charge(&step).map_err(at_step)?;
                    self.observer.stepped(&step, list)?;
                }
                Some(batches) => {
                    if batches.add(&step, deleted) {
                        self.close_batch()?;
                    }
                }
            }
            if number % PROGRESS_STRIDE == 0 {
                progress.inc(PROGRESS_STRIDE);
            }
        }
        Ok(())
    }

    fn close_batch(&mut self) -> Result<()> {
        let closed = self.batches.as_mut().and_then(|batches| batches.close(self.meter.updates, &self.list));
        let Some(step) = closed else { return Ok(()) };
        self.meter.charge(&step)?;
        self.observer.stepped(&step, &self.list)
    }
}
