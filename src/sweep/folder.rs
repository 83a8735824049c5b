//! A sweep's folder: a file per finished run, the grid, and the two tables made from them.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{Record, grid::Grid, tables};
use crate::{
    Error, Result, Summary,
    input::{Hints, Source, Table},
    message::bad_input,
    output::{self, OutputFile, console, paths},
    program::Provenance,
    system::{inputs, limits, memory, notes},
};

/// The content of `sweep.json`.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Manifest {
    pub format: u32,
    /// Several, if folders with different grids were merged.
    pub grids: Vec<Grid>,
    /// Also those of earlier grids, whose outputs must stay known.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub programs: BTreeMap<String, Provenance>,
    /// The identities of runs that were merged from a folder with no grid.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unplanned: Vec<String>,
}

pub(crate) struct Folder<'a>(pub &'a Path);

/// A sweep reads its own files in order to replace them.
fn open_own(path: &Path) -> Result<Source> {
    inputs::apart(|| Source::open(path))
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let text = open_own(path).and_then(|source| source.into_text(limits::DOCUMENT_BYTES));
    text.and_then(|text| serde_json::from_str(&text).map_err(|cause| bad_input!("{cause}")))
        .map_err(|error| error.at(path.display()))
}

impl Folder<'_> {
    pub(crate) fn runs_csv(&self) -> PathBuf {
        self.0.join("runs.csv")
    }

    pub(crate) fn summary_csv(&self) -> PathBuf {
        self.0.join("summary.csv")
    }

    pub(crate) fn manifest(&self) -> PathBuf {
        self.0.join("sweep.json")
    }

    /// For a command that only reads it.
    pub(crate) fn note_as_input(&self) {
        [self.runs_csv(), self.summary_csv(), self.manifest()].iter().for_each(|path| inputs::note(path));
    }

    pub(super) fn traces(&self) -> PathBuf {
        self.0.join("traces")
    }

    /// The identity keeps two runs from sharing a name. The rest is there for people.
    pub(super) fn trace(&self, Record { id, key, .. }: &Record, every: u64) -> PathBuf {
        let thinned = if every > 1 { format!("-every{every}") } else { String::new() };
        let algorithm = paths::slug(&key.algorithm);
        let workload = paths::slug(&key.workload);
        self.traces()
            .join(format!("{algorithm}-{workload}-n{}-eps{}-seed{}{thinned}-{id}.csv", key.n, key.epsilon, key.seed))
    }

    pub(super) fn is_sweep(&self) -> bool {
        self.runs_csv().exists() || self.manifest().exists()
    }

    pub(super) fn ensure_is_sweep(&self) -> Result<()> {
        let refusal =
            || bad_input!("{} is not a sweep's folder: it has neither runs.csv nor sweep.json", self.0.display());
        if self.is_sweep() { Ok(()) } else { Err(refusal()) }
    }

    /// Makes the folder ready for writing, and returns every run that it has, by identity. A run that is
    /// only in `runs.csv` gets a file of its own, so that no later table can lose it.
    pub(super) fn prepare(&self) -> Result<BTreeMap<String, Record>> {
        let outputs = [self.runs_csv(), self.summary_csv(), self.manifest()];
        paths::ensure_distinct(&outputs.each_ref().map(PathBuf::as_path))?;
        self.grids()?;
        let listed = self.listed().or_else(|error| self.set_aside_table(error))?;
        paths::create_folder(&self.0.join("runs"))?;
        outputs.iter().try_for_each(|path| OutputFile::create(path).map(drop))?;
        let mut records = self.stored()?;
        for record in listed {
            if records
                .get(&record.id)
                .is_none_or(|stored| stored.summary.is_none() && !stored.checked && record.summary.is_some())
            {
                self.store(&record)?;
                records.insert(record.id.clone(), record);
            }
        }
        Ok(records)
    }

    /// A `runs.csv` that cannot be read is made again from `runs/`. It is kept under another name, since it may hold more.
    fn set_aside_table(&self, error: Error) -> Result<Vec<Record>> {
        let is_of_a_later_version = error.to_string().contains(tables::NEEDS_LATER_VERSION);
        if is_of_a_later_version || !self.manifest().exists() || files_in(&self.0.join("runs"))?.is_empty() {
            return Err(error);
        }
        let mut names = (1..).map(|number| self.0.join(format!("runs.damaged-{number}.csv")));
        let kept = names.find(|path| !path.exists()).expect("the numbers do not end");
        fs::rename(self.runs_csv(), &kept)
            .map_err(|cause| bad_input!("cannot rename {}: {cause}", self.runs_csv().display()))?;
        notes::warn(format_args!("{error}. It is made again from runs/, and kept as {}", kept.display()));
        Ok(Vec::new())
    }

    /// Empty if the folder has no `sweep.json`.
    pub(super) fn grids(&self) -> Result<Vec<Grid>> {
        self.read_manifest().map(|manifest| manifest.grids)
    }

    /// Likewise, and if that cannot be read, which is an error elsewhere.
    pub(super) fn programs(&self) -> BTreeMap<String, Provenance> {
        self.read_manifest().unwrap_or_default().programs
    }

    pub(super) fn read_manifest(&self) -> Result<Manifest> {
        let path = self.manifest();
        if !path.exists() {
            return Ok(Manifest::default());
        }
        let manifest: serde_json::Value = read_json(&path)?;
        if manifest["format"].as_u64() > Some(Summary::FORMAT.into()) {
            return Err(bad_input!(
                "{}: its format is {}, which needs a later version of oll",
                path.display(),
                manifest["format"]
            ));
        }
        let manifest: Manifest =
            serde_json::from_value(manifest).map_err(|cause| bad_input!("{}: {cause}", path.display()))?;
        if manifest.grids.iter().any(|grid| grid.size() > limits::RUNS as u128) {
            return Err(bad_input!("{}: a grid has more than the limit of {} runs", path.display(), limits::RUNS));
        }
        Ok(manifest)
    }

    pub(super) fn save_manifest(&self, manifest: Manifest) -> Result<()> {
        output::save(&self.manifest(), console::json(&Manifest { format: Summary::FORMAT, ..manifest }).as_bytes())
    }

    /// The rows of `runs.csv`, if there is one.
    pub(super) fn listed(&self) -> Result<Vec<Record>> {
        let path = self.runs_csv();
        if !path.is_file() {
            return Ok(Vec::new());
        }
        let hints = Hints { names: &["algorithm"], ..Hints::default() };
        open_own(&path)
            .and_then(|source| Table::new(source, &hints))
            .and_then(tables::read_runs)
            .map_err(|error| error.at(path.display()))
    }

    /// The runs that have a file of their own, also those of earlier grids. One that cannot be read is left out.
    pub(super) fn stored(&self) -> Result<BTreeMap<String, Record>> {
        let files = files_in(&self.0.join("runs"))?;
        memory::ensure_records(files.len())?;
        let paths = files.into_iter().filter(|path| paths::extension(path) == "json");
        let records = paths.filter_map(|path| read_json::<Record>(&path).map_err(notes::warn).ok());
        Ok(records.map(|record| (record.id.clone(), record)).collect())
    }

    pub(super) fn store(&self, record: &Record) -> Result<()> {
        output::save(&self.file_of(&record.id), console::json(record).as_bytes())
    }

    fn file_of(&self, id: &str) -> PathBuf {
        self.0.join("runs").join(format!("{id}.json"))
    }

    /// `None` if it has no file, or that cannot be read.
    pub(super) fn stored_run(&self, id: &str) -> Option<Record> {
        Some(self.file_of(id)).filter(|path| path.exists()).and_then(|path| read_json(&path).map_err(notes::warn).ok())
    }

    pub(super) fn forget(&self, id: &str) -> Result<()> {
        let path = self.file_of(id);
        // Another shard may have done it.
        let failure = fs::remove_file(&path).err().filter(|cause| cause.kind() != std::io::ErrorKind::NotFound);
        failure.map_or(Ok(()), |cause| Err(bad_input!("cannot remove {}: {cause}", path.display())))
    }

    /// Neither table gets its name until both are written.
    pub(super) fn save_tables(&self, records: &[&Record]) -> Result<()> {
        let write = |path: PathBuf, bytes: Vec<u8>| {
            let mut file = OutputFile::create_late(&path)?;
            file.write(&bytes)?;
            file.finish()
        };
        let runs = write(self.runs_csv(), tables::runs_csv(records))?;
        let summary = write(self.summary_csv(), tables::summary_csv(records))?;
        runs.commit().and_then(|()| summary.commit())
    }
}

/// Empty if there is no such folder.
pub(super) fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    if !folder.is_dir() {
        return Ok(Vec::new());
    }
    let paths = fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    paths.map_err(|cause| bad_input!("cannot read {}: {cause}", folder.display()))
}
