//! The flags that say what is compared, and what the rows or series are called.

use super::measure::Measure;
use crate::{
    Result,
    config::Variant,
    message::{bad_input, names},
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

/// A label without its block size, and that size. Runs are compared only at one size.
pub(crate) fn split_block(label: &str) -> (String, Option<&str>) {
    let size = label.split(' ').find_map(|word| word.strip_prefix("block="));
    (label.split(' ').filter(|word| !word.starts_with("block=")).collect::<Vec<_>>().join(" "), size)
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
            .map_or(words.to_owned(), |baseline| format!("{words}, over those of {}", self.name(&baseline.to_string())))
    }

    /// What `--label` makes of a name. Renaming an algorithm keeps the parameters after it.
    pub(crate) fn name(&self, name: &str) -> String {
        let fitting = self.label.iter().rev().filter_map(|label| label.applied_to(name));
        fitting.min_by_key(|(_, rest)| rest.len()).map_or(name.to_owned(), |(new, rest)| format!("{new}{rest}"))
    }

    /// Warns of each `--label` that renames none of these.
    pub(crate) fn warn_of_idle<'a>(&self, names: impl Iterator<Item = &'a str> + Clone) {
        for label in &self.label {
            if names.clone().all(|name| label.applied_to(name).is_none()) {
                crate::system::notes::warn(format_args!(
                    "--label {} has no effect, since nothing has that name",
                    label.text
                ));
            }
        }
    }

    /// Which of these labels, without its block size, is the baseline: the one that was typed, or else the only one that starts so.
    pub(crate) fn find_baseline<'a>(&self, labels: impl Iterator<Item = &'a str>) -> Result<Option<String>> {
        let Some(typed) = &self.baseline else { return Ok(None) };
        let labels = super::group::distinct(labels.map(|label| split_block(label).0), String::clone);
        let words = |text: &str| text.split(' ').map(str::to_owned).collect::<std::collections::BTreeSet<_>>();
        let wanted = words(&split_block(&typed.to_string()).0);
        let fitting: Vec<&String> = labels.iter().filter(|label| words(label).is_superset(&wanted)).collect();
        match (fitting.iter().find(|label| words(label) == wanted), &fitting[..]) {
            (Some(&label), _) | (None, &[label]) => Ok(Some(label.clone())),
            _ => Err(names::unknown("baseline", &typed.to_string(), labels.iter().map(String::as_str))),
        }
    }
}
