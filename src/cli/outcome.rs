//! What a command comes to. The terminal and the Python package each present it.

use std::path::Path;

use crate::{
    Error, Summary,
    output::{columns::Column, paths},
    system::note::Note,
};

/// The result of a command.
#[derive(Default)]
pub struct Outcome {
    /// What a terminal shows on standard output.
    pub printed: String,
    /// The same result as data, where a command has any.
    pub product: Option<Product>,
    /// What was said on the way, unless a terminal has shown it already.
    pub notes: Vec<Note>,
    /// Why the command did not do all of its work. It may have done a part.
    pub failure: Option<Error>,
}

/// A command's result as data.
pub enum Product {
    /// Of `simulate`.
    Run {
        /// Its totals.
        summary: Box<Summary>,
        /// Only for a host.
        trace: Option<Vec<Column>>,
    },
    /// Of `compare`.
    Comparison {
        /// One for each run, best first.
        summaries: Vec<Summary>,
        /// The ranking with its causes.
        csv: String,
        /// The ranking for a notebook.
        markdown: String,
    },
    /// Of `sweep`.
    Sweep {
        /// The algorithms and workloads whose stored runs it has taken.
        reused: Vec<String>,
    },
}

impl Outcome {
    pub(super) fn text(printed: impl Into<String>) -> Self {
        Self { printed: printed.into(), ..Self::default() }
    }

    /// Says where the result went, unless that is standard output itself.
    pub(super) fn saved(path: &Path) -> Self {
        if paths::is_stdout(path) { Self::default() } else { Self::text(format!("{}\n", path.display())) }
    }

    pub(super) fn failed(failure: Error) -> Self {
        Self { failure: Some(failure), ..Self::default() }
    }

    /// With a failure that is not the input's fault, if a condition holds.
    pub(super) fn failing_if(self, has_failed: bool, message: impl Into<String>) -> Self {
        Self { failure: has_failed.then(|| Error::Fault(message.into())), ..self }
    }
}
