//! The trace: a row per update, or per group of updates.

use std::path::Path;

use super::{
    Cells, Destinations, Finished, Line, OutputFile, RowWriter,
    columns::{self, Column},
    rows::Format,
};
use crate::{
    Cost, Result, Slacks,
    input::sheet::Kind,
    run::{Run, Step},
    system::memory,
};

const COLUMNS: [(&str, Kind); 12] = [
    ("step", Kind::Whole),
    ("op", Kind::Text),
    ("rank", Kind::Whole),
    ("len", Kind::Whole),
    ("writes", Kind::Whole),
    ("touched", Kind::Whole),
    ("cause", Kind::Text),
    ("level", Kind::Whole),
    ("root_slack", Kind::Real),
    ("min_slack", Kind::Real),
    ("heavy_slack", Kind::Real),
    ("interval_level", Kind::Whole),
];

/// The columns that only some runs have.
#[derive(Clone, Copy)]
pub(crate) struct Extras {
    blocks: bool,
    slots: bool,
}

impl Extras {
    pub(crate) fn of(run: &Run) -> Self {
        Self { blocks: run.block().is_some(), slots: run.shows_slots() }
    }
}

/// More than a row takes in memory.
const ROW_BYTES: u64 = 150;

pub(super) struct Trace {
    file: Option<RowWriter>,
    /// For a host.
    kept: Option<Vec<Column>>,
    every: u64,
    extras: Extras,
    group: Group,
}

/// The updates, or the batches, since the last row.
struct Group {
    steps: u64,
    /// That of its batches, which all have the same.
    cause: Option<&'static str>,
    last_step: u64,
    len: usize,
    slots: u64,
    cost: Cost,
    least: Slacks,
}

impl Group {
    #[inline]
    fn empty() -> Self {
        Self { steps: 0, cause: None, last_step: 0, len: 0, slots: 0, cost: Cost::default(), least: Slacks::NONE }
    }
}

struct TraceLine<'a> {
    group: Group,
    /// What belongs to a single update is left empty in a row for several.
    single: Option<&'a Step<'a>>,
    extras: Extras,
}

impl Line for TraceLine<'_> {
    #[inline(always)]
    fn fill(&self, row: &mut impl Cells) {
        let Self { group, single, extras } = self;
        row.whole(group.last_step);
        row.word(single.and_then(|step| step.update).map(|update| update.op.name()));
        row.whole(single.and_then(|step| step.update).map(|update| update.rank as u64));
        row.whole(group.len as u64);
        row.whole(group.cost.writes);
        row.whole(group.cost.touched);
        row.word(single.map(|step| step.report.cause()).or(group.cause));
        row.whole(single.and_then(|step| step.report.level()).map(u64::from));
        for slack in [group.least.root, group.least.min, group.least.heavy] {
            row.billionths(slack.billionths());
        }
        row.whole(single.and_then(|step| step.report.interval_level()).map(u64::from));
        if extras.blocks {
            row.whole(group.cost.blocks);
        }
        if extras.slots {
            row.whole(group.slots);
        }
    }
}

impl Trace {
    /// A trace that goes nowhere yet.
    pub(super) fn new(destinations: &Destinations) -> Self {
        Self { file: None, kept: None, every: destinations.every, extras: destinations.extras, group: Group::empty() }
    }

    fn columns(&self) -> Vec<(&'static str, Kind)> {
        let extras = [self.extras.blocks.then_some("blocks"), self.extras.slots.then_some("slots")];
        COLUMNS.into_iter().chain(extras.into_iter().flatten().map(|name| (name, Kind::Whole))).collect()
    }

    /// The extension must name a format, since the summary is named by replacing it.
    pub(super) fn written_to(self, path: &Path, create: fn(&Path) -> Result<OutputFile>) -> Result<Self> {
        Format::of(path)?;
        Ok(Self { file: Some(RowWriter::new(path, create, &self.columns())?), ..self })
    }

    /// Keeps the rows of so many updates or batches in memory, beside the bytes that the run needs.
    pub(super) fn keep(&mut self, updates: u64, beside: u64) -> Result<()> {
        let rows = updates.div_ceil(self.every);
        memory::ensure(beside + ROW_BYTES * rows, "the run with its trace in memory (see `every` and `no_trace`)")?;
        self.kept = Some(columns::with_room(&self.columns(), rows as usize));
        Ok(())
    }

    #[inline]
    pub(super) fn record(&mut self, step: &Step) -> Result<()> {
        let group = &mut self.group;
        group.steps += 1;
        group.last_step = step.number;
        group.len = step.len;
        group.slots = step.slots;
        group.cause = step.update.is_none().then_some(step.report.cause());
        group.cost.writes += step.cost.writes;
        group.cost.touched += step.cost.touched;
        group.cost.blocks += step.cost.blocks;
        group.least.lower_to(step.report.slacks());
        if group.steps == self.every { self.write_group((self.every == 1).then_some(step)) } else { Ok(()) }
    }

    #[inline]
    fn write_group(&mut self, single: Option<&Step>) -> Result<()> {
        let line = TraceLine { group: std::mem::replace(&mut self.group, Group::empty()), single, extras: self.extras };
        if let Some(columns) = &mut self.kept {
            line.fill(&mut columns.iter_mut());
        }
        self.file.as_mut().map_or(Ok(()), |file| file.row(&line))
    }

    /// Its file and its columns, as far as it has them.
    pub(super) fn finish(mut self) -> Result<(Option<Finished>, Option<Vec<Column>>)> {
        if self.group.steps > 0 {
            self.write_group(None)?;
        }
        Ok((self.file.map(RowWriter::finish).transpose()?, self.kept))
    }
}
