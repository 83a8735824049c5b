//! What was saved in format 1 opens, and a seed gives the same slots. The files under
//! tests/fixtures/format-1 must never change: a later format gets a folder of its own.

use serde_json::Value;

use crate::support::{Sandbox, counts, rows};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1");

fn fixtures() -> Sandbox {
    let (sandbox, mut folders) = (Sandbox::new(), vec![std::path::PathBuf::from(FIXTURES)]);
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else {
                sandbox.write(path.strip_prefix(FIXTURES).unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
            }
        }
    }
    sandbox
}

/// Every saved line is still there, with at most more columns at its end.
#[track_caller]
fn assert_extends(now: &str, saved: &str) {
    assert_eq!(now.lines().count(), saved.lines().count());
    now.lines().zip(saved.lines()).for_each(|(now, saved)| assert!(now.starts_with(&format!("{saved},")), "{now}"));
}

#[test]
fn a_saved_config_gives_its_saved_trace_and_summary() {
    let sandbox = fixtures();
    assert_extends(&sandbox.run("simulate --config run.toml --out -").ok().stdout, &sandbox.read("run.csv"));
    let mut saved: Value = serde_json::from_str(&sandbox.read("run.summary.json")).unwrap();
    assert_eq!(serde_json::from_value::<oll::Summary>(saved.clone()).unwrap().updates, 60);
    saved["version"] = env!("CARGO_PKG_VERSION").into();
    let now = sandbox.summary("--replay run.csv --n 150 --epsilon 0.3 --seed 7 --param kappa=2");
    for (field, value) in counts(saved).as_object().unwrap() {
        assert_eq!(now[field], *value, "{field}");
    }
    sandbox.run("plot run.csv").ok();
}

#[test]
fn a_saved_sweep_resumes_merges_and_reports() {
    let sandbox = fixtures();
    let saved = (sandbox.read("sweep/runs.csv"), sandbox.read("sweep/summary.csv"));
    sandbox.run("merge sweep --out merged").ok();
    sandbox.run("report sweep").ok();
    assert!(sandbox.run("sweep sweep.toml --out sweep").ok().stdout.contains(" 0 done"));
    for folder in ["sweep", "merged"] {
        assert_extends(&sandbox.read(&format!("{folder}/runs.csv")), &saved.0);
        // Format 1 let an interval reach below zero.
        let mut cells = rows(&saved.1);
        cells
            .iter_mut()
            .filter(|cell| cell["ci_low"].starts_with('-'))
            .for_each(|cell| _ = cell.insert("ci_low".into(), "0".into()));
        assert_eq!(sandbox.rows(&format!("{folder}/summary.csv")), cells);
    }
}

/// If this fails on purpose, raise `REVISION` in src/sweep/grid.rs, and save the new table beside this one.
#[test]
fn the_algorithms_of_format_1_give_its_saved_table() {
    let sandbox = fixtures();
    sandbox.run("sweep counts.toml --out now").ok();
    assert_extends(&sandbox.read("now/summary.csv"), &sandbox.read("counts.csv"));
}

#[test]
fn a_later_format_is_refused_and_left_alone() {
    let sandbox = fixtures();
    let later = sandbox.read("sweep/sweep.json").replacen("\"format\": 1", "\"format\": 99", 1);
    sandbox
        .write("sweep/sweep.json", &later)
        .run("sweep sweep.toml --out sweep")
        .fails(2, &["sweep.json", "later version"]);
    assert_eq!(sandbox.read("sweep/sweep.json"), later);
}

#[test]
fn a_run_from_before_a_result_has_it_empty_and_its_tables_and_plots_say_so() {
    let sandbox = fixtures();
    sandbox.run("merge sweep --out merged").ok();
    assert!(sandbox.rows("merged/runs.csv").iter().all(|run| run["drift"].is_empty()));
    for line in ["report sweep --table t.md", "report merged", "plot sweep", "plot merged/summary.csv"] {
        sandbox.run(&format!("{line} --measure drift")).fails(2, &["no figure of drift", "stored before"]);
    }
}
