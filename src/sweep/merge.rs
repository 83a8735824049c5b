//! Joining the folders of several shards.

use std::{
    collections::{HashMap, HashSet},
    fs::File,
    io::Read,
    path::{Path, PathBuf},
};

use super::{
    Contents, Folder, Key, Record, conflicts,
    folder::{Manifest, files_in},
    grid::Grid,
};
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
    /// There more than once, with different results or under a name that has two contents. Left out, unless
    /// the target had it.
    pub conflicting: Vec<String>,
    pub failed: Vec<Key>,
}

/// The runs of a folder, by way of its grid.
fn contents_of(folder: &Folder) -> Result<Contents> {
    let mut contents = Contents::of(folder)?;
    // The table does not say which runs were checked.
    for record in contents.records.iter_mut().filter(|record| record.summary.is_some()) {
        record.checked = folder.stored_run(&record.id).is_some_and(|own| own.checked && own.summary.is_some());
    }
    Ok(contents)
}

/// Each algorithm with each workload that it is run on.
fn pairs(contents: &Contents) -> impl Iterator<Item = (String, String)> {
    let planned = contents.manifest.grids.iter().flat_map(Grid::runs).map(|(_, key)| key);
    planned.chain(contents.records.iter().map(|record| record.key.clone())).map(|key| (key.algorithm, key.workload))
}

/// What the target has comes first.
fn read<'a>(sources: &'a [PathBuf], target: &'a Path) -> Result<Vec<(&'a Path, Contents)>> {
    let mut folders = vec![(target, contents_of(&Folder(target))?)];
    for source in sources {
        Folder(source).ensure_is_sweep()?;
        if same_file::is_same_file(source, target).unwrap_or(false) {
            return Err(bad_input!(
                "the output {} is also an input; a merge keeps what it has, so leave it out",
                target.display()
            ));
        }
        let contents = contents_of(&Folder(source))?;
        if contents.manifest.grids.is_empty() {
            notes::warn(format_args!(
                "{} has no sweep.json, so it cannot tell which runs are missing",
                source.display()
            ));
        }
        folders.push((source, contents));
    }
    let own: HashSet<_> = pairs(&folders[0].1).collect();
    if !own.is_empty() && !folders[1..].iter().flat_map(|(_, contents)| pairs(contents)).any(|pair| own.contains(&pair))
    {
        return Err(bad_input!(
            "{} holds an unrelated sweep, which runs none of these algorithms on these workloads; to join them all, merge it and them into a new folder",
            target.display()
        ));
    }
    Ok(folders)
}

pub(crate) fn merge(sources: &[PathBuf], target: &Path) -> Result<Findings> {
    let folders = read(sources, target)?;
    let kept = folders[0].1.records.len();
    let mut manifest = Manifest::default();
    let mut found: Vec<(&Path, Record)> = Vec::new();
    for (path, contents) in folders {
        found.extend(contents.records.into_iter().map(|record| (path, record)));
        for grid in contents.manifest.grids {
            if !manifest.grids.contains(&grid) {
                manifest.grids.push(grid);
            }
        }
        for (name, provenance) in contents.manifest.programs {
            manifest.programs.entry(name).or_insert(provenance);
        }
    }
    // A grid has each name and number exactly, whatever a spreadsheet has made of them.
    let planned: Vec<(String, Key)> = manifest.grids.iter().flat_map(Grid::runs).collect();
    let keys: HashMap<&String, &Key> = planned.iter().map(|(id, key)| (id, key)).collect();
    for (_, record) in &mut found {
        record.key = keys.get(&record.id).copied().unwrap_or(&record.key).clone();
    }
    let conflicts = conflicts::find(&manifest.grids, &found, kept);
    let (records, findings) = reconcile(&planned, &found, kept, &conflicts);
    let unplanned = records.iter().filter(|record| !manifest.grids.is_empty() && !keys.contains_key(&record.id));
    manifest.unplanned = unplanned.map(|record| record.id.clone()).collect();

    let folder = Folder(target);
    let earlier = folder.prepare()?;
    signals::defer();
    for record in records
        .iter()
        .filter(|record| earlier.get(&record.id).is_none_or(|earlier| record.summary.is_some() && earlier != **record))
    {
        folder.store(record)?;
    }
    sources.iter().try_for_each(|source| copy_traces(&Folder(source), &folder))?;
    folder.save_manifest(manifest)?;
    folder.save_tables(&records)?;
    Ok(findings)
}

/// One record for each run, in the order of the grids. The first `kept` that were found are the target's.
fn reconcile<'a>(
    planned: &[(String, Key)],
    found: &'a [(&Path, Record)],
    kept: usize,
    conflicts: &HashMap<usize, String>,
) -> (Vec<&'a Record>, Findings) {
    let mut by_place: HashMap<String, Vec<usize>> = HashMap::new();
    for (index, (_, record)) in found.iter().enumerate() {
        by_place.entry(record.key.place()).or_default().push(index);
    }
    let mut records = Vec::new();
    let mut findings = Findings::default();
    let mut seen = HashSet::new();
    let keys = planned.iter().map(|(_, key)| key).chain(found.iter().map(|(_, record)| &record.key));
    for key in keys.filter(|key| seen.insert(key.place())) {
        let entries = by_place.get(&key.place()).map_or(&[][..], Vec::as_slice);
        let succeeded: Vec<usize> = entries.iter().copied().filter(|&index| found[index].1.summary.is_some()).collect();
        let Some(&chosen) = succeeded.first().or(entries.last()) else {
            findings.missing.push(key.clone());
            continue;
        };
        let first = &found[chosen].1;
        let of_sources = &succeeded[succeeded.partition_point(|&index| index < kept)..];
        let of_name = || succeeded.iter().find_map(|index| conflicts.get(index).cloned());
        if let Some(why) = difference(found, of_sources).or_else(|| difference(found, &succeeded)).or_else(of_name) {
            findings.conflicting.push(format!("{key}: {why}"));
            records.extend((chosen < kept).then_some(first));
            continue;
        }
        if of_sources.len() > 1 {
            findings.repeated.push(key.clone());
        }
        findings.failed.extend(succeeded.is_empty().then(|| key.clone()));
        // Of equal runs, one that was checked says most.
        records.push(succeeded.iter().map(|&index| &found[index].1).find(|record| record.checked).unwrap_or(first));
    }
    findings.merged = records.len();
    (records, findings)
}

/// How some runs of one place differ, if they do.
fn difference(found: &[(&Path, Record)], indices: &[usize]) -> Option<String> {
    let mut runs = indices.iter().map(|&index| &found[index]);
    let (first_source, first) = runs.next()?;
    let (source, other) = runs.find(|(_, other)| other.id != first.id || !other.agrees_with(first))?;
    let what = if other.id == first.id { "results" } else { "inputs or settings" };
    Some(format!("different {what} in {} and {}", first_source.display(), source.display()))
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
