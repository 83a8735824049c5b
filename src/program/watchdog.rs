//! What watches a running program beside the run's own thread: its time, and its standard error.

use std::{
    io::Read,
    process::Child,
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    },
    thread,
    time::{Duration, Instant},
};

use crate::system::{children, signals};

/// How often the watchdog looks.
pub(super) const WATCH_PAUSE: Duration = Duration::from_millis(20);
/// A longer pause between two looks means that this process was suspended, or starved. Neither is the program's fault.
const LONGEST_LAP: Duration = Duration::from_millis(100);
/// How long a program that has closed its output, or whose input is closed, gets to end by itself.
pub(super) const GRACE: Duration = Duration::from_secs(2);
/// Of its standard error, a message quotes so many bytes from the end.
const KEPT_ERROR_BYTES: usize = 2000;

/// The time for which this process has been running. It must be read often.
pub(super) struct Stopwatch {
    last: Instant,
    total: Duration,
}

impl Stopwatch {
    pub(super) fn start() -> Self {
        Self { last: Instant::now(), total: Duration::ZERO }
    }

    pub(super) fn read(&mut self) -> Duration {
        let now = Instant::now();
        self.total += (now - std::mem::replace(&mut self.last, now)).min(LONGEST_LAP);
        self.total
    }
}

/// What the run's thread and the two others share.
pub(super) struct Watched {
    pub child: Mutex<Child>,
    /// Odd while an answer is awaited.
    pub exchanges: AtomicU64,
    pub has_timed_out: AtomicBool,
    pub is_over: AtomicBool,
    pub errors: Mutex<Vec<u8>>,
}

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Watched {
    pub(super) fn new(child: Child) -> Self {
        Self {
            child: Mutex::new(child),
            exchanges: AtomicU64::new(0),
            has_timed_out: AtomicBool::new(false),
            is_over: AtomicBool::new(false),
            errors: Mutex::default(),
        }
    }

    pub(super) fn kill(&self) {
        children::end(&mut locked(&self.child));
    }

    /// Ends the program when it is silent for too long, or the run is stopped.
    pub(super) fn watch(&self, timeout: Duration) {
        let mut seen = self.exchanges.load(Relaxed);
        let mut stopwatch = Stopwatch::start();
        while !self.is_over.load(Relaxed) {
            thread::park_timeout(WATCH_PAUSE);
            let exchanges = self.exchanges.load(Relaxed);
            if exchanges != seen {
                seen = exchanges;
                stopwatch = Stopwatch::start();
            }
            let waited = stopwatch.read();
            let is_awaited = exchanges % 2 == 1;
            self.has_timed_out.fetch_or(is_awaited && waited > timeout, Relaxed);
            // Its own children could keep the pipe open after it has gone. Its last answer gets time to be read.
            let has_gone = || waited > GRACE && locked(&self.child).try_wait().is_ok_and(|status| status.is_some());
            if self.has_timed_out.load(Relaxed) || signals::received() || is_awaited && has_gone() {
                return self.kill();
            }
        }
    }

    pub(super) fn keep_end_of(&self, mut errors: impl Read) {
        let mut buffer = [0; KEPT_ERROR_BYTES];
        while let Ok(count @ 1..) = errors.read(&mut buffer) {
            let mut kept = locked(&self.errors);
            kept.extend_from_slice(&buffer[..count]);
            let excess = kept.len().saturating_sub(KEPT_ERROR_BYTES);
            kept.drain(..excess);
        }
    }
}
