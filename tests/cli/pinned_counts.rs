//! A released algorithm keeps its counts. Each CSV under tests/fixtures/counts holds those that one commit added,
//! and never changes.

use std::{collections::BTreeMap, fs};

use crate::support::{Row, Sandbox, rows};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/counts");

/// The counts of each run, by its settings. Both are as in a line of the CSV.
fn by_run(rows: impl IntoIterator<Item = Row>) -> BTreeMap<String, String> {
    let cells = |row: &Row, names: &[&str]| names.iter().map(|&name| &*row[name]).collect::<Vec<_>>().join(",");
    let entry = |row: Row| {
        (cells(&row, &["label", "workload", "n", "epsilon"]), cells(&row, &["writes", "touched", "max_writes"]))
    };
    rows.into_iter().map(entry).collect()
}

/// If a count changes on purpose, raise `REVISION` in src/sweep/grid.rs.
#[test]
fn every_built_in_algorithm_and_workload_has_pinned_counts_and_keeps_them() {
    let files = fs::read_dir(FIXTURES).unwrap().map(|entry| entry.unwrap().path());
    let tables = files.filter(|path| path.extension().unwrap() == "csv");
    let mut pinned = by_run(tables.flat_map(|path| rows(&fs::read_to_string(path).unwrap())));

    let sandbox = Sandbox::new();
    let grid = fs::read_to_string(format!("{FIXTURES}/grid.toml")).unwrap();
    sandbox.write("grid.toml", format!("{grid}workloads = {:?}", sandbox.listed("workloads")));
    sandbox.run("sweep grid.toml --out grid").ok();
    sandbox.run(&format!("sweep '{FIXTURES}/settings.toml' --out settings")).ok();

    let mut unpinned = Vec::new();
    for (run, counts) in by_run([sandbox.rows("grid/runs.csv"), sandbox.rows("settings/runs.csv")].concat()) {
        match pinned.remove(&run) {
            Some(saved) => assert_eq!(counts, saved, "{run}"),
            None => unpinned.push(format!("{run},{counts}")),
        }
    }
    assert!(unpinned.is_empty(), "these have no pinned counts; save them in a new CSV:\n{}", unpinned.join("\n"));
    assert!(pinned.is_empty(), "these are pinned, but no longer run: {pinned:?}");
}
