//! Adversaries written in Rust, which may watch the array.

use std::{fmt, sync::Arc};

use crate::{Placement, SlotArray, Update, model::random::Stream};

/// Chooses each update, having seen what the algorithm did with the last.
///
/// Add one to a [`Registry`](crate::Registry), and `--workload` and sweeps take its name like a built-in one's.
pub trait Adversary: Send {
    /// The next update. One that is out of range, or an insert into a full list, ends the run with an
    /// [`Error::Fault`](crate::Error::Fault).
    fn next(&mut self, view: View) -> Update;
}

/// What an adversary sees before an update.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(crate) array: &'a SlotArray,
    pub(crate) moves: &'a [Placement],
}

impl<'a> View<'a> {
    /// The array as it is now.
    pub fn array(&self) -> &'a SlotArray {
        self.array
    }

    /// The keys that the last update wrote, or at first the prefill, with their new slots, in order of rank.
    pub fn moves(&self) -> &'a [Placement] {
        self.moves
    }
}

/// What an adversary is told when it is made.
#[derive(Clone, Debug)]
pub struct Arena {
    capacity: usize,
    run_seed: u64,
}

impl Arena {
    /// N, the most keys held at once.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// A seed for the adversary's own random choices. The algorithm draws from another stream.
    pub fn seed(&self) -> u64 {
        Stream::WorkloadRanks.seed(self.run_seed)
    }
}

type Build = dyn Fn(&Arena) -> Box<dyn Adversary> + Send + Sync;

/// An adversary's name and sizes, and how to make it.
#[derive(Clone)]
pub struct AdversaryDescriptor {
    name: &'static str,
    about: &'static str,
    prefill: fn(usize) -> usize,
    updates: Option<fn(usize) -> u64>,
    build: Arc<Build>,
}

impl AdversaryDescriptor {
    /// Describes an adversary that `build` makes, once for each run.
    pub fn new<A: Adversary + 'static>(
        name: &'static str,
        about: &'static str,
        build: impl Fn(&Arena) -> A + Send + Sync + 'static,
    ) -> Self {
        Self { name, about, prefill: |_| 0, updates: None, build: Arc::new(move |arena| Box::new(build(arena))) }
    }

    /// The keys in place at the start, by N, unless `--prefill` is given. By default none.
    pub fn prefill(self, prefill: fn(usize) -> usize) -> Self {
        Self { prefill, ..self }
    }

    /// The updates of a run, by N, unless `--updates` is given. By default N less the prefill.
    pub fn updates(self, updates: fn(usize) -> u64) -> Self {
        Self { updates: Some(updates), ..self }
    }

    /// Its own prefill at this N.
    pub fn prefill_at(&self, capacity: usize) -> usize {
        (self.prefill)(capacity)
    }

    /// Its own number of updates at this N, if it names one.
    pub fn updates_at(&self, capacity: usize) -> Option<u64> {
        self.updates.map(|updates| updates(capacity))
    }

    /// Makes the adversary of one run.
    pub fn start(&self, capacity: usize, run_seed: u64) -> Box<dyn Adversary> {
        (self.build)(&Arena { capacity, run_seed })
    }

    /// The name that `--workload` takes.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it does, in one line.
    pub fn about(&self) -> &'static str {
        self.about
    }
}

impl fmt::Debug for AdversaryDescriptor {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("AdversaryDescriptor").field("name", &self.name).finish_non_exhaustive()
    }
}
