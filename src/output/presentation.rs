//! The flags that say what is compared, and what the rows or series are called.

use super::measure::Measure;
use crate::{
    Result,
    config::Variant,
    message::{bad_input, names},
    run::Label,
    system::notes,
};

/// `OLD=NEW`, where OLD may have parameters, as in `pma grow=3=tuned`.
#[derive(Clone, Debug)]
pub(crate) struct Renaming {
    text: String,
}

impl std::str::FromStr for Renaming {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.contains('=') {
            Ok(Self { text: text.to_owned() })
        } else {
            Err(bad_input!("it is written NAME=VALUE"))
        }
    }
}

impl Renaming {
    /// If it is about this name, or about its first words: its value, and the words after those.
    pub(crate) fn applied_to<'a>(&self, name: &'a str) -> Option<(&str, &'a str)> {
        let mut ends = name.match_indices(' ').map(|(end, _)| end).chain([name.len()]).rev();
        ends.find_map(|end| {
            Some((self.text.strip_prefix(&name[..end])?.trim_start().strip_prefix('=')?.trim(), &name[end..]))
        })
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }
}

/// What is compared, and what the rows or series are called.
#[derive(Clone, Default, clap::Args)]
pub(crate) struct Presentation {
    /// What to compare [default: mean]
    #[arg(long, value_name = "WHAT")]
    pub measure: Option<Measure>,
    /// Give each figure as a ratio to that of this algorithm, seed by seed
    #[arg(long, value_name = "ALGORITHM")]
    pub baseline: Option<Variant>,
    /// Rename a row or a series, as in 'mine=Our PMA'; repeatable
    #[arg(long, value_name = "OLD=NEW")]
    pub label: Vec<Renaming>,
}

impl Presentation {
    pub(crate) fn measure(&self) -> Measure {
        self.measure.unwrap_or_else(Measure::writes)
    }

    /// As in `blocks per update, over those of pma`.
    pub(crate) fn words(&self) -> String {
        let words = self.measure().words();
        self.baseline
            .as_ref()
            .map_or(words.to_owned(), |baseline| format!("{words}, over those of {}", self.name(baseline)))
    }

    /// What `--label` makes of a name. Renaming an algorithm keeps the parameters after it.
    pub(crate) fn name(&self, name: impl ToString) -> String {
        let name = &name.to_string();
        let fitting = self.label.iter().rev().filter_map(|label| label.applied_to(name));
        fitting.min_by_key(|(_, rest)| rest.len()).map_or(name.to_owned(), |(new, rest)| format!("{new}{rest}"))
    }

    /// Warns of each `--label` that renames none of these.
    pub(crate) fn warn_of_idle(&self, names: impl Iterator<Item = String>) {
        let names: Vec<String> = names.collect();
        for label in self.label.iter().filter(|label| names.iter().all(|name| label.applied_to(name).is_none())) {
            notes::warn(format_args!("--label {} has no effect, since nothing has that name", label.text));
        }
    }

    /// Which of these labels, without its block size, is the baseline: the one that was typed, or else the only one that starts so.
    pub(crate) fn find_baseline<'a>(&self, labels: impl Iterator<Item = &'a Label>) -> Result<Option<Label>> {
        let Some(typed) = &self.baseline else { return Ok(None) };
        let labels = super::group::distinct(labels.map(|label| label.without_settings(&["block"])), Label::clone);
        let wanted = Label::asked(typed).without_settings(&["block"]);
        let fitting: Vec<&Label> = labels.iter().filter(|label| label.answers_to(&wanted)).collect();
        match (fitting.iter().find(|label| label.is_just(&wanted)), &fitting[..]) {
            (Some(&label), _) | (None, &[label]) => Ok(Some(label.clone())),
            _ => {
                let known: Vec<String> = labels.iter().map(Label::to_string).collect();
                Err(names::unknown("baseline", &typed.to_string(), known.iter().map(String::as_str)))
            }
        }
    }
}
