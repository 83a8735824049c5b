//! Programs as algorithms.

use std::{fs, time::Duration};

use crate::support::{Outcome, Sandbox, send, signal, wait_until};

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
        ("echo slots=30 1 2", "only if its answer to `start` did"),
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
        [("p=sh' --program 'p=cat", "already"), ("p=./missing", "no program"), ("p=", "empty"), ("sh", "NAME=COMMAND")]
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
fn a_timeout_says_what_is_known() {
    let sandbox = Sandbox::new();
    for (script, flags, parts, asks_for_flush) in [
        ("sleep 30", "", ["no answer before", "has not read it"], false),
        ("read _; sleep 30", "", ["no answer before", "no part of a line"], true),
        ("read _; echo; read _; echo 0 5; read _; sleep 30", "", ["2 answers before", "no part of a line"], false),
        ("read _; printf '0 1'; sleep 30", "", ["part of a line came, 3 bytes", "was sent"], false),
        ("sleep 30", "--prefill 5e4 --updates 1 --program-values", ["could not be sent", "timeout"], false),
    ] {
        sandbox.write("p.sh", script);
        let line =
            format!("simulate --workload front --program 'p=sh p.sh' --algorithm p --program-timeout 400ms {flags}");
        assert_eq!(sandbox.run(&line).fails(1, &parts).stderr.contains("flush"), asks_for_flush, "{script}");
    }
}

#[test]
fn a_run_survives_being_suspended() {
    let sandbox = Sandbox::new();
    sandbox.write("p.sh", "read _; touch asked; until [ -e go ]; do sleep 0.02; done; echo; read _; echo 0 0");
    let child = sandbox
        .spawn("simulate --workload front --n 1 --no-trace --program 'p=sh p.sh' --algorithm p --program-timeout 2");
    wait_until(|| sandbox.path("asked").exists());
    send(&child, "STOP");
    std::thread::sleep(Duration::from_millis(2200));
    send(&child, "CONT");
    std::thread::sleep(Duration::from_millis(100));
    sandbox.write("go", "");
    Outcome::from(child.wait_with_output().unwrap()).ok();
}

#[test]
fn its_last_words_are_drained_and_a_bad_end_goes_by_its_name() {
    let sandbox = Sandbox::new();
    let end_with = |ending: &str| {
        sandbox.write("p.sh", format!("read _; echo; read _; echo 0 0; read _; {ending}"));
        sandbox.run("simulate --workload front --n 1 --no-trace --program 'mine=sh p.sh' --algorithm mine").ok().stderr
    };
    assert_eq!(end_with("seq 200000"), "");
    assert!(end_with("exit 4").contains("mine: it ended with exit status: 4"));
}

#[test]
fn a_program_that_nothing_uses_is_named_in_every_command() {
    let sandbox = with_packed();
    let mine = "--program 'mine=python3 packed.py'";
    sandbox
        .write("s.toml", "algorithms = ['pma']\nworkloads = ['front']\nn = 20\n[programs]\nmine = 'python3 packed.py'");
    let is_warned = |line: &str| sandbox.run(line).ok().stderr.contains("the program mine is not used");
    assert!(is_warned("sweep s.toml --out s") && is_warned(&format!("export --workload front --n 20 {mine}")));
    for command in ["simulate", "compare", "explain", "plot"] {
        assert!(is_warned(&format!("{command} --workload front --n 20 --algorithm pma {mine}")), "{command}");
    }
    assert!(is_warned(&format!("search --algorithm pma --n 16 --budget 2 --seeds 1 {mine}")));
    for using in ["--algorithm mine", "--algorithm paced:mine", "--aimed-at mine"] {
        assert!(!is_warned(&format!("simulate --workload squeeze --n 20 {using} {mine}")), "{using}");
    }
    let density = sandbox.run(&format!("plot --workload front --n 300 --kind density --algorithm mine {mine} --out -"));
    assert!(density.ok().stdout.contains("density"));
}

#[test]
fn files_of_a_command_are_looked_for_beside_its_config_or_sweep_first() {
    let sandbox = Sandbox::new();
    let program = "#!/bin/sh\nread _; echo; read _; echo 0 $(cat \"${1#--rules=}\")";
    sandbox.write("in here/prog", program).write("in here/rules.txt", "1");
    sandbox.write("prog", "#!/bin/sh\nexit 9").write("rules.txt", "wrong").shell("chmod +x prog */prog").ok();
    let command = "./prog --rules=rules.txt";
    sandbox.write(
        "in here/run.toml",
        format!("program = 'mine={command}'\nalgorithm = 'mine'\nworkload = 'front'\nn = 1"),
    );
    sandbox.write(
        "in here/s.toml",
        format!("algorithms = ['mine']\nworkloads = ['front']\nn = 1\nprograms.mine = '{command}'"),
    );
    for line in ["simulate --config 'in here/run.toml'", "sweep 'in here/s.toml' --out s"] {
        sandbox.run(line).fails(0, &["`./prog` is both beside", "`rules.txt` is both beside"]);
    }
}

#[test]
fn predictions_are_those_that_learned_gets() {
    let sandbox = Sandbox::new();
    sandbox.write("p.py", PACKED.replace("*value in", "*_ in").replace("if value:", "if False:"));
    let heard = |flags: &str| {
        let program = "sh -c \\\"tee heard | sed -u 2,3d | python3 p.py\\\"";
        let line = format!(
            "compare --workload front --n 4 --prefill 2 --updates 2 --program \"mine={program}\" --algorithm mine"
        );
        let table = sandbox.run(&format!("{line} --program-values --program-predictions {flags}")).ok().stdout;
        (table, sandbox.read("heard").split_once('\n').unwrap().1.to_owned())
    };
    let (table, lines) = heard("--prediction-error 0");
    assert_eq!(lines, "3 4\n2 3\ninsert 2 0 2 1\ninsert 3 0 1 0\n");
    assert!(table.contains("mine prediction_error=0") && table.contains("given predictions"), "{table}");
    assert_eq!(heard("").1, "3 4\n1 3\ninsert 2 0 2 0\ninsert 3 0 1 0\n");
}

#[cfg(target_os = "linux")]
#[test]
fn under_a_limit_on_memory_it_runs_or_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "p.sh",
        "read _; printf \"$1\"; seq 0 299999 | sed 's/.*/& &/' | tr '\\n' ' '; echo; read _; echo 300000 300000",
    );
    for start in ["", "slots=1000000000000\\\\040"] {
        let statuses = [40, 50, 56, 62, 70, 85, 130].map(|megabytes| {
            let flags = format!(
                "--workload back --n 300001 --prefill 3e5 --updates 1 --program 'p=sh p.sh {start}' --algorithm p"
            );
            let outcome = sandbox.shell(&format!("ulimit -v {megabytes}000; oll simulate --no-trace {flags}"));
            assert!(outcome.status == Some(0) || outcome.stderr.contains("would need about"), "{}", outcome.stderr);
            outcome.status
        });
        assert!(statuses[0] != Some(0) && statuses[6] == Some(0), "{statuses:?}");
    }
}
