//! Many runs at once, within the machine's cores and memory.

use std::{
    panic::{self, AssertUnwindSafe},
    sync::{Condvar, Mutex, PoisonError},
};

use indicatif::ProgressBar;
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::{Observer, Run, Summary};
use crate::{
    Error, Result,
    message::bad_input,
    system::{host, limits, memory, signals},
};

/// More threads than this for each core only take turns. A few serve runs that wait for a program.
const MOST_THREADS_PER_CORE: usize = 4;

/// No more than can be used, since idle threads cost the square of their number.
fn threads(jobs: Option<u64>, runs: usize, cores: usize) -> Result<usize> {
    let jobs = jobs.unwrap_or(cores as u64);
    if !(1..=limits::JOBS as u64).contains(&jobs) {
        return Err(bad_input!("jobs must be from 1 to {}, but is {jobs}", limits::JOBS));
    }
    Ok((jobs as usize).min(MOST_THREADS_PER_CORE * cores).min(runs).max(1))
}

/// Threads, and the memory that they share.
pub(crate) struct Pool {
    /// `None` for one job, which runs on the caller's thread.
    threads: Option<rayon::ThreadPool>,
    total_bytes: u64,
    /// Whether that is less than is available. A run's watch sees only what is available, so it cannot keep to it.
    is_rationed: bool,
    free_bytes: Mutex<u64>,
    freed: Condvar,
}

impl Pool {
    /// For so many runs, whose records it keeps memory free for. With no number of jobs, one for each core.
    pub(crate) fn new(jobs: Option<u64>, runs: usize) -> Result<Self> {
        let records = memory::ensure_records(runs)?;
        let cores = std::thread::available_parallelism().map_or(1, usize::from).min(limits::JOBS);
        let jobs = threads(jobs, runs, cores)?;
        let threads = (jobs > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(jobs).build()).transpose();
        let threads = threads.map_err(|cause| bad_input!("cannot start {jobs} threads ({cause}); lower --jobs"))?;
        let host = host::current();
        // A thread's first allocation can reserve much address space, so that comes before the count.
        let start = |_: rayon::BroadcastContext| (host::enter(host.clone()), vec![0u8; 1]);
        for threads in threads.iter() {
            drop(threads.broadcast(start));
        }
        let total_bytes = memory::available().saturating_sub(records).max(memory::SMALL);
        Ok(Self {
            threads,
            total_bytes,
            is_rationed: false,
            free_bytes: Mutex::new(total_bytes),
            freed: Condvar::new(),
        })
    }

    /// Takes no more memory than `share` makes of what is available.
    pub(crate) fn within(self, share: impl FnOnce(u64) -> u64) -> Self {
        let total_bytes = share(self.total_bytes).min(self.total_bytes);
        Self { is_rationed: total_bytes < self.total_bytes, total_bytes, free_bytes: Mutex::new(total_bytes), ..self }
    }

    /// Starts `work` on each task in order, as threads come free, until it fails or a signal comes.
    pub(crate) fn for_each<T: Send>(
        &self,
        tasks: impl Iterator<Item = T> + Send,
        work: impl Fn(T) -> Result<()> + Sync + Send,
    ) -> Result<()> {
        let work = |task| if signals::received() { Err(Error::Interrupted) } else { work(task) };
        match &self.threads {
            Some(threads) => threads.install(|| tasks.par_bridge().try_for_each(work)),
            None => tasks.into_iter().try_for_each(work),
        }
    }

    /// Refuses a run that would not fit even alone.
    pub(crate) fn admit(&self, run: &Run) -> Result<()> {
        let needed = if self.is_rationed && !run.grows() { run.memory(false) } else { run.memory_to_start(false) };
        memory::ensure_within(needed, self.total_bytes, &run.task())
    }

    /// Carries out a run once there is memory for it. A panic in its algorithm fails this run alone.
    pub(crate) fn execute(&self, run: &Run, observer: &mut impl Observer, progress: &ProgressBar) -> Result<Summary> {
        self.admit(run)?;
        // One that may need more than there is runs alone.
        let needed = run.memory(false).min(self.total_bytes);
        let free = || self.free_bytes.lock().unwrap_or_else(PoisonError::into_inner);
        *self.freed.wait_while(free(), |free| *free < needed).unwrap_or_else(PoisonError::into_inner) -= needed;
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| run.execute(observer, progress)));
        *free() += needed;
        self.freed.notify_all();
        match outcome {
            Ok(Ok(summary)) if summary.interrupted => Err(Error::Interrupted),
            Ok(outcome) => outcome,
            Err(_) => Err(Error::Fault(format!("{} panicked", run.task()))),
        }
    }

    /// Does `work` for runs that must all succeed, and returns the results in their order.
    pub(crate) fn map<T: Send>(
        &self,
        runs: &[Run],
        progress: &ProgressBar,
        work: impl Fn(&Run) -> Result<T> + Sync + Send,
    ) -> Result<Vec<T>> {
        self.map_until_stopped(runs, progress, work)?.into_iter().collect::<Option<_>>().ok_or(Error::Interrupted)
    }

    /// As [`Self::map`], but a signal only leaves out the results that are not there yet. The longest runs start first.
    pub(crate) fn map_until_stopped<T: Send>(
        &self,
        runs: &[Run],
        progress: &ProgressBar,
        work: impl Fn(&Run) -> Result<T> + Sync + Send,
    ) -> Result<Vec<Option<T>>> {
        runs.iter().max_by_key(|run| run.memory_to_start(false)).map(|largest| self.admit(largest)).transpose()?;
        progress.set_length(runs.iter().map(|run| run.scenario.sizes.updates).sum());
        let mut order: Vec<usize> = (0..runs.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(runs[index].scenario.sizes.updates));
        let results = Mutex::new(runs.iter().map(|_| None).collect::<Vec<_>>());
        let outcome = self.for_each(order.into_iter(), |index| {
            let result = work(&runs[index])?;
            results.lock().unwrap_or_else(PoisonError::into_inner)[index] = Some(result);
            Ok(())
        });
        match outcome {
            Ok(()) | Err(Error::Interrupted) => Ok(results.into_inner().unwrap_or_else(PoisonError::into_inner)),
            Err(error) => Err(error),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_more_threads_start_than_there_are_runs_or_than_the_cores_can_serve() {
        let started = [(Some(1024), 3, 64), (Some(1024), 5000, 2), (None, 5000, 6), (Some(3), 0, 2)]
            .map(|(jobs, runs, cores)| threads(jobs, runs, cores).unwrap());
        assert_eq!(started, [3, 8, 6, 1]);
    }
}
