//! Drift, as a result and in plots.

use std::collections::BTreeSet;

use crate::support::{Sandbox, column, rows};

#[test]
fn it_is_the_largest_ratio_in_the_trace() {
    let sandbox = Sandbox::new();
    let summary =
        sandbox.run("simulate --workload front --n 3000 --algorithm skiplist-drift --out t.csv --json").json();
    let trace = sandbox.rows("t.csv");
    let slack = |row: &crate::support::Row, name: &str| row[name].parse::<f64>().ok();
    let ratios = trace.iter().filter_map(|row| Some(slack(row, "root_slack")? / slack(row, "heavy_slack")?));
    let drift = summary["drift"].as_f64().unwrap();
    assert!(drift > 1.5 && (ratios.fold(0.0, f64::max) / drift - 1.0).abs() < 1e-6, "{drift}");
    assert!(sandbox.summary("--workload front --n 3000 --algorithm pma")["drift"].is_null());
}

#[test]
fn a_sweep_ranks_and_plots_it_and_names_who_has_none() {
    let sandbox = Sandbox::new();
    let grid = "algorithms = ['pma', { name = 'skiplist-smooth', gamma = [0.1, 0.5] }]\nworkloads = ['front']\nn = 2000\nseeds = 2";
    sandbox.write("s.toml", grid).run("sweep s.toml --out s").ok();
    let drifts: Vec<f64> = column(&sandbox.rows("s/runs.csv"), "drift");
    let means: Vec<f64> = column(&sandbox.rows("s/summary.csv"), "drift");
    assert!((means[0] - drifts[0].midpoint(drifts[1])).abs() < 1e-8 && means[0] < means[1]);

    let table = sandbox.run("report s --measure drift --table t.csv").ok();
    assert!(table.stderr.contains("no figure of drift for `pma`: only a skip list"), "{}", table.stderr);
    assert_eq!(column::<f64>(&sandbox.rows("t.csv"), "front"), means);
    let plot = sandbox.run("plot s --measure drift --x gamma --out -").ok();
    assert!(plot.stdout.contains("Drift against gamma") && plot.stderr.contains("runs of pma have no figure"));

    let ranked = sandbox.run("compare --workload front --n 2000 --algorithm pma,skiplist --measure drift --csv").ok();
    assert_eq!(rows(&ranked.stdout).iter().map(|row| row["rank"].clone()).collect::<Vec<_>>(), ["1", ""]);
}

#[test]
fn overlaid_traces_show_it_in_colours_of_their_own() {
    let sandbox = Sandbox::new();
    for name in ["skiplist", "skiplist-smooth", "skiplist-drift"] {
        sandbox.run(&format!("simulate --workload front --n 2000 --algorithm {name} --out {name}.csv")).ok();
    }
    let svg = sandbox.run("plot skiplist.csv skiplist-smooth.csv skiplist-drift.csv --out -").ok().stdout;
    assert!(svg.contains("root_slack / heavy_slack"));
    let colours: BTreeSet<&str> = svg.split("stroke=\"").map(|rest| &rest[..7]).collect();
    assert!(["#0072B2", "#E69F00", "#009E73"].iter().all(|colour| colours.contains(colour)), "{colours:?}");
}
