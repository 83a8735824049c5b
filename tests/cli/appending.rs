//! `oll simulate --append`.

use crate::support::{Row, Sandbox, counts};

const RUN: &str = "simulate --workload random --no-trace";

fn looped(file: &str) -> String {
    format!(
        "for algorithm in pma skiplist; do for n in 100 200; do for seed in 1 2 3; do \
         echo --algorithm $algorithm --n $n --seed $seed; done; done; done | xargs -L 1 -P 4 oll {RUN} --append {file}"
    )
}

#[test]
fn a_loop_in_parallel_gives_the_rows_and_the_plot_of_a_sweep() {
    let sandbox = Sandbox::new();
    let grid = "algorithms = ['pma', 'skiplist']\nworkloads = ['random']\nn = [100, 200]\nseeds = 3";
    sandbox.write("s.toml", grid).run("sweep s.toml --out s").ok();
    sandbox.shell(&looped("loop.csv")).ok();
    let sorted = |name: &str| {
        let mut rows: Vec<Row> = sandbox.rows(name);
        rows.iter_mut().for_each(|row| _ = row.remove("seconds"));
        rows.sort();
        rows
    };
    assert_eq!(sorted("loop.csv"), sorted("s/runs.csv"));
    assert_eq!(sandbox.read("loop.csv").lines().next(), sandbox.read("s/runs.csv").lines().next());

    // A plot's series come in the order of the rows.
    sandbox.shell(&looped("loop.jsonl").replace("-P 4", "-P 1")).ok();
    let plot = |file: &str| sandbox.run(&format!("plot {file} --baseline pma --out -")).ok();
    assert_eq!((plot("loop.jsonl").stdout, plot("loop.jsonl").stderr), (plot("s").stdout, String::new()));
    let first = serde_json::from_str(sandbox.read("loop.jsonl").lines().next().unwrap()).unwrap();
    assert_eq!(counts(first), counts(sandbox.summary("--workload random --algorithm pma --n 100")));
}

#[test]
fn a_seed_that_is_there_twice_counts_once() {
    let sandbox = Sandbox::new();
    let append = |seed| sandbox.run(&format!("{RUN} --algorithm pma --n 99 --seed {seed} --append r.csv")).ok();
    append(1);
    append(2);
    let once = sandbox.run("plot r.csv --out -").ok().stdout;
    sandbox.write("r.csv", sandbox.read("r.csv").trim_end());
    append(2);
    let twice = sandbox.run("plot r.csv --out -").ok();
    assert!(twice.stdout == once && twice.stderr.contains("1 rows are left out"), "{}", twice.stderr);
}

#[test]
fn another_file_is_refused_before_the_run_and_left_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "step,writes\n1,1\n").write("a.jsonl", "{\"step\": 1}\n").write("keys.csv", "key\n2\n1\n");
    for (file, part) in [("a.csv", "other columns"), ("a.jsonl", "summary"), ("a.csv.gz", "plain"), ("a.txt", ".jsonl")]
    {
        sandbox.run(&format!("simulate --workload front --n 9 --out t.csv --append {file}")).fails(2, &[part]);
    }
    sandbox.run("simulate --replay keys.csv --no-trace --append keys.csv").fails(2, &["also the input"]);
    assert_eq!(sandbox.files(""), ["a.csv", "a.jsonl", "keys.csv"]);
    assert_eq!(sandbox.read("a.csv"), "step,writes\n1,1\n");
}

#[test]
fn appended_comparisons_are_one_point_for_each_setting() {
    let sandbox = Sandbox::new();
    let compare = "oll compare --workload random --algorithm pma --csv";
    sandbox
        .shell(&format!("for n in 100 200; do for seed in 1 2; do {compare} --n $n --seed $seed; done; done > c.csv"))
        .ok();
    let grid = "algorithms = ['pma']\nworkloads = ['random']\nn = [100, 200]\nseeds = 2";
    sandbox.write("s.toml", grid).run("sweep s.toml --out s").ok();
    assert_eq!(sandbox.run("plot c.csv --out -").ok().stdout, sandbox.run("plot s --out -").ok().stdout);
}
