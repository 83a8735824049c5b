//! How a list's array and algorithm are made, and made again at another size.

use std::sync::Arc;

use super::rule::Rule;
use crate::{
    Descriptor, Error, Result, Setup,
    algorithm::{
        Options, Values,
        labeler::{Keep, Labeler},
    },
    model::Epsilon,
};

/// Refuses an array of this setup and so many bytes, if there is no memory for it.
pub type Admit = Arc<dyn Fn(&Setup, u64) -> Result<()> + Send + Sync>;

/// While a list grows: the slots before, the keys and their names, and the slots that have changed.
pub(super) const RESIZE_BYTES_PER_KEY: u64 = 40;

/// All that a list is made from.
#[derive(Clone)]
pub struct Recipe {
    /// Its algorithm.
    pub algorithm: Descriptor,
    /// Those that are given. A default may follow the capacity.
    pub params: Values,
    /// ε.
    pub epsilon: Epsilon,
    /// The run's seed.
    pub seed: u64,
    /// How it is carried out.
    pub options: Options,
    /// Its capacities.
    pub rule: Rule,
}

impl Recipe {
    /// At any capacity.
    pub fn setup(&self, capacity: usize) -> Result<Setup> {
        self.options.setup(&self.algorithm, &self.params, capacity, self.epsilon, self.seed)
    }

    /// That of a new list for so many keys.
    pub fn setup_for(&self, len: usize) -> Result<Setup> {
        self.setup(*self.rule.capacities(len).first().ok_or(Error::Full { capacity: self.rule.most_keys() })?)
    }

    /// The part of [`Self::memory`] that depends on the workload, and comes slowly enough to be watched.
    pub fn gradual_memory(&self, keys: usize) -> u64 {
        let setup = self.setup_for(keys).ok().filter(|_| !self.rule.grows());
        setup.map_or(0, |setup| (self.algorithm.gradual_bytes_per_key)(&setup) * keys as u64)
    }

    /// An upper estimate of the bytes that a list needs while it has at most so many keys.
    pub fn memory(&self, keys: usize, keep: Keep) -> u64 {
        // At a resize, the old array is there beside the new one.
        let resizing = if self.rule.grows() { RESIZE_BYTES_PER_KEY * keys as u64 } else { 0 };
        let arrays = if self.rule.grows() { 2 } else { 1 };
        let array = |setup| Labeler::memory(&self.algorithm, &setup, keys as u64, keep);
        self.setup_for(keys).map_or(0, |setup| arrays * array(setup) + resizing)
    }
}
