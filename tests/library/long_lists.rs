//! Lists too long for the cache.

use oll::{Experiment, OrderedList, Registry, Settings};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// A run looks ahead in a long list, to load memory early. A list cannot, and must count the same.
#[test]
fn a_run_and_a_list_agree_on_a_long_list() {
    const KEYS: usize = 270_000;
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    // The list grows at its end, beyond the ranks that it has when a batch is looked up.
    let ranks: Vec<usize> =
        (0..KEYS).map(|len| if rng.random_bool(0.1) { len } else { rng.random_range(0..=len) }).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, ranks.iter().fold("op,rank\n".to_owned(), |text, rank| text + &format!("insert,{rank}\n")))
        .unwrap();
    let experiment = Experiment::replay(&file).unwrap();
    for name in ["skiplist-drift", "pma", "tags"] {
        let algorithm = Registry::builtin().get(name).unwrap().clone();
        let mut list = OrderedList::new(&algorithm, KEYS).unwrap();
        let writes: usize = ranks.iter().map(|&rank| list.insert(rank).unwrap().moves.len()).sum();
        assert_eq!(experiment.run(&algorithm, &Settings::default()).unwrap().writes, writes as u64, "{name}");
    }
}
