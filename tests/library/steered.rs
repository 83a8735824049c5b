//! What docs/skiplist.md says of `skiplist-steered`.

use oll::{Experiment, Registry, Settings, Summary};

fn run(workload: &str, n: u64, algorithm: &str, settings: &Settings) -> Summary {
    Experiment::workload(workload).unwrap().n(n).run(Registry::builtin().get(algorithm).unwrap(), settings).unwrap()
}

#[test]
fn it_keeps_to_its_bound_on_every_oblivious_workload() {
    for workload in crate::workload_names().into_iter().filter(|name| name != "squeeze" && name != "nested") {
        // A search found `merge`, which the docs give as its worst.
        let factor = if workload == "merge" { 1.6 } else { 1.25 };
        for (log, epsilon) in [(12, 1.0), (15, 1.0), (13, 0.1)] {
            let settings = (1..=4).map(|seed| Settings::default().seed(seed).epsilon(epsilon));
            let total: f64 = settings
                .map(|settings| run(&workload, 1 << log, "skiplist-steered", &settings).writes_per_update)
                .sum();
            let bound = factor * f64::from(log) * f64::from(log).log2() / epsilon;
            assert!(total / 4.0 <= bound, "{workload} at 2^{log} and ε = {epsilon}: {}", total / 4.0);
        }
    }
}

#[test]
fn without_steering_it_is_skiplist_drift() {
    for workload in ["front", "churn"] {
        let off = run(workload, 5_000, "skiplist-steered", &Settings::default().param("steer", 0.0));
        assert_eq!(off.writes_by_cause, run(workload, 5_000, "skiplist-drift", &Settings::default()).writes_by_cause);
    }
}

/// A run that is not checked counts its writes from the taken slots alone, and moves no keys.
#[test]
fn counting_without_keys_gives_the_same_summary() {
    for (workload, algorithm) in ["front", "sawtooth", "leapfrog"]
        .into_iter()
        .flat_map(|workload| ["skiplist", "skiplist-steered"].map(|name| (workload, name)))
    {
        let [mut plain, checked] = [false, true].map(|check| {
            let experiment = Experiment::workload(workload).unwrap().n(6_000).check(check);
            experiment.run(Registry::builtin().get(algorithm).unwrap(), &Settings::default().epsilon(0.5)).unwrap()
        });
        plain.seconds = checked.seconds;
        assert_eq!(plain, checked);
    }
}
