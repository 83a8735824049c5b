//! The one list of the files that a command reads. Whatever opens an input notes it here, and no output may replace one.

use std::{
    cell::RefCell,
    path::{Path, PathBuf},
};

// `None` outside a command, as in the library, which writes no file.
thread_local!(static NOTED: RefCell<Option<Vec<PathBuf>>> = const { RefCell::new(None) });

/// Does some work with a list of its own. That is a command, or the reading of a file that is meant to be replaced.
pub(crate) fn apart<T>(work: impl FnOnce() -> T) -> T {
    let outer = NOTED.replace(Some(Vec::new()));
    let result = work();
    NOTED.set(outer);
    result
}

pub(crate) fn note(path: &Path) {
    NOTED.with_borrow_mut(|noted| noted.iter_mut().for_each(|paths| paths.push(path.to_owned())));
}

pub(crate) fn all() -> Vec<PathBuf> {
    NOTED.with_borrow(Clone::clone).unwrap_or_default()
}
