//! One run of a sweep, from its point to its record.

use indicatif::ProgressBar;

use super::{Folder, Record, Sweep, grid::Point};
use crate::{
    Error, Result, Summary,
    output::{Destinations, Extras, OutputFile, Recorder},
    program::Build,
    run::{Run, pool::Pool},
};

/// What the runs of one process share.
pub(super) struct Bench<'a> {
    pub sweep: &'a Sweep,
    /// For the traces.
    pub folder: &'a Folder<'a>,
    pub pool: &'a Pool,
    pub progress: &'a ProgressBar,
}

impl Bench<'_> {
    /// Fills in a blank record. A run that fails is no error, but one that is interrupted is.
    pub(super) fn attempt(&self, point: Point, blank: Record) -> Result<Record> {
        let is_checked = self.sweep.settings.check();
        match self.carry_out(point, &blank) {
            Ok(summary) => Ok(Record { summary: Some(summary), checked: is_checked, ..blank }),
            Err(Error::Interrupted) => Err(Error::Interrupted),
            Err(error) => {
                let checked = is_checked && matches!(error, Error::Fault(_));
                Ok(Record { error: Some(error.to_string()), checked, ..blank })
            }
        }
    }

    fn carry_out(&self, point: Point, record: &Record) -> Result<Summary> {
        let Self { sweep, folder, pool, progress } = *self;
        let ensure_unchanged = || sweep.builds_of(point).try_for_each(Build::ensure_unchanged);
        ensure_unchanged()?;
        let mut run = Run::new(sweep.spec(point)?)?;
        run.scenario.name.clone_from(&record.key.workload);
        let trace = sweep.traces.map(|every| folder.trace(record, every));
        let destinations =
            Destinations { trace, every: sweep.traces.unwrap_or(1), extras: Extras::of(&run), moves: None };
        let mut recorder = Recorder::new(&destinations, OutputFile::create_late)?;
        let outcome = pool.execute(&run, &mut recorder, progress);
        // Whichever way it has ended, it may have been another build that did.
        ensure_unchanged()?;
        let summary = outcome?;
        recorder.finish(&summary)?;
        Ok(summary)
    }
}
