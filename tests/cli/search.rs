//! `oll search`.

use crate::support::Sandbox;

const SMALL: &str = "search --n 256 --seeds 2";

#[test]
fn it_beats_the_built_in_workloads_with_a_file_that_gives_its_figures_again() {
    let sandbox = Sandbox::new();
    let found = sandbox.run(&format!("{SMALL} --algorithm apma --against pma --budget 800 --out f.toml --json")).json();
    assert_eq!(found["workload"], sandbox.read("f.toml"));
    assert!((600..=800).contains(&found["runs"].as_u64().unwrap()));
    for (size, n) in found["sizes"].as_array().unwrap().iter().zip([256, 1024, 4096]) {
        let summary = |algorithm, seed| {
            sandbox.summary(&format!("--workload f.toml -n {n} --algorithm {algorithm} --seed {seed}"))
        };
        let writes = |algorithm, seed| summary(algorithm, seed)["writes"].as_f64().unwrap();
        let ratio = (writes("apma", 1) + writes("apma", 2)) / (writes("pma", 1) + writes("pma", 2));
        assert_eq!(size["n"], n);
        assert!((size["found"]["mean"].as_f64().unwrap() - ratio).abs() < 1e-9);
        assert!((n / 4..=4 * n).contains(&summary("pma", 1)["updates"].as_u64().unwrap()));
    }
    let at_n = |kind: &str| found["sizes"][0][kind]["mean"].as_f64().unwrap();
    assert!(at_n("found") > 1.2 * at_n("built_in"), "{found}");
}

#[test]
fn the_seed_alone_decides_the_result() {
    let sandbox = Sandbox::new();
    let run = |flags| {
        let done =
            sandbox.run(&format!("search -n 64 --seeds 2 --algorithm skiplist-steered --budget 300 {flags}")).ok();
        done.stderr + &done.stdout
    };
    assert_eq!(run("--jobs 1"), run("--jobs 3"));
}

/// `apma` tosses no coins. With no budget to breed, both seeds would give the first built-in workload.
#[test]
fn another_seed_breeds_another_workload() {
    let sandbox = Sandbox::new();
    let found = |flags| sandbox.run(&format!("{SMALL} --algorithm apma --against pma --out - {flags}")).ok().stdout;
    assert_eq!(found("--budget 2 --seed 1"), found("--budget 2 --seed 2"));
    assert_ne!(found("--budget 400 --seed 1"), found("--budget 400 --seed 2"));
}

#[test]
fn it_goes_on_from_a_file() {
    let sandbox = Sandbox::new();
    sandbox.write("start.toml", "[[phase]]\npattern = [{ op = 'insert', at = 0.77 }]");
    let only_the_start = sandbox.run(&format!("{SMALL} --algorithm pma --start start.toml --budget 1")).ok().stdout;
    assert!(only_the_start.contains("0.77"), "{only_the_start}");
}

#[test]
fn bad_requests_are_refused_before_any_work() {
    let sandbox = Sandbox::new();
    for (flags, part) in [
        ("--maximize ratio", "--against"),
        ("--against pma", "itself"),
        ("--start squeeze", "oblivious"),
        ("--updates 5", "--updates"),
        ("--n 4", "16 or more"),
        ("--n 1e9", "n"),
        ("--against apma --budget 1", "--budget"),
        ("--out - --json", "standard output"),
    ] {
        sandbox.run(&format!("search --algorithm pma {flags}")).fails(2, &[part]);
    }
    assert!(sandbox.files("").is_empty());
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_best_so_far() {
    use std::io::{BufRead, BufReader};

    let sandbox = Sandbox::new();
    let mut child = sandbox.spawn("search --algorithm apma --against pma --n 256 --budget 10000 --out f.toml");
    let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(progress.nth(1).unwrap().unwrap().contains("best so far"));
    assert_eq!(crate::support::signal(child, "INT").status, Some(130));

    // No start comes near it, so it was bred.
    let ratio = |workload: &str| {
        let writes = |algorithm| {
            sandbox.summary(&format!("--workload {workload} --n 256 --algorithm {algorithm}"))["writes"]
                .as_f64()
                .unwrap()
        };
        writes("apma") / writes("pma").max(1.0)
    };
    let starts = sandbox.run("list --json").json()["workloads"].as_array().unwrap().clone();
    let starts = starts.iter().filter(|start| start["oblivious"] == true);
    let best_start = starts.map(|start| ratio(start["name"].as_str().unwrap())).fold(0.0, f64::max);
    assert!(ratio("f.toml") > 1.2 * best_start, "{} against {best_start}", ratio("f.toml"));
}

/// Puts each key in the slot of its rank. It fails on a delete, or at an N from `$1` up.
#[cfg(unix)]
const PACKER: &str = r#"import sys
start = dict(word.split("=") for word in input().split()[1:])
keys = list(range(int(start["prefill"])))
assert int(start["n"]) < int(sys.argv[1])
def answer(): print(*(f"{key} {slot}" for slot, key in enumerate(keys)), flush=True)
answer()
for op, key, rank in map(str.split, sys.stdin):
    assert op == "insert"
    keys.insert(int(rank), int(key))
    answer()
"#;

#[cfg(unix)]
#[test]
fn a_failure_loses_neither_its_workload_nor_the_best() {
    let sandbox = Sandbox::new();
    sandbox.write("p.py", PACKER);
    let search = |limit: u32, flags: &str| {
        sandbox.run(&format!(
            "search --program 'p=python3 -S p.py {limit}' --algorithm p --n 16 --budget 16 --seeds 1 --json {flags}"
        ))
    };
    let has_delete = |name: &str| sandbox.read(name).contains("delete");
    let going = search(999, "--keep-going --out going.toml").fails(0, &["failed in", "going.failed.toml"]).json();
    assert!(going["failures"].as_u64() > Some(1) && going["sizes"].as_array().unwrap().len() == 3);
    assert!(has_delete("going.failed.toml") && !has_delete("going.toml"));

    search(64, "--inserts-only --out late.toml").fails(1, &["n = 64", "late.best.toml"]);
    assert!(sandbox.read("late.toml").contains("failed on it") && sandbox.read("late.best.toml").contains("found by"));
    search(0, "--keep-going --budget 2 --out never.toml").fails(1, &["n = 16"]);
    assert!(sandbox.read("never.toml").contains("failed on it") && !sandbox.path("never.best.toml").exists());
}

#[test]
fn with_inserts_only_no_workload_has_a_delete() {
    let sandbox = Sandbox::new();
    // Without the flag, deletes win this at once: they leave the most slots for each key.
    let line = "search --algorithm pma --growth 8 --maximize space --n 1000 --budget 100 --seeds 1 --json";
    assert!(sandbox.run(line).json()["workload"].as_str().unwrap().contains("delete"));
    let found = sandbox.run(&format!("{line} --inserts-only --out f.toml")).json();
    let built_ins = found["sizes"].as_array().unwrap().iter().map(|size| size["built_in_workload"].as_str().unwrap());
    for workload in built_ins.chain(["f.toml"]) {
        assert_eq!(sandbox.summary(&format!("--workload {workload} --n 777 --algorithm pma"))["deletes"], 0);
    }
    sandbox.run(&format!("{line} --inserts-only --start churn")).fails(2, &["has a delete"]);
}

#[test]
fn it_maximizes_any_counted_measure() {
    let sandbox = Sandbox::new();
    for (flags, measure, field) in [
        ("--algorithm pma --block 8", "blocks", "blocks_per_update"),
        ("--algorithm pma", "p99", "p99_writes"),
        ("--algorithm skiplist-steered", "drift", "drift"),
    ] {
        let found = sandbox
            .run(&format!("search {flags} --n 200 --maximize {measure} --budget 4 --seeds 1 --json --out f.toml"))
            .json();
        let again = sandbox.summary(&format!("{flags} --n 200 --workload f.toml"));
        assert_eq!(
            (found["sizes"][0]["found"]["mean"].as_f64(), &found["maximize"]),
            (again[field].as_f64(), &measure.into())
        );
    }
    for (measure, cause) in [("blocks", "needs --block"), ("drift", "skip lists"), ("seconds", "seconds")] {
        sandbox.run(&format!("search --algorithm pma --maximize {measure}")).fails(2, &[cause]);
    }
}
