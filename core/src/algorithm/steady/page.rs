//! Giving the keys of one page their slots, with few moves.

use std::ops::Range;

#[derive(Default)]
pub(super) struct Seating {
    /// For each key: its slot before, if that was in this page.
    pub before: Vec<Option<u64>>,
    /// Two ways to seat them.
    ways: [Vec<i64>; 2],
}

impl Seating {
    /// Newcomers spread over the room between the keys that stay, and push those aside only where there is too little.
    pub(super) fn seat(&mut self, page: &Range<u64>) -> impl Iterator<Item = u64> {
        let first = page.start as i64;
        let last = page.end as i64 - 1;
        let [right, left] = &mut self.ways;
        right.clear();
        for run in self.before.chunk_by(|one, other| one.is_none() && other.is_none()) {
            let low = right.last().map_or(first - 1, |&slot| slot);
            let high =
                self.before.get(right.len() + run.len()).and_then(|&next| next).map_or(last + 1, |slot| slot as i64);
            for (key, index) in run.iter().zip(1..) {
                let wish = key.map_or_else(|| low + (high - low) * index / (run.len() as i64 + 1), |slot| slot as i64);
                right.push(wish);
            }
        }
        left.clone_from(right);
        let push_right = |slots: &mut Vec<i64>| {
            _ = slots.iter_mut().fold(first, |least, slot| {
                *slot = least.max(*slot);
                *slot + 1
            })
        };
        let push_left = |slots: &mut Vec<i64>| {
            _ = slots.iter_mut().rfold(last, |most, slot| {
                *slot = most.min(*slot);
                *slot - 1
            })
        };
        push_right(right);
        push_left(right);
        push_left(left);
        push_right(left);
        let moves = |slots: &&Vec<i64>| {
            slots.iter().zip(&self.before).filter(|&(&slot, &old)| old != Some(slot as u64)).count()
        };
        self.ways.iter().min_by_key(moves).into_iter().flatten().map(|&slot| slot as u64)
    }
}
