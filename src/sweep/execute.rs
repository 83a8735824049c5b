//! Running what a sweep's folder still lacks.

use std::{
    collections::HashSet,
    str::FromStr,
    sync::{Mutex, PoisonError},
};

use super::{Folder, Record, Sweep, attempt::Bench, folder::Manifest, grid::Point, ledger::Ledger, reuse, task};
use crate::{
    Error, Result,
    message::bad_input,
    output::{console, paths},
    run::{Scenario, pool::Pool},
    system::{host, notes, signals},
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

/// Which runs a call is to make.
pub(crate) struct Order<'a> {
    pub shard: Shard,
    /// The algorithms and workloads whose stored runs it does not take.
    pub rerun: &'a [String],
    /// Whether it makes none, and only writes the tables.
    pub only_collects: bool,
}

/// How a sweep went.
pub(crate) struct Tally {
    /// The runs of this shard.
    pub planned: usize,
    /// Those that the folder already had.
    pub reused: usize,
    pub done: usize,
    pub failed: usize,
    pub first_error: Option<String>,
    /// The algorithms and workloads of the reused runs.
    pub reused_names: Vec<String>,
}

pub(crate) fn execute(sweep: &Sweep, folder: &Folder, order: &Order, pool: &Pool) -> Result<Tally> {
    let grid = &sweep.grid;
    reuse::ensure_known(order.rerun, sweep)?;
    let mut records = folder.prepare()?;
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
    let Shard { index, count } = order.shard;
    let of_others: HashSet<&String> =
        points.iter().zip(0..).filter(|(_, place)| place % count != index).map(|((_, id), _)| *id).collect();
    points.retain(|(_, id)| !of_others.contains(id));

    signals::defer();
    // They go now, also those of earlier grids, so that a call that is stopped leaves no old run among new ones.
    let is_to_rerun = |record: &Record| {
        !order.rerun.is_empty() && reuse::names_of(&record.key).iter().any(|name| order.rerun.contains(name))
    };
    for (id, _) in records.extract_if(.., |id, record| !of_others.contains(id) && is_to_rerun(record)) {
        folder.forget(&id)?;
    }
    let is_done = |id: &String| records.get(id).is_some_and(|record| reuse::is_done(record, sweep, folder));
    let (mut reused, mut missing) = (Vec::new(), Vec::new());
    for &(point, id) in &points {
        if is_done(id) { &mut reused } else { &mut missing }.push(point);
    }
    let mut programs = folder.programs();
    let mut reused_names = Vec::new();
    if !order.only_collects {
        reused_names = reuse::tell_of_reuse(sweep, &reused);
        reuse::tell_of_rebuilds(sweep, &missing, &programs);
    }
    programs.append(&mut sweep.provenances());
    folder.save_manifest(Manifest { grids: vec![grid.clone()], programs, ..Manifest::default() })?;
    let mut ledger = Ledger::new(folder, &ids, records, count > 1);
    ledger.save_tables()?;

    let ledger = Mutex::new(ledger);
    let outcome = if order.only_collects { Ok(()) } else { make(sweep, folder, &missing, &ledger, pool) };
    let mut ledger = ledger.into_inner().unwrap_or_else(PoisonError::into_inner);
    outcome.and(ledger.save_tables())?;
    if folder.grids().is_ok_and(|grids| !grids.contains(grid)) {
        notes::warn(format_args!(
            "another grid was started in {} meanwhile, and its tables will replace these; sweep again to get them back",
            folder.0.display()
        ));
    }
    let Ledger { done, failed, first_error, .. } = ledger;
    Ok(Tally { planned: points.len(), reused: reused.len(), done, failed, first_error, reused_names })
}

/// On the pool's threads, or on the executor of a host that has one.
fn make(sweep: &Sweep, folder: &Folder, missing: &[Point], ledger: &Mutex<Ledger>, pool: &Pool) -> Result<()> {
    let updates = |&point: &Point| {
        let sizes = sweep.spec(point).and_then(|spec| Scenario::planned_sizes(&spec.input, &spec.settings));
        sizes.map_or(0, |sizes| sizes.updates)
    };
    let to_do = missing.len();
    let progress =
        console::progress_bar(missing.iter().map(updates).sum()).with_message(format!(", 0 of {to_do} runs"));
    let lock = || ledger.lock().unwrap_or_else(PoisonError::into_inner);
    let enter = |record: Record| {
        if let Some(error) = &record.error {
            progress.suspend(|| notes::remark(format_args!("failed: {}: {error}", record.key)));
        }
        // The lock is not held while the run's own file is written.
        if lock().takes(&record) {
            folder.store(&record)?;
        }
        let mut ledger = lock();
        ledger.enter(record)?;
        progress.set_message(format!(", {} of {to_do} runs", ledger.done + ledger.failed));
        Ok(())
    };
    let outcome = match host::current().as_ref().and_then(|host| host.executor()) {
        Some(executor) => task::delegate(sweep, folder, missing, executor, |point, record| {
            progress.inc(updates(&point));
            enter(record)
        }),
        None => {
            let bench = Bench { sweep, folder, pool, progress: &progress };
            pool.for_each(missing.iter(), |&point| enter(bench.attempt(point, sweep.grid.blank(point))?))
        }
    };
    progress.finish_and_clear();
    outcome
}
