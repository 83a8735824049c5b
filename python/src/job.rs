//! One command, which one thread runs while another watches.

use std::{ffi::OsString, sync::Arc};

use oll::{
    Registry,
    internal::{Host, NoteKind, Product},
};
use pyo3::{exceptions::PyBaseException, prelude::*};

use crate::{
    executor::Remote,
    guarded,
    own::{self, Failure},
    raised,
};

#[pyclass(frozen, module = "oll._native")]
pub(crate) struct Job {
    registry: Registry,
    host: Arc<Host>,
    failure: Arc<Failure>,
}

#[pymethods]
impl Job {
    #[new]
    fn new(algorithms: Vec<Bound<'_, PyAny>>, adversaries: Vec<Bound<'_, PyAny>>) -> PyResult<Self> {
        let mut registry = Registry::builtin();
        let host = Arc::<Host>::default();
        let failure = Arc::new(Failure::new(host.clone()));
        for algorithm in algorithms {
            registry = registry.with(own::algorithm(algorithm, &failure)?);
        }
        for adversary in adversaries {
            registry = registry.with_adversary(own::adversary(adversary, &failure)?);
        }
        Ok(Self { registry, host, failure })
    }

    /// Runs the command without the GIL. An exception of a user's class wins over the error that it leads to.
    fn run(&self, py: Python<'_>, words: Vec<OsString>) -> PyResult<Outcome> {
        let done = py.detach(|| guarded(|| Ok(oll::internal::run_hosted(&self.registry, words, &self.host))))?;
        let failure = self.failure.take().or(done.failure.map(raised));
        let mut outcome = Outcome {
            printed: done.printed,
            notes: done.notes.into_iter().map(|note| (name_of(note.kind), note.text)).collect(),
            failure: failure.map(|error| error.into_value(py)),
            ..Outcome::default()
        };
        match done.product {
            Some(Product::Run { summary, trace }) => {
                outcome.summaries = vec![summary.to_json()];
                let columns =
                    trace.map(|columns| columns.into_iter().map(|column| Py::new(py, Column(column))).collect());
                outcome.trace = columns.transpose()?;
            }
            Some(Product::Comparison { summaries, csv, markdown }) => {
                outcome.summaries = summaries.iter().map(oll::Summary::to_json).collect();
                outcome.csv = csv;
                outcome.markdown = markdown;
            }
            Some(Product::Sweep { reused }) => outcome.reused = reused,
            None => {}
        }
        Ok(outcome)
    }

    fn delegate_to(&self, remote: Py<PyAny>) {
        self.host.delegate_to(Box::new(Remote(remote)));
    }

    fn stop(&self) {
        self.host.stop();
    }

    /// The updates done, and all there are.
    fn progress(&self) -> (u64, u64) {
        self.host.progress()
    }
}

/// What a command came to. Whatever it did not make is empty.
#[pyclass(frozen, get_all, module = "oll._native")]
#[derive(Default)]
pub(crate) struct Outcome {
    printed: String,
    /// Each with its kind.
    notes: Vec<(&'static str, String)>,
    failure: Option<Py<PyBaseException>>,
    /// As JSON.
    summaries: Vec<String>,
    trace: Option<Vec<Py<Column>>>,
    csv: String,
    markdown: String,
    reused: Vec<String>,
}

fn name_of(kind: NoteKind) -> &'static str {
    match kind {
        NoteKind::Reading => "reading",
        NoteKind::Warning => "warning",
        NoteKind::Remark => "remark",
    }
}

/// It owns the memory of an Arrow array, which does not change.
#[pyclass(frozen, module = "oll._native")]
pub(crate) struct Column(oll::internal::Column);

fn extent<T>(buffer: &[T]) -> Option<(usize, usize)> {
    (!buffer.is_empty()).then(|| (buffer.as_ptr().expose_provenance(), size_of_val(buffer)))
}

#[pymethods]
impl Column {
    /// Its name, type and rows.
    fn describe(&self) -> (&'static str, &'static str, usize) {
        (self.0.name, self.0.arrow_type(), self.0.rows)
    }

    /// The address and size of its validity, values and text, where it has them.
    fn buffers(&self) -> [Option<(usize, usize)>; 3] {
        [extent(&self.0.validity), extent(&self.0.values), extent(&self.0.text)]
    }
}
