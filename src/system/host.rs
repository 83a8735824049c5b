//! A program that runs a command within its own process, as the Python package does.
//!
//! The command is the same code as at a terminal. Its notes, its progress and its signal to stop go through the host.

use std::{
    cell::RefCell,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use indicatif::ProgressBar;

use super::note::Note;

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
}

impl Host {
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

/// Gives this thread a host, or none.
pub(crate) fn enter(host: Option<Arc<Host>>) {
    CURRENT.set(host);
}

#[inline]
pub(super) fn is_stopped() -> bool {
    WAS_ANY_STOPPED.load(Relaxed)
        && CURRENT.with_borrow(|host| host.as_ref().is_some_and(|host| host.is_stopped.load(Relaxed)))
}
