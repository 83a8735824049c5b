//! The report's record of what was run.

use std::collections::BTreeMap;

use indicatif::HumanCount;

use crate::{
    output::{group::distinct, table::Grid},
    program::Provenance,
    sweep::{Record, reuse},
};

pub(super) fn settings(records: &[Record], planned: Option<usize>, programs: &BTreeMap<String, Provenance>) -> String {
    let values =
        |text: fn(&Record) -> Option<String>| distinct(records.iter().filter_map(text), String::clone).join("; ");
    let failed = records.iter().filter(|record| record.summary.is_none()).count();
    let planned = planned.map_or(String::new(), |planned| format!(", of {planned} in the grid"));
    let rows = [
        ("runs", format!("{} done and {failed} failed{planned}", records.len() - failed)),
        ("algorithms", values(|record| Some(record.key.algorithm.clone()))),
        (
            "parameters",
            values(|record| {
                record.summary.as_ref().map(|run| {
                    run.params.iter().fold(run.algorithm.clone(), |text, (name, value)| {
                        format!("{text} {name}={}", (value * 1e4).round() / 1e4)
                    })
                })
            }),
        ),
        ("workloads", values(|record| Some(record.key.workload.clone()))),
        ("n", values(|record| Some(HumanCount(record.key.n).to_string()))),
        ("ε", values(|record| Some(record.key.series()))),
        ("seeds", values(|record| Some(record.key.seed.to_string()))),
        ("version of oll", values(|record| record.summary.as_ref().map(|run| run.version.clone()))),
    ];
    let used = distinct(records.iter().flat_map(|record| reuse::names_of(&record.key)), String::clone);
    let programs = programs.iter().filter(|(name, _)| used.contains(name)).flat_map(|(name, own)| rows_of(name, own));
    Grid::new(
        &["setting", "values"],
        rows.map(|(name, value)| vec![name.to_owned(), value]).into_iter().chain(programs),
    )
    .html()
}

fn rows_of(name: &str, program: &Provenance) -> [Vec<String>; 2] {
    let files: Vec<String> = program.files.iter().map(|(file, digest)| format!("{file} ({digest})")).collect();
    [
        vec![format!("command of {name}"), program.definition.command.clone()],
        vec![format!("files of {name}, with the start of their SHA-256"), files.join("; ")],
    ]
}

pub(super) fn failures(records: &[Record]) -> String {
    let rows = records.iter().filter_map(|record| Some(vec![record.key.to_string(), record.error.clone()?]));
    let grid = Grid::new(&["run", "error"], rows);
    if grid.rows.is_empty() { String::new() } else { grid.html() }
}
