//! The results by which algorithms can be ranked.

use std::{collections::BTreeMap, sync::LazyLock};

use clap::builder::PossibleValue;

use super::stats;
use crate::{
    Summary,
    run::{Combine, Digits, Field, RESULTS, Ranking},
};

/// A result that is declared with a ranking.
#[derive(Clone, Copy)]
pub(crate) struct Measure {
    field: &'static Field<Summary>,
    ranking: &'static Ranking<Summary>,
}

static ALL: LazyLock<Vec<Measure>> = LazyLock::new(|| {
    RESULTS.iter().filter_map(|field| Some(Measure { field, ranking: field.ranking.as_ref()? })).collect()
});

impl Measure {
    /// In the order of a summary's fields.
    pub(crate) fn all() -> impl Iterator<Item = Self> + Clone {
        ALL.iter().copied()
    }

    /// By a value of `--measure` that the code itself has.
    pub(crate) fn named(flag: &str) -> Self {
        Self::all().find(|measure| measure.flag() == flag).expect("the measure is declared")
    }

    pub(crate) fn writes() -> Self {
        Self::named("mean")
    }

    pub(crate) fn space() -> Self {
        Self::named("space")
    }

    pub(crate) fn seconds() -> Self {
        Self::named("seconds")
    }

    /// Those that a ranking shows beside this one, in the order of their columns.
    pub(crate) fn besides(self) -> Vec<Self> {
        let mut others: Vec<Self> =
            Self::all().filter(|&other| other != self && other.ranking.beside.is_some()).collect();
        others.sort_by_key(|other| other.ranking.beside.map(|(place, _)| place));
        others
    }

    pub(crate) fn of(self, run: &Summary) -> Option<f64> {
        self.field.of(run).as_f64()
    }

    /// Whether a run would have it, had it not been stored before this was measured.
    pub(crate) fn is_newer_than(self, run: &Summary) -> bool {
        self.of(run).is_none() && (self.ranking.applies_to)(run)
    }

    /// Why a run of today may lack it.
    pub(crate) fn scope(self) -> &'static str {
        self.ranking.scope
    }

    /// By seed. It is empty if any run is too old, since the others' mean would pass for that of all.
    pub(crate) fn sample(self, runs: &[&Summary]) -> BTreeMap<u64, f64> {
        let is_whole = !runs.iter().any(|run| self.is_newer_than(run));
        runs.iter().filter(|_| is_whole).filter_map(|run| Some((run.seed, self.of(run)?))).collect()
    }

    /// Over some seeds, as `summary.csv` has it. `None` if no run has it.
    pub(crate) fn combined(self, runs: &[&Summary]) -> Option<f64> {
        let sample: Vec<f64> = self.sample(runs).into_values().collect();
        combine(self.field.over_seeds.map_or(Combine::Mean, |(_, how)| how), &sample)
    }

    /// The same for a cell beside another measure's.
    pub(crate) fn text_beside(self, runs: &[&Summary]) -> Option<String> {
        let figure = self.combined(runs)?;
        Some(match self.ranking.beside {
            Some((_, Digits::Whole)) => indicatif::HumanCount(figure.round() as u64).to_string(),
            _ => format!("{figure:.2}"),
        })
    }

    /// Its line in the table of one run, if it has one.
    pub(crate) fn line(self, run: &Summary) -> Option<String> {
        self.ranking.line?(run)
    }

    /// The setting without which no run has it.
    pub(crate) fn needs(self) -> Option<&'static str> {
        self.ranking.needs
    }

    pub(crate) fn flag(self) -> &'static str {
        self.ranking.flags[0]
    }

    /// Its field in a summary.
    pub(crate) fn field(self) -> &'static str {
        self.field.name
    }

    pub(crate) fn words(self) -> &'static str {
        self.ranking.words
    }

    /// Its words and its heading, where some rows may be counted in batches.
    pub(crate) fn wording(self, has_batches: bool) -> (&'static str, &'static str) {
        self.ranking.of_batches.filter(|_| has_batches).unwrap_or((self.words(), self.heading()))
    }

    pub(crate) fn is_context(self) -> bool {
        self.ranking.is_context
    }

    /// As the head of a column.
    pub(crate) fn heading(self) -> &'static str {
        self.ranking.heading
    }
}

/// `None` for an empty sample.
pub(crate) fn combine(how: Combine, sample: &[f64]) -> Option<f64> {
    let first = *sample.first()?;
    Some(match how {
        Combine::Shared => first,
        Combine::Mean => stats::mean(sample),
        Combine::Least => sample.iter().copied().fold(first, f64::min),
        Combine::Most => sample.iter().copied().fold(first, f64::max),
    })
}

impl PartialEq for Measure {
    fn eq(&self, other: &Self) -> bool {
        self.field.name == other.field.name
    }
}

impl clap::ValueEnum for Measure {
    fn value_variants<'a>() -> &'a [Self] {
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.flag()).aliases(self.ranking.flags[1..].iter().copied()).help(self.ranking.help))
    }
}
