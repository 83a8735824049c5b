//! Joining the folders of several shards.

use std::{
    collections::{HashMap, HashSet},
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use super::{Folder, Key, Record, folder::files_in, grid::Grid};
use crate::{
    Error, Result,
    message::bad_input,
    output::{OutputFile, paths},
    system::{notes, signals},
};

/// What a merge found.
#[derive(Default)]
pub(crate) struct Findings {
    pub merged: usize,
    /// In a grid, but in no folder.
    pub missing: Vec<Key>,
    /// There more than once, with the same result. Merged once.
    pub repeated: Vec<Key>,
    /// There more than once, with different results or from different inputs. Left out.
    pub conflicting: Vec<String>,
    pub failed: Vec<Key>,
}

/// A folder's rows, and the finished runs of its grid that a killed sweep had not yet put in the table.
fn runs_of(folder: &Folder, grids: &[Grid]) -> Result<Vec<Record>> {
    let mut records = folder.listed()?;
    let mut stored = folder.stored()?;
    for record in records.iter_mut().filter(|record| record.summary.is_some()) {
        // The table does not say which runs were checked.
        record.checked = stored.remove(&record.id).is_some_and(|own| own.checked && own.summary.is_some());
    }
    records.extend(grids.iter().flat_map(Grid::runs).filter_map(|(id, _)| stored.remove(&id)));
    Ok(records)
}

fn place(key: &Key) -> String {
    format!("{:?} {}", key.cell(), key.seed)
}

pub(crate) fn merge(sources: &[PathBuf], target: &Path) -> Result<Findings> {
    let mut grids: Vec<Grid> = Vec::new();
    let mut found: Vec<(&Path, Record)> = Vec::new();
    for source in sources {
        let folder = Folder(source);
        if !folder.is_sweep() {
            return Err(bad_input!(
                "{} is not a sweep's folder: it has neither runs.csv nor sweep.json",
                source.display()
            ));
        }
        if same_file::is_same_file(source, target).unwrap_or(false) {
            return Err(bad_input!("the output {} is also an input; merge into another folder", target.display()));
        }
        let own_grids = folder.grids()?;
        if own_grids.is_empty() {
            notes::warn(format_args!(
                "{} has no sweep.json, so it cannot tell which runs are missing",
                source.display()
            ));
        }
        found.extend(runs_of(&folder, &own_grids)?.into_iter().map(|record| (source.as_path(), record)));
        for grid in own_grids {
            if !grids.contains(&grid) {
                grids.push(grid);
            }
        }
    }
    // A grid has each name and number exactly, whatever a spreadsheet has made of them.
    let planned: Vec<(String, Key)> = grids.iter().flat_map(Grid::runs).collect();
    let keys: HashMap<&String, &Key> = planned.iter().map(|(id, key)| (id, key)).collect();
    for (_, record) in &mut found {
        record.key = keys.get(&record.id).copied().unwrap_or(&record.key).clone();
    }
    let (records, findings) = reconcile(&planned, &found);

    let folder = Folder(target);
    let earlier = folder.prepare(&[])?;
    signals::defer();
    for record in records
        .iter()
        .filter(|record| earlier.get(&record.id).is_none_or(|earlier| record.summary.is_some() && earlier != **record))
    {
        folder.store(record)?;
    }
    sources.iter().try_for_each(|source| copy_traces(&Folder(source), &folder))?;
    folder.save_grids(grids)?;
    folder.save_tables(&records)?;
    Ok(findings)
}

/// One record for each run, in the order of the grids.
fn reconcile<'a>(planned: &[(String, Key)], found: &'a [(&Path, Record)]) -> (Vec<&'a Record>, Findings) {
    let mut by_place: HashMap<String, Vec<&(&Path, Record)>> = HashMap::new();
    for entry in found.iter() {
        by_place.entry(place(&entry.1.key)).or_default().push(entry);
    }
    let mut records = Vec::new();
    let mut findings = Findings::default();
    let mut seen = HashSet::new();
    let keys = planned.iter().map(|(_, key)| key).chain(found.iter().map(|(_, record)| &record.key));
    for key in keys.filter(|key| seen.insert(place(key))) {
        let entries = by_place.get(&place(key)).map_or(&[][..], Vec::as_slice);
        let succeeded: Vec<_> = entries.iter().filter(|(_, record)| record.summary.is_some()).collect();
        let Some((first_source, first)) = succeeded.first().copied().or(entries.first()) else {
            findings.missing.push(key.clone());
            continue;
        };
        if let Some((source, other)) =
            succeeded.iter().find(|(_, other)| other.id != first.id || !other.agrees_with(first))
        {
            let what = if other.id == first.id { "results" } else { "inputs or settings" };
            findings.conflicting.push(format!(
                "{key}: different {what} in {} and {}",
                first_source.display(),
                source.display()
            ));
            continue;
        }
        if succeeded.len() > 1 {
            findings.repeated.push(key.clone());
        }
        findings.failed.extend(succeeded.is_empty().then(|| key.clone()));
        records.push(first);
    }
    findings.merged = records.len();
    (records, findings)
}

fn copy_traces(source: &Folder, target: &Folder) -> Result<()> {
    let mut buffer = vec![0; 1 << 20];
    for path in files_in(&source.traces())?.iter().filter(|path| paths::extension(path) != "tmp") {
        paths::create_folder(&target.traces())?;
        let unreadable = |cause| bad_input!("cannot read {}: {cause}", path.display());
        let mut original = File::open(path).map_err(unreadable)?;
        let mut copy = OutputFile::create_late(&target.traces().join(path.file_name().unwrap_or_default()))?;
        while let read @ 1.. = original.read(&mut buffer).map_err(unreadable)? {
            if signals::received() {
                return Err(Error::Interrupted);
            }
            copy.write(&buffer[..read])?;
        }
        copy.finish()?.commit()?;
    }
    Ok(())
}
