//! What a series is called: its algorithm, with every parameter that varies, also where that is at its default.

use std::{collections::BTreeMap, fmt};

use oll_core::internal::Growth;

use crate::{
    Descriptor, Registry, Result,
    config::{Values, Variant},
    message::bad_input,
    output::group::distinct,
    run::{Label, Setting},
};

/// An axis cannot be drawn past this without overflowing.
const LARGEST_VALUE: f64 = 1e100;

#[derive(Clone, Default)]
pub(crate) struct SeriesName {
    pub label: Label,
    /// Every parameter whose value is known.
    pub values: Values,
    /// If the registry knows its algorithm.
    descriptor: Option<Descriptor>,
    /// Whether it knew N, where others had to grow.
    is_told_n: bool,
    /// Whether it is a program that chooses its own slots, so that no ε is its own.
    sizes_itself: bool,
}

/// A growth may be a fraction, such as 4/3.
fn number(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| text.parse().ok().map(Growth::value))
}

impl SeriesName {
    pub(crate) fn new(label: Label, mut values: Values) -> Self {
        values.extend(label.values().filter_map(|(name, text)| Some((name.to_owned(), number(text)?))));
        values.retain(|_, value| value.abs() < LARGEST_VALUE);
        Self { label, values, descriptor: None, is_told_n: false, sizes_itself: false }
    }

    pub(crate) fn sizing_itself_if(self, sizes_itself: bool) -> Self {
        Self { sizes_itself, ..self }
    }

    /// For one of its runs. A default may depend on N.
    pub(crate) fn with_values(&self, params: &Values) -> Self {
        let mut name = self.clone();
        name.values.extend(
            params.iter().filter(|(_, value)| value.abs() < LARGEST_VALUE).map(|(key, &value)| (key.clone(), value)),
        );
        name
    }

    /// As a flag names some series that are there.
    pub(crate) fn asked(variant: &Variant) -> Self {
        Self::new(Label::asked(variant), Values::new())
    }

    /// Whether `asked` is its algorithm, with any of its parameters, named or not.
    pub(crate) fn answers_to(&self, asked: &Self) -> bool {
        self.label.algorithm == asked.label.algorithm
            && asked.values.iter().all(|(key, value)| self.values.get(key) == Some(value))
            && self.label.is_trained >= asked.label.is_trained
    }

    /// Whether a setting is known to act on its algorithm.
    pub(super) fn is_reached_by(&self, setting: &Setting) -> bool {
        self.descriptor.as_ref().is_some_and(|algorithm| setting.acts_on(algorithm))
    }

    /// An error that says what there is, unless one of `names` answers to it.
    pub(crate) fn find_among<'a>(&self, names: impl Iterator<Item = &'a Self> + Clone) -> Result<()> {
        if names.clone().any(|name| name.answers_to(self)) {
            return Ok(());
        }
        let mut known = distinct(names.map(Self::to_string), String::clone);
        known.truncate(20);
        Err(bad_input!(
            "it has no run of `{self}`; it has {}",
            if known.is_empty() { "none".to_owned() } else { known.join(", ") }
        ))
    }

    /// As it is called where this parameter is on an axis, with its label space if it is no rival of the rest.
    pub(crate) fn without(&self, parameter: &str) -> String {
        let name = self.label.without(parameter);
        match (self.descriptor.as_ref().and_then(Descriptor::label_space), self.is_told_n, self.sizes_itself) {
            (Some(space), ..) => format!("{name} ({space} labels)"),
            (None, true, true) => format!("{name} (own size, told N)"),
            (None, true, false) => format!("{name} (told N)"),
            (None, false, true) => format!("{name} (own size)"),
            (None, false, false) => name.to_string(),
        }
    }
}

impl fmt::Display for SeriesName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.label.fmt(formatter)
    }
}

/// Makes each name call every parameter that another of its algorithm does.
pub(crate) fn name_parameters<'a>(names: impl IntoIterator<Item = &'a mut SeriesName>, registry: &Registry) {
    let mut by_algorithm = BTreeMap::<String, Vec<&mut SeriesName>>::new();
    for name in names {
        by_algorithm.entry(name.label.algorithm.clone()).or_default().push(name);
    }
    let has_growth = by_algorithm.values().flatten().any(|name| name.label.grows());
    for (algorithm, names) in by_algorithm {
        let descriptor = registry.get(&algorithm).ok();
        let varied: std::collections::BTreeSet<String> =
            names.iter().flat_map(|name| name.label.values().map(|(key, _)| key.to_owned())).collect();
        for name in names {
            name.descriptor = descriptor.cloned();
            name.is_told_n = has_growth && !name.label.grows();
            for parameter in descriptor.iter().flat_map(|descriptor| descriptor.parameters()) {
                if let Ok(default) = parameter.default_text().parse() {
                    name.values.entry(parameter.name().to_owned()).or_insert(default);
                }
            }
            for key in &varied {
                // A default that is a formula goes by that formula, so that it stays one series over N.
                let default = descriptor
                    .and_then(|descriptor| descriptor.find_parameter(key))
                    .map(|parameter| parameter.default_text());
                if let Some(default) = default.or_else(|| name.values.get(key).map(f64::to_string)) {
                    name.label.name_default(key, default);
                }
            }
        }
    }
}
