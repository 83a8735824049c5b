//! Which capacity a list has for how many keys.

use crate::model::MAX_KEYS;

/// The least capacity of a list that grows.
const SMALLEST: usize = 64;
/// A list that doubles is halved when under this part of it is in use.
const SPARSEST: usize = 4;

/// The rule for a list's capacities.
#[derive(Clone, Copy)]
pub enum Rule {
    /// One for life, as in the paper.
    Fixed(usize),
    /// That of [`OrderedList::growing`](crate::OrderedList::growing).
    Doubling,
}

impl Rule {
    /// The capacities at which a list can have so many keys, the best first.
    pub(super) fn capacities(self, len: usize) -> Vec<usize> {
        let all = match self {
            Self::Fixed(capacity) => vec![capacity],
            Self::Doubling => {
                std::iter::successors(Some(SMALLEST), |&last| (last < MAX_KEYS).then(|| MAX_KEYS.min(2 * last)))
                    .collect()
            }
        };
        let mut suited: Vec<usize> = all.into_iter().filter(|&capacity| self.suits(capacity, len)).collect();
        // The smallest that is at most 3/4 full, so that many updates pass before it changes again.
        suited.sort_by_key(|&capacity| len > capacity - capacity / 4);
        suited
    }

    fn suits(self, capacity: usize, len: usize) -> bool {
        (self.fewest(capacity)..=capacity).contains(&len)
    }

    /// With fewer keys, a list of this capacity shrinks.
    pub(super) fn fewest(self, capacity: usize) -> usize {
        match self {
            Self::Doubling if capacity > SMALLEST => capacity / SPARSEST,
            Self::Doubling | Self::Fixed(_) => 0,
        }
    }

    /// Whether a list of this capacity stays as it is with so many keys. Shrinking may move every key, which an
    /// algorithm with a cap can afford only when there are few.
    pub(super) fn stays(self, capacity: usize, len: usize, has_cap: bool) -> bool {
        let would_break_cap = has_cap && (SMALLEST / SPARSEST..capacity).contains(&len);
        self.suits(capacity, len) || would_break_cap
    }

    pub(super) fn most_keys(self) -> usize {
        if let Self::Fixed(capacity) = self { capacity } else { MAX_KEYS }
    }
}
