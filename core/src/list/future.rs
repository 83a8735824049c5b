//! What an algorithm is told of keys before they arrive. It is the only sight of the future that any gets.

use crate::Algorithm;

/// Each vector goes by key, and is empty if the algorithm does not get it.
#[derive(Default)]
pub struct Future {
    /// Integers from 1 that sort as the keys do.
    pub values: Vec<u32>,
    /// Predicted final ranks, each under `peak`.
    pub ranks: Vec<u32>,
    /// The most keys that the list ever has.
    pub peak: u64,
}

impl Future {
    /// Whether there is nothing to tell.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.values.is_empty() && self.ranks.is_empty()
    }

    /// A rank is stretched or shrunk to the capacity that the algorithm has.
    pub(super) fn tell(&self, key: u64, capacity: usize, algorithm: &mut dyn Algorithm) {
        if let Some(&value) = self.values.get(key as usize) {
            algorithm.take_value(value);
        }
        if let Some(&rank) = self.ranks.get(key as usize) {
            algorithm.predict((u64::from(rank) * capacity as u64 / self.peak) as usize);
        }
    }
}
