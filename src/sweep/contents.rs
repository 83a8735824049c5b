//! What a folder holds of its own grid. A kill, or two sweeps at once, can leave it with the tables of another.

use std::{
    collections::{HashMap, HashSet},
    path::Path,
};

use super::{Folder, Key, Record, folder::Manifest, grid::Grid, tables};
use crate::{Result, system::notes};

pub(crate) struct Contents {
    pub(super) manifest: Manifest,
    pub records: Vec<Record>,
    /// Whether those are the rows of `runs.csv`.
    is_as_listed: bool,
    /// The places in its grids.
    pub(super) planned: usize,
}

impl Contents {
    /// Whatever reads a folder goes through this.
    pub(crate) fn of(folder: &Folder) -> Result<Self> {
        let manifest = folder.read_manifest()?;
        let planned: Vec<(String, Key)> = manifest.grids.iter().flat_map(Grid::runs).collect();
        let places: HashSet<String> = planned.iter().map(|(_, key)| key.place()).collect();
        let mut records = folder.listed()?;
        let listed = records.len();
        let ids: HashSet<&String> = planned.iter().map(|(id, _)| id).chain(&manifest.unplanned).collect();
        let (own, others): (Vec<_>, Vec<_>) = records.iter().partition(|record| ids.contains(&record.id));
        // An earlier release did not note the runs that it merged from a folder with no grid.
        let is_whole_and_more =
            own.len() >= places.len() && others.iter().all(|record| !places.contains(&record.key.place()));
        if is_whole_and_more && !manifest.grids.is_empty() && !others.is_empty() {
            notes::warn(format_args!(
                "{} rows of {} are not in its grid, so they may be out of date",
                others.len(),
                folder.runs_csv().display()
            ));
        } else if !is_whole_and_more {
            records.retain(|record| ids.contains(&record.id));
        }
        let mut is_as_listed = records.len() == listed;
        if !is_as_listed {
            notes::warn(format_args!(
                "{} rows of {} are of another grid or input, and are left out",
                listed - records.len(),
                folder.runs_csv().display()
            ));
        }

        // A merge of several grids has chosen among their runs, and its table says how.
        if manifest.grids.len() == 1 {
            let rows: HashMap<String, usize> = records.iter().map(|record| record.id.clone()).zip(0..).collect();
            for (id, key) in planned {
                let row = rows.get(&id).copied();
                let is_open = row.is_none_or(|row| records[row].summary.is_none());
                let stored = is_open.then(|| folder.stored_run(&id)).flatten().map(|stored| Record { key, ..stored });
                match (row, stored) {
                    (None, Some(stored)) => records.push(stored),
                    (Some(row), Some(stored)) if stored.summary.is_some() => records[row] = stored,
                    _ => continue,
                }
                is_as_listed = false;
            }
        }
        Ok(Self { manifest, records, is_as_listed, planned: places.len() })
    }

    /// A sentence, if some of its runs have failed or were never made.
    pub(crate) fn gaps(&self) -> Option<String> {
        let done = self.records.iter().filter(|record| record.summary.is_some()).count();
        let all = self.planned.max(self.records.len());
        (done < all)
            .then(|| format!("Only {done} of the sweep's {all} runs have a result, so what follows may be lopsided."))
    }

    /// What `runs.csv` and `summary.csv` should be, unless they are.
    pub(crate) fn mended_tables(&self) -> Option<[Vec<u8>; 2]> {
        let records: Vec<&Record> = self.records.iter().collect();
        (!self.is_as_listed).then(|| [tables::runs_csv(&records), tables::summary_csv(&records)])
    }
}

/// What a sweep's `runs.csv` and `summary.csv` should be, or `None` if they are that.
///
/// # Errors
/// If the folder is no sweep's, or cannot be read.
pub fn mended_tables(path: &Path) -> Result<Option<[Vec<u8>; 2]>> {
    let folder = Folder(path);
    folder.ensure_is_sweep()?;
    let contents = Contents::of(&folder)?;
    let is_empty = || (!folder.runs_csv().exists()).then(|| [tables::runs_csv(&[]), tables::summary_csv(&[])]);
    Ok(contents.mended_tables().or_else(is_empty))
}
