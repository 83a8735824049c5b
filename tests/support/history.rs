//! A run read back from its trace and its move log, to count it again with none of the product's code.

use std::collections::{BTreeMap, BTreeSet};

use super::Sandbox;

/// The slot of each key.
pub type Slots = BTreeMap<u64, u64>;

/// The keys' slots at the start and after each update. It asserts that they are always in order and in bounds.
pub fn of(sandbox: &Sandbox, flags: &str) -> Vec<Slots> {
    let summary = sandbox.run(&format!("simulate {flags} --out whole.csv --moves whole-moves.csv --json")).json();
    let mut moves = moves(sandbox, "whole-moves.csv");
    let mut states = vec![moves.remove(&0).unwrap_or_default()];
    let mut order: Vec<u64> = states[0].keys().copied().collect();
    let mut new_keys = order.len() as u64..;
    for (step, row) in (1..).zip(sandbox.rows("whole.csv")) {
        let mut slots = states.last().unwrap().clone();
        let rank = row["rank"].parse().unwrap();
        if row["op"] == "insert" {
            order.insert(rank, new_keys.next().unwrap());
        } else {
            slots.remove(&order.remove(rank));
        }
        slots.extend(moves.remove(&step).unwrap_or_default());
        let bound = row.get("slots").map_or(summary["slots"].as_u64().unwrap(), |slots| slots.parse().unwrap());
        assert_eq!(slots.len(), order.len(), "{flags}: step {step}");
        assert!(order.iter().map(|key| slots[key]).chain([bound]).is_sorted_by(|a, b| a < b), "{flags}: step {step}");
        states.push(slots);
    }
    states
}

/// A move log, by step.
pub fn moves(sandbox: &Sandbox, name: &str) -> BTreeMap<usize, Slots> {
    let mut by_step = BTreeMap::<usize, Slots>::new();
    for row in csv::Reader::from_path(sandbox.path(name)).unwrap().deserialize() {
        let (step, key, slot) = row.unwrap();
        assert!(by_step.entry(step).or_default().insert(key, slot).is_none(), "key {key} twice in step {step}");
    }
    by_step
}

pub fn written(before: &Slots, after: &Slots) -> Slots {
    after.iter().filter(|&(key, slot)| before.get(key) != Some(slot)).map(|(&key, &slot)| (key, slot)).collect()
}

pub fn blocks(before: &Slots, after: &Slots, size: u64) -> usize {
    let changed = written(before, after).into_values().chain(written(after, before).into_values());
    changed.map(|slot| slot / size).collect::<BTreeSet<_>>().len()
}
