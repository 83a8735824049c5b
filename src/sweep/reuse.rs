//! Which stored runs a sweep takes as they are, and what it says of that.

use std::collections::{BTreeMap, BTreeSet};

use super::{Folder, Key, Record, Sweep, grid::Point};
use crate::{
    Family, Result, Summary,
    message::names,
    output::group::distinct,
    program::{Provenance, build},
    run::parts_of_name,
    system::notes,
};

/// Whether a stored run has all that this sweep asks for.
pub(super) fn is_done(record: &Record, sweep: &Sweep, folder: &Folder) -> bool {
    let has_trace = sweep.traces.is_none_or(|every| folder.trace(record, every).exists());
    let lacks_levels =
        |run: &Summary| sweep.settings.by_level() && run.writes_by_level.is_some() && run.slack_by_level.is_none();
    // An earlier release may have run a user's class called `paced`, which is built in now. That had no `pace`.
    let is_namesakes = |run: &Summary| {
        let is_built_in = || sweep.contenders.iter().any(|own| own.algorithm.name() == "paced" && !own.is_namesake());
        run.algorithm == "paced" && !run.params.contains_key("pace") && is_built_in()
    };
    record.summary.as_ref().is_some_and(|run| !lacks_levels(run) && !is_namesakes(run))
        && has_trace
        && (record.checked || !sweep.settings.check())
}

/// What `--rerun` can call a run: its algorithm or label, its workload with or without parameters, and its target.
pub(super) fn names_of(key: &Key) -> Vec<String> {
    let (adversary, target) = key.workload.split_once(" aimed at ").unwrap_or((&key.workload, ""));
    let bare = |name: &str| name.parse::<crate::config::Variant>().map_or(name.to_owned(), |variant| variant.name);
    let algorithms = [key.algorithm.clone(), bare(target)];
    let algorithms = algorithms.iter().flat_map(|name| parts_of_name(name)).map(str::to_owned);
    let others = [key.label.to_string(), key.workload.clone(), adversary.to_owned(), bare(adversary)];
    algorithms.chain(others).filter(|name| !name.is_empty()).collect()
}

/// A name that no run has is a mistake, and to pass over it would leave the old runs in place.
pub(super) fn ensure_known(asked: &[String], sweep: &Sweep) -> Result<()> {
    let grid = &sweep.grid;
    let pairs = grid.points().filter(|point| !asked.is_empty() && point.seed == grid.seeds[0] && point.epsilon == 0);
    let known = distinct(pairs.flat_map(|point| names_of(&grid.key(point))), String::clone);
    let unknown = asked.iter().find(|name| !known.contains(name));
    unknown.map_or(Ok(()), |name| {
        Err(names::unknown("algorithm or workload for --rerun", name, known.iter().map(String::as_str)))
    })
}

/// Says what was compared for code that is not built in. Returns the names of all whose runs are reused.
pub(super) fn tell_of_reuse(sweep: &Sweep, reused: &[Point]) -> Vec<String> {
    let pairs = distinct(reused.iter().copied(), |point| (point.algorithm, point.input));
    let unknown = pairs.iter().flat_map(|point| {
        let algorithm = &sweep.contenders[point.algorithm].algorithm;
        let is_unknown = algorithm.family() == Family::Own && algorithm.identity().is_none();
        is_unknown.then_some(algorithm.name()).into_iter().chain(sweep.inputs[point.input].unknown_code())
    });
    for name in unknown.collect::<BTreeSet<_>>() {
        notes::warn(format_args!(
            "stored runs of `{name}` are reused, but its source is not known; if it has changed, pass --rerun {name}"
        ));
    }
    for own in distinct(pairs.iter().flat_map(|&point| sweep.builds_of(point)), |own| own.name()) {
        let name = own.name();
        notes::remark(format_args!(
            "Runs of {name} are reused, since its command is the same, and so is the content of {}. \
             If it loads other files, list them under `depends`, or pass --rerun {name}.",
            build::listed(own.provenance.files.keys())
        ));
    }
    distinct(pairs.iter().flat_map(|&point| names_of(&sweep.grid.key(point))), String::clone)
}

/// Says why a program that the folder has run is run again.
pub(super) fn tell_of_rebuilds(sweep: &Sweep, missing: &[Point], earlier: &BTreeMap<String, Provenance>) {
    let pairs = distinct(missing.iter().copied(), |point| (point.algorithm, point.input));
    for own in distinct(pairs.iter().flat_map(|&point| sweep.builds_of(point)), |own| own.name()) {
        if let Some(change) = earlier.get(own.name()).and_then(|earlier| own.change_since(earlier)) {
            notes::remark(format_args!("{} is run again, since {change} changed. {}", own.name(), build::WRITES));
        }
    }
}
