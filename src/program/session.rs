//! One run of a program: the requests that it is sent.

use std::{io::Write, sync::Arc};

use super::{Program, answer::Slots, process::Process};
use crate::{
    Algorithm, Error, Layout, Op, Report, Setup, SlotArray, Update,
    system::{notes, signals},
};

/// An answer may take so many bytes for each key, which is twice what its two numbers can need, and so many besides.
const MOST_BYTES_PER_KEY: u64 = 44;
const MOST_BYTES_BESIDES: u64 = 4096;

pub(super) struct Session {
    program: Arc<Program>,
    setup: Setup,
    /// `None` before the start, and after a failure.
    process: Option<Process>,
    /// By key, if it takes them.
    values: Vec<u32>,
    slots: Slots,
    request: Vec<u8>,
    answer: Vec<u8>,
}

impl Session {
    pub(super) fn new(program: Arc<Program>, setup: &Setup) -> Self {
        Self {
            program,
            setup: setup.clone(),
            process: None,
            values: Vec::new(),
            slots: Slots::default(),
            request: Vec::new(),
            answer: Vec::new(),
        }
    }

    fn start_line(&self, prefill: usize) -> String {
        let setup = &self.setup;
        let params: String = setup.params().iter().map(|(name, value)| format!(" {name}={value}")).collect();
        let start = format!(
            "start n={} slots={} seed={} prefill={prefill}{params}\n",
            setup.capacity(),
            setup.slots(),
            setup.run_seed()
        );
        if !self.program.takes_values {
            return start;
        }
        start + &self.values.iter().map(u32::to_string).collect::<Vec<_>>().join(" ") + "\n"
    }

    /// Sends the request, and has `take` lay out its answer, which may name so many keys.
    fn ask(
        &mut self,
        keys: usize,
        layout: &mut Layout,
        take: impl FnOnce(&mut Slots, &[u8], &mut Layout) -> Result<(), String>,
    ) {
        let Some(mut process) = self.process.take() else {
            return layout.fail(Error::Fault("its program is not running".to_owned()));
        };
        let most_bytes = MOST_BYTES_PER_KEY * keys as u64 + MOST_BYTES_BESIDES;
        let answered = process.exchange(&self.request, &mut self.answer, most_bytes);
        match answered.and_then(|()| take(&mut self.slots, &self.answer, layout)) {
            Ok(()) => self.process = Some(process),
            Err(_) if signals::received() => layout.fail(Error::Interrupted),
            Err(cause) => layout.fail(Error::Fault(process.blame(&cause))),
        }
    }
}

impl Algorithm for Session {
    fn prefill(&mut self, count: usize, array: &SlotArray, layout: &mut Layout) {
        match Process::start(&self.program) {
            Ok(process) => self.process = Some(process),
            Err(cause) => {
                return layout
                    .fail(Error::Fault(format!("cannot start {}: {cause}", self.program.executable.display())));
            }
        }
        self.request = self.start_line(count).into_bytes();
        self.ask(count, layout, |slots, answer, layout| slots.prefill(count, answer, array, layout));
    }

    fn take_value(&mut self, value: u32) {
        self.values.push(value);
    }

    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        let key = match update.op {
            Op::Insert => array.next_key(),
            Op::Delete => array.get(update.rank).expect("the update is valid").key,
        };
        self.request.clear();
        _ = write!(self.request, "{} {key} {}", update.op.name(), update.rank);
        if let Some(value) = self.values.get(key as usize) {
            _ = write!(self.request, " {value}");
        }
        self.request.push(b'\n');
        self.ask(array.len() + 1, layout, |slots, answer, layout| slots.update(update, key, answer, array, layout));
        Report::new(update.op.name())
    }
}

/// Every answer was right, so a bad end takes nothing from the counts.
impl Drop for Session {
    fn drop(&mut self) {
        let Some(mut process) = self.process.take().filter(|_| !signals::received()) else { return };
        if let Err(cause) = process.finish() {
            notes::warn(format_args!("{}: {}", self.program.executable.display(), process.blame(&cause)));
        }
    }
}
