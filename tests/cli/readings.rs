//! The other readings of the paper, and the relative slack by level.

use std::collections::BTreeSet;

use crate::support::Sandbox;

#[test]
fn every_combination_of_readings_passes_its_checks_and_has_counts_of_its_own() {
    let sandbox = Sandbox::new();
    let grid =
        "algorithms = [{ name = 'skiplist', carry = [0, 1, 2], resplit = [0, 1], inner = [0, 1], count = [0, 1] }]";
    sandbox
        .write("s.toml", format!("{grid}\nworkloads = ['sawtooth']\nn = 400\ncheck = true"))
        .run("sweep s.toml --out s")
        .ok();
    let rows = sandbox.rows("s/runs.csv");
    assert_eq!(rows.iter().map(|row| &row["writes"]).collect::<BTreeSet<_>>().len(), 24);
    assert!(rows.iter().all(|row| (row["engine"] == "reference") == row["label"].contains("carry")));
    sandbox.run("explain --algorithm 'skiplist carry=2 inner=1' --out e.html").ok();
}

#[test]
fn a_smooth_split_loses_nothing_but_what_its_inserts_use() {
    let sandbox = Sandbox::new();
    let ratios = |flags: &str| -> Vec<f64> {
        let summary = sandbox.summary(&format!("--by-level --n 4096 {flags}"));
        summary["slack_by_level"].as_object().unwrap().values().map(|ratio| ratio.as_f64().unwrap()).collect()
    };
    // The one update finds a fresh rebuild, in which every interval has kept its slot back.
    let fresh = ratios("--workload churn --updates 1");
    assert!(fresh.len() > 5 && fresh.iter().all(|ratio| (ratio - 1.0).abs() < 1e-6), "{fresh:?}");
    let loss = |algorithm| {
        ratios(&format!("--workload middle --algorithm {algorithm}"))[5..9].iter().map(|ratio| 1.0 - ratio).sum::<f64>()
    };
    assert!(0.0 < loss("skiplist-smooth") && 3.0 * loss("skiplist-smooth") < loss("skiplist-drift"));
    assert_eq!(ratios("--workload middle --updates 900"), ratios("--workload middle --updates 900 --engine reference"));
    assert!(sandbox.summary("--workload middle --n 99").get("slack_by_level").is_none());
}

#[test]
fn levels_are_drawn_from_runs_and_from_a_sweep_that_is_resumed_with_them() {
    let sandbox = Sandbox::new();
    let grid = "algorithms = [{ name = 'skiplist', kappa = [1, 16] }]\nworkloads = ['middle']\nn = 500\nseeds = 3\n";
    sandbox.write("s.toml", grid).run("sweep s.toml --out s").ok();
    sandbox.run("plot s --kind levels").fails(2, &["by_level = true"]);
    sandbox.write("s.toml", format!("{grid}by_level = true")).run("sweep s.toml --out s").ok();
    let swept = sandbox.run("plot s --kind levels --out -").ok().stdout;
    assert!(["kappa=16", "relative slack", "95% intervals"].iter().all(|part| swept.contains(part)));
    let made = sandbox
        .run("plot --workload middle --n 500 --algorithm skiplist,skiplist-drift --kind levels --out -")
        .ok()
        .stdout;
    assert!(made.contains("skiplist-drift") && made.contains("relative slack"));
}
