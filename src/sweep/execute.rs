//! Running what a sweep's folder still lacks.

use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
    str::FromStr,
    sync::{Mutex, PoisonError},
    time::Instant,
};

use indicatif::ProgressBar;

use super::{Folder, Record, Sweep, grid::Point};
use crate::{
    Error, Result, Summary,
    message::bad_input,
    output::{Destinations, OutputFile, Recorder, console, paths},
    run::{Request, Run, Scenario, pool::Pool},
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
    /// A run that was only repeated for its trace keeps its earlier result if it fails.
    fn takes(&self, record: &Record) -> bool {
        record.summary.is_some() || self.records.get(&record.id).is_none_or(|earlier| earlier.summary.is_none())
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
    let (grid, records) = (&sweep.grid, folder.prepare(inputs)?);
    if sweep.traces {
        paths::create_folder(&folder.traces())?;
    }
    let ids: Vec<String> = grid.points().map(|point| grid.id(point)).collect();
    let mut points: Vec<(Point, &String)> = grid.points().zip(&ids).collect();
    // The order depends on the grid alone, so every shard sees the same one, and gets a like share of each size.
    points.sort_by_key(|(point, _)| {
        (std::cmp::Reverse(point.n), sweep.epsilons[point.epsilon].at(point.n as usize).value().to_bits())
    });
    let points = points.into_iter().skip(shard.index).step_by(shard.count);
    let is_done = |id: &String| {
        let record = records.get(id).filter(|record| record.summary.is_some());
        record.is_some_and(|record| !sweep.traces || folder.trace(record, sweep.every).exists())
    };
    let planned = points.len();
    let missing: Vec<_> =
        points.filter(|(_, id)| !is_done(id)).map(|(point, id)| (point, id, scenario(sweep, point))).collect();

    signals::defer();
    folder.save_grids(vec![grid.clone()])?;
    let (to_do, updates) =
        (missing.len(), missing.iter().flat_map(|(_, _, scenario)| scenario).map(|scenario| scenario.sizes.updates));
    let progress = console::progress_bar(updates.sum()).with_message(format!(", 0 of {to_do} runs"));
    let tally = Tally { planned, reused: planned - to_do, done: 0, failed: 0 };
    let ledger = Mutex::new(Ledger {
        folder,
        ids: &ids,
        records,
        is_shard: shard.count > 1,
        tally,
        next_refresh: Instant::now(),
    });
    let lock = || ledger.lock().unwrap_or_else(PoisonError::into_inner);

    let outcome = pool.for_each(missing.into_iter(), |(point, id, scenario)| {
        let mut record = Record { id: id.clone(), key: grid.key(point), summary: None, error: None };
        let trace = sweep.traces.then(|| folder.trace(&record, sweep.every));
        match scenario.and_then(|scenario| carry_out(sweep, point, scenario, trace, pool, &progress)) {
            Ok(summary) => record.summary = Some(summary),
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            Err(error) => {
                progress.suspend(|| notes::remark(format_args!("failed: {}: {error}", record.key)));
                record.error = Some(error.to_string());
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

fn scenario(sweep: &Sweep, point: Point) -> Result<Scenario> {
    let place = &sweep.grid.inputs[point.input];
    let request = Request { n: Some(point.n), prefill: place.prefill, updates: place.updates };
    Ok(Scenario { name: place.name.clone(), ..Scenario::new(sweep.inputs[point.input].clone(), request, point.seed)? })
}

fn carry_out(
    sweep: &Sweep,
    point: Point,
    scenario: Scenario,
    trace: Option<PathBuf>,
    pool: &Pool,
    progress: &ProgressBar,
) -> Result<Summary> {
    let run = Run::new(
        sweep.contenders[point.algorithm].clone(),
        scenario,
        sweep.epsilons[point.epsilon],
        sweep.options,
        sweep.check,
    )?;
    let destinations = Destinations { trace, every: sweep.every, moves: None };
    let mut recorder = Recorder::new(&destinations, OutputFile::create_late)?;
    let summary = pool.execute(&run, &mut recorder, progress)?;
    recorder.finish(&summary)?;
    Ok(summary)
}
