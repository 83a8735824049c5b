//! Which build of a program a run has measured: the files that make up its identity, and whether they still do.

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
    time::{Duration, SystemTime},
};

use serde::{Deserialize, Serialize};

use super::{Definition, Program};
use crate::{
    Error, Result,
    input::fingerprint::{self, Fingerprint},
    message::bad_input,
    system::inputs,
};

/// A file's time can be as coarse as this. One that was written more lately may change again and keep it.
const COARSEST_TIME: Duration = Duration::from_secs(2);

/// What a sweep's folder remembers of a program.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Provenance {
    #[serde(flatten)]
    pub definition: Definition,
    /// The digest of each file in its identity.
    pub files: BTreeMap<String, String>,
    /// The words of its command that named no file when the folder first ran it.
    pub outputs: BTreeSet<String>,
}

/// A file as a program's table or command calls it.
struct Part {
    name: String,
    path: PathBuf,
    /// Whether `depends` has it. Only then is its name not in the command already.
    is_dependency: bool,
}

pub(crate) struct Build {
    program: Arc<Program>,
    /// Where the patterns are looked for first.
    folder: PathBuf,
    pub provenance: Provenance,
    pub identity: String,
    /// So that a large file is not read for each run.
    digests: Mutex<BTreeMap<PathBuf, (Stamp, fingerprint::Digest)>>,
}

#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    bytes: u64,
    modified: SystemTime,
    /// Unix also has a time that no copy can set back.
    changed: (i64, i64),
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let file = fs::metadata(path).ok()?;
        #[cfg(unix)]
        let changed = (std::os::unix::fs::MetadataExt::ctime(&file), std::os::unix::fs::MetadataExt::ctime_nsec(&file));
        #[cfg(not(unix))]
        let changed = (0, 0);
        let modified = file.modified().ok().filter(|time| time.elapsed().is_ok_and(|age| age > COARSEST_TIME))?;
        Some(Self { bytes: file.len(), modified, changed })
    }
}

impl Build {
    /// `recall` gives what a folder remembers of it. It is asked only after the files are looked for: another shard
    /// saves what it has found before it starts the program.
    pub(super) fn new(
        program: Arc<Program>,
        definition: Definition,
        settings_file: Option<&Path>,
        recall: impl FnOnce() -> Option<Provenance>,
    ) -> Result<Self> {
        let absent = program.command.possible_files().filter(|(_, path)| !path.is_file());
        let mut outputs: BTreeSet<String> = absent.map(|(word, _)| word.to_owned()).collect();
        let earlier = recall().unwrap_or_default();
        outputs.retain(|word| !earlier.files.contains_key(word));
        outputs.extend(earlier.outputs);
        let mut build = Self {
            program,
            folder: settings_file.and_then(Path::parent).unwrap_or(Path::new("")).to_owned(),
            provenance: Provenance { definition, outputs, files: BTreeMap::new() },
            identity: String::new(),
            digests: Mutex::default(),
        };
        (build.identity, build.provenance.files) = build.measure()?;
        build.parts()?.iter().for_each(|part| inputs::note(&part.path));
        Ok(build)
    }

    pub(crate) fn name(&self) -> &'static str {
        self.program.name
    }

    /// The files that a pattern matches in one folder, each by its name from there. A folder stands for all in it.
    fn matches_in(folder: &Path, pattern: &str) -> Result<Vec<Part>> {
        let start = if Path::new(pattern).is_absolute() { Path::new("") } else { folder };
        let whole = Path::new(&glob::Pattern::escape(&start.to_string_lossy())).join(pattern);
        let whole = if start.join(pattern).is_dir() { whole.join("**").join("*") } else { whole };
        let found = glob::glob(&whole.to_string_lossy())
            .map_err(|cause| bad_input!("`{pattern}` is no pattern: {}", cause.msg))?;
        let part = |path: PathBuf| {
            let name = path.strip_prefix(start.strip_prefix(".").unwrap_or(start)).unwrap_or(&path);
            Part { name: name.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"), path, is_dependency: true }
        };
        Ok(found.flatten().filter(|path| path.is_file()).map(part).collect())
    }

    fn parts(&self) -> Result<Vec<Part>> {
        let Provenance { definition, outputs, .. } = &self.provenance;
        let command = &self.program.command;
        let named = command.possible_files().filter(|(word, path)| path.is_file() && !outputs.contains(*word));
        let in_command = [(command.words[0].as_str(), command.executable.as_path())].into_iter().chain(named);
        let mut parts: Vec<Part> = in_command
            .map(|(word, path)| Part { name: word.to_owned(), path: path.to_owned(), is_dependency: false })
            .collect();
        let folders = [self.folder.as_path(), Path::new("")];
        for pattern in &definition.depends {
            let mut found = folders.iter().map(|folder| Self::matches_in(folder, pattern));
            let first = found.find(|parts| !parts.as_ref().is_ok_and(Vec::is_empty));
            parts.extend(first.ok_or_else(|| bad_input!("`{pattern}` in its `depends` matches no file"))??);
        }
        let mut written = BTreeSet::new();
        for (pattern, folder) in definition.writes.iter().flat_map(|pattern| folders.map(|folder| (pattern, folder))) {
            written.extend(Self::matches_in(folder, pattern)?.iter().filter_map(|part| part.path.canonicalize().ok()));
        }
        parts.retain(|part| written.is_empty() || !part.path.canonicalize().is_ok_and(|path| written.contains(&path)));
        Ok(parts)
    }

    fn digest(&self, path: &Path) -> Result<fingerprint::Digest> {
        let stamp = Stamp::of(path);
        let mut digests = self.digests.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&(_, digest)) = digests.get(path).filter(|(known, _)| Some(*known) == stamp) {
            return Ok(digest);
        }
        let digest =
            fingerprint::of_file(path).map_err(|cause| bad_input!("cannot read {}: {cause}", path.display()))?;
        digests.extend(stamp.map(|stamp| (path.to_owned(), (stamp, digest))));
        Ok(digest)
    }

    /// Its identity and the digests of its files, as they are now.
    fn measure(&self) -> Result<(String, BTreeMap<String, String>)> {
        let start = Fingerprint::default().with([self.program.terms.bits()]);
        let mut identity = self.program.command.words.iter().fold(start, Fingerprint::with);
        let mut files = BTreeMap::new();
        for Part { name, path, is_dependency } in self.parts()? {
            let digest = self.digest(&path)?;
            identity = if is_dependency { identity.with(&name) } else { identity }.with(digest);
            files.insert(name, fingerprint::short(&digest));
        }
        Ok((identity.finish(), files))
    }

    /// An error if it is no longer the build that it was.
    pub(crate) fn ensure_unchanged(&self) -> Result<()> {
        let change = match self.measure() {
            Ok((identity, _)) if identity == self.identity => return Ok(()),
            Ok((_, files)) => format!("{} changed", changes(&self.provenance.files, &files)),
            Err(cause) => cause.to_string(),
        };
        Err(Error::Input(format!(
            "{} was rebuilt during the sweep, so this run is not kept: {change}. Sweep again. {WRITES}",
            self.name()
        )))
    }

    /// What differs from an earlier build, if anything does.
    pub(crate) fn change_since(&self, earlier: &Provenance) -> Option<String> {
        if earlier.definition.command != self.provenance.definition.command {
            return Some("its command".to_owned());
        }
        (earlier.files != self.provenance.files).then(|| changes(&earlier.files, &self.provenance.files))
    }
}

/// For any message that a file has changed.
pub(crate) const WRITES: &str = "If the program itself writes such a file, list that under `writes` in its table.";
/// So many files are named in a message.
const SHOWN: usize = 6;

/// As in `a, b and 3 more`.
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    let names: Vec<&str> = names.into_iter().map(String::as_str).collect();
    let shown = names[..names.len().min(SHOWN)].join(", ");
    if names.len() > SHOWN { format!("{shown} and {} more", names.len() - SHOWN) } else { shown }
}

fn changes(before: &BTreeMap<String, String>, after: &BTreeMap<String, String>) -> String {
    listed(
        before.keys().chain(after.keys()).filter(|name| before.get(*name) != after.get(*name)).collect::<BTreeSet<_>>(),
    )
}
