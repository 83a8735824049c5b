//! The report's record of what was run.

use indicatif::HumanCount;

use crate::{
    output::{group::distinct, table::Grid},
    sweep::Record,
};

pub(super) fn settings(records: &[Record], planned: Option<u128>) -> String {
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
    Grid::new(&["setting", "values"], rows.map(|(name, value)| vec![name.to_owned(), value])).html()
}

pub(super) fn failures(records: &[Record]) -> String {
    let rows = records.iter().filter_map(|record| Some(vec![record.key.to_string(), record.error.clone()?]));
    let grid = Grid::new(&["run", "error"], rows);
    if grid.rows.is_empty() { String::new() } else { grid.html() }
}
