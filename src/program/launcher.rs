//! A program as the other end of a session: it is started, and ended or blamed.

use std::sync::Arc;

use super::{Program, process::Process, session::Peer};
use crate::{
    Error, Result,
    system::{notes, signals},
};

pub(super) struct Launcher {
    program: Arc<Program>,
    /// `None` before the start, and after a failure.
    process: Option<Process>,
}

impl Launcher {
    pub(super) fn new(program: Arc<Program>) -> Self {
        Self { program, process: None }
    }
}

impl Peer for Launcher {
    fn start(&mut self) -> Result<()> {
        let cannot =
            |cause| Error::Fault(format!("cannot start {}: {cause}", self.program.command.executable.display()));
        self.process = Some(Process::start(&self.program).map_err(cannot)?);
        Ok(())
    }

    fn exchange(&mut self, request: &[u8], most_bytes: u64, take: &mut dyn FnMut(&[u8])) -> Result<(), String> {
        self.process.as_mut().ok_or("its program is not running")?.exchange(request, most_bytes, take)
    }

    fn fail(&mut self, cause: String) -> Error {
        match self.process.take() {
            _ if signals::received() => Error::Interrupted,
            Some(process) => Error::Fault(process.blame(&cause)),
            None => Error::Fault(cause),
        }
    }
}

/// Every answer was right, so a bad end takes nothing from the counts.
impl Drop for Launcher {
    fn drop(&mut self) {
        let Some(mut process) = self.process.take().filter(|_| !signals::received()) else { return };
        if let Err(cause) = process.finish() {
            notes::warn(format_args!("{}: {}", self.program.name, process.blame(&cause)));
        }
    }
}
