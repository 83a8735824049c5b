//! Adversaries written in Rust, which may watch the array.

use std::{fmt, sync::Arc};

use crate::{
    Parameter, Placement, Result, SlotArray, Update,
    algorithm::{Values, fill_in},
    model::random::Stream,
};

/// Chooses each update, having seen what the algorithm did with the last.
///
/// Add one to a [`Registry`](crate::Registry), and `--workload` and sweeps take its name like a built-in one's.
pub trait Adversary: Send {
    /// The next update. One that is out of range, or an insert into a full list, ends the run with an
    /// [`Error::Fault`](crate::Error::Fault).
    fn next(&mut self, view: View) -> Update;

    /// Why the last update that it gave cannot be carried out, if that is how it gave up. The error then says this.
    fn failure(&mut self) -> Option<String> {
        None
    }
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
    params: Values,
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

    /// The value of a parameter.
    ///
    /// # Panics
    /// If the adversary's [`AdversaryDescriptor`] does not declare it.
    pub fn param(&self, name: &str) -> f64 {
        *self.params.get(name).unwrap_or_else(|| panic!("the adversary declares no parameter `{name}`"))
    }

    /// Every parameter by name, with defaults filled in.
    pub fn params(&self) -> &Values {
        &self.params
    }
}

type Build = dyn Fn(&Arena) -> Box<dyn Adversary> + Send + Sync;

/// An adversary's name and sizes, and how to make it.
#[derive(Clone)]
pub struct AdversaryDescriptor {
    name: &'static str,
    about: &'static str,
    parameters: Vec<Parameter>,
    prefill: fn(usize) -> usize,
    updates: Option<fn(usize) -> u64>,
    identity: Option<String>,
    build: Arc<Build>,
}

impl AdversaryDescriptor {
    /// Describes an adversary that `build` makes, once for each run.
    pub fn new<A: Adversary + 'static>(
        name: &'static str,
        about: &'static str,
        build: impl Fn(&Arena) -> A + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            about,
            parameters: Vec::new(),
            prefill: |_| 0,
            updates: None,
            identity: None,
            build: Arc::new(move |arena| Box::new(build(arena))),
        }
    }

    /// Declares a parameter, which is set as in `--workload 'mine reach=4'`, and which [`Arena::param`] reads.
    pub fn parameter(mut self, parameter: Parameter) -> Self {
        self.parameters.push(parameter);
        self
    }

    /// Its parameters, in the order declared.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// As [`Descriptor::with_identity`](crate::Descriptor::with_identity).
    pub fn with_identity(self, identity: impl Into<String>) -> Self {
        Self { identity: Some(identity.into()), ..self }
    }

    /// The text of [`with_identity`](Self::with_identity).
    pub fn identity(&self) -> Option<&str> {
        self.identity.as_deref()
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

    /// Makes the adversary of one run, with these parameters and the defaults of the others.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) for a parameter that is unknown or out of range.
    pub fn start(&self, capacity: usize, run_seed: u64, params: &Values) -> Result<Box<dyn Adversary>> {
        Ok((self.build)(&Arena { capacity, run_seed, params: fill_in(&self.parameters, params, capacity)? }))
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
