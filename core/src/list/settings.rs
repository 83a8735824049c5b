//! What a library user can choose about a list or a run.

use crate::{
    Result,
    algorithm::Values,
    model::{Epsilon, Growth},
};

/// ε, the seed and an algorithm's parameters. They are checked when they are used.
///
/// ```
/// let settings = oll_core::Settings::default().epsilon(0.25).seed(7).param("kappa", 16.0);
/// ```
#[derive(Clone, Debug)]
pub struct Settings {
    epsilon: f64,
    growth: Option<f64>,
    pub(crate) seed: u64,
    pub(crate) params: Values,
}

/// ε = 1, seed 1, and the algorithm's own defaults.
impl Default for Settings {
    fn default() -> Self {
        Self { epsilon: 1.0, growth: None, seed: 1, params: Values::new() }
    }
}

impl Settings {
    /// The array has N + ⌈εN⌉ slots. ε is taken as the shortest decimal that gives this double,
    /// so 0.07 means exactly 7/100.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// The capacity starts at 64, and is multiplied by this when the list is full. It goes a step back when under
    /// 1/growth² of it is in use. It must be above 1 and at most 8, and is exact as ε is.
    ///
    /// The algorithm [chooses](crate::Algorithm::resize) where the keys go, and may move all of them, even if it has a cap.
    pub fn growth(self, growth: f64) -> Self {
        Self { growth: Some(growth), ..self }
    }

    /// The growth that was set.
    pub fn get_growth(&self) -> Option<f64> {
        self.growth
    }

    /// The seed of every random choice.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// One of the algorithm's parameters.
    pub fn param(mut self, name: &str, value: f64) -> Self {
        self.params.insert(name.to_owned(), value);
        self
    }

    /// The ε that was set.
    pub fn get_epsilon(&self) -> f64 {
        self.epsilon
    }

    /// The seed that was set.
    pub fn get_seed(&self) -> u64 {
        self.seed
    }

    /// The parameters that were set, by name.
    pub fn get_params(&self) -> &Values {
        &self.params
    }

    pub(crate) fn exact_growth(&self) -> Result<Option<Growth>> {
        self.growth.map(|growth| growth.to_string().parse()).transpose()
    }

    pub(crate) fn exact_epsilon(&self) -> Result<Epsilon> {
        self.epsilon.to_string().parse()
    }
}
