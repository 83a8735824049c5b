//! What a series is called: its algorithm, with every parameter that varies, also where that is at its default.

use std::{collections::BTreeMap, fmt};

use crate::{
    Descriptor, Registry, Result,
    config::{Values, Variant},
    message::bad_input,
    output::group::distinct,
};

/// An axis cannot be drawn past this without overflowing.
const LARGEST_VALUE: f64 = 1e100;

#[derive(Clone, Default)]
pub(crate) struct SeriesName {
    pub algorithm: String,
    /// The parameters that it is called by.
    pub named: BTreeMap<String, String>,
    /// The other words of its label, such as `trained`.
    marks: Vec<String>,
    /// Every parameter whose value is known.
    pub values: Values,
    label_space: Option<String>,
}

impl SeriesName {
    /// `variant` names only what is not a default.
    pub(crate) fn new(variant: &Variant, marks: Vec<String>, mut values: Values) -> Self {
        let mut named = BTreeMap::new();
        for (key, text) in variant.values() {
            named.insert(key.to_owned(), text.to_owned());
            values.extend(text.parse().ok().map(|value| (key.to_owned(), value)));
        }
        values.retain(|_, value| value.abs() < LARGEST_VALUE);
        Self { algorithm: variant.name.clone(), named, marks, values, label_space: None }
    }

    /// From a label in a file, such as `skiplist kappa=16` or `learned trained`.
    pub(crate) fn stored(label: &str, values: Values) -> Self {
        let mut words = label.split_whitespace();
        let mut variant = Variant::named(words.next().unwrap_or_default());
        let mut marks = Vec::new();
        for word in words {
            match word.split_once('=') {
                Some((key, text)) => variant = variant.with(key, text),
                None => marks.push(word.to_owned()),
            }
        }
        Self::new(&variant, marks, values)
    }

    /// Whether `asked` is its algorithm, with any of its parameters and marks.
    pub(crate) fn answers_to(&self, asked: &Self) -> bool {
        self.algorithm == asked.algorithm
            && asked.values.iter().all(|(key, value)| self.values.get(key) == Some(value))
            && asked.marks.iter().all(|mark| self.marks.contains(mark))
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
        let space = self.label_space.iter().map(|space| format!("({space} labels)"));
        self.words(parameter).chain(space).collect::<Vec<_>>().join(" ")
    }

    fn words(&self, left_out: &str) -> impl Iterator<Item = String> {
        let named = self.named.iter().filter(move |(key, _)| *key != left_out);
        let named = named.map(|(key, value)| format!("{key}={value}"));
        [self.algorithm.clone()].into_iter().chain(named).chain(self.marks.iter().cloned())
    }
}

impl fmt::Display for SeriesName {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.words("").collect::<Vec<_>>().join(" "))
    }
}

/// Makes each name call every parameter that another of its algorithm does.
pub(crate) fn name_parameters<'a>(names: impl IntoIterator<Item = &'a mut SeriesName>, registry: &Registry) {
    let mut by_algorithm = BTreeMap::<String, Vec<&mut SeriesName>>::new();
    for name in names {
        by_algorithm.entry(name.algorithm.clone()).or_default().push(name);
    }
    for (algorithm, names) in by_algorithm {
        let descriptor = registry.get(&algorithm).ok();
        let varied: std::collections::BTreeSet<String> =
            names.iter().flat_map(|name| name.named.keys().cloned()).collect();
        for name in names {
            name.label_space = descriptor.and_then(Descriptor::label_space).map(str::to_owned);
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
                    name.named.entry(key.clone()).or_insert(default);
                }
            }
        }
    }
}
