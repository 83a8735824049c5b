//! Sweeps that are not whole, and more runs than there is memory for.

use crate::support::Sandbox;

const GRID: &str = "algorithms = ['pma', 'apma']\nworkloads = ['front']\nn = [64, 128]";

#[test]
fn a_cut_off_table_is_made_again_and_kept() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", GRID).run("sweep s.toml --out s").ok();
    let whole = sandbox.read("s/runs.csv");
    for length in [whole.len() - 60, 30, 0] {
        sandbox.write("s/runs.csv", &whole[..length]);
        assert!(sandbox.run("sweep s.toml --out s").ok().stdout.contains("4 reused"));
        assert_eq!(sandbox.read("s/runs.csv"), whole);
    }
    assert_eq!(sandbox.read("s/runs.damaged-1.csv"), whole[..whole.len() - 60]);
}

#[test]
fn plots_warn_of_missing_runs_and_name_the_right_cause_of_an_empty_one() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", GRID).run("sweep s.toml --out s --shard 0/2").ok();
    assert!(sandbox.run("plot s").ok().stderr.contains("Only 2 of the sweep's 4 runs"));
    sandbox.run("plot --workload front --updates 0 --kind tail").fails(2, &["no update"]);
}

#[test]
fn a_report_names_all_who_tie_for_the_dearest() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.toml", "algorithms = ['forecast', 'hindsight']\nworkloads = ['front']\nn = 8")
        .run("sweep s.toml --out s")
        .ok();
    sandbox.run("report s").ok();
    assert!(sandbox.read("s/report.html").contains("took 8 writes, by forecast and hindsight on front"));
}

#[cfg(target_os = "linux")]
#[test]
fn what_does_not_fit_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", "algorithms = ['pma']\nworkloads = ['front']\nn = 4\nseeds = 1000000");
    for line in [
        "ulimit -v 4000000; oll simulate --no-trace --n 2e8 --algorithm steady --epsilon 1e-9 --workload churn --updates 4",
        "ulimit -v 1000000; oll compare --workload front --n 4 --seeds 1000000 --algorithm pma --jobs 1",
        "ulimit -v 200000; oll sweep s.toml --out s",
    ] {
        sandbox.shell(line).fails(2, &["would need about"]);
    }
}
