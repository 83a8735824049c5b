//! A program that runs a command within its own process, as the Python package does.
//!
//! The command is the same code as at a terminal. Its notes, its progress and its signal to stop go through the host.

use std::{
    cell::RefCell,
    sync::{
        Arc, Mutex, MutexGuard, OnceLock, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use indicatif::ProgressBar;

use super::note::Note;
use crate::Result;

thread_local!(static CURRENT: RefCell<Option<Arc<Host>>> = const { RefCell::new(None) });
/// Spares every other process the look at its thread's host after each update.
static WAS_ANY_STOPPED: AtomicBool = AtomicBool::new(false);

/// The surroundings of one command.
#[derive(Default)]
pub struct Host {
    is_stopped: AtomicBool,
    notes: Mutex<Vec<Note>>,
    /// It counts updates, and draws nothing.
    progress: Mutex<Option<ProgressBar>>,
    executor: OnceLock<Box<dyn Executor>>,
}

/// Makes the runs of a sweep elsewhere, each by `oll sweep --task`.
pub trait Executor: Send + Sync {
    /// `file` is the text of the sweep's file. If it cannot, [`Self::next`] says so.
    fn submit(&self, index: usize, file: &str, task: &str);

    /// A run that has ended, if there is one. With patience, it waits a moment for that.
    ///
    /// # Errors
    /// If the executor has broken, once it has given all runs that it did make.
    fn next(&self, is_patient: bool) -> Result<Option<Returned>>;
}

/// What has come back for one task.
pub struct Returned {
    /// As it was submitted.
    pub index: usize,
    /// What the worker has printed, or why it has not.
    pub record: Result<String, String>,
    /// The files that it has made, by name.
    pub traces: Vec<(String, Vec<u8>)>,
}

impl Host {
    /// From here on, a sweep makes no run itself.
    pub fn delegate_to(&self, executor: Box<dyn Executor>) {
        _ = self.executor.set(executor);
    }

    pub(crate) fn executor(&self) -> Option<&dyn Executor> {
        self.executor.get().map(Box::as_ref)
    }

    /// Acts on the command as Ctrl-C does.
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
        WAS_ANY_STOPPED.store(true, Relaxed);
    }

    /// The updates done so far, and all there are.
    pub fn progress(&self) -> (u64, u64) {
        locked(&self.progress).as_ref().map_or((0, 0), |bar| (bar.position(), bar.length().unwrap_or(0)))
    }

    pub(crate) fn follow(&self, progress: &ProgressBar) {
        *locked(&self.progress) = Some(progress.clone());
    }

    pub(super) fn keep(&self, note: Note) {
        locked(&self.notes).push(note);
    }

    pub(crate) fn take_notes(&self) -> Vec<Note> {
        std::mem::take(&mut locked(&self.notes))
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn current() -> Option<Arc<Host>> {
    CURRENT.with_borrow(Clone::clone)
}

/// Does some work, and keeps what it says from standard error.
pub fn with_notes<T>(work: impl FnOnce() -> T) -> (T, Vec<Note>) {
    let host = Arc::<Host>::default();
    let outer = CURRENT.replace(Some(host.clone()));
    let result = work();
    enter(outer);
    (result, host.take_notes())
}

/// Gives this thread a host, or none.
pub(crate) fn enter(host: Option<Arc<Host>>) {
    CURRENT.set(host);
}

#[inline]
pub(super) fn is_stopped() -> bool {
    WAS_ANY_STOPPED.load(Relaxed)
        && CURRENT.with_borrow(|host| host.as_ref().is_some_and(|host| host.is_stopped.load(Relaxed)))
}
