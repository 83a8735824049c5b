//! How a list's array and algorithm are made, and made again at another size.

use super::Settings;
use crate::{
    Descriptor, Error, Result, Setup,
    algorithm::{
        Options,
        labeler::{Keep, Labeler},
    },
    model::{MAX_KEYS, error::bad_input},
};

/// The least capacity of a list that grows.
const SMALLEST: usize = 64;
/// A list that grows is halved when under this part of it is in use.
const SPARSEST: usize = 4;

pub(super) struct Recipe {
    pub algorithm: Descriptor,
    pub settings: Settings,
    /// `None` for a list that grows and shrinks.
    pub capacity: Option<usize>,
}

impl Recipe {
    /// The capacities at which a list can have so many keys, the best first: the smallest that is at most 3/4 full,
    /// so that many updates pass before it changes again.
    fn capacities(&self, len: usize) -> Vec<usize> {
        let doubling = std::iter::successors(Some(SMALLEST), |&last| (last < MAX_KEYS).then(|| MAX_KEYS.min(2 * last)));
        let all = self.capacity.map_or_else(|| doubling.collect(), |capacity| vec![capacity]);
        let mut suited: Vec<usize> = all.into_iter().filter(|&capacity| self.suits(capacity, len)).collect();
        suited.sort_by_key(|&capacity| len > capacity - capacity / 4);
        suited
    }

    /// Whether a list of this capacity stays as it is with so many keys.
    pub(super) fn stays(&self, capacity: usize, len: usize) -> bool {
        self.suits(capacity, len) || len < capacity && self.would_break_cap(len)
    }

    /// Shrinking may move every key, which an algorithm with a cap can afford only when there are few.
    fn would_break_cap(&self, len: usize) -> bool {
        self.algorithm.write_cap.is_some() && len >= SMALLEST / SPARSEST
    }

    fn suits(&self, capacity: usize, len: usize) -> bool {
        len <= capacity && (self.capacity.is_some() || capacity == SMALLEST || len >= capacity / SPARSEST)
    }

    /// A list that suits `len` keys, and has `count` for now, laid out by its algorithm.
    pub(super) fn fresh(&self, count: usize, len: usize) -> Result<Labeler> {
        let full = Error::Full { capacity: self.capacity.unwrap_or(MAX_KEYS) };
        let capacity = *self.capacities(len).first().ok_or(full)?;
        Labeler::new(&self.algorithm, &self.setup(capacity)?, count, Keep::Moves)
    }

    /// A list that suits `len` keys, and has a key for each of `slots`: in that slot if it can.
    pub(super) fn keeping(&self, slots: &[u64], len: usize) -> Result<Labeler> {
        for capacity in self.capacities(len) {
            let setup = self.setup(capacity)?;
            if slots.last() < Some(&setup.slots()) {
                let adopted = Labeler::adopting(&self.algorithm, &setup, slots, Keep::Moves)?;
                return adopted.map_or_else(|| self.fresh(slots.len(), len), Ok);
            }
        }
        self.fresh(slots.len(), len)
    }

    fn setup(&self, capacity: usize) -> Result<Setup> {
        let Self { algorithm, settings, .. } = self;
        let setup =
            Options::new()?.setup(algorithm, &settings.params, capacity, settings.exact_epsilon()?, settings.seed)?;
        let bytes = Labeler::memory(algorithm, &setup, capacity as u64, Keep::Moves);
        if Vec::<u8>::new().try_reserve_exact(bytes.try_into().unwrap_or(usize::MAX)).is_err() {
            return Err(bad_input!("the list would need about {} MiB of memory, which is not available", bytes >> 20));
        }
        Ok(setup)
    }
}
