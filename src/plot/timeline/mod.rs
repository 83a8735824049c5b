//! One run's updates, from a trace or as they happen, in memory that does not grow with them.

mod caption;
mod read;

use std::collections::BTreeMap;

pub(crate) use caption::caption;
use oll_core::internal::Resizable;

use super::{Spread, profile::exactly, style::Style};
use crate::{
    Result, Summary,
    config::Steps,
    run::{Observer, Step},
};

/// At so many buckets, neighbours are joined in pairs.
const MAX_BUCKETS: usize = 1600;
/// Write counts are tallied to so many leading bits.
const TALLIED_BITS: u32 = 8;
/// Any further causes are tallied together.
const MAX_CAUSES: usize = 64;

/// More is a heavy slack of next to nothing, which no axis could show.
const LARGEST_DRIFT: f64 = 1e12;

/// Consecutive rows. It keeps their extremes, so that no spike or dip is averaged away.
#[derive(Clone, Copy)]
pub(super) struct Bucket {
    pub rows: u64,
    pub updates: f64,
    pub last_step: f64,
    pub writes: f64,
    pub peak: Peak,
    pub least: [Option<f64>; 3],
    /// The largest of any row.
    pub drift: Option<f64>,
}

/// The most writes per update in any row.
#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub writes: f64,
    pub step: f64,
}

/// One row of a trace.
struct TraceRow<'a> {
    /// The last of its updates.
    step: u64,
    updates: u64,
    writes: u64,
    /// The slacks of the root, of heavy intervals and of all.
    least: [Option<f64>; 3],
    cause: &'a str,
    level: Option<u8>,
}

impl Bucket {
    fn then(self, next: Self) -> Self {
        let least = [0, 1, 2].map(|slack| self.least[slack].into_iter().chain(next.least[slack]).reduce(f64::min));
        let peak = if next.peak.writes > self.peak.writes { next.peak } else { self.peak };
        Self {
            rows: self.rows + next.rows,
            updates: self.updates + next.updates,
            last_step: next.last_step,
            writes: self.writes + next.writes,
            peak,
            least,
            drift: self.drift.into_iter().chain(next.drift).reduce(f64::max),
        }
    }
}

pub(crate) struct Timeline {
    /// The file that it came from, or its algorithm.
    pub source: String,
    /// What tells it from the others of its figure.
    pub(super) name: String,
    pub summary: Option<Summary>,
    /// The steps that it takes in.
    pub(super) steps: Steps,
    pub(super) first_step: f64,
    pub(super) buckets: Vec<Bucket>,
    rows_per_bucket: u64,
    /// The updates by their writes.
    tallies: BTreeMap<u64, u64>,
    by_cause: BTreeMap<String, f64>,
    by_level: BTreeMap<u8, f64>,
}

impl Timeline {
    pub(crate) fn new(source: &str, steps: Steps) -> Self {
        Self {
            source: source.to_owned(),
            name: source.to_owned(),
            summary: None,
            steps,
            first_step: 0.0,
            buckets: Vec::new(),
            rows_per_bucket: 1,
            tallies: BTreeMap::new(),
            by_cause: BTreeMap::new(),
            by_level: BTreeMap::new(),
        }
    }

    fn add(&mut self, TraceRow { step, updates, writes, least, cause, level }: TraceRow) {
        if !self.steps.contains(step) {
            return;
        }
        let dropped = (u64::BITS - writes.leading_zeros()).saturating_sub(TALLIED_BITS);
        *self.tallies.entry(writes >> dropped << dropped).or_default() += 1;
        let last_step = step as f64;
        let updates = updates as f64;
        let writes = writes as f64;
        match self.by_cause.get_mut(cause) {
            Some(total) => *total += writes,
            None if cause.is_empty() => {}
            None => {
                *self
                    .by_cause
                    .entry(if self.by_cause.len() < MAX_CAUSES { cause } else { "other" }.to_owned())
                    .or_default() += writes
            }
        }
        if let Some(level) = level {
            *self.by_level.entry(level).or_default() += writes;
        }

        if self.buckets.is_empty() {
            self.first_step = last_step - updates + 1.0;
        }
        let [root, heavy, _] = least;
        let drift = root.zip(heavy).map(|(root, heavy)| root / heavy).filter(|&drift| drift < LARGEST_DRIFT);
        let row = Bucket {
            rows: 1,
            updates,
            last_step,
            writes,
            peak: Peak { writes: writes / updates, step: last_step },
            least,
            drift,
        };
        match self.buckets.last_mut() {
            Some(last) if last.rows < self.rows_per_bucket => *last = last.then(row),
            _ => self.buckets.push(row),
        }
        if self.buckets.len() > MAX_BUCKETS {
            self.buckets = coarser(&self.buckets, 2);
            self.rows_per_bucket *= 2;
        }
    }

    /// The mean cost and its spread. `None` unless it has a row for each update.
    pub(super) fn spread(&self) -> Option<(f64, Spread)> {
        let all = self.buckets.iter().copied().reduce(Bucket::then).filter(|all| all.updates == all.rows as f64)?;
        // A staircase: the share that wrote at least so much drops after each count.
        let mut tail = Vec::<(f64, f64)>::new();
        let mut left = all.rows;
        for (&writes, &updates) in &self.tallies {
            let share = left as f64 / all.updates;
            tail.extend(tail.last().map(|&(before, _)| (before, share)));
            tail.push((writes as f64, share));
            left -= updates;
        }
        let spread = Spread {
            tail,
            worst: Some(all.peak.writes),
            is_of_batches: false,
            by_cause: self.by_cause.iter().map(|(cause, writes)| (cause.clone(), writes / all.updates)).collect(),
            by_level: exactly(self.by_level.iter().map(|(&level, writes)| (level, writes / all.updates))),
            slack_by_level: exactly(self.summary.iter().flat_map(|run| run.slack_by_level.clone()).flatten()),
        };
        Some((all.writes / all.updates, spread))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.buckets.is_empty()
    }

    /// A run looks as its algorithm does, if that is known. Its line has no markers, so it also needs a colour of its own.
    pub(super) fn styles(timelines: &[Self]) -> Vec<Style> {
        let style = |(index, timeline): (usize, &Self)| {
            timeline.summary.as_ref().map_or(Style::plain(index), |summary| Style::of(&summary.algorithm))
        };
        Style::told_apart(Style::coloured_apart(timelines.iter().enumerate().map(style)).into_iter())
    }
}

/// Joins so many neighbours each.
pub(super) fn coarser(buckets: &[Bucket], joined: usize) -> Vec<Bucket> {
    buckets.chunks(joined).filter_map(|chunk| chunk.iter().copied().reduce(Bucket::then)).collect()
}

impl Observer for Timeline {
    fn stepped(&mut self, Step { number, updates, cost, report, .. }: &Step, _: &Resizable) -> Result<()> {
        let least = report
            .slacks()
            .map_or([None; 3], |slacks| [slacks.root, slacks.heavy, slacks.min].map(|slack| slack.value()));
        self.add(TraceRow {
            step: *number,
            updates: *updates,
            writes: cost.writes,
            least,
            cause: report.cause(),
            level: report.interval_level(),
        });
        Ok(())
    }
}
