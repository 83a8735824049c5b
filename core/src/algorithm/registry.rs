//! The algorithms by name.

use std::{fmt, sync::Arc};

use super::{
    Algorithm, Family, Instance, Parameter, ProgramHooks, Setup, apma, forecast, labels, learned, paced, pma, seesaw,
    skiplist, steady, tags, zeno,
};
use crate::{AdversaryDescriptor, Result, model::error::unknown};

type LabelCount = fn(usize) -> u64;
type Build = dyn Fn(&Setup) -> Instance + Send + Sync;

/// An algorithm's name and parameters, and how to make it.
#[derive(Clone)]
pub struct Descriptor {
    pub(crate) name: &'static str,
    about: &'static str,
    pub(crate) parameters: Vec<Parameter>,
    /// The size of its label space in words and for a given N, if it is not confined to m slots.
    pub(crate) labels: Option<(&'static str, LabelCount)>,
    /// An upper estimate of the bytes per key that it needs beside the array.
    pub(crate) bytes_per_key: Arc<dyn Fn(&Setup) -> u64 + Send + Sync>,
    /// The part of that which a workload may never ask for, and which no single update takes much of.
    pub(crate) gradual_bytes_per_key: Arc<dyn Fn(&Setup) -> u64 + Send + Sync>,
    /// What it needs besides for each key that it lays out, once the layout affords them.
    pub(crate) layout_bytes_per_key: u64,
    pub(crate) write_cap: Option<fn(&Setup) -> u64>,
    /// Whether it may ask the array which key is in a slot.
    pub(crate) needs_keys: bool,
    takes_predictions: bool,
    takes_values: bool,
    takes_batches: bool,
    takes_any_parameter: bool,
    pub(crate) is_program: bool,
    pub(crate) identity: Option<String>,
    family: Family,
    pub(crate) build: Arc<Build>,
}

impl Descriptor {
    /// Describes an algorithm that `build` makes, once for each run.
    pub fn new<A: Algorithm + 'static>(
        name: &'static str,
        about: &'static str,
        build: impl Fn(&Setup) -> A + Send + Sync + 'static,
    ) -> Self {
        Self::with_instance(name, about, move |setup| Instance::Plain(Box::new(build(setup))))
    }

    pub(crate) fn with_instance(
        name: &'static str,
        about: &'static str,
        build: impl Fn(&Setup) -> Instance + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            about,
            parameters: Vec::new(),
            labels: None,
            bytes_per_key: Arc::new(|_| 0),
            gradual_bytes_per_key: Arc::new(|_| 0),
            layout_bytes_per_key: 0,
            write_cap: None,
            needs_keys: true,
            takes_predictions: false,
            takes_values: false,
            takes_batches: false,
            takes_any_parameter: false,
            is_program: false,
            identity: None,
            family: Family::Own,
            build: Arc::new(build),
        }
    }

    /// Declares a parameter, which `--param` sets and [`Setup::param`] reads.
    pub fn parameter(mut self, parameter: Parameter) -> Self {
        self.parameters.push(parameter);
        self
    }

    /// Asks for [predictions](Algorithm::predict). Tables mark each run that got them.
    pub fn with_predictions(self) -> Self {
        Self { takes_predictions: true, ..self }
    }

    /// Asks for each key's [value](Algorithm::take_value). That reveals the future, so it runs on oblivious inputs only.
    pub fn with_values(self) -> Self {
        Self { takes_values: true, ..self }
    }

    /// Lets a command line give it parameters that it has not declared. [`Setup::params`] has those that were given.
    pub fn with_any_parameters(self) -> Self {
        Self { takes_any_parameter: true, ..self }
    }

    /// Gives a text that changes whenever its code does, such as a version or a digest. A sweep reuses a stored run
    /// only if that is the same.
    pub fn with_identity(self, identity: impl Into<String>) -> Self {
        Self { identity: Some(identity.into()), ..self }
    }

    /// Describes an array in another process, which needs so many bytes of this one for each key.
    #[doc(hidden)]
    pub fn program<P: ProgramHooks + 'static>(
        name: &'static str,
        about: &'static str,
        bytes_per_key: u64,
        build: impl Fn(&Setup) -> P + Send + Sync + 'static,
    ) -> Self {
        let plain = Self::with_instance(name, about, move |setup| Instance::Program(Box::new(build(setup))));
        Self { is_program: true, takes_any_parameter: true, bytes_per_key: Arc::new(move |_| bytes_per_key), ..plain }
    }

    #[doc(hidden)]
    pub fn with_batches(self) -> Self {
        Self { takes_batches: true, ..self }
    }

    #[doc(hidden)]
    pub fn takes_batches(&self) -> bool {
        self.takes_batches
    }

    #[doc(hidden)]
    pub fn is_program(&self) -> bool {
        self.is_program
    }

    pub(crate) fn bytes_per_key(self, bytes_per_key: fn(&Setup) -> u64) -> Self {
        Self { bytes_per_key: Arc::new(bytes_per_key), ..self }
    }

    pub(crate) fn layout_bytes_per_key(self, layout_bytes_per_key: u64) -> Self {
        Self { layout_bytes_per_key, ..self }
    }

    pub(super) fn of(self, family: Family) -> Self {
        Self { family, ..self }
    }

    /// How many labels it has, in words such as `N²`, if not the N + ⌈εN⌉ slots of the others. It is then not ranked.
    pub fn label_space(&self) -> Option<&str> {
        self.labels.map(|(words, _)| words)
    }

    /// The most writes that an update can cost in a run, if it promises that. `--check` verifies it.
    pub fn write_cap(&self, setup: &Setup) -> Option<u64> {
        self.write_cap.map(|cap| cap(setup))
    }

    /// The name that `--algorithm` takes.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it is, in one line.
    pub fn about(&self) -> &'static str {
        self.about
    }

    /// Its kind.
    pub fn family(&self) -> Family {
        self.family
    }

    /// Whether it [asks for predictions](Self::with_predictions).
    pub fn takes_predictions(&self) -> bool {
        self.takes_predictions
    }

    /// Whether it [asks for values](Self::with_values).
    pub fn takes_values(&self) -> bool {
        self.takes_values
    }

    /// Whether it takes [any parameter](Self::with_any_parameters).
    pub fn takes_any_parameter(&self) -> bool {
        self.takes_any_parameter
    }

    /// The text of [`with_identity`](Self::with_identity).
    pub fn identity(&self) -> Option<&str> {
        self.identity.as_deref()
    }

    /// Its parameters, in the order declared.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// The parameter of this name.
    pub fn find_parameter(&self, name: &str) -> Option<&Parameter> {
        self.parameters.iter().find(|parameter| parameter.name == name)
    }
}

impl fmt::Debug for Descriptor {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Descriptor").field("name", &self.name).finish_non_exhaustive()
    }
}

/// The algorithms, and any adversaries of your own, that can be asked for by name.
#[derive(Clone, Debug)]
pub struct Registry {
    algorithms: Vec<Descriptor>,
    adversaries: Vec<AdversaryDescriptor>,
}

impl Registry {
    /// The algorithms that come with this crate.
    pub fn builtin() -> Self {
        // New ones go at the end, since a figure's markers follow this order.
        let algorithms = vec![
            skiplist::adaptive().of(Family::SkipList),
            skiplist::smooth().of(Family::SkipList),
            skiplist::drift().of(Family::SkipList),
            skiplist::steered().of(Family::SteeredSkipList),
            pma::descriptor().of(Family::PackedArray),
            apma::descriptor().of(Family::PackedArray),
            zeno::descriptor().of(Family::HistoryIndependent),
            seesaw::descriptor().of(Family::SeeSaw),
            tags::descriptor().of(Family::SpareLabels),
            forecast::descriptor().of(Family::Forecasting),
            labels::descriptor().of(Family::SpareLabels),
            forecast::hindsight().of(Family::Forecasting),
            learned::descriptor().of(Family::Forecasting),
            steady::descriptor().of(Family::Deamortized),
            paced::descriptor(),
        ];
        Self { algorithms, adversaries: Vec::new() }
    }

    /// Adds an algorithm. It takes the place of any other of the same name, so that a program goes on
    /// running its own when a later release has one so named.
    pub fn with(mut self, algorithm: Descriptor) -> Self {
        self.algorithms.retain(|known| known.name != algorithm.name);
        self.algorithms.push(algorithm);
        self
    }

    /// Adds an adversary. It takes the place of any other, or any built-in workload, of the same name.
    pub fn with_adversary(mut self, adversary: AdversaryDescriptor) -> Self {
        self.adversaries.retain(|known| known.name() != adversary.name());
        self.adversaries.push(adversary);
        self
    }

    /// The adversaries that were added, in order.
    pub fn adversaries(&self) -> impl Iterator<Item = &AdversaryDescriptor> {
        self.adversaries.iter()
    }

    /// The algorithm of this name.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input), with the known names.
    pub fn get(&self, name: &str) -> Result<&Descriptor> {
        let found = self.iter().find(|algorithm| algorithm.name == name);
        found.ok_or_else(|| unknown("algorithm", name, self.iter().map(Descriptor::name)))
    }

    /// Every algorithm, in order of registration.
    pub fn iter(&self) -> impl Iterator<Item = &Descriptor> {
        self.algorithms.iter()
    }
}
