//! The finished runs of a sweep that is under way, and its tables.

use std::{collections::BTreeMap, time::Instant};

use super::{Folder, Record};
use crate::Result;

/// The tables are refreshed while the sweep runs, but for no more than one part in so many of its time.
const REFRESH_SHARE: u32 = 50;

pub(super) struct Ledger<'a> {
    folder: &'a Folder<'a>,
    /// Of the whole grid, in the order of the tables' rows.
    ids: &'a [String],
    records: BTreeMap<String, Record>,
    is_shard: bool,
    /// When the tables may be written again.
    next_refresh: Instant,
    pub done: usize,
    pub failed: usize,
    pub first_error: Option<String>,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(
        folder: &'a Folder,
        ids: &'a [String],
        records: BTreeMap<String, Record>,
        is_shard: bool,
    ) -> Self {
        Self { folder, ids, records, is_shard, next_refresh: Instant::now(), done: 0, failed: 0, first_error: None }
    }

    /// A repeated run that fails keeps its earlier result, unless it failed its check.
    pub(super) fn takes(&self, record: &Record) -> bool {
        record.summary.is_some()
            || record.checked
            || self.records.get(&record.id).is_none_or(|earlier| earlier.summary.is_none())
    }

    pub(super) fn enter(&mut self, record: Record) -> Result<()> {
        *(if record.summary.is_some() { &mut self.done } else { &mut self.failed }) += 1;
        self.first_error = self.first_error.take().or(record.error.clone());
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
    pub(super) fn save_tables(&mut self) -> Result<()> {
        self.adopt_stored()?;
        loop {
            self.folder.save_tables(&self.ids.iter().filter_map(|id| self.records.get(id)).collect::<Vec<_>>())?;
            if !self.adopt_stored()? {
                return Ok(());
            }
        }
    }

    /// Takes in the runs that other shards have finished, or made again. Returns whether there were any.
    fn adopt_stored(&mut self) -> Result<bool> {
        let mut stored = if self.is_shard { self.folder.stored()? } else { BTreeMap::new() };
        stored.retain(|id, record| {
            self.records.get(id).is_none_or(|own| record.summary.is_some() && own.summary != record.summary)
        });
        let is_news = !stored.is_empty();
        self.records.extend(stored);
        Ok(is_news)
    }
}
