//! Counting in batches.

use crate::support::{Sandbox, column, counts, history};

#[test]
fn a_batch_is_charged_the_difference_between_its_ends() {
    let sandbox = Sandbox::new();
    for (flags, size) in [
        ("--algorithm pma --workload churn --n 100", 7),
        ("--algorithm hindsight --workload sawtooth --n 200 --growth 1.25", 33),
        ("--algorithm skiplist --workload squeeze --n 300 --growth 2", 16),
        ("--algorithm tags --workload front --n 100", 1000),
    ] {
        let states = history::of(&sandbox, flags);
        let updates = states.len() - 1;
        let line = format!("simulate {flags} --batch {size} --block 4 --check --out t.csv --moves m.csv --json");
        let summary = sandbox.run(&line).json();
        let (trace, mut moves) = (sandbox.rows("t.csv"), history::moves(&sandbox, "m.csv"));
        assert_eq!(trace.len(), updates.div_ceil(size));
        for (first, row) in (0..).step_by(size).zip(&trace) {
            let last = updates.min(first + size);
            let written = history::written(&states[first], &states[last]);
            let expected = [last, written.len(), history::blocks(&states[first], &states[last], 4)];
            assert_eq!(
                ["step", "writes", "blocks"].map(|name| row[name].parse::<usize>().unwrap()),
                expected,
                "{flags}"
            );
            assert_eq!((&*row["cause"], &*row["op"]), ("batch", ""));
            assert_eq!(moves.remove(&last).unwrap_or_default(), written);
        }
        assert!(moves.into_keys().all(|step| step == 0));

        let writes: Vec<u64> = column(&trace, "writes");
        assert_eq!(summary["max_writes"].as_u64(), writes.iter().copied().max());
        let mean = writes.iter().sum::<u64>() as f64 / updates as f64;
        assert!((summary["writes_per_update"].as_f64().unwrap() - mean).abs() < 1e-9);
        assert_eq!(summary["slots_per_key"], sandbox.summary(flags)["slots_per_key"]);
    }
}

#[test]
fn a_key_that_comes_and_goes_costs_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("u.csv", "op,rank\ninsert,0\ndelete,0\ninsert,0\ndelete,0\n");
    let summary = sandbox.summary("--replay u.csv --algorithm pma --batch 2 --block 1");
    assert_eq!((&summary["writes"], &summary["max_blocks"]), (&0.into(), &0.into()));
}

#[test]
fn a_batch_of_one_is_an_update() {
    let sandbox = Sandbox::new();
    let flags = "--workload churn --n 300 --block 8 --json";
    let plain = sandbox.run(&format!("simulate {flags} --out plain.csv")).json();
    let mut single = sandbox.run(&format!("simulate {flags} --batch 1 --out single.csv")).json();
    single.as_object_mut().unwrap().remove("batch");
    assert_eq!((counts(plain), sandbox.read("plain.csv")), (counts(single), sandbox.read("single.csv")));
    sandbox.run("simulate --workload front --batch 0").fails(2, &["batch"]);
}

#[test]
fn every_counts_batches_and_tables_say_what_the_worst_is_of() {
    let sandbox = Sandbox::new();
    let flags = "--workload front --n 100 --algorithm pma --batch 8";
    let printed = sandbox.run(&format!("simulate {flags} --every 5 --out t.csv")).ok().stdout;
    assert_eq!(column::<u64>(&sandbox.rows("t.csv"), "step"), [40, 80, 100]);
    assert!(printed.contains("of a batch of 8: median"), "{printed}");
    let table = sandbox.run(&format!("compare {flags}")).ok().stdout;
    assert!(table.contains("worst batch"), "{table}");
}
