//! The bound of `steady` on every single update.

use oll::{Experiment, Registry, Settings, Summary};

fn run(workload: &str, n: u64, settings: &Settings) -> Summary {
    Experiment::workload(workload)
        .unwrap()
        .n(n)
        .check(n < 2000)
        .run(Registry::builtin().get("steady").unwrap(), settings)
        .unwrap()
}

#[test]
fn no_update_passes_the_bound_on_any_workload() {
    for workload in crate::workload_names() {
        for (n, epsilon) in [(1024, 1.0), (1500, 0.5), (9000, 1.0), (9000, 0.1)] {
            let summary = run(&workload, n, &Settings::default().epsilon(epsilon));
            let bound = summary.params["work"] * (n as f64).log2().powi(2) / epsilon;
            assert!(
                summary.params["work"] <= 4.0 && summary.max_writes as f64 <= bound,
                "{workload} at {n} and {epsilon}"
            );
            assert!(!summary.writes_by_cause.contains_key("overflow"));
        }
    }
}

#[test]
fn too_little_work_overflows_under_its_own_cause() {
    assert!(run("squeeze", 1999, &Settings::default().param("work", 0.01)).writes_by_cause["overflow"] > 0);
}
