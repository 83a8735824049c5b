//! Programs that choose their own slots, and that take whole batches.

use crate::support::{Sandbox, column, counts, history, rows};

/// Keeps its keys `gap` apart, in the least power of two that holds them. It names every key, moved or not.
const SPACED: &str = r#"import sys
start = dict(word.split("=") for word in input().split()[1:])
open("starts", "a").write(start["n"] + "\n")
keys, gap = list(range(int(start["prefill"]))), int(start.get("gap", 1))
def answer():
    size = [] if "fixed" in start else [f"slots={gap << max(len(keys) - 1, 0).bit_length()}"]
    print(*size, *(f"{key} {gap * rank}" for rank, key in enumerate(keys)), flush=True)
answer()
left = 0
for op, key, *rest in map(str.split, sys.stdin):
    if op == "batch":
        left = int(key)
        open("batches", "a").write(key + "\n")
        continue
    keys.insert(int(rest[0]), int(key)) if op == "insert" else keys.pop(int(rest[0])) == int(key) or sys.exit("wrong key")
    left = max(left - 1, 0)
    if left == 0: answer()
"#;
const MINE: &str = "--program 'mine=python3 spaced.py'";

fn with_spaced() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("spaced.py", SPACED);
    sandbox
}

#[test]
fn its_slots_resizes_and_writes_follow_its_answers() {
    let sandbox = with_spaced();
    let summary = sandbox
        .run(&format!("simulate {MINE} --algorithm 'mine gap=3' --workload back --n 9 --out t.csv --json"))
        .json();
    assert_eq!(column::<u64>(&sandbox.rows("t.csv"), "slots"), [3, 6, 12, 12, 24, 24, 24, 24, 48]);
    assert_eq!(["writes", "slots", "resizes"].map(|name| summary[name].as_u64().unwrap()), [9, 48, 4]);
    assert_eq!(summary["slots_per_key"], 177.0 / 45.0);

    for workload in ["sawtooth", "squeeze"] {
        let flags = format!("{MINE} --algorithm 'mine gap=1e12' --workload {workload} --n 40 --check --block 2");
        let states = history::of(&sandbox, &flags);
        let writes = states.windows(2).map(|pair| history::written(&pair[0], &pair[1]).len());
        assert!(writes.eq(column::<usize>(&sandbox.rows("whole.csv"), "writes")));
    }
    for command in ["explain", "plot --kind density"] {
        sandbox.run(&format!("{command} {MINE} --algorithm 'mine gap=1e12' --workload sawtooth --n 40")).ok();
    }
}

#[test]
fn under_a_growth_it_is_left_alone_and_no_table_gives_it_an_epsilon() {
    let sandbox = with_spaced();
    let line = format!("compare {MINE} --workload sawtooth --n 200");
    let table = sandbox.run(&format!("{line} --growth 2 --algorithm mine")).ok().stdout;
    assert_eq!(sandbox.read("starts"), "64\n");
    assert!(table.contains("slots/key") && !table.contains("ε = "), "{table}");

    let mixed = sandbox.run(&format!("{line} --algorithm 'mine gap=5,pma growth=2' --out t.csv")).ok().stdout;
    assert!(mixed.contains("Told N in advance: `mine gap=5`") && mixed.contains("has no ε"), "{mixed}");
    let ranked = rows(&sandbox.read("t.csv"));
    assert!(
        ranked.iter().all(|row| row["epsilon"].is_empty() == (row["algorithm"] == "mine") && !row["rank"].is_empty())
    );
    assert!(sandbox.run("plot t.csv --x space --out -").ok().stdout.contains("(own size, told N)"));

    sandbox.write(
        "s.toml",
        "algorithms = ['mine', 'pma']\nworkloads = ['back']\nn = 50\nprograms.mine = 'python3 spaced.py'",
    );
    sandbox.run("sweep s.toml --out s").ok();
    for source in ["s", "s/summary.csv"] {
        assert!(sandbox.run(&format!("plot {source} --x space --out -")).ok().stdout.contains("mine (own size)"));
    }
    sandbox.run(&format!("{line} --algorithm paced:mine")).fails(2, &["sizes itself"]);
}

#[test]
fn a_wrong_size_is_named_with_its_step() {
    let sandbox = Sandbox::new();
    for (answer, cause) in [
        ("slots=9007199254740993 1 0", "2^53"),
        ("slots=-1", "2^53"),
        ("slots=1 1 0", "too small for its 2 keys"),
        ("slots=4 1 0", "leaves key 0 in slot 5"),
        ("slots=6 1 6", "out of bounds for 6"),
        ("1 0 slots=9", "first word"),
    ] {
        sandbox.write(
            "p.sh",
            format!("read _; echo slots=0; read _; echo slots=9007199254740992 0 5; read _; echo {answer}"),
        );
        sandbox
            .run("simulate --workload front --n 2 --program 'p=sh p.sh' --algorithm p")
            .fails(1, &["p: step 2", cause]);
    }
}

#[test]
fn a_batch_that_is_handed_over_counts_as_one_that_is_not() {
    let sandbox = with_spaced();
    for (algorithm, flags) in [("mine fixed=1", "churn"), ("mine gap=2", "sawtooth --growth 1.5"), ("mine", "queue")] {
        let line = format!(
            "simulate {MINE} --algorithm '{algorithm}' --n 100 --batch 37 --block 4 --check --json --workload {flags}"
        );
        let single = sandbox.run(&format!("{line} --out a.csv --moves a-moves.csv")).json();
        assert!(!sandbox.path("batches").exists());
        let whole = sandbox.run(&format!("{line} --program-batches --out b.csv --moves b-moves.csv")).json();
        assert_eq!(sandbox.read("a-moves.csv"), sandbox.read("b-moves.csv"));
        for field in ["writes", "max_writes", "blocks_per_update", "final_len", "inserts"] {
            assert_eq!(single[field], whole[field], "{field}");
        }

        let sizes: Vec<u64> = sandbox.read("batches").lines().map(|count| count.parse().unwrap()).collect();
        assert_eq!((sizes[0], sizes.iter().sum::<u64>()), (37, whole["updates"].as_u64().unwrap()));
        let slots: u64 =
            column::<u64>(&sandbox.rows("b.csv"), "slots").iter().zip(&sizes).map(|(slots, size)| slots * size).sum();
        sandbox.run(&format!("export --n 100 --out u.csv --workload {flags}")).ok();
        let keys: u64 = column::<u64>(&sandbox.rows("u.csv"), "len").iter().sum();
        assert!((whole["slots_per_key"].as_f64().unwrap() - slots as f64 / keys as f64).abs() < 1e-9);
        std::fs::remove_file(sandbox.path("batches")).unwrap();
    }
    let one = format!("{MINE} --algorithm mine --workload churn --n 9 --batch 1");
    assert_eq!(counts(sandbox.summary(&one)), counts(sandbox.summary(&format!("{one} --program-batches"))));
    assert!(sandbox.read("batches").starts_with("1\n1\n"));
}

#[test]
fn it_may_answer_a_long_batch_while_it_reads() {
    let sandbox = Sandbox::new();
    let eager = "import sys\ninput(); input(); print(flush=True)\nleft = int(input().split()[1])\n\
                 for _ in range(left): print(*input().split()[1:3], end=' ')\nprint(flush=True)";
    sandbox.write("p.py", eager);
    let flags = "--program 'p=python3 p.py' --algorithm p --program-batches --program-values --program-timeout 30";
    assert_eq!(sandbox.summary(&format!("{flags} --workload back --n 4e4 --batch 4e4"))["writes"], 40_000);
}

#[test]
fn batches_are_checked_and_refused_where_they_cannot_work() {
    let sandbox = with_spaced();
    let line = format!("simulate {MINE} --program-batches --batch 4 --n 100 --no-trace");
    sandbox.run(&format!("{line} --algorithm mine --workload squeeze")).fails(2, &["reads the layout"]);
    sandbox
        .run(&format!("{line} --algorithm 'mine fixed=1' --workload back --growth 2"))
        .fails(2, &["does not size itself"]);
    for (answer, cause) in
        [("2 1", "new key 3 no slot"), ("2 1 3 2", "out of order"), ("2 5 3 0", "same slot"), ("2 2 3 1 9 0", "key 9")]
    {
        sandbox.write("p.sh", format!("read _; echo 0 5 1 6; read _; read _; read _; echo {answer}"));
        let flags = "--workload front --n 4 --prefill 2 --updates 2 --batch 2 --program-batches";
        sandbox
            .run(&format!("simulate {flags} --program 'p=sh p.sh' --algorithm p"))
            .fails(1, &["step 1 to step 2", cause]);
    }
}
