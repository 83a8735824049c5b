//! Running what a sweep's folder still lacks.

use std::{
    collections::BTreeMap,
    path::Path,
    str::FromStr,
    sync::{Mutex, PoisonError},
    time::Instant,
};

use indicatif::ProgressBar;

use super::{Folder, Record, Sweep, grid::Point};
use crate::{
    Error, Result, Summary,
    message::bad_input,
    output::{Destinations, Extras, OutputFile, Recorder, console, paths},
    run::{Run, Scenario, pool::Pool},
    system::{notes, signals},
};

/// Part I of K, from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts =
            text.split_once('/').and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
        let shard = parts.map(|(index, count)| Self { index, count }).filter(|shard| shard.index < shard.count);
        shard.ok_or_else(|| bad_input!("a shard is I/K, with I from 0 to K − 1, such as 0/4"))
    }
}

/// How a sweep went.
pub(crate) struct Tally {
    /// The runs of this shard.
    pub planned: usize,
    /// Those that the folder already had.
    pub reused: usize,
    pub done: usize,
    pub failed: usize,
}

/// The tables are refreshed while the sweep runs, but for no more than one part in so many of its time.
const REFRESH_SHARE: u32 = 50;

/// The finished runs, which the threads share.
struct Ledger<'a> {
    folder: &'a Folder<'a>,
    /// Of the whole grid, in the order of the tables' rows.
    ids: &'a [String],
    records: BTreeMap<String, Record>,
    is_shard: bool,
    tally: Tally,
    /// When the tables may be written again.
    next_refresh: Instant,
}

impl Ledger<'_> {
    /// A repeated run that fails keeps its earlier result, unless it failed its check.
    fn takes(&self, record: &Record) -> bool {
        record.summary.is_some()
            || record.checked
            || self.records.get(&record.id).is_none_or(|earlier| earlier.summary.is_none())
    }

    fn enter(&mut self, record: Record) -> Result<()> {
        *(if record.summary.is_some() { &mut self.tally.done } else { &mut self.tally.failed }) += 1;
        if self.takes(&record) {
            self.records.insert(record.id.clone(), record);
        }
        let started = Instant::now();
        if started >= self.next_refresh {
            self.save_tables()?;
            self.next_refresh = started + started.elapsed() * REFRESH_SHARE;
        }
        Ok(())
    }

    /// Shards that share a folder take no lock, which network file systems may lack. Each looks again after it has
    /// written, and writes again if it has missed a run. So whichever writes last leaves the tables whole.
    fn save_tables(&mut self) -> Result<()> {
        self.adopt_stored()?;
        loop {
            self.folder.save_tables(&self.ids.iter().filter_map(|id| self.records.get(id)).collect::<Vec<_>>())?;
            if !self.adopt_stored()? {
                return Ok(());
            }
        }
    }

    /// Takes in the runs that other shards have finished. Returns whether there were any.
    fn adopt_stored(&mut self) -> Result<bool> {
        let mut stored = if self.is_shard { self.folder.stored()? } else { BTreeMap::new() };
        stored.retain(|id, record| {
            self.records.get(id).is_none_or(|own| own.summary.is_none() && record.summary.is_some())
        });
        let is_news = !stored.is_empty();
        self.records.extend(stored);
        Ok(is_news)
    }
}

pub(crate) fn execute(sweep: &Sweep, folder: &Folder, inputs: &[&Path], shard: Shard, pool: &Pool) -> Result<Tally> {
    let grid = &sweep.grid;
    let mut records = folder.prepare(inputs)?;
    if sweep.traces.is_some() {
        paths::create_folder(&folder.traces())?;
    }
    let ids: Vec<String> = grid.points().map(|point| grid.id(point)).collect();
    let mut points: Vec<(Point, &String)> = grid.points().zip(&ids).collect();
    // The grid has each key exactly, whatever an earlier release or a spreadsheet has made of it.
    for &(point, id) in &points {
        if let Some(record) = records.get_mut(id) {
            record.key = grid.key(point);
        }
    }
    // The order depends on the grid alone, so every shard sees the same one, and gets a like share of each size.
    points.sort_by_cached_key(|(point, _)| (std::cmp::Reverse(point.n), grid.key(*point).epsilon.to_bits()));
    let points = points.into_iter().skip(shard.index).step_by(shard.count);
    let planned = points.len();
    let (reused, missing): (Vec<_>, Vec<_>) =
        points.partition(|(_, id)| records.get(*id).is_some_and(|record| is_done(record, sweep, folder)));
    let to_do = missing.len();
    sweep.warn_of_reuse(reused.into_iter().map(|(point, _)| point));
    let updates = |&(point, _): &(Point, &String)| {
        let scenario = sweep.spec(point).and_then(|spec| Scenario::new(spec.input, &spec.settings));
        scenario.map_or(0, |scenario| scenario.sizes.updates)
    };
    let progress =
        console::progress_bar(missing.iter().map(updates).sum()).with_message(format!(", 0 of {to_do} runs"));
    signals::defer();
    folder.save_grids(vec![grid.clone()])?;

    let tally = Tally { planned, reused: planned - to_do, done: 0, failed: 0 };
    let is_shard = shard.count > 1;
    let ledger = Mutex::new(Ledger { folder, ids: &ids, records, is_shard, tally, next_refresh: Instant::now() });
    let lock = || ledger.lock().unwrap_or_else(PoisonError::into_inner);
    let outcome = pool.for_each(missing.into_iter(), |(point, id)| {
        let mut record = Record { id: id.clone(), key: grid.key(point), summary: None, error: None, checked: false };
        match carry_out(sweep, point, &record, folder, pool, &progress) {
            Ok(summary) => {
                record.summary = Some(summary);
                record.checked = sweep.settings.check();
            }
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            Err(error) => {
                progress.suspend(|| notes::remark(format_args!("failed: {}: {error}", record.key)));
                record.error = Some(error.to_string());
                record.checked = sweep.settings.check() && matches!(error, Error::Fault(_));
            }
        }
        // The lock is not held while the run's own file is written.
        if lock().takes(&record) {
            folder.store(&record)?;
        }
        let mut ledger = lock();
        ledger.enter(record)?;
        progress.set_message(format!(", {} of {to_do} runs", ledger.tally.done + ledger.tally.failed));
        Ok(())
    });
    progress.finish_and_clear();
    let mut ledger = ledger.into_inner().unwrap_or_else(PoisonError::into_inner);
    outcome.and(ledger.save_tables()).map(|()| ledger.tally)
}

/// Whether a stored run has all that this sweep asks for.
fn is_done(record: &Record, sweep: &Sweep, folder: &Folder) -> bool {
    let has_trace = sweep.traces.is_none_or(|every| folder.trace(record, every).exists());
    let lacks_levels =
        |run: &Summary| sweep.settings.by_level() && run.writes_by_level.is_some() && run.slack_by_level.is_none();
    record.summary.as_ref().is_some_and(|run| !lacks_levels(run))
        && has_trace
        && (record.checked || !sweep.settings.check())
}

fn carry_out(
    sweep: &Sweep,
    point: Point,
    record: &Record,
    folder: &Folder,
    pool: &Pool,
    progress: &ProgressBar,
) -> Result<Summary> {
    let mut run = Run::new(sweep.spec(point)?)?;
    run.scenario.name.clone_from(&record.key.workload);
    let trace = sweep.traces.map(|every| folder.trace(record, every));
    let destinations = Destinations { trace, every: sweep.traces.unwrap_or(1), extras: Extras::of(&run), moves: None };
    let mut recorder = Recorder::new(&destinations, OutputFile::create_late)?;
    let summary = pool.execute(&run, &mut recorder, progress)?;
    recorder.finish(&summary)?;
    Ok(summary)
}
