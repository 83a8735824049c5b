//! Lists and algorithms of users, under a growth.

use std::sync::{Arc, Mutex};

use oll::{Algorithm, Descriptor, Experiment, Layout, OrderedList, Registry, Report, Settings, SlotArray, Update};

#[test]
fn a_list_with_a_growth_writes_what_a_run_counts() {
    let registry = Registry::builtin();
    let settings = Settings::default().growth(1.25).epsilon(0.5);
    for name in ["hindsight", "paced", "pma", "zeno"] {
        let algorithm = registry.get(name).unwrap();
        let run = Experiment::workload("front").unwrap().n(700).run(algorithm, &settings).unwrap();
        let mut list = OrderedList::growing(algorithm, &settings).unwrap();
        let writes: usize = (0..700).map(|_| list.insert(0).unwrap().moves.len()).sum();
        assert_eq!((writes as u64, list.slots()), (run.writes, run.slots), "{name}");
        assert!(list.iter().map(|placed| placed.key).eq((0..700).rev()));
        for _ in 0..690 {
            list.remove(0).unwrap();
        }
        assert_eq!(list.slots(), 96, "{name}");
    }
    assert!(OrderedList::growing(registry.get("pma").unwrap(), &Settings::default().growth(1.0)).is_err());
}

/// A capacity, and the keys by rank.
type Start = (usize, Vec<u64>);

/// Packs its keys, and notes its capacity and the keys that it finds at its first update.
struct Newcomer {
    capacity: Option<usize>,
    starts: Arc<Mutex<Vec<Start>>>,
}

impl Algorithm for Newcomer {
    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        if let Some(capacity) = self.capacity.take() {
            let keys = (0..array.len()).map(|rank| array.get(rank).unwrap().key).collect();
            self.starts.lock().unwrap().push((capacity, keys));
        }
        layout.begin(0..array.slots());
        layout.fill(0..update.op.applied_to(array.len()) as u64);
        Report::new("pack")
    }
}

#[test]
fn an_algorithm_that_knows_nothing_of_growth_starts_again_with_keys_from_zero() {
    let starts = Arc::new(Mutex::new(Vec::new()));
    let shared = starts.clone();
    let algorithm = Descriptor::new("newcomer", "", move |setup| Newcomer {
        capacity: Some(setup.capacity()),
        starts: shared.clone(),
    });
    let experiment = Experiment::workload("front").unwrap().n(200).check(true);
    assert_eq!(experiment.run(&algorithm, &Settings::default().growth(2.0)).unwrap().resizes, Some(2));
    let from_zero = |count: u64| (0..count).collect::<Vec<_>>();
    assert_eq!(*starts.lock().unwrap(), [(64, from_zero(0)), (128, from_zero(64)), (256, from_zero(128))]);
}
