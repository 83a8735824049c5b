use crate::support::{Sandbox, gzip};

#[test]
fn a_size_past_its_limit_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("simulate --workload front --n 1000000001").fails(2, &["limit of 1000000000"]);
    sandbox.run("simulate --workload churn --updates 1e11").fails(2, &["limit of 10000000000"]);
    sandbox.run("simulate --workload churn --updates 9e9").fails(2, &["limit of 4294967295"]);
    sandbox.run("compare --workload front --seeds 1e9").fails(2, &["limit of 1000000 runs"]);
    sandbox
        .write("s.toml", "algorithms = ['pma']\nworkloads = ['front']\nn = '1..2^29'\nseeds = 1e5")
        .run("sweep s.toml --out s")
        .fails(2, &["s.toml", "3000000 runs", "limit"]);
    sandbox
        .write("r.csv", "op,rank,len\ninsert,0,5000000000\n")
        .run("export --replay r.csv")
        .fails(2, &["row 2", "limit"]);
    assert_eq!(sandbox.files(""), ["r.csv", "s.toml"]);
}

#[test]
fn a_file_past_its_limit_is_refused() {
    let sandbox = Sandbox::new();
    sandbox
        .write("k.gz", gzip("key\n1\n".to_owned() + &"9".repeat(17 << 20)))
        .run("export --replay k.gz")
        .fails(2, &["row 3", "limit of 16.00 MiB"]);
    sandbox
        .write("w.toml", "#".repeat(5 << 20))
        .run("export --workload w.toml")
        .fails(2, &["w.toml", "limit of 4.00 MiB"]);
}

#[test]
fn deep_nesting_is_no_crash() {
    let sandbox = Sandbox::new();
    let deep = "[".repeat(200_000) + &"]".repeat(200_000);
    sandbox.write("w.toml", format!("prefill = {deep}")).run("export --workload w.toml").fails(2, &["w.toml: line 1"]);
    sandbox
        .write("t.json", format!("{{\"txns\": [{{\"patches\": [{deep}]}}]}}"))
        .run("export --replay t.json")
        .fails(2, &["txns[0].patches[0]"]);
    assert_eq!(
        sandbox.write("k.jsonl", format!("{{\"key\": 1, \"unused\": {deep}}}")).updates("--replay k.jsonl"),
        "+0"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_cannot_fit_in_memory_is_refused_at_once() {
    let sandbox = Sandbox::new();
    for command in [
        "simulate --workload front --n 1e9",
        "simulate --workload front --n 2e8 --algorithm pma",
        "compare --workload front --n 1e9",
        "plot --workload front --n 1e9",
        "claims --max-n 2^27",
    ] {
        sandbox.shell(&format!("ulimit -v 500000; oll {command}")).fails(2, &["would need about", "GiB of memory"]);
    }
    // The array alone is too large, without the room for any layout.
    for command in ["simulate --workload front --n 1e8 --algorithm pma", "compare --workload front --n 1e8"] {
        sandbox.shell(&format!("ulimit -v 500000; oll {command}")).fails(2, &["would need about 834.47 MiB of memory"]);
    }
    assert_eq!(sandbox.files(""), [""; 0]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_is_admitted_fits() {
    // Halving the step finds the tightest limit that admits the run. No limit may end in an abort.
    let sandbox = Sandbox::new();
    for algorithm in sandbox.listed("algorithms") {
        let (mut refused, mut admitted) = (25_000, 200_000);
        while admitted - refused > 1_500 {
            let limit = (refused + admitted) / 2;
            let flags = format!(
                "--workload churn --n 5e5 --updates 2000 --algorithm {algorithm} --no-trace --moves /dev/null --check"
            );
            let outcome = sandbox.shell(&format!("ulimit -v {limit}; oll simulate {flags}"));
            *(if outcome.status == Some(0) { &mut admitted } else { &mut refused }) = limit;
            assert!(
                outcome.status == Some(0) || outcome.stderr.contains("would need"),
                "{algorithm} in {limit} KiB: {}",
                outcome.stderr
            );
        }
        assert!(admitted < 200_000, "{algorithm} was never admitted");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_whose_worst_workload_would_not_fit_is_watched() {
    // The upper estimate is over 100 MiB.
    let sandbox = Sandbox::new();
    let run = |workload: &str| {
        let flags = format!("--algorithm skiplist-steered --workload {workload} --n 1.5e6 --every 1000");
        sandbox.shell(&format!("ulimit -d 40000; oll simulate {flags} --out {workload}.csv"))
    };
    run("front").ok();
    run("churn").fails(2, &["to go on from", "would need about"]);
    assert!(sandbox.files("").iter().any(|name| name.starts_with("churn") && name.contains("partial")));
}

#[cfg(target_os = "linux")]
#[test]
fn a_layout_that_would_not_fit_stops_only_a_run_that_needs_it() {
    // The array takes 17 MiB, and `hindsight` may take 32 more. It lays out at most a quarter of N on `front`.
    let sandbox = Sandbox::new();
    let run = |limit: u32| {
        let flags = format!("--algorithm hindsight --workload front --n 2e6 --every 1000 --out {limit}.csv");
        sandbox.shell(&format!("ulimit -d {limit}; oll simulate {flags}"))
    };
    run(42_000).ok();
    run(30_000).fails(2, &["to lay out up to", "would need about"]);
    assert!(sandbox.files("").iter().any(|name| name.starts_with("30000") && name.contains("partial")));
}

#[cfg(target_os = "linux")]
#[test]
fn a_replay_that_cannot_fit_in_memory_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("k.gz", gzip("key\n".to_owned() + &"12345\n".repeat(4_000_000)));
    sandbox.write("t.gz", gzip(format!("{{\"txns\": [{{\"patches\": [[0, 0, \"{}\"]]}}]}}", "x".repeat(30_000_000))));
    for file in ["k.gz", "t.gz"] {
        sandbox.shell(&format!("ulimit -v 150000; oll export --replay {file}")).fails(2, &[file, "would need about"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_data_counts_only_data() {
    let sandbox = Sandbox::new();
    sandbox.shell("ulimit -d 102400; oll compare --workload front --n 1000 --jobs 2").ok();
    sandbox.shell("ulimit -d 102400; oll compare --workload front --n 1e7 --jobs 2").fails(2, &["would need about"]);
}

#[test]
fn a_sweep_keeps_within_the_memory_that_it_is_given() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "algorithms = ['pma']\nworkloads = ['random']\nn = 2e5");
    for size in ["1M", "0.000001%"] {
        sandbox.run(&format!("sweep s.toml --out s --memory {size}")).fails(1, &["would need about"]);
    }
    sandbox.run("sweep s.toml --out s --memory 50%").ok();
    sandbox.run("sweep s.toml --out s --memory 101%").fails(2, &["at most 100%"]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_that_would_exhaust_the_memory_or_the_patience_is_refused_at_once() {
    let sandbox = Sandbox::new();
    let values = format!("{:?}", Vec::from_iter(1..=700));
    sandbox.write(
        "wide.toml",
        format!("algorithms = [{{ name = 'skiplist', kappa = {values}, gamma = {values} }}]\nworkloads = ['front']"),
    );
    sandbox.write("deep.toml", format!("workloads = [{}]", "{a.b.c.d.e.f.g.h=1},".repeat(200_000)));
    sandbox.write(
        "long.toml",
        "updates = '9N'\n[[phase]]\nmix = [{ op = 'insert', at = 'back' }, { op = 'delete', at = 'back' }]",
    );
    for line in ["sweep wide.toml --out s", "sweep deep.toml --out s", "simulate --workload long.toml --n 1e9"] {
        sandbox.shell(&format!("ulimit -v 1000000; ulimit -t 20; oll {line}")).fails(2, &["would need about"]);
    }
    let step = "{ op = 'insert', at = 'uniform', follow = 'ascending', streams = 4096 },";
    sandbox.write("streams.toml", format!("[[phase]]\npattern = [{}]", step.repeat(17)));
    sandbox.run("export --workload streams.toml").fails(2, &["limit of 65536"]);
    sandbox.run("explain --slots 1e9").fails(2, &["from 2 to 4000"]);
    sandbox.run("explain --slots 1e2").ok();
}
