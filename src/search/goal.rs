//! What a search makes as large as it can.

use std::sync::LazyLock;

use clap::builder::PossibleValue;

use crate::{Summary, output::measure::Measure};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Measure(Measure),
    Ratio,
    Loss,
}

/// A time is not counted, and a search for it would find the machine's noise.
static ALL: LazyLock<Vec<Goal>> = LazyLock::new(|| {
    let counted = Measure::all().filter(|&measure| measure != Measure::seconds());
    counted.map(Goal::Measure).chain([Goal::Ratio, Goal::Loss]).collect()
});

impl Goal {
    /// As `--maximize` takes it.
    pub(crate) fn flag(self) -> &'static str {
        match self {
            Self::Measure(measure) => measure.flag(),
            Self::Ratio => "ratio",
            Self::Loss => "loss",
        }
    }

    pub(super) fn words(self, is_batched: bool) -> &'static str {
        match self {
            Self::Measure(measure) => measure.wording(is_batched).0,
            Self::Ratio => Measure::writes().words(),
            Self::Loss => "percent of slack lost per level",
        }
    }

    /// A run that lacks the figure scores nothing.
    pub(super) fn of(self, run: &Summary) -> f64 {
        let figure = match self {
            Self::Measure(measure) => measure.of(run),
            Self::Ratio => Measure::writes().of(run),
            Self::Loss => run.level_loss(),
        };
        figure.unwrap_or(0.0).max(0.0)
    }
}

impl clap::ValueEnum for Goal {
    fn value_variants<'a>() -> &'a [Self] {
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let help = match self {
            Self::Measure(measure) => return measure.to_possible_value(),
            Self::Ratio => "The writes per update, over those of --against",
            Self::Loss => "The percent of its relative slack that a skip list loses per level",
        };
        Some(PossibleValue::new(self.flag()).help(help))
    }
}
