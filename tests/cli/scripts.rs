//! Sweeps in shards: in one folder, and through the scripts, with stand-ins for GNU parallel and Slurm.

use crate::support::{Outcome, Sandbox};

const GRID: &str = "algorithms = ['pma']\nworkloads = ['random']\nn = 20\nseeds = 8";
/// Notes its words, and runs the command after `--quote` and any `-j4` once for each line.
const PARALLEL: &str = r#"echo "$*" >> calls; shift; [[ $1 != -j* ]] || shift
status=0; while read -r line; do "${@//'{}'/$line}" || status=1; done; exit $status"#;

fn run(sandbox: &Sandbox, script: &str) -> Outcome {
    sandbox.write("bin/parallel", format!("#!/usr/bin/env bash\n{PARALLEL}"));
    sandbox.write("bin/sbatch", "#!/bin/sh\necho \"$*\" >> calls; echo 77");
    sandbox.shell(&format!("chmod +x bin/*; PATH=$PWD/bin:$PATH '{}'/scripts/{script}", env!("CARGO_MANIFEST_DIR")))
}

#[test]
fn shards_that_share_a_folder_lose_no_rows() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", GRID);
    for trial in 0..40 {
        let shards =
            [0, 1, 2, 3].map(|shard| sandbox.spawn(&format!("sweep s.toml --out {trial} --shard {shard}/4 --jobs 1")));
        shards.into_iter().for_each(|shard| _ = Outcome::from(shard.wait_with_output().unwrap()).ok());
        assert_eq!(sandbox.rows(&format!("{trial}/runs.csv")).len(), 8);
        assert_eq!(sandbox.rows(&format!("{trial}/summary.csv"))[0]["runs"], "8");
    }
}

#[test]
fn the_parallel_script_shares_out_memory_and_stops_at_a_usage_error() {
    let sandbox = Sandbox::new();
    run(sandbox.write("s.toml", GRID), "parallel-sweep.sh s.toml out 5 -j4").ok();
    assert!(sandbox.rows("out/runs.csv").len() == 8 && sandbox.read("calls").contains("--memory 25.00%"));
    let refused = run(sandbox.write("s.toml", "workloads = ['frnot']"), "parallel-sweep.sh s.toml out 5");
    assert_eq!(refused.fails(2, &["frnot", "nothing is merged"]).stdout, "");
    run(&sandbox, "parallel-sweep.sh s.toml out many").fails(2, &["usage"]);
}

#[test]
fn the_logs_go_where_the_jobs_run_and_the_merge_job_gets_their_memory() {
    let sandbox = Sandbox::new();
    for (index, option) in ["--chdir far", "--chdir=far", "-Dfar", "-D far"].into_iter().enumerate() {
        run(
            sandbox.write("far/s.toml", GRID),
            &format!("slurm-sweep.sh s.toml out{index} 4 {option} --mem-per-cpu 2G"),
        )
        .ok();
        assert!(
            sandbox.path(&format!("far/out{index}/logs")).is_dir() && !sandbox.path(&format!("out{index}")).exists()
        );
    }
    assert!(sandbox.read("calls").lines().all(|call| call.contains("--mem-per-cpu 2G")));
}

#[test]
fn the_merge_job_gets_neither_the_array_nor_its_cpus() {
    let sandbox = Sandbox::new();
    let options = "--array=0-3%2 -p long --dependency afterok:5 -c 8 --account=lab --cpus-per-task=8 --exclusive";
    run(&sandbox, &format!("slurm-sweep.sh s.toml out 4 {options}")).ok();
    let calls = sandbox.read("calls");
    let (array, merge) = calls.split_once('\n').unwrap();
    assert!(
        array.contains(options) && merge.contains("afterany:77 --output out/logs/merge.log -p long --account=lab /"),
        "{calls}"
    );
    sandbox
        .shell(&format!(
            "SLURM_ARRAY_TASK_ID=0 '{}'/scripts/slurm-sweep.sh --shard s.toml out 4",
            env!("CARGO_MANIFEST_DIR")
        ))
        .fails(2, &["s.toml"]);
    run(&sandbox, "slurm-sweep.sh --merge out 4").fails(2, &["nothing is merged"]);
}
