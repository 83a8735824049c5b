//! One description of a run, whichever way it is given.

use serde_json::Value;

use crate::support::{Sandbox, column, counts, rows};

#[test]
fn a_name_with_parameters_works_wherever_an_algorithm_is_named() {
    let sandbox = Sandbox::new();
    let run = "--workload front --n 500";
    let expected = counts(sandbox.summary(&format!("{run} --algorithm pma --param grow=3")));
    assert_ne!(expected["writes"], sandbox.summary(&format!("{run} --algorithm pma"))["writes"]);
    assert_eq!(counts(sandbox.summary(&format!("{run} --algorithm 'pma grow=3' --param grow=1"))), expected);
    for entry in ["'pma grow=3'", "{ name = 'pma', grow = 3 }"] {
        sandbox.write("c.toml", format!("algorithm = {entry}"));
        assert_eq!(counts(sandbox.summary(&format!("{run} --config c.toml"))), expected);
        sandbox.write("s.toml", format!("algorithms = [{entry}]\nworkloads = ['front']\nn = 500"));
        sandbox.run("sweep s.toml --out s").ok();
        assert_eq!(column::<u64>(&sandbox.rows("s/runs.csv"), "writes"), [expected["writes"].as_u64().unwrap()]);
    }
    let line =
        format!("compare {run} --csv --algorithm 'pma,pma grow=3,pma grow=0,learned prediction_error=4,learned'");
    let mut labels: Vec<String> = column(&rows(&sandbox.run(&line).ok().stdout), "label");
    labels.sort();
    assert_eq!(labels, ["learned", "learned prediction_error=4", "pma", "pma grow=3"]);
    for (name, cause) in [
        ("pma gro=3", "did you mean `grow`"),
        ("pma grow", "NAME=VALUE"),
        ("pma grow=x", "must be a number"),
        ("pma grow=1 grow=2", "twice"),
        ("pma prediction_error=1", "asks for predictions"),
    ] {
        sandbox.run(&format!("compare {run} --algorithm '{name}'")).fails(2, &[cause]);
    }
}

#[test]
fn prefill_and_updates_are_amounts() {
    let sandbox = Sandbox::new();
    let sizes = |summary: Value| ["n", "prefill", "updates"].map(|field| summary[field].as_u64().unwrap());
    let keys: String = (0..40).map(|key| format!("{}\n", key * 7 % 40)).collect();
    sandbox.write("k.csv", format!("key\n{keys}"));
    assert_eq!(
        sizes(sandbox.summary("--workload random --n 100 --prefill N/4 --updates 'N - prefill - 5'")),
        [100, 25, 70]
    );
    assert_eq!(sizes(sandbox.summary("--replay k.csv --prefill N/4 --updates N/2")), [40, 10, 20]);
    assert_eq!(sandbox.run("inspect k.csv --prefill N/4 --json").json()["inserts"], 30);
    sandbox.run_with_input("simulate --no-trace --replay - --prefill N/4", "key\n1\n").fails(2, &["--n"]);

    let grid = "algorithms = ['pma']\nn = [40, 80]\nprefill = 'N/2'\nupdates = 'N/8'\n";
    sandbox.write("s.toml", format!("{grid}workloads = ['front', {{ file = 'k.csv', prefill = 'N/4' }}]"));
    sandbox.run("sweep s.toml --out s").ok();
    let runs = sandbox.rows("s/runs.csv");
    assert_eq!(column::<u64>(&runs, "prefill"), [20, 40, 10, 20]);
    assert_eq!(column::<u64>(&runs, "updates"), [5, 10, 5, 10]);
    assert!(sandbox.run("sweep s.toml --out s").ok().stdout.contains(" 0 done"));
    assert!(sandbox.run("merge s --out m").ok().stdout.starts_with("4 runs merged"));
}

#[test]
fn epsilon_has_a_halving_range_and_values_that_differ_stay_apart() {
    let sandbox = Sandbox::new();
    let sweep = |epsilon: &str| {
        sandbox.write(
            "s.toml",
            format!("algorithms = ['pma']\nworkloads = ['front']\nn = 100\nseeds = 2\nepsilon = {epsilon}"),
        );
        sandbox.run("sweep s.toml --out s").ok();
        sandbox.rows("s/summary.csv")
    };
    assert_eq!(column::<f64>(&sweep("'1..1/16'"), "epsilon"), [1.0, 0.5, 0.25, 0.125, 0.0625]);
    assert_eq!(column::<f64>(&sweep("['0.075..0.3', 0.15]"), "epsilon"), [0.075, 0.15, 0.3]);
    for pair in ["['0.5', '0.5000000000000000000000000001']", "['1/3', '0.3333333333333333']"] {
        assert_eq!(column::<u64>(&sweep(pair), "runs"), [2, 2]);
        assert!(sandbox.shell("rm -rf m; oll merge s --out m").ok().stdout.starts_with("4 runs merged"));
        assert_eq!(sandbox.rows("m/summary.csv").len(), 2);
    }
}

#[test]
fn a_resumed_sweep_checks_the_runs_that_were_not_checked() {
    let sandbox = Sandbox::new();
    let sweep = |rest: &str, folder: &str| {
        sandbox.write("s.toml", format!("algorithms = ['pma']\nworkloads = ['front']\n{rest}"));
        sandbox.run(&format!("sweep s.toml --out {folder}")).ok().stdout
    };
    assert!(sweep("n = 50\ncheck = true", "s").contains("1 done"));
    assert!(sweep("n = [50, 60, 70]", "s").contains("2 done, 1 reused"));
    assert!(sweep("n = [50, 60, 70]\ncheck = true", "s").contains("2 done, 1 reused"));
    sandbox.run("merge s --out m").ok();
    assert!(sweep("n = [50, 60, 70]\ncheck = true", "m").contains("0 done, 3 reused"));
}
