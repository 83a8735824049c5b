//! The flags that say what is compared, and what the rows or series are called.

use super::{
    baseline::{Baseline, NoRatio},
    latex,
    measure::Measure,
};
use crate::{Result, config::Variant, message::bad_input, run::Label, system::notes};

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
    /// Give each figure as a ratio to that of this algorithm: the ratio of their means
    #[arg(long, value_name = "ALGORITHM")]
    pub baseline: Option<Variant>,
    /// Rename a row or a series, as in 'mine=Our PMA'; repeatable
    #[arg(long, value_name = "OLD=NEW")]
    pub label: Vec<Renaming>,
    /// In a LaTeX table, rename a row or a workload to LaTeX of your own, as in 'pma=PMA~\cite{itai}'; repeatable
    #[arg(long, value_name = "OLD=LATEX")]
    pub latex_label: Vec<Renaming>,
}

impl Presentation {
    pub(crate) fn measure(&self) -> Measure {
        self.measure.unwrap_or_else(Measure::writes)
    }

    /// What `--label` makes of a name. Renaming an algorithm keeps the parameters after it.
    pub(crate) fn name(&self, name: impl ToString) -> String {
        let name = name.to_string();
        closest(&self.label, &name).map_or(name.clone(), |(new, rest)| format!("{new}{rest}"))
    }

    /// The same as LaTeX. Only what `--latex-label` gives is not escaped.
    pub(crate) fn latex_name(&self, name: &str) -> String {
        match closest(&self.latex_label, name) {
            Some((own, rest)) => format!("{own}{}", latex::text(rest)),
            None => latex::text(&self.name(name)),
        }
    }

    /// Warns of each renaming that fits none of these names.
    pub(crate) fn warn_of_idle(&self, names: impl Iterator<Item = String>) {
        let names: Vec<String> = names.collect();
        for (flag, labels) in [("label", &self.label), ("latex-label", &self.latex_label)] {
            for label in labels.iter().filter(|label| names.iter().all(|name| label.applied_to(name).is_none())) {
                notes::warn(format_args!("--{flag} {} has no effect, since nothing has that name", label.text));
            }
        }
    }

    /// For a command that writes no LaTeX.
    pub(crate) fn warn_of_latex(&self) {
        if !self.latex_label.is_empty() {
            notes::warn("--latex-label has no effect except on a LaTeX table");
        }
    }

    /// Finds the baseline among the labels of all rows.
    pub(crate) fn among<'a>(&self, labels: impl Iterator<Item = &'a Label> + Clone) -> Result<Basis<'_>> {
        let has_batches = labels.clone().any(Label::is_batched);
        let baseline = self.baseline.as_ref().map(|typed| Baseline::find(typed, labels)).transpose()?;
        Ok(Basis { presentation: self, measure: self.measure(), baseline, has_batches })
    }
}

/// Of the renamings that fit a name, the last of those that cover most of it.
fn closest<'a>(renamings: &'a [Renaming], name: &'a str) -> Option<(&'a str, &'a str)> {
    renamings.iter().rev().filter_map(|renaming| renaming.applied_to(name)).min_by_key(|(_, rest)| rest.len())
}

/// What some rows are compared by.
pub(crate) struct Basis<'a> {
    pub presentation: &'a Presentation,
    pub measure: Measure,
    pub baseline: Option<Baseline>,
    pub has_batches: bool,
}

impl Basis<'_> {
    pub(crate) fn name(&self, name: impl ToString) -> String {
        self.presentation.name(name)
    }

    pub(crate) fn baseline_name(&self) -> Option<String> {
        self.baseline.as_ref().map(|baseline| self.name(baseline))
    }

    pub(crate) fn measured(&self) -> &'static str {
        self.measure.wording(self.has_batches).0
    }

    /// As in `blocks per update, over those of pma`.
    pub(crate) fn words(&self) -> String {
        let words = self.measured();
        self.baseline_name().map_or(words.to_owned(), |baseline| format!("{words}, over those of {baseline}"))
    }

    pub(crate) fn why_no_ratio(&self, cause: NoRatio, place: &str) -> String {
        cause.sentence(place, &self.baseline_name().unwrap_or_default(), self.measure.words())
    }
}
