//! An algorithm's constants, as `--param` sets them.

use std::collections::BTreeMap;

use crate::{
    Result,
    model::error::{bad_input, unknown},
};

/// Parameter values by name.
pub(crate) type Values = BTreeMap<String, f64>;

/// A named number that tunes an algorithm.
#[derive(Clone, Debug)]
pub struct Parameter {
    pub(crate) name: &'static str,
    about: &'static str,
    default: Preset,
    low: f64,
    low_allowed: bool,
    high: f64,
    whole: bool,
    is_optional: bool,
    has_effect: bool,
    is_for_resizes: bool,
}

#[derive(Clone, Debug)]
enum Preset {
    Constant(f64),
    /// A formula in words, and as a function of N.
    Derived(&'static str, fn(usize) -> f64),
}

impl Parameter {
    /// A parameter that takes any finite number, until a range is given.
    pub fn new(name: &'static str, default: f64, about: &'static str) -> Self {
        Self {
            name,
            about,
            default: Preset::Constant(default),
            low: f64::MIN,
            low_allowed: true,
            high: f64::MAX,
            whole: false,
            is_optional: false,
            has_effect: true,
            is_for_resizes: false,
        }
    }

    /// Allows the values in [low, high].
    pub fn within(self, low: f64, high: f64) -> Self {
        Self { low, high, low_allowed: true, ..self }
    }

    /// Allows the values in (low, high].
    pub fn above(self, low: f64, high: f64) -> Self {
        Self { low, high, low_allowed: false, ..self }
    }

    /// Allows whole numbers only.
    pub fn whole(self) -> Self {
        Self { whole: true, ..self }
    }

    pub(crate) fn optional(self) -> Self {
        Self { is_optional: true, ..self }
    }

    pub(crate) fn idle(self) -> Self {
        Self { has_effect: false, ..self }
    }

    pub(crate) fn for_resizes(self) -> Self {
        Self { is_for_resizes: true, ..self }
    }

    /// Whether it has an effect only under a growth.
    #[doc(hidden)]
    pub fn is_for_resizes(&self) -> bool {
        self.is_for_resizes
    }

    /// Whether its default depends on the capacity.
    #[doc(hidden)]
    pub fn is_derived(&self) -> bool {
        matches!(self.default, Preset::Derived(..))
    }

    /// Makes the default a function of N.
    pub(crate) fn derived(self, formula: &'static str, of_capacity: fn(usize) -> f64) -> Self {
        Self { default: Preset::Derived(formula, of_capacity), ..self }
    }

    /// The name that `--param` takes.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it does, in one line.
    pub fn about(&self) -> &'static str {
        self.about
    }

    /// Whether summaries leave it out at its default, so that they equal those saved before it was added.
    pub fn is_optional(&self) -> bool {
        self.is_optional
    }

    /// False if it is only there so that the variants of an algorithm take the same settings.
    pub fn has_effect(&self) -> bool {
        self.has_effect
    }

    /// Its default at this N.
    pub fn default_for(&self, capacity: usize) -> f64 {
        match self.default {
            Preset::Constant(value) => value,
            Preset::Derived(_, of_capacity) => of_capacity(capacity),
        }
    }

    /// Whether `value` is the default at every N.
    pub fn is_default(&self, value: f64) -> bool {
        matches!(self.default, Preset::Constant(default) if default == value)
    }

    /// Its default, as a number or as a formula in N.
    pub fn default_text(&self) -> String {
        match self.default {
            Preset::Constant(value) => value.to_string(),
            Preset::Derived(formula, _) => formula.to_owned(),
        }
    }

    /// The values that it allows, as in `a whole number in [0, 1]`.
    pub fn range_text(&self) -> String {
        let kind = if self.whole { "a whole number" } else { "a number" };
        match self.low_allowed {
            true if (self.low, self.high) == (f64::MIN, f64::MAX) => kind.to_owned(),
            true => format!("{kind} in [{}, {}]", self.low, self.high),
            false => format!("{kind} in ({}, {}]", self.low, self.high),
        }
    }

    /// Checks a value against its range.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input), with the range.
    pub fn admit(&self, value: f64) -> Result<()> {
        let in_range = (value > self.low || self.low_allowed && value == self.low) && value <= self.high;
        if in_range && (!self.whole || value.fract() == 0.0) {
            Ok(())
        } else {
            Err(bad_input!("{} must be {}, but is {value}", self.name, self.range_text()))
        }
    }
}

/// Checks the given values, and adds the defaults of the others.
pub(crate) fn fill_in(parameters: &[Parameter], given: &Values, capacity: usize) -> Result<Values> {
    let mut values: Values =
        parameters.iter().map(|known| (known.name.to_owned(), known.default_for(capacity))).collect();
    for (name, &value) in given {
        let found = parameters.iter().find(|known| known.name == name);
        found.ok_or_else(|| unknown("parameter", name, parameters.iter().map(Parameter::name)))?.admit(value)?;
        values.insert(name.clone(), value);
    }
    Ok(values)
}
