//! Sweeps in shards: in one folder, and through the scripts, with stand-ins for GNU parallel and Slurm.

use crate::support::{Outcome, Sandbox};

const GRID: &str = "algorithms = ['pma']\nworkloads = ['random']\nn = 20\nseeds = 8";
/// Notes its words, and runs the command after its options once for each line, unless it is told to skip them.
const PARALLEL: &str = r#"echo "$*" >> calls; [[ $* != *--dry-run* && $* != *--resume* ]] || exec cat >/dev/null
while [[ $1 != sh ]]; do shift; done
status=0; while read -r line; do "${@//'{}'/$line}" || status=1; done; exit $status"#;

fn run(sandbox: &Sandbox, script: &str) -> Outcome {
    sandbox.write("bin/parallel", format!("#!/usr/bin/env bash\n{PARALLEL}"));
    sandbox
        .write("bin/sbatch", "#!/bin/sh\necho \"$*\" >> calls; case \"$*\" in *a,b*) echo '77;b';; *) echo 77;; esac");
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

#[test]
fn no_spelling_of_the_jobs_gives_a_shard_too_much_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", GRID);
    let memory = || sandbox.read("calls").trim_end().rsplit(' ').next().unwrap().to_owned();
    for jobs in ["-j 400%", "-j +6", "-kj8", "-j1 -j8", "-j2 -kj8", "--job 8"] {
        run(&sandbox, &format!("parallel-sweep.sh s.toml out 8 --dry-run {jobs}")).ok();
        assert_eq!(memory(), "12.50%", "{jobs}");
    }
    assert!(!sandbox.path("out").exists());
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/parallel-sweep.sh");
    sandbox.shell(&format!("PATH=$PWD/bin:$PATH OLL_SHARD_MEMORY=3G '{script}' s.toml out 2 -j2")).ok();
    assert_eq!(memory(), "3G");
}

#[test]
fn reuse_does_not_depend_on_the_shards_and_a_skipped_one_is_missed() {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", GRID).run("sweep s.toml --out out/shards/0 --shard 0/4").ok();
    let made = |shards: u32| {
        let printed = run(&sandbox, &format!("parallel-sweep.sh s.toml out {shards}")).ok().stdout;
        printed
            .lines()
            .filter_map(|line| line.split_once(" runs: ")?.1.split(' ').next()?.parse::<u32>().ok())
            .sum::<u32>()
    };
    assert_eq!([made(2), made(3)], [6, 0]);
    sandbox.write("s.toml", GRID.replace("= 8", "= 9"));
    run(&sandbox, "parallel-sweep.sh s.toml out 3 --joblog jl --resume").fails(1, &["1 of 9 runs are missing"]);
}

#[test]
fn the_merge_job_follows_the_array_and_misses_a_task_that_never_started() {
    let sandbox = Sandbox::new();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/slurm-sweep.sh");
    let merge_options = || sandbox.read("calls").lines().last().unwrap().split_once("merge.log ").unwrap().1.to_owned();
    run(sandbox.write("s.toml", GRID), "slurm-sweep.sh s.toml out 2 -M a,b -p gpu --gres=gpu:1").ok();
    assert!(merge_options().starts_with("-p gpu --gres=gpu:1 --clusters=b /"));
    sandbox.shell(&format!("PATH=$PWD/bin:$PATH OLL_MERGE_OPTIONS='-p short' '{script}' s.toml out 2 -p gpu")).ok();
    assert!(merge_options().starts_with("-p short /"));

    let tasks = |ids: &str| {
        sandbox.shell(&format!("for id in {ids}; do SLURM_ARRAY_TASK_ID=$id '{script}' --shard s.toml out 2; done; '{script}' --merge out 2"))
    };
    tasks("0 1").ok();
    sandbox.write("s.toml", GRID.replace("20", "30"));
    tasks("").fails(1, &["8 of 8 runs are missing"]);
    tasks("1").fails(1, &["4 of 8 runs are missing"]);
    let words =
        sandbox.shell(&format!("OLL=echo SLURM_ARRAY_TASK_ID=0 SLURM_CPUS_ON_NODE=48 '{script}' --shard s.toml out 2"));
    assert!(words.ok().stdout.contains("--jobs 48"));
}
