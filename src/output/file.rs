//! An output that appears under its name whole, or not at all.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

use flate2::{Compression, write::GzEncoder};
use tempfile::TempPath;

use super::paths;
use crate::{Error, Result, message::bad_input};

/// A regular file is written beside its place and renamed when done. Anything else, such as a pipe,
/// a device or standard output, is written in place.
pub(crate) struct OutputFile {
    /// For messages.
    shown: PathBuf,
    sink: Sink,
    staged: Option<Staged>,
}

enum Sink {
    Stdout,
    Plain(File),
    Packed(Box<GzEncoder<File>>),
}

/// Dropping it removes the temporary file.
struct Staged {
    temporary: TempPath,
    target: PathBuf,
}

fn unwritten(path: &Path, cause: io::Error) -> Error {
    Error::Write { path: path.display().to_string(), cause }
}

impl OutputFile {
    /// A path that cannot be written is bad input, since no work has been done for it yet.
    pub(crate) fn create(path: &Path) -> Result<Self> {
        paths::ensure_distinct(&[path])?;
        Self::open(path).map_err(|cause| bad_input!("cannot write {}: {cause}", path.display()))
    }

    /// For an output that is opened while work is under way.
    pub(crate) fn create_late(path: &Path) -> Result<Self> {
        Self::open(path).map_err(|cause| unwritten(path, cause))
    }

    fn open(path: &Path) -> io::Result<Self> {
        if paths::is_stdout(path) && !paths::is_packed(path) {
            return Ok(Self { shown: "standard output".into(), sink: Sink::Stdout, staged: None });
        }
        let (file, staged) = if paths::is_in_place(path) {
            (File::options().append(true).open(path)?, None)
        } else {
            stage(path).map(|(file, staged)| (file, Some(staged)))?
        };
        let sink = if paths::is_packed(path) {
            Sink::Packed(Box::new(GzEncoder::new(file, Compression::fast())))
        } else {
            Sink::Plain(file)
        };
        Ok(Self { shown: path.to_owned(), sink, staged })
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let written = match &mut self.sink {
            Sink::Stdout => io::stdout().write_all(bytes),
            Sink::Plain(file) => file.write_all(bytes),
            Sink::Packed(packer) => packer.write_all(bytes),
        };
        written.map_err(|cause| unwritten(&self.shown, cause))
    }

    /// Gets every byte out. Some file systems report a full disk only here.
    pub(crate) fn finish(self) -> Result<Finished> {
        let sync = |file: File| if self.staged.is_some() { file.sync_data() } else { Ok(()) };
        let flushed = match self.sink {
            Sink::Stdout => io::stdout().flush(),
            Sink::Plain(file) => sync(file),
            Sink::Packed(packer) => packer.finish().and_then(sync),
        };
        flushed.map_err(|cause| unwritten(&self.shown, cause))?;
        Ok(Finished(self.staged))
    }

    /// Writes a whole content and gives it its name.
    pub(crate) fn complete(mut self, bytes: &[u8]) -> Result<()> {
        self.write(bytes)?;
        self.finish()?.commit()
    }
}

fn stage(path: &Path) -> io::Result<(File, Staged)> {
    let existing = match fs::metadata(path) {
        Ok(existing) if existing.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        Ok(existing) => Some(existing),
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
        Err(cause) => return Err(cause),
    };
    let target = paths::resolve(path)?;
    let name: String = target.file_name().unwrap_or_default().to_string_lossy().chars().take(50).collect();
    let folder = target.parent().unwrap_or(Path::new("."));
    // The closure's errors come back as they are, without the temporary name; and the file gets the usual mode.
    let made = tempfile::Builder::new()
        .prefix(&format!("{name}."))
        .suffix(".tmp")
        .make_in(folder, |path| File::create_new(path))?;
    let (file, temporary) = made.into_parts();
    if let Some(existing) = existing {
        keep_owner(&file, &existing);
        file.set_permissions(existing.permissions())?;
    }
    Ok((file, Staged { temporary, target }))
}

/// Only root may give a file away. Anyone else keeps its group, if they are in it.
#[cfg(unix)]
fn keep_owner(file: &File, existing: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    _ = fchown(file, Some(existing.uid()), Some(existing.gid())).or_else(|_| fchown(file, None, Some(existing.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &fs::Metadata) {}

/// An output whose bytes are all written, but which does not have its name yet.
#[must_use]
pub(crate) struct Finished(Option<Staged>);

impl Finished {
    pub(crate) fn commit(self) -> Result<()> {
        self.commit_as(None).map(drop)
    }

    /// Gives it its name, or another. Returns false if it was written in place, and so needs none.
    pub(crate) fn commit_as(self, other_name: Option<&Path>) -> Result<bool> {
        let Some(Staged { temporary, target }) = self.0 else { return Ok(false) };
        let target = other_name.unwrap_or(&target);
        temporary.persist(target).map_err(|failure| unwritten(target, failure.error))?;
        Ok(true)
    }
}

/// Writes a whole output in one go, after the work for it is done.
pub(crate) fn save(path: &Path, bytes: &[u8]) -> Result<()> {
    OutputFile::create_late(path)?.complete(bytes)
}
