//! The algorithm that the others' figures are divided by.

use std::{collections::BTreeMap, fmt};

use super::{group::distinct, stats::Estimate};
use crate::{
    Result,
    config::Variant,
    message::names,
    run::{Label, Setting},
};

pub(crate) struct Baseline {
    /// Without the settings in which it follows each row.
    label: Label,
    followed: Vec<&'static str>,
}

/// Why a row has no ratio.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum NoRatio {
    Zero,
    Missing,
}

impl Baseline {
    /// The label that was typed, or else the only one that has all that was typed.
    pub(crate) fn find<'a>(typed: &Variant, labels: impl Iterator<Item = &'a Label>) -> Result<Self> {
        let followed: Vec<&str> =
            Setting::in_labels().filter(|setting| setting.counting.is_some()).map(|setting| setting.name).collect();
        let labels = distinct(labels.map(|label| label.without_settings(&followed)), Label::clone);
        let wanted = Label::asked(typed).without_settings(&followed);
        let fitting: Vec<&Label> = labels.iter().filter(|label| label.answers_to(&wanted)).collect();
        match (fitting.iter().find(|label| label.is_just(&wanted)), &fitting[..]) {
            (Some(&label), _) | (None, &[label]) => Ok(Self { label: label.clone(), followed }),
            _ => {
                let known: Vec<String> = labels.iter().map(Label::to_string).collect();
                Err(names::unknown("baseline", &typed.to_string(), known.iter().map(String::as_str)))
            }
        }
    }

    /// Whether a row is the baseline of some others.
    pub(crate) fn is(&self, label: &Label) -> bool {
        label.without_settings(&self.followed) == self.label
    }

    /// Of the rows that [are](Self::is) the baseline in one ranking: that with the settings of `own`, or the only one.
    pub(crate) fn choose<'a, T>(&self, own: &Label, rows: &[&'a T], label: fn(&T) -> &Label) -> Option<&'a T> {
        let is_alike = |row: &&T| self.followed.iter().all(|name| label(row).setting(name) == own.setting(name));
        rows.iter().copied().find(is_alike).or(if let &[only] = rows { Some(only) } else { None })
    }
}

impl fmt::Display for Baseline {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.label.fmt(formatter)
    }
}

/// The ratio of the means, over the seeds that both have.
pub(crate) fn ratio(own: &BTreeMap<u64, f64>, baseline: &BTreeMap<u64, f64>) -> Result<Estimate, NoRatio> {
    let pairs: Vec<(f64, f64)> = own.iter().filter_map(|(seed, &own)| Some((own, *baseline.get(seed)?))).collect();
    if pairs.is_empty() { Err(NoRatio::Missing) } else { Estimate::ratio_of(&pairs).ok_or(NoRatio::Zero) }
}

impl NoRatio {
    /// `place` is the workload and its settings.
    pub(crate) fn sentence(self, place: &str, baseline: &str, measure: &str) -> String {
        match self {
            Self::Zero => {
                format!("On {place} there are no ratios, since the baseline `{baseline}` has zero {measure}.")
            }
            Self::Missing => {
                format!(
                    "On {place} some rows have no ratio, since the baseline `{baseline}` has no figure for their seeds and settings."
                )
            }
        }
    }
}
