//! What an algorithm is told when it is made.

use super::{Descriptor, Values, parameter};
use crate::{
    Result,
    cpu::Cpu,
    model::{Epsilon, MAX_KEYS, error::bad_input, random::Stream},
};

/// How a run is carried out. None of it changes a slot.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Whether a skip list runs on the reference engine.
    pub is_reference: bool,
    /// Whether a skip list measures what a parent reallocation would lay out.
    pub probe: bool,
    /// Whether a skip list measures its relative slack level by level.
    pub by_level: bool,
    /// Whether the reference engine records its decisions.
    pub watch: bool,
    /// Whether a program that takes batches is sent them, be it of one update each.
    pub has_batches: bool,
    pub(crate) cpu: Cpu,
}

impl Options {
    /// The fast engine, on the CPU path that `OLL_CPU` names, or else on the fastest.
    pub fn new() -> Result<Self> {
        Ok(Self {
            is_reference: false,
            probe: false,
            by_level: false,
            watch: false,
            has_batches: false,
            cpu: Cpu::chosen()?,
        })
    }

    /// The name of the CPU path.
    pub fn cpu_name(self) -> &'static str {
        self.cpu.name()
    }

    /// Checks the settings of a run, and fills in the parameters that are not given.
    pub fn setup(
        self,
        algorithm: &Descriptor,
        given: &Values,
        capacity: usize,
        epsilon: Epsilon,
        seed: u64,
    ) -> Result<Setup> {
        if !(1..=MAX_KEYS).contains(&capacity) {
            return Err(bad_input!("n must be from 1 to {}, but is {capacity}", MAX_KEYS));
        }
        let params =
            parameter::fill_in(&algorithm.parameters, given, capacity).map_err(|error| error.at(algorithm.name))?;
        let slots = algorithm.labels.map_or_else(|| epsilon.slots(capacity), |(_, labels)| labels(capacity));
        Ok(Setup { capacity, slots, exact_epsilon: epsilon, run_seed: seed, params, options: self })
    }
}

/// The sizes, seed and parameters of one run, all checked.
#[derive(Clone, Debug)]
pub struct Setup {
    capacity: usize,
    slots: u64,
    pub(crate) exact_epsilon: Epsilon,
    pub(crate) run_seed: u64,
    params: Values,
    pub(crate) options: Options,
}

impl Setup {
    #[doc(hidden)]
    pub fn has_batches(&self) -> bool {
        self.options.has_batches
    }

    /// N, the most keys held at once.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// m = N + ⌈εN⌉, the slots of the array.
    pub fn slots(&self) -> u64 {
        self.slots
    }

    /// ε, to the nearest double.
    pub fn epsilon(&self) -> f64 {
        self.exact_epsilon.value()
    }

    /// A seed for the algorithm's own random choices. The workload draws from another stream.
    pub fn seed(&self) -> u64 {
        Stream::Algorithm.seed(self.run_seed)
    }

    /// The run's own seed, as it was given.
    pub fn run_seed(&self) -> u64 {
        self.run_seed
    }

    /// The value of a parameter.
    ///
    /// # Panics
    /// If the algorithm's [`Descriptor`] does not declare it.
    pub fn param(&self, name: &str) -> f64 {
        *self.params.get(name).unwrap_or_else(|| panic!("the algorithm declares no parameter `{name}`"))
    }

    /// Every parameter by name, with defaults filled in.
    pub fn params(&self) -> &Values {
        &self.params
    }

    /// For another algorithm at its defaults, with as many keys in so many slots, which are more than N.
    pub(crate) fn within(&self, algorithm: &Descriptor, slots: u64) -> Self {
        let spare = slots - self.capacity as u64;
        let exact_epsilon =
            if slots == self.slots { self.exact_epsilon } else { Epsilon::ratio(spare, self.capacity as u64) };
        let params =
            parameter::fill_in(&algorithm.parameters, &Values::new(), self.capacity).expect("no value is given");
        Self { slots, exact_epsilon, params, ..self.clone() }
    }

    /// N/m, the density of a full list.
    pub(crate) fn full_density(&self) -> f64 {
        self.capacity as f64 / self.slots as f64
    }
}
