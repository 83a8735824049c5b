//! `paced` keeps its cap whatever its leader does, and writes little more than the best of them.

use oll::{Algorithm, Descriptor, Experiment, Layout, OrderedList, Registry, Report, Settings, SlotArray, Update};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

fn cap(capacity: usize, epsilon: f64) -> u64 {
    (5.0 * (capacity as f64 / epsilon).sqrt()) as u64
}

/// The worst of leaders: it packs all keys at one end, and every so many updates at the other.
struct Thrash {
    updates: u64,
    period: u64,
}

impl Algorithm for Thrash {
    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        self.updates += 1;
        let keys = update.op.applied_to(array.len()) as u64;
        let start = (self.updates / self.period % 2) * (array.slots() - keys);
        layout.begin(0..array.slots());
        layout.fill(start..start + keys);
        Report::new("thrash")
    }
}

#[test]
fn the_cap_holds_behind_a_leader_that_moves_every_key() {
    for (period, workload) in
        [(1, "hammer"), (3, "queue"), (7, "squeeze"), (2, "sawtooth"), (20, "nested"), (5, "conveyor")]
    {
        let thrash = Descriptor::new("thrash", "", move |_| Thrash { updates: 0, period });
        let paced = Descriptor::paced("paced-thrash", [&thrash]).unwrap();
        for (n, epsilon, pace) in
            [(70, 1.0, 0.0), (1024, 1.0, 0.0), (1024, 1.0, 1.0), (1100, 0.1, 0.0), (600, 0.3, 40.0)]
        {
            let settings = Settings::default().epsilon(epsilon).param("pace", pace);
            let summary = Experiment::workload(workload).unwrap().n(n).check(true).run(&paced, &settings).unwrap();
            assert!(summary.max_writes <= cap(n as usize, epsilon), "{workload} at {n}: {}", summary.max_writes);
        }
    }
}

#[test]
fn it_leaves_a_leader_that_has_met_its_worst_input() {
    let registry = Registry::builtin();
    let n = 4096;
    let squeeze = Experiment::workload("squeeze").unwrap().aimed_at(registry.get("hindsight").unwrap());
    for experiment in [Experiment::workload("conveyor").unwrap(), squeeze] {
        let writes =
            |name| experiment.clone().n(n).run(registry.get(name).unwrap(), &Settings::default()).unwrap().writes;
        assert!(writes("paced") <= 2 * writes("pma").min(writes("apma")) + 4 * n);
        assert!(writes("paced") < writes("hindsight") + 2 * n);
    }
    for workload in ["front", "back", "middle"] {
        let summary =
            Experiment::workload(workload).unwrap().n(n).run(registry.get("paced").unwrap(), &Settings::default());
        assert!(summary.unwrap().writes_per_update <= 1.05);
    }
}

#[test]
fn a_lower_pace_lowers_the_usual_update_and_a_bad_leader_is_named() {
    let registry = Registry::builtin();
    let paced_pma = Descriptor::paced("paced-pma", [registry.get("pma").unwrap()]).unwrap();
    let front = Experiment::workload("front").unwrap().n(4096).check(true);
    let p99 = |pace| front.run(&paced_pma, &Settings::default().param("pace", pace)).unwrap().p99_writes;
    assert!(p99(100.0) < p99(0.0) && p99(0.0) < p99(4096.0));

    struct Idle;
    impl Algorithm for Idle {
        fn update(&mut self, _: Update, _: &SlotArray, _: &mut Layout) -> Report {
            Report::new("idle")
        }
    }
    let broken = Descriptor::paced("mine", [&Descriptor::new("idle", "", |_| Idle)]).unwrap();
    assert!(front.run(&broken, &Settings::default()).unwrap_err().to_string().contains("idle: the algorithm began no"));
    assert!(
        Descriptor::paced("mine", []).is_err() && Descriptor::paced("mine", [registry.get("tags").unwrap()]).is_err()
    );
}

#[test]
fn a_growing_list_keeps_the_cap_and_reports_old_slots() {
    let registry = Registry::builtin();
    for (seed, epsilon) in (0..).zip([1.0, 1.0, 1.0, 1.0, 0.5, 0.25, 0.1]) {
        let mut list =
            OrderedList::growing(registry.get("paced").unwrap(), &Settings::default().epsilon(epsilon)).unwrap();
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let mut slots = Vec::new();
        for step in 0..18_000 {
            let len = list.len();
            let rank = [len, 0, len / 2, rng.random_range(0..=len)][seed as usize % 4];
            let change = if step < 9000 { list.insert(rank) } else { list.remove(rank.min(len - 1)) }.unwrap();
            slots.push(None);
            for moved in change.moves_with_old_slots() {
                assert_eq!(slots[moved.key as usize].replace(moved.slot), moved.old_slot);
            }
            let moves = change.moves.len() as u64;
            assert!(moves <= cap(list.capacity(), epsilon), "{moves} moves at step {step}, ε = {epsilon}");
        }
        assert_eq!(list.capacity(), 64);
    }
}

/// Only from this size on are ranks looked up ahead, which must work in an array that holds no keys too.
#[test]
fn it_and_steady_run_on_a_list_that_is_too_long_for_the_cache() {
    let churn = Experiment::workload("churn").unwrap().n(300_000).updates(200);
    for name in ["paced", "steady"] {
        let writes = |check| {
            churn.clone().check(check).run(Registry::builtin().get(name).unwrap(), &Settings::default()).unwrap().writes
        };
        assert_eq!(writes(false), writes(true));
    }
}
