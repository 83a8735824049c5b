//! One run of a sweep, handed to a worker that may be on another machine.

use std::{collections::BTreeMap, path::Path};

use indicatif::ProgressBar;
use serde::{Deserialize, Serialize};

use super::{
    Folder, Record, Sweep,
    attempt::Bench,
    grid::{Grid, GridInput, Point},
};
use crate::{
    Error, Result,
    message::bad_input,
    output::{self, paths},
    program::Provenance,
    run::pool::Pool,
    system::{
        host::{Executor, Returned},
        signals,
    },
};

const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Serialize, Deserialize)]
pub(crate) struct Task {
    version: String,
    /// Of just this run.
    grid: Grid,
    /// The place of its input's entry in the sweep's file.
    pub(super) entry: usize,
    pub(super) programs: BTreeMap<String, Provenance>,
}

impl Task {
    fn new(sweep: &Sweep, point: Point) -> Self {
        let whole = &sweep.grid;
        let grid = Grid {
            revision: whole.revision,
            algorithms: vec![whole.algorithms[point.algorithm].clone()],
            inputs: vec![GridInput { n: vec![point.n], ..whole.inputs[point.input].clone() }],
            epsilons: vec![whole.epsilons[point.epsilon].clone()],
            seeds: vec![point.seed],
        };
        Self { version: VERSION.to_owned(), grid, entry: sweep.origins[point.input], programs: sweep.provenances() }
    }

    /// The version comes first, since another may have other fields.
    pub(crate) fn parse(json: &str) -> Result<Self> {
        let task: serde_json::Value = serde_json::from_str(json).unwrap_or_default();
        if task["version"] != VERSION {
            return Err(bad_input!("it has version {VERSION} of oll, and the sweep has {}", task["version"]));
        }
        serde_json::from_value(task).map_err(|cause| bad_input!("it has another build of oll than the sweep: {cause}"))
    }

    /// On the worker, which has read the sweep for itself. Its trace goes into `folder`.
    pub(crate) fn carry_out(&self, sweep: &Sweep, folder: &Folder, pool: &Pool) -> Result<Record> {
        let asked = self.grid.points().next().ok_or_else(|| bad_input!("its task has no run"))?;
        let (algorithm, input) = (&self.grid.algorithms[0], &self.grid.inputs[0]);
        let own = &sweep.grid;
        for build in &sweep.builds {
            if let Some(change) = self.programs.get(build.name()).and_then(|sent| build.change_since(sent)) {
                return Err(bad_input!(
                    "its program {} has another content than the sweep's, in {change}",
                    build.name()
                ));
            }
        }
        let is_same_input = |other: &GridInput| other.fingerprint == input.fingerprint && other.n.contains(&asked.n);
        let other_content =
            |name: &dyn std::fmt::Display| bad_input!("its `{name}` has another content than the sweep's");
        let other_build = || bad_input!("it has another build of oll than the sweep");
        let point = Point {
            algorithm: own
                .algorithms
                .iter()
                .position(|other| other == algorithm)
                .ok_or_else(|| other_content(&algorithm.label))?,
            input: own.inputs.iter().position(is_same_input).ok_or_else(|| other_content(&input.name))?,
            epsilon: own.epsilons.iter().position(|other| *other == self.grid.epsilons[0]).ok_or_else(other_build)?,
            ..asked
        };
        if own.revision != self.grid.revision {
            return Err(other_build());
        }
        if sweep.traces.is_some() {
            paths::create_folder(&folder.traces())?;
        }
        Bench { sweep, folder, pool, progress: &ProgressBar::hidden() }.attempt(point, self.grid.blank(asked))
    }
}

/// Submits all runs at once, since it is for the executor to schedule them, and gives `enter` each as it returns.
pub(super) fn delegate(
    sweep: &Sweep,
    folder: &Folder,
    points: &[Point],
    executor: &dyn Executor,
    enter: impl Fn(Point, Record) -> Result<()>,
) -> Result<()> {
    let mut left = points.len();
    let mut receive = |is_patient: bool| -> Result<usize> {
        while let Some(Returned { index, record, traces }) = executor.next(is_patient && left > 0)? {
            for (name, content) in traces {
                output::save(&folder.traces().join(Path::new(&name).file_name().unwrap_or_default()), &content)?;
            }
            let blank = sweep.grid.blank(points[index]);
            let record =
                record.and_then(|json| serde_json::from_str::<Record>(&json).map_err(|cause| cause.to_string()));
            enter(
                points[index],
                match record {
                    Ok(own) => Record { summary: own.summary, error: own.error, checked: own.checked, ..blank },
                    Err(cause) => Record { error: Some(cause), ..blank },
                },
            )?;
            left -= 1;
        }
        if signals::received() { Err(Error::Interrupted) } else { Ok(left) }
    };
    for (index, &point) in points.iter().enumerate() {
        let task = serde_json::to_string(&Task::new(sweep, point)).expect("its keys are strings");
        executor.submit(index, &sweep.text, &task);
        receive(false)?;
    }
    while receive(true)? > 0 {}
    Ok(())
}
