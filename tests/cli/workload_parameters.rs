//! Strides, a workload's parameters, and adversaries that are aimed at one algorithm.

use crate::support::{Sandbox, column};

const MERGE: &str = "prefill = 6\nupdates = 4\n[params]\nstride = 2\n\
                     [[phase]]\npattern = [{ op = 'insert', at = 'front', follow = 'ascending', stride = 'stride' }]";

#[test]
fn a_stream_passes_its_stride_and_parameters_set_it() {
    let sandbox = Sandbox::new();
    sandbox.write("m.toml", MERGE).write("m.toml stride=1", MERGE.replace("stride = 2", "stride = 0"));
    for (workload, expected) in [
        ("m.toml", "+0 +3 +6 +9"),
        ("m.toml stride=0.5", "+0 +1 +3 +4"),
        ("m.toml stride=N^0.25/2", "+0 +2 +4 +6"),
        ("m.toml stride=1", "+0 +1 +2 +3"),
    ] {
        assert_eq!(sandbox.updates(&format!("--n 16 --workload '{workload}'")), expected, "{workload}");
    }
    sandbox.run("simulate --workload 'm.toml strid=3'").fails(2, &["did you mean `stride`"]);
}

#[test]
fn a_sweep_varies_a_workloads_parameter() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "algorithms = ['pma']\nn = 300\nworkloads = [{ name = 'merge', stride = [1, 3] }]");
    sandbox.run("sweep s.toml --out s").ok();
    let rows = sandbox.rows("s/runs.csv");
    assert_eq!(column::<String>(&rows, "workload"), ["merge stride=1", "merge stride=3"]);
    for row in rows {
        let alone = sandbox.summary(&format!("--algorithm pma --n 300 --workload '{}'", row["workload"]));
        assert_eq!(row["writes"], alone["writes"].to_string());
    }
}

#[test]
fn an_aimed_adversary_gives_every_algorithm_the_updates_that_its_target_met() {
    let sandbox = Sandbox::new();
    sandbox.run("export --workload squeeze --n 600 --aimed-at hindsight --out u.csv").ok();
    let aimed =
        sandbox.run("compare --workload squeeze --n 600 --aimed-at hindsight --algorithm pma,hindsight --json").json();
    for run in aimed.as_array().unwrap() {
        let algorithm = run["algorithm"].as_str().unwrap();
        let own = sandbox.summary(&format!("--workload squeeze --n 600 --algorithm {algorithm}"));
        let replayed = sandbox.summary(&format!("--replay u.csv --prefill 300 --n 600 --algorithm {algorithm}"));
        assert_eq!(run["writes"], replayed["writes"]);
        assert_eq!(run["writes"] == own["writes"], algorithm == "hindsight");
    }
    let unaimed = sandbox.run("compare --workload squeeze --n 600 --algorithm pma,hindsight").ok().stdout;
    assert!(unaimed.replace('\n', " ").contains("different updates"), "{unaimed}");
}

#[test]
fn a_suffix_that_is_also_a_parameter_keeps_its_reading_and_gets_a_warning() {
    let sandbox = Sandbox::new();
    let export = |updates: &str| {
        sandbox.write(
            "w.toml",
            format!("updates = '{updates}'\nparams.k = 3\n[[phase]]\npattern = [{{ op = 'insert', at = 'back' }}]"),
        );
        let exported = sandbox.run("export --workload w.toml").ok();
        (exported.stdout.lines().count() - 1, exported.stderr.contains("`2e3`") && exported.stderr.contains("`2*k`"))
    };
    assert_eq!(["2k", "1 + 2k", "2*k", "2e3"].map(export), [(2000, true), (2001, true), (6, false), (2000, false)]);
}
