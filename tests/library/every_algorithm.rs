//! What must hold of every registered algorithm. No test here names one.

use std::collections::HashMap;

use oll::{Descriptor, Error, Experiment, OrderedList, Placement, Registry, Settings};
use proptest::{prelude::*, test_runner::RngSeed};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// A list beside a plain one that knows slots only from the reported moves.
struct Pair {
    list: OrderedList,
    keys: Vec<u64>,
    slots: HashMap<u64, u64>,
    arrivals: u64,
}

impl Pair {
    fn new(algorithm: &Descriptor, capacity: usize, settings: &Settings) -> Self {
        let list = OrderedList::with_settings(algorithm, capacity, settings).unwrap();
        Self { list, keys: Vec::new(), slots: HashMap::new(), arrivals: 0 }
    }

    fn update(&mut self, insert: bool, rank: usize) {
        let change = if insert { self.list.insert(rank) } else { self.list.remove(rank) }.unwrap();
        if insert {
            assert_eq!(change.key, self.arrivals);
            self.keys.insert(rank, change.key);
            self.arrivals += 1;
        } else {
            assert_eq!(change.key, self.keys.remove(rank));
            self.slots.remove(&change.key);
        }
        for moved in change.moves {
            assert_ne!(self.slots.insert(moved.key, moved.slot), Some(moved.slot), "a reported key did not move");
        }
        let expected: Vec<_> = self.keys.iter().map(|&key| Placement { key, slot: self.slots[&key] }).collect();
        assert_eq!(self.list.iter().collect::<Vec<_>>(), expected);
        assert!(expected.is_sorted_by(|a, b| a.slot < b.slot));
        assert!(expected.last().is_none_or(|last| last.slot < self.list.slots()));
    }

    /// Mixed updates, some scattered and some bunched, until the list has `target` keys.
    fn walk_to(&mut self, target: usize, rng: &mut Pcg64Mcg) {
        let (mut rank, bunching) = (0, rng.random_range(0.0..1.0));
        while self.keys.len() != target {
            let len = self.keys.len();
            let insert =
                len == 0 || len < self.list.capacity() && rng.random_bool(if len < target { 0.8 } else { 0.2 });
            let last = len - usize::from(!insert);
            rank = if rng.random_bool(bunching) {
                last.min(rank + rng.random_range(0..2))
            } else {
                rng.random_range(0..=last)
            };
            self.update(insert, rank);
        }
    }
}

fn fill_empty_and_fill_again(capacity: usize, epsilon: f64, seed: u64) {
    for algorithm in Registry::builtin().iter() {
        let mut pair = Pair::new(algorithm, capacity, &Settings::default().epsilon(epsilon).seed(seed));
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        for target in [capacity, 0, capacity] {
            pair.walk_to(target, &mut rng);
        }
    }
}

/// Every built-in workload, by its file.
fn workloads() -> impl Strategy<Value = String> {
    prop::sample::select(crate::workload_names())
}

fn epsilons() -> impl Strategy<Value = f64> {
    prop_oneof![Just(1.0), Just(0.01), Just(1e-20), (1..=100).prop_map(|percent| f64::from(percent) / 100.0)]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Default::default() })]

    #[test]
    fn keeps_order_and_reports_every_move(capacity in prop_oneof![1..10usize, 1..200usize], epsilon in epsilons(), seed in any::<u64>()) {
        fill_empty_and_fill_again(capacity, epsilon, seed);
    }

    #[test]
    fn passes_the_checker_on_any_workload(workload in workloads(), n in 1..1500u64, epsilon in epsilons(), seed in any::<u64>()) {
        let experiment = Experiment::workload(workload).unwrap().n(n).check(true);
        for algorithm in Registry::builtin().iter() {
            let summary = experiment.run(algorithm, &Settings::default().epsilon(epsilon).seed(seed)).unwrap();
            prop_assert!(summary.inserts <= summary.writes && summary.writes <= summary.touched);
            prop_assert!(summary.min_slack.is_none_or(|slack| slack > 0.0));
        }
    }
}

#[test]
fn takes_the_sizes_around_each_power_of_two() {
    for capacity in (1..=8).flat_map(|power| [(1 << power) - 1, 1 << power, (1 << power) + 1]) {
        for epsilon in [1.0, 0.01] {
            fill_empty_and_fill_again(capacity, epsilon, 1);
        }
    }
}

#[test]
fn a_refused_update_changes_nothing() {
    for algorithm in Registry::builtin().iter() {
        let [mut tried, mut untried] = [(); 2].map(|()| OrderedList::new(algorithm, 40).unwrap());
        assert!(tried.is_empty());
        for len in 0..40 {
            assert!(matches!(tried.insert(len + 1), Err(Error::RankOutOfRange { .. })));
            assert!(matches!(tried.remove(len), Err(Error::RankOutOfRange { .. })));
            assert!(matches!(tried.remove(usize::MAX), Err(Error::RankOutOfRange { .. })));
            assert_eq!(tried.insert(len / 3).unwrap(), untried.insert(len / 3).unwrap());
        }
        assert!(matches!(tried.insert(0), Err(Error::Full { capacity: 40 })));
        assert_eq!(tried.remove(7).unwrap(), untried.remove(7).unwrap());
        assert_eq!(tried.rank_of(tried.get(20).unwrap().slot), 20);
    }
}

#[test]
fn bad_settings_are_errors() {
    for algorithm in Registry::builtin().iter() {
        let default = Settings::default;
        for (capacity, settings) in [
            (0, default()),
            (usize::MAX, default()),
            (9, default().epsilon(f64::NAN)),
            (9, default().param("nonesuch", 1.0)),
        ] {
            assert!(matches!(OrderedList::with_settings(algorithm, capacity, &settings), Err(Error::Input(_))));
        }
    }
}
