//! A running program: its pipes, and a watchdog that ends it when it is silent for too long or the run is stopped.
//!
//! The pipes are read and written by the run's own thread, so an exchange costs no more than the pipe does.

use std::{
    io::{self, BufRead, BufReader, Read, Write},
    process::{Child, ChildStdin, ChildStdout, Command, ExitStatus, Stdio},
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use super::Program;
use crate::{
    message::printable,
    system::{children, host, signals},
};

/// How often the watchdog looks.
const WATCH_PAUSE: Duration = Duration::from_millis(20);
/// How long a program that has closed its output, or whose input is closed, gets to end by itself.
const GRACE: Duration = Duration::from_secs(2);
const FIRST_EXIT_PAUSE: Duration = Duration::from_micros(50);
/// Of its standard error, a message quotes so many bytes from the end.
const KEPT_ERROR_BYTES: usize = 2000;

/// What the run's thread and the two others share.
struct Shared {
    child: Mutex<Child>,
    /// Odd while an answer is awaited.
    exchanges: AtomicU64,
    has_timed_out: AtomicBool,
    is_over: AtomicBool,
    errors: Mutex<Vec<u8>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Process {
    input: Option<ChildStdin>,
    output: BufReader<ChildStdout>,
    shared: Arc<Shared>,
    watchdog: JoinHandle<()>,
    error_reader: JoinHandle<()>,
    timeout: Duration,
}

impl Process {
    pub(super) fn start(program: &Program) -> io::Result<Self> {
        let mut command = Command::new(&program.executable);
        command.args(&program.arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = children::spawn(&mut command)?;
        let input = child.stdin.take();
        let output = BufReader::new(child.stdout.take().expect("it is piped"));
        let errors = child.stderr.take().expect("it is piped");
        let shared = Arc::new(Shared {
            child: Mutex::new(child),
            exchanges: AtomicU64::new(0),
            has_timed_out: AtomicBool::new(false),
            is_over: AtomicBool::new(false),
            errors: Mutex::default(),
        });
        let timeout = program.timeout;
        let host = host::current();
        let (watched, heard) = (shared.clone(), shared.clone());
        let threads = thread::Builder::new().spawn(move || heard.keep_end_of(errors)).and_then(|error_reader| {
            let watch = move || {
                host::enter(host);
                watched.watch(timeout);
            };
            Ok((error_reader, thread::Builder::new().spawn(watch)?))
        });
        let (error_reader, watchdog) = threads.inspect_err(|_| children::end(&mut locked(&shared.child)))?;
        Ok(Self { input, output, shared, watchdog, error_reader, timeout })
    }

    /// Sends a request, and reads a line of at most `most_bytes` into `answer`. The error is a cause in words.
    pub(super) fn exchange(&mut self, request: &[u8], answer: &mut Vec<u8>, most_bytes: u64) -> Result<(), String> {
        answer.clear();
        self.shared.exchanges.fetch_add(1, Relaxed);
        let sent = self.input.as_mut().map_or(Ok(()), |input| input.write_all(request));
        let read = sent.and_then(|()| self.output.by_ref().take(most_bytes).read_until(b'\n', answer));
        self.shared.exchanges.fetch_add(1, Relaxed);
        if read.is_ok() && answer.ends_with(b"\n") {
            Ok(())
        } else if answer.len() as u64 >= most_bytes {
            Err(format!("its answer is a line of over {most_bytes} bytes, which is more than all keys could take"))
        } else if self.shared.has_timed_out.load(Relaxed) {
            Err(format!(
                "it gave no answer within the timeout of {:?}; does it flush its output? See --program-timeout",
                self.timeout
            ))
        } else {
            Err(match self.wait(GRACE) {
                Some(status) => format!("it ended before it had answered, with {status}"),
                None => "it closed its input or output before it had answered".to_owned(),
            })
        }
    }

    fn wait(&self, patience: Duration) -> Option<ExitStatus> {
        let started = Instant::now();
        let mut pause = FIRST_EXIT_PAUSE;
        loop {
            let status = locked(&self.shared.child).try_wait().ok().flatten();
            if status.is_some() || started.elapsed() > patience {
                return status;
            }
            thread::sleep(pause);
            pause = WATCH_PAUSE.min(2 * pause);
        }
    }

    /// Closes its input, and lets it end. The error says how it did not end well.
    pub(super) fn finish(&mut self) -> Result<(), String> {
        self.input = None;
        match self.wait(GRACE.min(self.timeout)) {
            Some(status) if status.success() => Ok(()),
            Some(status) => Err(format!("it ended with {status} after its last answer")),
            None => Err("it went on after its input was closed, and was killed".to_owned()),
        }
    }

    /// Ends it, and adds the end of its standard error to a cause.
    pub(super) fn blame(self, cause: &str) -> String {
        children::end(&mut locked(&self.shared.child));
        // A process that has left its group may hold the pipe open for ever.
        let started = Instant::now();
        while !self.error_reader.is_finished() && started.elapsed() < GRACE {
            thread::sleep(FIRST_EXIT_PAUSE);
        }
        let errors = locked(&self.shared.errors);
        let lines: String =
            String::from_utf8_lossy(&errors).lines().map(|line| format!("\n  {}", printable(line))).collect();
        if lines.is_empty() { cause.to_owned() } else { format!("{cause}. Its standard error ends with:{lines}") }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.shared.is_over.store(true, Relaxed);
        self.watchdog.thread().unpark();
        children::end(&mut locked(&self.shared.child));
    }
}

impl Shared {
    fn watch(&self, timeout: Duration) {
        let mut seen = self.exchanges.load(Relaxed);
        let mut since = Instant::now();
        while !self.is_over.load(Relaxed) {
            thread::park_timeout(WATCH_PAUSE);
            let exchanges = self.exchanges.load(Relaxed);
            if exchanges != seen {
                seen = exchanges;
                since = Instant::now();
            }
            let is_awaited = exchanges % 2 == 1;
            self.has_timed_out.fetch_or(is_awaited && since.elapsed() > timeout, Relaxed);
            // Its own children could keep the pipe open after it has gone. Its last answer gets time to be read.
            let has_gone =
                || since.elapsed() > GRACE && locked(&self.child).try_wait().is_ok_and(|status| status.is_some());
            if self.has_timed_out.load(Relaxed) || signals::received() || is_awaited && has_gone() {
                return children::end(&mut locked(&self.child));
            }
        }
    }

    fn keep_end_of(&self, mut errors: impl Read) {
        let mut buffer = [0; KEPT_ERROR_BYTES];
        while let Ok(count @ 1..) = errors.read(&mut buffer) {
            let mut kept = locked(&self.errors);
            kept.extend_from_slice(&buffer[..count]);
            let excess = kept.len().saturating_sub(KEPT_ERROR_BYTES);
            kept.drain(..excess);
        }
    }
}
