//! Programs as algorithms.

use std::{fs, process::Command};

use crate::support::{Sandbox, signal, wait_until};

/// Keeps its keys packed at the start, as a sorted array does. It finds their places by value if it is given any.
const PACKED: &str = r#"import sys
start = dict(word.split("=") for word in input().split()[1:])
keys = list(range(int(start["prefill"])))
values = dict(zip(keys, map(int, input().split()))) if "values" in sys.argv else None
first = int(start.get("first", 0))
def answer(rank): print(*(f"{key} {first + slot}" for slot, key in reversed(list(enumerate(keys))) if slot >= rank), flush=True)
answer(0)
for op, key, rank, *value in map(str.split, sys.stdin):
    key, rank = int(key), int(rank)
    if value:
        assert values.setdefault(key, int(value[0])) == int(value[0])
        assert rank == sum(values[other] < values[key] for other in keys)
    keys.insert(rank, key) if op == "insert" else keys.remove(key)
    answer(rank)
"#;

fn with_packed() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("packed.py", PACKED);
    sandbox
}

#[test]
fn the_array_counts_a_programs_writes_also_against_an_adversary() {
    let sandbox = with_packed();
    let mine = "--program 'mine=python3 packed.py' --check --n 100";
    let front = sandbox.summary(&format!("{mine} --workload front --algorithm 'mine first=3' --block 8"));
    assert_eq!(
        (&front["writes"], &front["params"]["first"], &front["max_blocks"]),
        (&5050.into(), &3.0.into(), &13.into())
    );
    assert_eq!(
        sandbox.summary(&format!("{mine} --workload queue --algorithm mine --param first=1"))["writes"],
        50 * 100
    );
    assert_eq!(sandbox.summary(&format!("{mine} --workload squeeze --algorithm mine"))["updates"], 50);
    assert!(
        sandbox.summary(&format!("{mine} --workload front --algorithm paced:mine"))["max_writes"].as_u64() <= Some(50)
    );
}

#[test]
fn values_sort_as_the_keys_do_and_need_an_oblivious_input() {
    let sandbox = with_packed();
    let mine = "--program 'mine=python3 packed.py values' --program-values --algorithm mine --n 60";
    for workload in ["churn", "sawtooth"] {
        assert_eq!(sandbox.summary(&format!("{mine} --workload {workload}"))["program_values"], true);
    }
    sandbox.run(&format!("simulate {mine} --workload squeeze")).fails(2, &["oblivious"]);
}

#[test]
fn a_wrong_answer_a_crash_or_silence_is_named_with_its_step() {
    let sandbox = Sandbox::new();
    for (second_answer, cause) in [
        ("echo 1 6", "out of order"),
        ("echo 1 5", "same slot"),
        ("echo 1 20", "out of bounds"),
        ("echo", "no slot"),
        ("echo 1 2 1 3", "twice"),
        ("echo 1 2 7 3", "key 7"),
        ("echo 1 two", "`two`"),
        ("exit 3", "exit status: 3"),
        ("sleep 60", "timeout"),
        ("yes 1 | tr -d '\\n'", "a line of over"),
    ] {
        sandbox.write(
            "p.sh",
            format!("read _; echo; read _; echo 0 5; read _; echo last words >&2; {second_answer}; sleep 60"),
        );
        let timeout = if cause == "timeout" { 1 } else { 100 };
        let line =
            format!("simulate --workload front --n 10 --program 'p=sh p.sh' --algorithm p --program-timeout {timeout}");
        sandbox.run(&line).fails(1, &["p: step 2", cause, "last words"]);
    }
    for (program, part) in
        [("pma=sh", "already"), ("p=./missing", "no program"), ("p=", "empty"), ("sh", "NAME=COMMAND")]
    {
        sandbox.run(&format!("simulate --workload front --program '{program}'")).fails(2, &[part]);
    }
}

#[test]
fn ctrl_c_leaves_no_child_behind() {
    let sandbox = Sandbox::new();
    sandbox.write("p.sh", "trap '' INT TERM; read _; echo; sleep 600 & echo $! $$ > ids.tmp; mv ids.tmp ids; wait");
    let child = sandbox.spawn("simulate --workload front --no-trace --program 'p=sh p.sh' --algorithm p");
    wait_until(|| sandbox.path("ids").exists());
    signal(child, "INT").fails(130, &["interrupted"]);
    for id in sandbox.read("ids").split_whitespace() {
        wait_until(|| fs::read_to_string(format!("/proc/{id}/stat")).map_or(true, |stat| stat.contains(") Z ")));
    }
}

#[test]
fn a_sweep_runs_a_program_again_once_its_file_has_changed_and_nothing_else_starts_it() {
    let sandbox = Sandbox::new();
    let program = format!("open('started', 'w')\n{PACKED}");
    sandbox
        .write("in/p.py", &program)
        .write("in/s.toml", "algorithms = ['mine']\nworkloads = ['front']\nn = 20\n[programs]\nmine = 'python3 p.py'");
    let sweep = || sandbox.run("sweep in/s.toml --out s").ok().stdout;
    assert!(sweep().contains("1 done") && sweep().contains("1 reused"));
    sandbox.write("in/p.py", program + "# changed");
    assert!(sweep().contains("1 done"));
    fs::remove_file(sandbox.path("started")).unwrap();
    for line in ["report s", "plot s", "merge s --out merged"] {
        sandbox.run(line).ok();
    }
    assert!(!sandbox.path("started").exists());
}

#[test]
#[ignore = "needs a C++ compiler"]
fn the_example_in_cpp_is_a_packed_memory_array() {
    let sandbox = Sandbox::new();
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/program/pma.cpp");
    let flags = ["-O1", "-std=c++17", "-Wall", "-Wextra", "-Werror", source, "-o"];
    assert!(Command::new("c++").args(flags).arg(sandbox.path("my-pma")).status().unwrap().success());
    for workload in sandbox.listed("workloads") {
        let cost = |algorithm| {
            let flags =
                format!("--program mine=./my-pma --workload {workload} --n 1500 --check --algorithm {algorithm}");
            sandbox.summary(&flags)["writes_per_update"].as_f64().unwrap()
        };
        assert!(cost("mine") < 4.0 * cost("pma") + 10.0, "{workload}");
    }
}
