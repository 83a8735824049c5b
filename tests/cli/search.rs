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
        let ratio = [1, 2].map(|seed| writes("apma", seed) / writes("pma", seed)).iter().sum::<f64>() / 2.0;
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
    assert_ne!(run("--jobs 1 --out -"), run("--jobs 1 --out - --seed 2"));
}

#[test]
fn it_goes_on_from_a_file_and_drops_what_does_not_matter() {
    let sandbox = Sandbox::new();
    let idle = "[[phase]]\nupdates = 1\npattern = [{ op = 'insert', at = 0.123 }]";
    sandbox
        .write("start.toml", format!("[[phase]]\nupdates = 'N'\npattern = [{{ op = 'insert', at = 0.77 }}]\n{idle}"));
    let only_the_start = sandbox.run(&format!("{SMALL} --algorithm pma --start start.toml --budget 1")).ok().stdout;
    assert!(only_the_start.contains("0.77") && only_the_start.contains("0.123"), "{only_the_start}");
    let worst = sandbox.run(&format!("{SMALL} --algorithm pma --maximize worst --budget 600 --out -")).ok().stdout;
    assert!(worst.matches("op =").count() <= 2, "{worst}");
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
    let mut child = sandbox.spawn("search --algorithm pma --n 1024 --budget 5000 --out f.toml");
    let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(progress.next().unwrap().unwrap().contains("best so far"));
    assert_eq!(crate::support::signal(child, "INT").status, Some(130));
    assert!(
        sandbox.summary("--workload f.toml --n 1024 --algorithm pma")["writes_per_update"].as_f64().unwrap() > 20.0
    );
}
