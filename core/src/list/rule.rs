//! Which capacity a list has for how many keys.

use crate::model::{Growth, MAX_KEYS};

/// The least capacity of a list that grows.
const SMALLEST: usize = 64;
/// A list that doubles is halved when under this part of it is in use.
const SPARSEST: usize = 4;

/// A few large labels from elsewhere must not make a list take gigabytes. So it is restored at no more than so many
/// times its length, or at a capacity up to this.
const MOST_SHRINKAGE: usize = 256;
const ALWAYS_TRIED: usize = 1 << 20;

/// The rule for a list's capacities.
#[derive(Clone, Copy)]
pub enum Rule {
    /// One for life, as in the paper.
    Fixed(usize),
    /// That of [`OrderedList::growing`](crate::OrderedList::growing).
    Doubling,
    /// By a factor, one step at a time, within the update that makes it due.
    Growing {
        /// G.
        factor: Growth,
        /// With so many keys it is full. The algorithm never hears of this.
        most_keys: usize,
    },
}

impl Rule {
    fn all(self) -> impl Iterator<Item = usize> {
        let first = if let Self::Fixed(capacity) = self { capacity } else { SMALLEST };
        std::iter::successors(Some(first), move |&last| self.larger(last))
    }

    pub(super) fn larger(self, capacity: usize) -> Option<usize> {
        let next = match self {
            Self::Fixed(_) => return None,
            Self::Doubling => 2 * capacity as u64,
            Self::Growing { factor, .. } => factor.times(capacity),
        };
        (capacity < MAX_KEYS).then_some(next.min(MAX_KEYS as u64) as usize)
    }

    /// There must be one.
    pub(super) fn smaller(self, capacity: usize) -> usize {
        match self {
            Self::Growing { factor, .. } if capacity < MAX_KEYS => factor.divided(capacity),
            _ => self.all().take_while(|&other| other < capacity).last().expect("it is not the first"),
        }
    }

    /// The capacities at which a list can have so many keys, the best first.
    pub(super) fn capacities(self, len: usize) -> Vec<usize> {
        if len > self.most_keys() {
            return Vec::new();
        }
        let holding = self.all().skip_while(|&capacity| capacity < len);
        let mut suited: Vec<usize> = holding.take_while(|&capacity| self.suits(capacity, len)).collect();
        if let Self::Doubling = self {
            // The smallest that is at most 3/4 full, so that many updates pass before it changes again.
            suited.sort_by_key(|&capacity| len > capacity - capacity / 4);
        }
        suited
    }

    /// The larger ones at which a list with a cap may have [stayed](Self::stays), as far as it is safe to try them.
    pub(super) fn kept_capacities(self, len: usize, has_cap: bool) -> impl Iterator<Item = usize> {
        let may_stay = matches!(self, Self::Doubling) && has_cap && len >= SMALLEST / SPARSEST;
        let most = if may_stay { ALWAYS_TRIED.max(len.saturating_mul(MOST_SHRINKAGE)) } else { 0 };
        self.all().take_while(move |&capacity| capacity <= most).filter(move |&capacity| self.fewest(capacity) > len)
    }

    fn suits(self, capacity: usize, len: usize) -> bool {
        (self.fewest(capacity)..=capacity).contains(&len)
    }

    /// With fewer keys, a list of this capacity shrinks.
    pub(super) fn fewest(self, capacity: usize) -> usize {
        match self {
            Self::Fixed(_) => 0,
            _ if capacity == SMALLEST => 0,
            Self::Doubling => capacity / SPARSEST,
            Self::Growing { factor, .. } => factor.divided_twice(capacity),
        }
    }

    /// Whether a list of this capacity stays as it is with so many keys. Shrinking may move every key, which an
    /// algorithm with a cap can afford only when there are few.
    pub(super) fn stays(self, capacity: usize, len: usize, has_cap: bool) -> bool {
        let would_break_cap = has_cap && (SMALLEST / SPARSEST..capacity).contains(&len);
        self.suits(capacity, len) || would_break_cap
    }

    /// Whether it resizes within an update.
    pub fn grows(self) -> bool {
        matches!(self, Self::Growing { .. })
    }

    pub(super) fn most_keys(self) -> usize {
        match self {
            Self::Fixed(most_keys) | Self::Growing { most_keys, .. } => most_keys,
            Self::Doubling => MAX_KEYS,
        }
    }
}
