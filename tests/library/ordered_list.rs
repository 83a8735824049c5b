//! Every kind of change to an `OrderedList`, beside a plain list and a column with a unique index.

use std::collections::{BTreeMap, HashMap};

use oll::{Change, Descriptor, Error, OrderedList, Placement, Registry, Settings};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// It knows labels only from the reported changes.
#[derive(Default)]
struct Table {
    order: Vec<u64>,
    labels: HashMap<u64, u64>,
    index: BTreeMap<u64, u64>,
    next_key: u64,
    waited: usize,
}

impl Table {
    fn holding(labels: &[u64]) -> Self {
        let rows = || (0..).zip(labels.iter().copied());
        Self {
            order: rows().map(|(key, _)| key).collect(),
            labels: rows().collect(),
            index: rows().map(|(key, label)| (label, key)).collect(),
            next_key: labels.len() as u64,
            waited: 0,
        }
    }

    fn apply(&mut self, change: Change) {
        let mut together = self.labels.clone();
        assert!(change.moves.is_sorted_by(|a, b| a.slot < b.slot));
        for moved in change.moves {
            assert_ne!(together.insert(moved.key, moved.slot), Some(moved.slot), "a reported key did not move");
        }
        for moved in change.safe_moves {
            self.labels.insert(moved.key, moved.slot).map(|old| self.index.remove(&old));
            assert_eq!(self.index.insert(moved.slot, moved.key), None, "the unique index is broken");
        }
        assert_eq!(self.labels, together);
        assert!(change.safe_moves.len() <= change.moves.len() + 1);
        self.waited += change.safe_moves.len() - change.moves.len();
    }

    fn agrees_with(&self, list: &OrderedList) {
        let expected: Vec<_> = self.index.iter().map(|(&slot, &key)| Placement { key, slot }).collect();
        assert!(expected.iter().map(|placed| placed.key).eq(self.order.iter().copied()));
        assert_eq!(list.iter().collect::<Vec<_>>(), expected);
        assert!(expected.last().is_none_or(|last| last.slot < list.slots()));
        for (rank, placed) in expected.iter().enumerate().step_by(7) {
            assert_eq!((list.rank_of_key(placed.key), list.slot_of_key(placed.key)), (Some(rank), Some(placed.slot)));
        }
    }

    fn insert(&mut self, list: &mut OrderedList, rank: usize, count: usize) {
        let change = if count == 1 { list.insert(rank) } else { list.insert_batch(rank, count) }.unwrap();
        assert_eq!(change.key, self.next_key);
        self.order.splice(rank..rank, self.next_key..self.next_key + count as u64);
        self.next_key += count as u64;
        self.apply(change);
    }

    fn remove(&mut self, list: &mut OrderedList, rank: usize) {
        let key = self.order.remove(rank);
        self.index.remove(&self.labels.remove(&key).unwrap());
        let change = if key.is_multiple_of(2) { list.remove(rank) } else { list.remove_key(key) }.unwrap();
        assert_eq!(change.key, key);
        self.apply(change);
        assert_eq!(list.slot_of_key(key), None);
    }

    /// Changes of every kind, half of them near the front, until the list has `target` keys.
    fn walk_to(&mut self, list: &mut OrderedList, target: usize, rng: &mut Pcg64Mcg) {
        while self.order.len() != target {
            let len = self.order.len();
            let rank = rng.random_range(0..if rng.clone().random_bool(0.5) { len.clamp(1, 3) } else { len.max(1) });
            match rng.random_range(0..10) {
                0..3 if len > 0 => {
                    let key = self.order.remove(rng.random_range(0..len));
                    self.order.insert(rank, key);
                    self.apply(list.move_key(key, rank).unwrap());
                }
                3 if len < target => self.insert(list, rank, rng.random_range(0..=30.min(target - len))),
                _ if len < target => self.insert(list, rank + rng.random_range(0..=len.min(1)), 1),
                _ => self.remove(list, rank),
            }
            self.agrees_with(list);
        }
    }
}

fn growing(algorithm: &Descriptor) -> OrderedList {
    OrderedList::growing(algorithm, &Settings::default()).unwrap()
}

#[test]
fn every_change_is_reported_in_a_safe_order_as_a_list_grows_and_shrinks() {
    let mut waited = 0;
    for algorithm in Registry::builtin().iter() {
        for (seed, epsilon) in [(1, 1.0), (2, 0.25), (3, 0.01)] {
            let mut list = OrderedList::growing(algorithm, &Settings::default().epsilon(epsilon).seed(seed)).unwrap();
            let (mut table, mut rng) = (Table::default(), Pcg64Mcg::seed_from_u64(seed));
            for (target, capacity) in [(600, 1024), (100, 256), (0, 64), (130, 256)] {
                table.walk_to(&mut list, target, &mut rng);
                // To keep its cap, `paced` shrinks only when it is nearly empty.
                let capacity = if algorithm.name() == "paced" && target == 100 { 1024 } else { capacity };
                assert_eq!(list.capacity(), capacity, "{}", algorithm.name());
            }
            waited += table.waited;
        }
    }
    assert!(waited > 0, "no moved key ever had to wait");
}

#[test]
fn a_list_of_fixed_capacity_takes_every_change_while_full() {
    for algorithm in Registry::builtin().iter() {
        let mut list = OrderedList::with_settings(algorithm, 90, &Settings::default().epsilon(0.05)).unwrap();
        let (mut table, mut rng) = (Table::default(), Pcg64Mcg::seed_from_u64(4));
        table.insert(&mut list, 0, 90);
        for target in [89, 90].repeat(40).into_iter().chain([0, 90]) {
            table.walk_to(&mut list, target, &mut rng);
        }
        assert_eq!(list.capacity(), 90);
    }
}

#[test]
fn a_bulk_load_writes_each_key_once_and_leaves_a_list_that_goes_on() {
    for algorithm in Registry::builtin().iter() {
        let (mut list, mut table) = (growing(algorithm), Table::default());
        for count in [3, 1000] {
            table.walk_to(&mut list, 0, &mut Pcg64Mcg::seed_from_u64(5));
            table.insert(&mut list, 0, count);
            table.agrees_with(&list);
        }
        table.walk_to(&mut list, 1100, &mut Pcg64Mcg::seed_from_u64(6));
    }
}

#[test]
fn a_restored_list_keeps_its_labels_or_reports_the_moves() {
    let mut keeping = Vec::new();
    for algorithm in Registry::builtin().iter() {
        let (mut list, mut table, mut rng) = (growing(algorithm), Table::default(), Pcg64Mcg::seed_from_u64(7));
        let mut moved = 0;
        for target in [64, 300, 129, 512, 70, 0, 5] {
            table.walk_to(&mut list, target, &mut rng);
            let labels: Vec<u64> = table.index.keys().copied().collect();
            (list, table) = (growing(algorithm), Table::holding(&labels));
            let change = list.restore(&labels).unwrap();
            moved += change.moves.len();
            table.apply(change);
            table.agrees_with(&list);
        }
        keeping.extend((moved == 0).then_some(algorithm.name().to_owned()));
    }
    assert_eq!(keeping, ["pma", "apma", "tags", "forecast", "labels", "hindsight", "learned", "paced"]);
}

#[test]
fn restores_a_column_that_no_algorithm_made() {
    let packed: Vec<u64> = (1..=200).collect();
    let too_wide: Vec<u64> = (0..200).map(|row| row << 56).collect();
    for algorithm in Registry::builtin().iter() {
        for labels in [&packed, &too_wide] {
            let (mut list, mut table) = (growing(algorithm), Table::holding(labels));
            table.apply(list.restore(labels).unwrap());
            table.walk_to(&mut list, 600, &mut Pcg64Mcg::seed_from_u64(8));
        }
        let (mut list, mut equal) = (growing(algorithm), vec![7; 50]);
        list.restore(&equal).unwrap().safe_moves.iter().for_each(|moved| equal[moved.key as usize] = moved.slot);
        Table::holding(&equal).agrees_with(&list);
    }
}

#[test]
fn a_refused_change_leaves_the_list_as_it_was() {
    for algorithm in Registry::builtin().iter() {
        let [mut tried, mut untried] = [(); 2].map(|()| OrderedList::new(algorithm, 20).unwrap());
        assert!(matches!(tried.insert_batch(0, 21), Err(Error::Full { capacity: 20 })));
        assert_eq!(tried.insert_batch(0, 10).unwrap(), untried.insert_batch(0, 10).unwrap());
        assert!(matches!(tried.insert_batch(3, 11), Err(Error::Full { capacity: 20 })));
        assert!(matches!(tried.insert_batch(3, usize::MAX), Err(Error::Full { .. })));
        assert!(matches!(tried.insert_batch(11, 1), Err(Error::RankOutOfRange { rank: 11, len: 10 })));
        assert!(matches!(tried.move_key(3, 10), Err(Error::RankOutOfRange { rank: 10, len: 10 })));
        assert!(matches!(tried.move_key(10, 0), Err(Error::UnknownKey { key: 10 })));
        assert!(matches!(tried.remove_key(10), Err(Error::UnknownKey { key: 10 })));
        assert!(matches!(tried.restore(&[0; 21]), Err(Error::Full { .. })));
        assert!(tried.restore(&[1, 5, 4]).unwrap_err().to_string().contains("5 at index 1 is followed by 4"));
        assert_eq!(tried.insert_batch(4, 10).unwrap(), untried.insert_batch(4, 10).unwrap());
        assert!(matches!(growing(algorithm).insert_batch(0, usize::MAX), Err(Error::Full { .. })));
    }
}

#[test]
fn several_threads_read_one_list() {
    let mut list = growing(Registry::builtin().get("skiplist").unwrap());
    list.insert_batch(0, 10).unwrap();
    let list = std::thread::spawn(move || list).join().unwrap();
    let ranks = std::thread::scope(|scope| {
        let list = &list;
        [2, 9].map(|key| scope.spawn(move || list.rank_of_key(key))).map(|reader| reader.join().unwrap())
    });
    assert_eq!(ranks, [Some(2), Some(9)]);
}

#[test]
fn a_failed_write_has_its_cause_as_its_source() {
    let error = Error::Write { path: "out.csv".into(), cause: std::io::Error::other("no space") };
    assert_eq!(std::error::Error::source(&error).unwrap().to_string(), "no space");
}

#[test]
fn a_paced_list_that_has_shrunk_is_restored_where_it_was_and_keeps_its_cap_for_each_update() {
    let registry = Registry::builtin();
    let new = || OrderedList::growing(registry.get("paced").unwrap(), &Settings::default()).unwrap();
    for removed_share in [0.0, 0.5, 1.0] {
        let mut list = new();
        for count in 0..9000 {
            list.insert(count * 7919 % (count + 1)).unwrap();
        }
        while list.len() > 1000 {
            list.remove(((list.len() - 1) as f64 * removed_share) as usize).unwrap();
        }
        let slots: Vec<u64> = list.iter().map(|placed| placed.slot).collect();
        let mut again = new();
        assert!(again.restore(&slots).unwrap().moves.is_empty(), "{removed_share}");
        let cap = (5.0 * (again.capacity() as f64).sqrt()) as usize;
        assert!(again.move_key(0, 500).unwrap().moves.len() <= 2 * cap && again.insert(0).unwrap().moves.len() <= cap);
    }
    let mut foreign = new();
    foreign.restore(&(0..20).map(|index| index << 25).collect::<Vec<_>>()).unwrap();
    assert_eq!(foreign.capacity(), 64);
}
