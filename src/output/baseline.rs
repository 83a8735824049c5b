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
    /// The label that was typed, or else the only one that has all that was typed. If several have, and differ only
    /// in their growth, each row gets the one that grows as it does.
    pub(crate) fn find<'a>(typed: &Variant, labels: impl Iterator<Item = &'a Label> + Clone) -> Result<Self> {
        let asked = Label::asked(typed);
        let counting = Setting::in_labels().filter(|setting| setting.counting.is_some()).map(|setting| setting.name);
        let counting: Vec<&str> = counting.collect();
        let shortened =
            |followed: &[&str]| distinct(labels.clone().map(|label| label.without_settings(followed)), Label::clone);
        let following = |followed: Vec<&'static str>| {
            let wanted = asked.without_settings(&counting);
            let mut fitting = shortened(&followed);
            fitting.retain(|label| label.answers_to(&wanted));
            let exact = fitting.iter().position(|label| label.is_just(&wanted));
            let index = exact.or((fitting.len() == 1).then_some(0))?;
            Some(Self { label: fitting.swap_remove(index), followed })
        };
        let found = following(counting.clone()).or_else(|| following([&counting[..], &["growth"]].concat()));
        found.ok_or_else(|| {
            let known: Vec<String> = shortened(&counting).iter().map(Label::to_string).collect();
            names::unknown("baseline", &typed.to_string(), known.iter().map(String::as_str))
        })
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
        let alike = if self.followed.contains(&"growth") { " at the same growth" } else { "" };
        write!(formatter, "{}{alike}", self.label)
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
