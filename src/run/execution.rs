//! The loop of a run: each update is drawn, carried out, counted, checked and shown.

use std::{sync::Arc, time::Instant};

use indicatif::ProgressBar;
use oll_core::internal::{Resizable, Terms};

use super::{
    Observer, Run, Step, Summary, batches::Batches, checker::Checker, lookahead::Lookahead, memory_watch::MemoryWatch,
    meter::Meter,
};
use crate::{
    Cost, Error, Result, Setup, Update,
    message::bad_input,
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
    /// The updates that a program is to get as one batch.
    unanswered: Vec<Update>,
    watch: Option<MemoryWatch<'a>>,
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
        let needs_watch = MemoryWatch::is_needed(self, observer.wants_moves());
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
        if self.sends_batches() && self.grows() && !list.labeler().sizes_itself() {
            return Err(bad_input!(
                "{} does not size itself, so --program-batches does not go with --growth, which would start it again \
                 within a batch",
                self.contender.algorithm.name()
            ));
        }
        let watch = needs_watch.then(|| MemoryWatch::start(self, observer.wants_moves(), &mut list)).flatten();
        let checker = self.settings.check().then(|| Checker::new(&mut list)).transpose()?;
        observer.prefilled(list.array(), list.moves())?;
        let batches = self.batch().map(|size| Batches::new(size, self.block(), observer.wants_moves(), list.moves()));
        let meter = Meter::new(list.array());

        let mut execution =
            Execution { run: self, list, meter, checker, batches, unanswered: Vec::new(), watch, observer };
        let shortage = match execution.go(progress) {
            Ok(()) | Err(Error::Interrupted) => None,
            Err(shortage @ Error::OutOfMemory(_)) => Some(shortage),
            Err(error) => return Err(error),
        };
        if execution.unanswered.is_empty() {
            execution.close_batch()?;
        }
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
        let scenario = &self.run.scenario;
        let hands_over = self.run.hands_over_batches();
        let mut updates = Lookahead::new(scenario)?;
        let wanted = scenario.sizes.updates.min(self.observer.last_step());
        let last_step = scenario.sizes.updates.min(wanted.next_multiple_of(self.run.batch().unwrap_or(1)));
        for number in (1..=last_step).take_while(|_| !signals::received()) {
            let update = updates.next(&mut self.list)?;
            if hands_over {
                self.hand_over(update, number, number == last_step)?;
            } else {
                let touched = self.carry_out(update, number, number == last_step)?;
                if let Some(watch) = self.watch.as_mut().filter(|_| number < last_step) {
                    watch.follow(touched, self.list.array().len())?;
                }
            }
            if number % PROGRESS_STRIDE == 0 {
                progress.inc(PROGRESS_STRIDE);
            }
        }
        Ok(())
    }

    /// Returns how many keys it has touched.
    #[inline]
    fn carry_out(&mut self, update: Update, number: u64, is_last: bool) -> Result<u64> {
        let at_step = |error: Error| error.at(format_args!("{}: step {number}", self.run.contender.algorithm.name()));
        let list = &mut self.list;
        self.observer.approaching(update, list.array());
        let deleted = self.batches.as_ref().and_then(|batches| batches.approach(update, list));
        let (cost, report) = list.apply(update).map_err(at_step)?;
        if let Some(checker) = &mut self.checker {
            checker.note(update);
            checker.follow(cost, list, is_last).map_err(at_step)?;
        }
        let (len, slots) = (list.array().len(), list.array().slots());
        let step = Step { number, update: Some(update), updates: 1, len, slots, cost, report, moves: list.moves() };
        self.meter.count(update, len, report.slacks());
        self.meter.count_slots(slots, 1);
        self.observer.updated(&step, list)?;
        let Some(batches) = &mut self.batches else {
            self.meter.charge(&step).map_err(at_step)?;
            return self.observer.stepped(&step, list).map(|()| cost.touched);
        };
        let is_full = batches.add(deleted);
        batches.record(step.moves, cost, report.slacks());
        if is_full {
            self.close_batch()?;
        }
        Ok(cost.touched)
    }

    /// To a program that takes whole batches. Nothing is counted until it has answered, so a signal leaves no half.
    fn hand_over(&mut self, update: Update, number: u64, is_last: bool) -> Result<()> {
        let name = self.run.contender.algorithm.name();
        let batches = self.batches.as_mut().expect("the run has batches");
        let is_full = batches.add(batches.approach(update, &self.list));
        let first = number + 1 - batches.updates();
        let at_steps = |error: Error| error.at(format_args!("{name}: the batch from step {first} to step {number}"));
        self.list.defer(update).map_err(at_steps)?;
        memory::grow(&mut self.unanswered, 1)?;
        self.unanswered.push(update);
        if !is_full && !is_last {
            return Ok(());
        }

        let cost = self.list.settle().map_err(at_steps)?;
        batches.record(self.list.moves(), cost, None);
        self.meter.count_slots(self.list.array().slots(), batches.updates());
        for update in self.unanswered.drain(..) {
            self.meter.count(update, update.op.applied_to(self.meter.len), None);
            self.checker.iter_mut().for_each(|checker| checker.note(update));
        }
        let cost = self.close_batch()?;
        let checker = self.checker.as_mut();
        checker.map_or(Ok(()), |checker| checker.follow(cost, &mut self.list, is_last).map_err(at_steps))
    }

    /// Returns what it has cost.
    fn close_batch(&mut self) -> Result<Cost> {
        let closed = self.batches.as_mut().and_then(|batches| batches.close(self.meter.updates, &self.list));
        let Some(step) = closed else { return Ok(Cost::default()) };
        self.meter.charge(&step)?;
        self.observer.stepped(&step, &self.list).map(|()| step.cost)
    }
}
