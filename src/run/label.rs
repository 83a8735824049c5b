//! What a row or a series is called, as in `learned overfill=1 block=8 trained`.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Setting;
use crate::config::{Values, Variant};

/// The last word of a run that got its predictions from training rows.
const TRAINED: &str = "trained";

/// An algorithm, with all that is not a default. Equal runs have equal labels, however they were named.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub(crate) struct Label {
    pub algorithm: String,
    /// In the order in which they are written: parameters by name, and then settings.
    parts: Vec<Part>,
    pub is_trained: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Part {
    name: String,
    value: String,
    role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Role {
    Parameter,
    /// A parameter at its default, which is named since another row has another value.
    Default,
    Setting,
}

impl Part {
    /// `3` and `3.0` are one value.
    fn equals(&self, other: &Self) -> bool {
        let number = |part: &Self| part.value.parse::<f64>().ok();
        let is_same_number = number(self).is_some() && number(self) == number(other);
        self.name == other.name && (self.value == other.value || is_same_number)
    }
}

impl Label {
    /// `settings` gives the value of each setting that is part of a label, if it has one.
    pub(crate) fn new(algorithm: &str, params: &Values, settings: impl Fn(&Setting) -> Option<String>) -> Self {
        let part = |name: &str, value, role| Part { name: name.to_owned(), value, role };
        let params = params.iter().map(|(name, value)| part(name, value.to_string(), Role::Parameter));
        let settings =
            Setting::in_labels().filter_map(|setting| Some(part(setting.name, settings(setting)?, Role::Setting)));
        Self { algorithm: algorithm.to_owned(), parts: params.chain(settings).collect(), is_trained: false }
    }

    /// As a file has it. The values are the last words that have an `=`, and all before them is the algorithm, spaces
    /// and all. `params` are the run's own, as far as they are known: one of them may be called as a setting is.
    pub(crate) fn stored(text: &str, params: &Values) -> Self {
        let unmarked = text.strip_suffix(TRAINED).and_then(|rest| rest.strip_suffix(' '));
        let mut algorithm = unmarked.unwrap_or(text);
        let mut words = Vec::new();
        while let Some((before, word)) = algorithm.rsplit_once(' ')
            && let Some(assignment) = word.split_once('=')
        {
            words.push(assignment);
            algorithm = before;
        }
        let mut parts: Vec<Part> = Vec::new();
        for (name, value) in words.into_iter().rev() {
            let is_own = params.contains_key(name) && parts.iter().all(|part| part.name != name);
            let is_setting = !is_own && Setting::in_labels().any(|setting| setting.name == name);
            let role = if is_setting { Role::Setting } else { Role::Parameter };
            parts.push(Part { name: name.to_owned(), value: value.to_owned(), role });
        }
        Self { algorithm: algorithm.to_owned(), parts, is_trained: unmarked.is_some() }
    }

    /// As a flag names a row that is there.
    pub(crate) fn asked(variant: &Variant) -> Self {
        variant.to_string().into()
    }

    pub(crate) fn trained_if(self, is_trained: bool) -> Self {
        Self { is_trained, ..self }
    }

    /// Each parameter and setting that it names.
    pub(crate) fn values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.parts.iter().map(|part| (part.name.as_str(), part.value.as_str()))
    }

    pub(crate) fn setting(&self, name: &str) -> Option<&str> {
        self.parts.iter().find(|part| part.role == Role::Setting && part.name == name).map(|part| part.value.as_str())
    }

    /// Whether its percentiles are those of batches.
    pub(crate) fn is_batched(&self) -> bool {
        self.setting("batch").is_some_and(|size| size != "1")
    }

    pub(crate) fn grows(&self) -> bool {
        self.setting("growth").is_some()
    }

    /// Names a parameter at its default, unless it has a value.
    pub(crate) fn name_default(&mut self, name: &str, value: String) {
        if self.parts.iter().all(|part| part.name != name) {
            let place = self.parts.iter().take_while(|part| part.role != Role::Setting && *part.name < *name).count();
            self.parts.insert(place, Part { name: name.to_owned(), value, role: Role::Default });
        }
    }

    /// The same without a parameter or a setting.
    pub(crate) fn without(&self, name: &str) -> Self {
        let mut label = self.clone();
        label.parts.retain(|part| part.name != name);
        label
    }

    pub(crate) fn without_settings(&self, names: &[&str]) -> Self {
        let mut label = self.clone();
        label.parts.retain(|part| part.role != Role::Setting || !names.contains(&part.name.as_str()));
        label
    }

    /// Whether it is the algorithm of `asked`, with all that that names, and perhaps more.
    pub(crate) fn answers_to(&self, asked: &Self) -> bool {
        let has = |wanted: &Part| self.parts.iter().any(|part| part.equals(wanted));
        self.algorithm == asked.algorithm && self.is_trained >= asked.is_trained && asked.parts.iter().all(has)
    }

    /// Whether it answers to `asked`, and has nothing more but defaults.
    pub(crate) fn is_just(&self, asked: &Self) -> bool {
        let is_asked = |part: &Part| part.role == Role::Default || asked.parts.iter().any(|wanted| part.equals(wanted));
        self.answers_to(asked) && self.is_trained == asked.is_trained && self.parts.iter().all(is_asked)
    }
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.algorithm)?;
        self.values().try_for_each(|(name, value)| write!(formatter, " {name}={value}"))?;
        if self.is_trained { write!(formatter, " {TRAINED}") } else { Ok(()) }
    }
}

impl From<String> for Label {
    fn from(text: String) -> Self {
        Self::stored(&text, &Values::new())
    }
}

impl From<Label> for String {
    fn from(label: Label) -> Self {
        label.to_string()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_keeps_its_spaces_and_any_text_is_written_as_it_was_read() {
        let label = Label::from("My  PMA grow=3 block=8 trained".to_owned());
        assert_eq!((&*label.algorithm, label.setting("block"), label.is_trained), ("My  PMA", Some("8"), true));
        for text in ["", " ", "trained", "k=2", "a b=1 c", "z block=3 a=2", "a = b", "a  b=1"] {
            assert_eq!(Label::from(text.to_owned()).to_string(), text);
        }
    }

    #[test]
    fn a_parameter_that_is_called_as_a_setting_is_none() {
        let params = Values::from([("block".to_owned(), 4.0)]);
        assert_eq!(Label::stored("mine block=4", &params).setting("block"), None);
        assert_eq!(Label::stored("mine block=4 block=8", &params).setting("block"), Some("8"));
    }
}
