//! A running program and its pipes.
//!
//! The pipes are read and written by the run's own thread, so an exchange costs no more than the pipe does.

use std::{
    io::{self, BufRead, BufReader, Write},
    process::{ChildStdin, ChildStdout, Command, ExitStatus, Stdio},
    sync::{Arc, atomic::Ordering::Relaxed},
    thread::{self, JoinHandle},
    time::Duration,
};

use super::{
    Program,
    watchdog::{GRACE, Stopwatch, WATCH_PAUSE, Watched, locked},
};
use crate::{
    message::printable,
    system::{children, host, memory},
};

const FIRST_EXIT_PAUSE: Duration = Duration::from_micros(50);
/// Every pipe holds so many bytes. A program may start its answer before it has read a longer request, so another
/// thread sends that.
const SURE_TO_FIT: usize = 4096;
/// For the threads beside a program, which call little.
const STACK_BYTES: usize = 256 << 10;

pub(super) struct Process {
    /// Its input and its output, until the run ends.
    pipes: Option<(ChildStdin, BufReader<ChildStdout>)>,
    watched: Arc<Watched>,
    watchdog: JoinHandle<()>,
    error_reader: JoinHandle<()>,
    timeout: Duration,
    answers: u64,
}

/// How much of a line came.
enum Line {
    Whole,
    TooLong,
    Cut { bytes: u64 },
}

fn small_thread() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

impl Process {
    pub(super) fn start(program: &Program) -> io::Result<Self> {
        let mut command = Command::new(&program.command.executable);
        command.args(&program.command.arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // The `start` line does not say which lines follow it.
        command.env("OLL_PROGRAM_VALUES", u8::from(program.terms.takes_values).to_string());
        command.env("OLL_PROGRAM_PREDICTIONS", u8::from(program.terms.takes_predictions).to_string());
        let mut child = children::spawn(&mut command)?;
        let pipes = child.stdin.take().zip(child.stdout.take().map(BufReader::new));
        let errors = child.stderr.take().expect("it is piped");
        let watched = Arc::new(Watched::new(child));
        let timeout = program.terms.timeout();
        let host = host::current();
        let (timed, heard) = (watched.clone(), watched.clone());
        memory::keep_threads_small();
        let threads = small_thread().spawn(move || heard.keep_end_of(errors)).and_then(|error_reader| {
            let watch = move || {
                host::enter(host);
                timed.watch(timeout);
            };
            Ok((error_reader, small_thread().spawn(watch)?))
        });
        let (error_reader, watchdog) = threads.inspect_err(|_| watched.kill())?;
        Ok(Self { pipes, watched, watchdog, error_reader, timeout, answers: 0 })
    }

    /// As a session's peer does.
    pub(super) fn exchange(
        &mut self,
        request: &[u8],
        most_bytes: u64,
        take: &mut dyn FnMut(&[u8]),
    ) -> Result<(), String> {
        let (input, output) = self.pipes.as_mut().expect("the run has not ended");
        self.watched.exchanges.fetch_add(1, Relaxed);
        let (was_sent, line) = if request.len() <= SURE_TO_FIT {
            let was_sent = input.write_all(request).is_ok();
            (was_sent, if was_sent { read_line(output, most_bytes, take) } else { Line::Cut { bytes: 0 } })
        } else {
            let both = thread::scope(|scope| {
                let sender = small_thread().spawn_scoped(scope, || input.write_all(request).is_ok())?;
                let line = read_line(output, most_bytes, take);
                if matches!(line, Line::TooLong) {
                    self.watched.kill();
                }
                io::Result::Ok((sender.join().unwrap_or(false), line))
            });
            both.map_err(|cause| format!("no thread could be started to send it a long request: {cause}"))?
        };
        self.watched.exchanges.fetch_add(1, Relaxed);
        match line {
            Line::Whole if was_sent => {
                self.answers += 1;
                Ok(())
            }
            Line::TooLong => {
                Err(format!("its answer is a line of over {most_bytes} bytes, which is more than all keys could take"))
            }
            _ if self.watched.has_timed_out.load(Relaxed) => Err(self.silence(was_sent, &line)),
            _ => Err(match self.wait(GRACE) {
                Some(status) => format!("it ended before it had answered, with {status}"),
                None => "it closed its input or output before it had answered".to_owned(),
            }),
        }
    }

    /// What is known of a timeout.
    fn silence(&self, was_sent: bool, line: &Line) -> String {
        let is_unread = self.pipes.as_ref().is_some_and(|(input, _)| children::has_unread_input(input));
        let request = match (was_sent, is_unread) {
            (false, _) => "the request could not be sent, since it does not read its input",
            (true, true) => "the request was sent, but it has not read it all",
            (true, false) => "the request was sent",
        };
        let answer = match *line {
            Line::Cut { bytes: 0 } if was_sent && !is_unread && self.answers == 0 => {
                "no part of a line came; does it flush its output?".to_owned()
            }
            Line::Cut { bytes: 0 } => "no part of a line came".to_owned(),
            Line::Cut { bytes } => format!("part of a line came, {bytes} bytes with no line end"),
            Line::Whole | Line::TooLong => "it answered all the same".to_owned(),
        };
        let before = match self.answers {
            0 => "no answer".to_owned(),
            1 => "1 answer".to_owned(),
            count => format!("{count} answers"),
        };
        format!(
            "it reached the timeout of {:?} (see --program-timeout), with {before} before; {request}, and {answer}",
            self.timeout
        )
    }

    fn wait(&self, patience: Duration) -> Option<ExitStatus> {
        let mut stopwatch = Stopwatch::start();
        let mut pause = FIRST_EXIT_PAUSE;
        loop {
            let status = locked(&self.watched.child).try_wait().ok().flatten();
            if status.is_some() || stopwatch.read() > patience {
                return status;
            }
            thread::sleep(pause);
            pause = WATCH_PAUSE.min(2 * pause);
        }
    }

    /// Closes its input, and lets it end. The error says how it did not end well.
    pub(super) fn finish(&mut self) -> Result<(), String> {
        if let Some((_, mut output)) = self.pipes.take() {
            // Whatever it still prints must not fill the pipe. The thread ends when the pipe does.
            _ = small_thread().spawn(move || io::copy(&mut output, &mut io::sink()));
        }
        match self.wait(GRACE.min(self.timeout)) {
            Some(status) if status.success() => Ok(()),
            Some(status) => Err(format!("it ended with {status} after its last answer")),
            None => Err("it went on after its input was closed, and was killed".to_owned()),
        }
    }

    /// Ends it, and adds the end of its standard error to a cause.
    pub(super) fn blame(self, cause: &str) -> String {
        self.watched.kill();
        // A process that has left its group may hold the pipe open for ever.
        let mut stopwatch = Stopwatch::start();
        while !self.error_reader.is_finished() && stopwatch.read() < GRACE {
            thread::sleep(FIRST_EXIT_PAUSE);
        }
        let errors = locked(&self.watched.errors);
        let lines: String =
            String::from_utf8_lossy(&errors).lines().map(|line| format!("\n  {}", printable(line))).collect();
        let stop = if cause.ends_with('?') { "" } else { "." };
        if lines.is_empty() { cause.to_owned() } else { format!("{cause}{stop} Its standard error ends with:{lines}") }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.watched.is_over.store(true, Relaxed);
        self.watchdog.thread().unpark();
        self.watched.kill();
    }
}

fn read_line(output: &mut impl BufRead, most_bytes: u64, take: &mut dyn FnMut(&[u8])) -> Line {
    let mut bytes = 0;
    while bytes < most_bytes {
        let arrived = match output.fill_buf() {
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
            Err(_) | Ok([]) => return Line::Cut { bytes },
            Ok(arrived) => arrived,
        };
        let end = memchr::memchr(b'\n', arrived);
        let count = end.map_or(arrived.len(), |end| end + 1);
        take(&arrived[..count]);
        output.consume(count);
        if end.is_some() {
            return Line::Whole;
        }
        bytes += count as u64;
    }
    Line::TooLong
}
