//! The names of outputs, and what lies behind them.

use std::{
    ffi::OsString,
    fs, io,
    path::{Path, PathBuf},
};

use same_file::Handle;

use crate::{Result, input::fingerprint::Fingerprint, message::bad_input, system::inputs};

/// A path, and then each one that it links to. The kernel gives up on a chain of links at 40.
fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |path: &PathBuf| fs::read_link(path).ok().map(|target| path.with_file_name(target));
    std::iter::successors(std::path::absolute(path).ok(), follow).take(41)
}

/// The entry for an open descriptor, such as /dev/fd/1, that a path leads to.
fn descriptor(path: &Path) -> Option<PathBuf> {
    links(path).find_map(|link| {
        let folder = link.parent()?.canonicalize().ok()?;
        let is_table = folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"));
        is_table.then(|| folder.join(link.file_name().unwrap_or_default()))
    })
}

pub(crate) fn is_stdout(path: &Path) -> bool {
    let is_first = |entry: PathBuf| Some(entry) == descriptor(Path::new("/dev/fd/1"));
    path == Path::new("-") || path == Path::new("/dev/stdout") || descriptor(path).is_some_and(is_first)
}

/// Whether a path is a stream or a device, which must not be replaced by a file.
pub(crate) fn is_in_place(path: &Path) -> bool {
    is_stdout(path) || descriptor(path).is_some() || fs::metadata(path).is_ok_and(|existing| !existing.is_file())
}

pub(crate) fn is_packed(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// The path without `.gz`.
fn unpacked(path: &Path) -> PathBuf {
    if is_packed(path) { path.with_extension("") } else { path.to_owned() }
}

/// The extension before any `.gz`, in lower case.
pub(crate) fn extension(path: &Path) -> String {
    unpacked(path).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Chooses among `formats` by a path's extension. A stream without one of them gets the first.
pub(crate) fn format_of<T: Copy>(path: &Path, formats: &[(&str, T)]) -> Result<T> {
    match formats.iter().find(|(known, _)| *known == extension(path)) {
        Some(&(_, format)) => Ok(format),
        None if path.is_dir() => Err(bad_input!("cannot write {}: it is a folder", path.display())),
        None if is_in_place(path) => Ok(formats[0].1),
        None => {
            let known: Vec<String> = formats.iter().map(|(extension, _)| format!(".{extension}")).collect();
            Err(bad_input!(
                "cannot tell the format of {} from its extension; use one of {}",
                path.display(),
                known.join(", ")
            ))
        }
    }
}

/// Replaces the extension, and any `.gz` after it.
pub(crate) fn with_extension(path: &Path, extension: &str) -> PathBuf {
    unpacked(path).with_extension(extension)
}

/// `a.csv.gz` gives `a.summary.json`.
pub(crate) fn summary_of(trace: &Path) -> PathBuf {
    with_extension(trace, "summary.json")
}

/// `a.csv.gz` gives `a.partial.csv.gz`.
pub(crate) fn partial(path: &Path) -> PathBuf {
    marked(path, "partial")
}

/// With a word before its extensions.
pub(crate) fn marked(path: &Path, word: &str) -> PathBuf {
    let mut name = OsString::from(with_extension(path, word));
    for extension in unpacked(path).extension().into_iter().chain(path.extension().filter(|_| is_packed(path))) {
        name.push(".");
        name.push(extension);
    }
    name.into()
}

/// The file that writing to `path` would make or replace, with every link followed.
pub(super) fn resolve(path: &Path) -> io::Result<PathBuf> {
    if path.as_os_str().as_encoded_bytes().last().is_none_or(|&last| std::path::is_separator(last.into())) {
        return Err(io::Error::other("it is not a file's name"));
    }
    let path = links(path).last().unwrap_or_default();
    let (folder, name) =
        path.parent().zip(path.file_name()).ok_or_else(|| io::Error::other("it is not a file's name"))?;
    Ok(folder.canonicalize().map_err(|cause| io::Error::other(format!("its folder: {cause}")))?.join(name))
}

/// The regular file behind a path, or behind `-` as the given standard stream.
fn handle(path: &Path, standard: fn() -> io::Result<Handle>) -> Option<Handle> {
    let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|existing| existing.is_file());
    // Opening a pipe just to compare it could block, or take its data.
    if path == Path::new("-") {
        standard().ok().filter(is_file)
    } else {
        path.is_file().then(|| Handle::from_path(path).ok())?
    }
}

/// Refuses an output that is also an input, or two outputs that are one file.
pub(crate) fn ensure_distinct(outputs: &[&Path]) -> Result<()> {
    let inputs = inputs::all();
    for (index, output) in outputs.iter().enumerate() {
        let existing = handle(output, Handle::stdout);
        let is = |other: &Path, standard| existing.is_some() && existing == handle(other, standard);
        if let Some(input) = inputs.iter().find(|input| is(input, Handle::stdin)) {
            return Err(bad_input!(
                "the output {} is also the input {}; choose another name",
                output.display(),
                input.display()
            ));
        }
        let place = |path: &Path| {
            if is_stdout(path) { Some("-".into()) } else { resolve(path).ok().filter(|_| !is_in_place(path)) }
        };
        if outputs[..index]
            .iter()
            .any(|other| is(other, Handle::stdout) || place(output).is_some() && place(output) == place(other))
        {
            return Err(bad_input!("two outputs would both go to {}; choose another name for one", output.display()));
        }
    }
    Ok(())
}

/// Makes a folder for outputs, before any work is done for them.
pub(crate) fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|cause| bad_input!("cannot write {}: {cause}", folder.display()))
}

/// User text as part of a file name. Text that had to be changed gets a digest, so no two share a name.
pub(crate) fn slug(text: &str) -> String {
    let is_safe = |letter: char| letter.is_ascii_lowercase() || letter.is_ascii_digit() || matches!(letter, '-' | '_');
    let safe: String =
        text.to_lowercase().chars().map(|letter| if is_safe(letter) { letter } else { '_' }).take(40).collect();
    let safe = safe.trim_start_matches('-');
    if safe == text { text.to_owned() } else { format!("{safe}.{}", Fingerprint::default().with(text).finish()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn derives_names_from_the_trace() {
        let names = |trace: &str| [summary_of(trace.as_ref()), partial(trace.as_ref())];
        assert_eq!(names("out/eps0.5.csv"), ["out/eps0.5.summary.json", "out/eps0.5.partial.csv"].map(PathBuf::from));
        assert_eq!(names("a.jsonl.gz"), ["a.summary.json", "a.partial.jsonl.gz"].map(PathBuf::from));
    }

    #[test]
    fn slugs_are_safe_and_distinct() {
        let slugs = ["a/b", "a_b", "a b", "A_b", "../..", "-rf", ""].map(slug);
        assert_eq!(slugs[1], "a_b");
        assert_eq!(slugs.iter().collect::<std::collections::HashSet<_>>().len(), slugs.len());
        assert!(
            slugs.iter().all(|slug| !slug.contains(['/', ' ', 'A']) && !slug.contains("..") && !slug.starts_with('-'))
        );
    }
}
