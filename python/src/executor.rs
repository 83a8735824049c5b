//! A Python executor, as `oll._executor.Remote` wraps it, for the runs of a sweep.

use oll::{
    Error,
    internal::{Executor, Returned},
};
use pyo3::{prelude::*, pybacked::PyBackedBytes};

pub(crate) struct Remote(pub Py<PyAny>);

/// An index, a record or else an error, and files by name.
type Arrival = (usize, Option<String>, String, Vec<(String, PyBackedBytes)>);

impl Executor for Remote {
    /// The Python side keeps any exception, and raises it from `next`.
    fn submit(&self, index: usize, file: &str, task: &str) {
        Python::attach(|py| drop(self.0.call_method1(py, "submit", (index, file, task))));
    }

    fn next(&self, is_patient: bool) -> Result<Option<Returned>, Error> {
        Python::attach(|py| {
            let arrival =
                self.0.call_method1(py, "next", (is_patient,)).and_then(|own| own.extract::<Option<Arrival>>(py));
            let arrival = arrival.map_err(|cause| Error::Fault(format!("the executor has broken: {cause}")))?;
            Ok(arrival.map(|(index, record, error, files)| Returned {
                index,
                record: record.ok_or(error),
                traces: files.into_iter().map(|(name, content)| (name, content.to_vec())).collect(),
            }))
        })
    }
}
