//! The native part of the Python package. It runs the commands of `oll`, and lends its types to Python.

mod array;
mod executor;
mod history;
mod job;
mod labels;
mod list;
mod own;

use oll::Error;
use pyo3::{
    exceptions::{PyOSError, PyRuntimeError, PyValueError},
    prelude::*,
};

/// What the command ends with status 2 for is a `ValueError`.
fn raised(error: Error) -> PyErr {
    match error {
        Error::Write { .. } => PyOSError::new_err(error.to_string()),
        Error::Fault(_) | Error::Interrupted => PyRuntimeError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// A rank, slot, key or count.
fn whole<T: TryFrom<i64>>(number: i64) -> PyResult<T> {
    number.try_into().map_err(|_| PyValueError::new_err(format!("{number} is out of range: it must be 0 or more")))
}

/// What `__reduce__` gives for an object that this function makes again from these arguments.
type Reduced<'py, Arguments> = (Bound<'py, PyAny>, Arguments);

/// A panic becomes an ordinary exception, and not one that `except Exception` would let through.
fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work));
    outcome.unwrap_or_else(|_| Err(Error::Fault("oll panicked; this is a bug in oll".to_owned()))).map_err(raised)
}

/// Runs the `oll` command on these words, and returns its exit status.
#[pyfunction]
fn run_command(words: Vec<std::ffi::OsString>) -> u8 {
    oll::internal::run_words(&oll::Registry::builtin(), words)
}

/// What a sweep's two tables should be, unless they are, and any warnings about them.
#[pyfunction]
fn mended_tables(folder: std::path::PathBuf) -> PyResult<(Option<[String; 2]>, Vec<String>)> {
    let (tables, notes) = oll::internal::with_notes(|| guarded(|| oll::internal::mended_tables(&folder)));
    let texts = tables?.map(|tables| tables.map(|table| String::from_utf8_lossy(&table).into_owned()));
    Ok((texts, notes.into_iter().map(|note| note.text).collect()))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    module.add_function(wrap_pyfunction!(mended_tables, module)?)?;
    module.add_class::<array::Layout>()?;
    module.add_class::<array::SlotArray>()?;
    module.add_class::<array::Update>()?;
    module.add_class::<array::View>()?;
    module.add_class::<job::Column>()?;
    module.add_class::<job::Job>()?;
    module.add_class::<job::Outcome>()?;
    module.add_class::<labels::Labels>()?;
    module.add_class::<labels::Relabeling>()?;
    module.add_class::<labels::Respread>()?;
    module.add("OverLimit", module.py().get_type::<labels::OverLimit>())?;
    module.add_class::<list::Change>()?;
    module.add_class::<list::OrderedList>()
}
