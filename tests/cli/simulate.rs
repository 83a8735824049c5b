use serde_json::{Value, json};

use crate::support::{Outcome, Sandbox, column, counts, rows};

#[test]
fn the_default_run_leaves_a_trace_and_its_summary() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.run("simulate --workload front --n 2k").ok();
    assert!(outcome.stdout.contains("writes per update"));
    assert_eq!(outcome.stderr, "", "there is no progress bar in a pipe");
    let name = "skiplist-front-n2000-eps1-seed1";
    assert_eq!(sandbox.files("results/runs"), [format!("{name}.csv"), format!("{name}.summary.json")]);
    let trace = sandbox.read(&format!("results/runs/{name}.csv"));
    assert!(trace.starts_with(
        "step,op,rank,len,writes,touched,cause,level,root_slack,min_slack,heavy_slack,interval_level\n1,insert,0,1,1,1,rebuild,"
    ));
}

#[test]
fn runs_with_other_settings_get_other_names() {
    let sandbox = Sandbox::new();
    let variations = [
        "",
        "--seed 2",
        "--epsilon 0.5",
        "--param kappa=2",
        "--param kappa=3",
        "--prefill 1",
        "--updates 9",
        "--every 2",
    ];
    for flags in variations {
        sandbox.run(&format!("simulate --workload front --n 50 {flags}")).ok();
    }
    assert_eq!(sandbox.files("results/runs").len(), 2 * variations.len());
}

#[test]
fn the_summary_follows_from_the_trace() {
    let sandbox = Sandbox::new();
    let summary =
        sandbox.run("simulate --workload delete-max --n 3000 --epsilon 0.07 --out t.csv --json --check").json();
    assert_eq!(summary, serde_json::from_str::<Value>(&sandbox.read("t.summary.json")).unwrap());
    let fields = "format version algorithm params workload n epsilon slots seed prefill updates inserts deletes final_len writes touched \
        writes_per_update p50_writes p99_writes p999_writes max_writes max_step writes_by_cause writes_by_level min_slack \
        heavy_slack phase_lived phases_completed seconds drift slots_per_key";
    assert_eq!(summary.as_object().unwrap().keys().cloned().collect::<Vec<_>>().join(" "), fields);
    assert_eq!(
        [&summary["slots"], &summary["inserts"], &summary["params"]],
        [&json!(3210), &json!(1500), &json!({"gamma": 0.5, "kappa": 4.0})]
    );

    let trace = sandbox.rows("t.csv");
    let mut writes: Vec<u64> = column(&trace, "writes");
    let worst = writes.iter().position(|&count| summary["max_writes"] == count).unwrap();
    assert_eq!(summary["max_step"], worst + 1);
    writes.sort_unstable();
    assert_eq!(summary["p999_writes"], writes[2996]);
    assert_eq!(summary["writes"], writes.iter().sum::<u64>());
    assert_eq!(summary["touched"], column::<u64>(&trace, "touched").iter().sum::<u64>());
    assert_eq!(
        [&summary["p50_writes"], &summary["p99_writes"], &summary["max_writes"]],
        [writes[1499], writes[2969], writes[2999]]
    );
    for slack in ["min_slack", "heavy_slack"] {
        assert_eq!(summary[slack], column::<f64>(&trace, slack).into_iter().fold(f64::MAX, f64::min));
    }
    for (field, name) in [("writes_by_cause", "cause"), ("writes_by_level", "interval_level")] {
        let totals = summary[field].as_object().unwrap();
        assert_eq!(summary["writes"], totals.values().map(|total| total.as_u64().unwrap()).sum::<u64>());
        for (value, total) in totals {
            let rows: Vec<_> = trace.iter().filter(|row| row[name] == *value).cloned().collect();
            assert_eq!(*total, column::<u64>(&rows, "writes").iter().sum::<u64>());
        }
    }
}

#[test]
fn rounds_cut_phases_short_and_a_rival_has_none() {
    let summary = |algorithm| Sandbox::new().summary(&format!("--workload front --n 2^14 --algorithm {algorithm}"));
    let shares = |algorithm| ["phase_lived", "phases_completed"].map(|field| summary(algorithm)[field].as_f64());
    let ([drift_lived, drift_completed], [lived, completed]) = (shares("skiplist-drift"), shares("skiplist"));
    assert!(drift_lived > Some(0.8) && drift_completed > Some(0.5) && drift_completed < drift_lived);
    assert!(lived.unwrap() < 0.1 && completed.unwrap() < 0.001);
    assert_eq!((shares("pma"), &summary("pma")["writes_by_level"]), ([None; 2], &Value::Null));
}

#[test]
fn epsilon_may_be_a_fraction_a_power_or_a_rule() {
    let sandbox = Sandbox::new();
    let summary =
        |epsilon| counts(sandbox.summary(&format!("--workload random --n 2^12 --algorithm pma --epsilon '{epsilon}'")));
    assert_eq!([summary("1/16"), summary("2^-4")], [summary("0.0625"), summary("0.0625")]);
    let mut by_rule = summary("1/log n");
    assert_eq!(by_rule.as_object_mut().unwrap().shift_remove("epsilon_rule").unwrap(), "1/log n");
    assert_eq!((&by_rule["slots"], &by_rule), (&json!(4096 + 342), &summary("1/12")));
    sandbox.run("simulate --workload front --n 9 --epsilon 1/3").ok();
    assert_eq!(sandbox.files("results/runs")[0], "skiplist-front-n9-eps1over3-seed1.csv");
    sandbox.run("simulate --workload front --epsilon '1/sqrt n'").fails(2, &["1/log n", "1/sqrt n"]);
}

#[test]
fn every_format_holds_the_same_rows() {
    let sandbox = Sandbox::new();
    for algorithm in ["skiplist", "pma"] {
        for name in ["t.csv", "t.csv.gz", "t.json", "t.jsonl.gz"] {
            sandbox.run(&format!("simulate --workload churn --n 400 --algorithm {algorithm} --out {name}")).ok();
        }
        let piped =
            sandbox.run(&format!("simulate --workload churn --n 400 --algorithm {algorithm} --out -")).ok().stdout;
        assert_eq!((&piped, &piped), (&sandbox.read("t.csv"), &sandbox.read("t.csv.gz")));
        let cell = |text: &String| {
            if text.is_empty() { Value::Null } else { serde_json::from_str(text).unwrap_or(json!(text)) }
        };
        let expected: Vec<Value> = rows(&piped)
            .iter()
            .map(|row| row.iter().map(|(name, text)| (name.clone(), cell(text))).collect())
            .collect();
        assert_eq!(serde_json::from_str::<Vec<Value>>(&sandbox.read("t.json")).unwrap(), expected);
        assert_eq!(
            sandbox.read("t.jsonl.gz").lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<Value>>(),
            expected
        );
    }
}

#[test]
fn a_thinned_trace_sums_writes_and_keeps_the_least_slack() {
    let sandbox = Sandbox::new();
    let trace =
        |every| rows(&sandbox.run(&format!("simulate --workload front --n 1000 --every {every} --out -")).ok().stdout);
    let (whole, thinned) = (trace(1), trace(300));
    assert_eq!(column::<u64>(&thinned, "step"), [300, 600, 900, 1000]);
    for (group, row) in whole.chunks(300).zip(&thinned) {
        assert_eq!(row["writes"], column::<u64>(group, "writes").iter().sum::<u64>().to_string());
        assert_eq!(
            row["min_slack"],
            column::<f64>(group, "min_slack").into_iter().fold(f64::MAX, f64::min).to_string()
        );
        assert_eq!([&row["op"], &row["rank"], &row["cause"], &row["level"]], [""; 4]);
    }
}

#[test]
fn the_move_log_has_the_prefill_and_a_row_per_write() {
    let sandbox = Sandbox::new();
    let summary = sandbox.summary("--workload hammer --n 100 --moves m.csv");
    let steps: Vec<u64> = column(&sandbox.rows("m.csv"), "step");
    assert_eq!(steps.iter().filter(|&&step| step == 0).count(), 50);
    assert_eq!(summary["writes"], steps.len() - 50);
    assert_eq!(sandbox.files(""), ["m.csv"]);
}

#[test]
fn engines_and_cpu_paths_give_the_same_bytes() {
    let sandbox = Sandbox::new();
    for algorithm in sandbox.listed("algorithms") {
        let line =
            format!("simulate --workload sawtooth --n 600 --epsilon 0.3 --algorithm {algorithm} --no-trace --moves -");
        let expected = sandbox.run(&format!("{line} --engine reference")).ok().stdout;
        for path in ["portable", "avx2", "avx512"] {
            let outcome = Outcome::from(sandbox.command(&line).env("OLL_CPU", path).output().unwrap());
            if path == "portable" || !outcome.stderr.contains("this machine has only") {
                assert!(outcome.ok().stdout == expected, "{algorithm} on {path}");
            }
        }
    }
}

#[test]
fn every_algorithm_meets_the_same_updates() {
    let sandbox = Sandbox::new();
    let ranks = |flags: &str| {
        column::<u64>(
            &rows(&sandbox.run(&format!("simulate --workload bursts --n 900 --out - {flags}")).ok().stdout),
            "rank",
        )
    };
    for algorithm in sandbox.listed("algorithms") {
        assert_eq!(ranks(&format!("--algorithm {algorithm}")), ranks(""));
    }
    assert_ne!(ranks("--seed 2"), ranks(""));
}

#[test]
fn a_run_may_have_no_updates() {
    let sandbox = Sandbox::new();
    for algorithm in sandbox.listed("algorithms") {
        let summary = sandbox
            .run(&format!(
                "simulate --workload front --n 9 --prefill 9 --algorithm {algorithm} --check --json --out t.json"
            ))
            .json();
        assert_eq!(
            [&summary["updates"], &summary["final_len"], &summary["writes_per_update"]],
            [&json!(0), &json!(9), &json!(0.0)]
        );
        assert_eq!(serde_json::from_str::<Value>(&sandbox.read("t.json")).unwrap(), json!([]));
    }
}

#[test]
fn with_data_on_standard_output_the_summary_goes_to_standard_error() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.run("simulate --workload front --n 10 --out - --json").ok();
    assert_eq!(rows(&outcome.stdout).len(), 10);
    assert_eq!(
        counts(serde_json::from_str(&outcome.stderr).unwrap()),
        counts(sandbox.summary("--workload front --n 10"))
    );
    assert_eq!(sandbox.files(""), [""; 0]);
}
