//! Messages for a name that is not known.

use std::{
    collections::BTreeSet,
    sync::{Mutex, PoisonError},
};

use super::bad_input;
use crate::{Descriptor, Error, Parameter, Registry, Result};

/// So many of the known names are listed.
const LISTED: usize = 30;
/// Names are compared by so many letters, since the distance takes quadratic time.
const COMPARED: usize = 100;

/// The known name closest to `typed`.
pub(crate) fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed: String = typed.to_lowercase().chars().take(COMPARED).collect();
    // The fewest edits, where completing a name counts as one. Ties go to the more alike at the start.
    let distance =
        |name: &str| {
            let name: String = name.to_lowercase().chars().take(COMPARED).collect();
            let edits = strsim::damerau_levenshtein(&typed, &name)
                .min(if typed.len() > 2 && name.starts_with(&typed) { 1 } else { usize::MAX });
            edits as f64 - strsim::jaro_winkler(&typed, &name) / 2.0
        };
    known.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

/// Refuses `typed` as a name of this kind, and offers the nearest and the rest.
pub(crate) fn unknown<'a>(kind: &str, typed: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    let known: Vec<&str> = known.into_iter().collect();
    match nearest(typed, known.iter().copied()) {
        Some(nearest) => {
            let shown = known[..known.len().min(LISTED)].join(", ");
            bad_input!("unknown {kind} `{typed}`; did you mean `{nearest}`? Known: {shown}")
        }
        None => bad_input!("unknown {kind} `{typed}`; there are none"),
    }
}

/// As [`Registry::get`], but offers the nearest name for one that is not known.
pub(crate) fn algorithm<'a>(name: &str, registry: &'a Registry) -> Result<&'a Descriptor> {
    registry.get(name).map_err(|_| unknown("algorithm", name, registry.iter().map(Descriptor::name)))
}

/// The parameter of this name, likewise.
pub(crate) fn parameter<'a>(name: &str, known: &'a [Parameter]) -> Result<&'a Parameter> {
    let found = known.iter().find(|parameter| parameter.name() == name);
    found.ok_or_else(|| unknown("parameter", name, known.iter().map(Parameter::name)))
}

/// Descriptors and reports keep their names for good, so each distinct one is kept once.
pub fn lasting(text: &str) -> &'static str {
    static KEPT: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    let text = kept.get(text).copied().unwrap_or_else(|| text.to_owned().leak());
    kept.insert(text);
    text
}
