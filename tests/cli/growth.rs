//! Arrays that are not told N.

use crate::support::{Sandbox, column, history};

fn linear_space(sandbox: &Sandbox) -> Vec<String> {
    sandbox.listed("algorithms").into_iter().filter(|name| name != "tags" && name != "labels").collect()
}

/// The keys and the slots after each update that resizes.
fn resizes(sandbox: &Sandbox, flags: &str) -> Vec<(u64, u64)> {
    let summary = sandbox.run(&format!("simulate {flags} --out t.csv --json")).json();
    let mut trace = sandbox.rows("t.csv");
    assert_eq!(summary["slots"].as_u64(), column(&trace, "slots").into_iter().max());
    trace.retain(|row| row["cause"] == "capacity");
    assert_eq!(summary["resizes"], trace.len());
    column(&trace, "len").into_iter().zip(column(&trace, "slots")).collect()
}

#[test]
fn the_capacities_follow_the_exact_rule_up_and_down() {
    let sandbox = Sandbox::new();
    let pma = "--algorithm pma --workload front";
    assert_eq!(resizes(&sandbox, &format!("{pma} --n 257 --growth 2")), [(65, 256), (129, 512), (257, 1024)]);
    // As a double, 1.1 × 110 would round up to 122.
    let exact = resizes(&sandbox, &format!("{pma} --n 125 --prefill 100 --updates 25 --growth 1.1 --epsilon 0.5"));
    assert_eq!(exact, [(107, 176), (118, 194)]);

    sandbox.write("down.csv", format!("op,rank\n{}", "delete,0\n".repeat(300)));
    let down = resizes(&sandbox, "--algorithm pma --replay down.csv --prefill 300 --growth 2");
    assert_eq!(down, [(127, 512), (63, 256), (31, 128)]);
}

#[test]
fn every_algorithm_is_counted_right_across_resizes() {
    let sandbox = Sandbox::new();
    let mut cases = [
        "sawtooth --growth 1.25",
        "squeeze --growth 2 --epsilon 0.1",
        "sawtooth --growth 1.1 --epsilon 0.25",
        "bursts --growth 3",
    ]
    .into_iter()
    .cycle();
    for algorithm in linear_space(&sandbox).into_iter().chain(["pma keep=1", "apma keep=1"].map(String::from)) {
        for case in cases.by_ref().take(3) {
            let flags = format!("--algorithm '{algorithm}' --n 300 --block 4 --check --workload {case}");
            let states = history::of(&sandbox, &flags);
            let trace = sandbox.rows("whole.csv");
            assert!(trace.iter().any(|row| row["cause"] == "capacity"), "{flags}");
            for (pair, row) in states.windows(2).zip(&trace) {
                let counted = [history::written(&pair[0], &pair[1]).len(), history::blocks(&pair[0], &pair[1], 4)];
                assert_eq!(
                    [&row["writes"], &row["blocks"]].map(|cell| cell.parse::<usize>().unwrap()),
                    counted,
                    "{flags}"
                );
            }
            let unwatched = sandbox.summary(&flags.replace("--block 4 --check", ""));
            assert_eq!(unwatched["writes"], column::<u64>(&trace, "writes").iter().sum::<u64>(), "{flags}");
        }
    }
}

#[test]
fn no_algorithm_can_tell_n() {
    let sandbox = Sandbox::new();
    sandbox.run("export --workload sawtooth --n 300 --out updates.csv").ok();
    let told = linear_space(&sandbox).into_iter().chain(["learned prediction_error=9".to_owned()]);
    for algorithm in told {
        let flags = format!("--replay updates.csv --algorithm '{algorithm}' --growth 1.5");
        let [tight, loose] = ["300", "1e9"].map(|n| sandbox.summary(&format!("{flags} --n {n}")));
        for field in ["writes", "touched", "slots", "resizes", "slots_per_key"] {
            assert_eq!(tight[field], loose[field], "{algorithm}: {field}");
        }
    }
}

#[test]
fn with_keep_a_resize_moves_only_what_the_insert_needs() {
    let sandbox = Sandbox::new();
    for name in ["pma", "apma"] {
        let resizing = |keep: u8| {
            let summary =
                sandbox.summary(&format!("--workload random --n 1100 --growth 2 --algorithm '{name} keep={keep}'"));
            summary["writes_by_cause"]["capacity"].as_u64().unwrap()
        };
        let keys_at_the_resizes = 64 + 128 + 256 + 512 + 1024;
        assert!(resizing(0) > keys_at_the_resizes * 9 / 10 && resizing(1) < keys_at_the_resizes / 2, "{name}");
    }
}

#[test]
fn a_cap_holds_but_for_the_resizes_and_paced_gives_its_space_back() {
    let sandbox = Sandbox::new();
    sandbox.run("simulate --algorithm paced --workload sawtooth --n 4000 --growth 2 --out t.csv").ok();
    let trace = sandbox.rows("t.csv");
    for row in trace.iter().filter(|row| row["cause"] != "capacity") {
        let [writes, slots] = ["writes", "slots"].map(|name| row[name].parse::<f64>().unwrap());
        assert!(writes <= 5.0 * (slots / 2.0).sqrt());
    }
    assert!(column::<u64>(&trace, "slots").windows(2).any(|pair| pair == [8192, 4096]));
}

#[test]
fn a_bad_growth_is_refused_and_an_idle_one_is_named() {
    let sandbox = Sandbox::new();
    let front = "simulate --workload front --no-trace";
    for growth in ["1", "8.5", "0", "twice"] {
        sandbox.run(&format!("{front} --growth {growth}")).fails(2, &["growth must be", growth]);
    }
    sandbox.run(&format!("{front} --n 1e8 --growth 1.0000001")).fails(2, &["1.0000001", "near 1"]);
    let idle = sandbox.run(&format!("{front} --n 99 --algorithm tags --growth 2")).ok();
    assert!(idle.stderr.contains("--growth has no effect"), "{}", idle.stderr);
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_outgrows_the_memory_stops_and_keeps_its_trace() {
    let sandbox = Sandbox::new();
    let line = "oll simulate --algorithm hindsight --workload back --n 1e9 --growth 8 --every 1e4 --out t.csv";
    let stopped = sandbox.shell(&format!("ulimit -v 150000; {line}"));
    assert!(matches!(stopped.status, Some(1 | 2)) && stopped.stderr.contains("would need about"), "{}", stopped.stderr);
    assert!(sandbox.rows("t.partial.csv").len() > 2);
}

#[test]
fn growth_and_batch_are_settings_like_any_other() {
    let sandbox = Sandbox::new();
    let grid = "algorithms = ['pma']\nworkloads = ['random']\nn = 500\ngrowth = [1.25, 2]\nbatch = [4, 16]";
    sandbox.write("s.toml", grid).run("sweep s.toml --out s").ok();
    let runs = sandbox.rows("s/runs.csv");
    assert_eq!(runs.len(), 4);
    for run in &runs {
        sandbox.write("run.toml", format!("growth = {}\nbatch = {}", run["growth"], run["batch"]));
        let alone = sandbox.summary("--config run.toml --algorithm pma --workload random --n 500");
        assert_eq!(alone["writes"].to_string(), run["writes"]);
    }
    for axis in ["growth", "batch"] {
        assert!(sandbox.run(&format!("plot s --x {axis} --out -")).ok().stdout.contains(&format!("against {axis}")));
    }

    sandbox
        .run("search --algorithm hindsight --against pma --growth 2 --batch 4 --n 256 --budget 20 --out f.toml")
        .ok();
    sandbox.run("explain --algorithm pma --workload random --n 80 --growth 2 --out page.html").ok();
    assert!(sandbox.read("page.html").contains("256 slots"));
}
