//! Helpers for the unit tests.

use rand::Rng;

use crate::{Placement, SlotArray, Update, model::random::Stream};

pub(crate) fn contents(array: &SlotArray) -> Vec<Placement> {
    let mut placed = Vec::new();
    array.visit(0..array.len(), |placement| placed.push(placement));
    placed
}

/// Mixed updates, some scattered and some bunched, that fill a list of `len` keys and then empty it.
pub(crate) fn up_and_down(capacity: usize, mut len: usize, seed: u64) -> impl Iterator<Item = Update> {
    let mut rng = Stream::WorkloadRanks.generator(seed);
    let mut filling = true;
    let mut rank = 0;
    let bunching = rng.random_range(0.0..1.0);
    std::iter::from_fn(move || {
        filling &= len < capacity;
        if !filling && len == 0 {
            return None;
        }
        let insert = len == 0 || len < capacity && rng.random_bool(if filling { 0.75 } else { 0.25 });
        let last = len - usize::from(!insert);
        rank = if rng.random_bool(bunching) {
            last.min(rank + rng.random_range(0..2))
        } else {
            rng.random_range(0..=last)
        };
        let update = if insert { Update::insert(rank) } else { Update::delete(rank) };
        len = update.op.applied_to(len);
        Some(update)
    })
}
