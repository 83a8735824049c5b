//! The files of one run: its trace, its summary and its move log.

use std::path::{Path, PathBuf};

use oll_core::internal::Resizable;

use super::{
    Cells, Line, OutputFile, RowWriter,
    columns::Column,
    paths,
    trace::{Extras, Trace},
};
use crate::{
    Placement, Result, SlotArray, Summary,
    input::sheet::Kind,
    run::{Observer, Run, Step},
    system::notes,
};

/// Where a run's files go.
pub(crate) struct Destinations {
    pub trace: Option<PathBuf>,
    pub every: u64,
    pub extras: Extras,
    pub moves: Option<PathBuf>,
}

impl Destinations {
    /// Beside a trace that is a file.
    pub(crate) fn summary(&self) -> Option<PathBuf> {
        self.trace.as_deref().filter(|trace| !paths::is_in_place(trace)).map(paths::summary_of)
    }

    /// Every path that the run may write, if it ends or if it is interrupted.
    pub(crate) fn all(&self) -> Vec<PathBuf> {
        let named = self.trace.iter().chain(&self.moves);
        let partial = named.clone().filter(|path| !paths::is_in_place(path)).map(|path| paths::partial(path));
        named.cloned().chain(self.summary()).chain(partial).chain(self.partial_summary()).collect()
    }

    /// Traces that differ only in their extension have one name for their summaries.
    pub(crate) fn warn_of_shared_summary(&self) {
        let Some((trace, summary)) = self.trace.as_ref().zip(self.summary().filter(|path| path.is_file())) else {
            return;
        };
        let extensions = ["csv", "csv.gz", "json", "json.gz", "jsonl", "jsonl.gz", "parquet"];
        let mut namesakes = extensions.into_iter().map(|extension| paths::with_extension(trace, extension));
        if let Some(other) = namesakes.find(|other| other != trace && other.is_file()) {
            notes::warn(format_args!(
                "{} is replaced, and may be the summary of {}; to keep both, give the traces different names",
                summary.display(),
                other.display()
            ));
        }
    }

    fn partial_summary(&self) -> Option<PathBuf> {
        self.summary().and(self.trace.as_deref()).map(|trace| paths::summary_of(&paths::partial(trace)))
    }
}

/// What a run has left behind.
pub(crate) struct Kept {
    /// What each file is, and its name.
    pub files: Vec<(&'static str, PathBuf)>,
    /// The trace, if it was kept in memory.
    pub columns: Option<Vec<Column>>,
}

/// Writes a run's files. None gets its name until all are complete.
pub(crate) struct Recorder<'a> {
    destinations: &'a Destinations,
    trace: Option<Trace>,
    summary: Option<OutputFile>,
    moves: Option<RowWriter>,
}

impl<'a> Recorder<'a> {
    pub(crate) fn new(destinations: &'a Destinations, create: fn(&Path) -> Result<OutputFile>) -> Result<Self> {
        let Destinations { trace, moves, .. } = destinations;
        Ok(Self {
            destinations,
            trace: trace.as_deref().map(|path| Trace::new(destinations).written_to(path, create)).transpose()?,
            summary: destinations.summary().as_deref().map(create).transpose()?,
            moves: moves
                .as_deref()
                .map(|path| RowWriter::new(path, create, &["step", "key", "slot"].map(|name| (name, Kind::Whole))))
                .transpose()?,
        })
    }

    /// Also keeps the trace in memory, for the host.
    pub(crate) fn keep_trace(&mut self, run: &Run) -> Result<()> {
        let trace = self.trace.get_or_insert_with(|| Trace::new(self.destinations));
        trace.keep(
            run.scenario.sizes.updates.div_ceil(run.batch().unwrap_or(1)),
            run.memory_to_start(self.moves.is_some()),
        )
    }

    /// Names the files, with `.partial` if the run was interrupted.
    pub(crate) fn finish(self, summary: &Summary) -> Result<Kept> {
        let (trace_file, columns) = self.trace.map(Trace::finish).transpose()?.unwrap_or_default();
        let finish_summary =
            |mut file: OutputFile| file.write(summary.to_json().as_bytes()).and_then(|()| file.finish());
        let partial = |path: &Option<PathBuf>| path.as_deref().map(paths::partial);
        let Destinations { trace, moves, .. } = self.destinations;
        let files = [
            ("trace", trace_file, trace.clone(), partial(trace)),
            ("moves", self.moves.map(RowWriter::finish).transpose()?, moves.clone(), partial(moves)),
            (
                "summary",
                self.summary.map(finish_summary).transpose()?,
                self.destinations.summary(),
                self.destinations.partial_summary(),
            ),
        ];
        let mut written = Vec::new();
        for (what, file, name, partial) in files {
            let (Some(file), Some(name), Some(partial)) = (file, name, partial) else { continue };
            let name = if summary.interrupted { partial } else { name };
            written.extend(file.commit_as(summary.interrupted.then_some(name.as_path()))?.then_some((what, name)));
        }
        Ok(Kept { files: written, columns })
    }

    fn log(&mut self, step: u64, moves: &[Placement]) -> Result<()> {
        let Some(log) = &mut self.moves else { return Ok(()) };
        moves.iter().try_for_each(|&placed| log.row(&Write { step, placed }))
    }
}

/// A row of the move log.
struct Write {
    step: u64,
    placed: Placement,
}

impl Line for Write {
    #[inline(always)]
    fn fill(&self, row: &mut impl Cells) {
        row.whole(self.step);
        row.whole(self.placed.key);
        row.whole(self.placed.slot);
    }
}

impl Observer for Recorder<'_> {
    fn wants_moves(&self) -> bool {
        self.moves.is_some()
    }

    fn prefilled(&mut self, _: &SlotArray, moves: &[Placement]) -> Result<()> {
        self.log(0, moves)
    }

    #[inline]
    fn stepped(&mut self, step: &Step, _: &Resizable) -> Result<()> {
        if let Some(trace) = &mut self.trace {
            trace.record(step)?;
        }
        if step.moves.is_empty() { Ok(()) } else { self.log(step.number, step.moves) }
    }
}
