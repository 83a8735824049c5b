//! Algorithms on one input, from the best to the worst.

use super::{
    baseline::{self, NoRatio},
    counting::Counting,
    group::distinct,
    measure::Measure,
    presentation::Basis,
    standing::Standing,
    stats::{Estimate, decimals},
};

/// What the rows of a ranking share.
#[derive(Clone)]
pub(crate) struct Venue {
    pub workload: String,
    pub n: u64,
    pub epsilon: f64,
    pub counting: Counting,
    /// If not, the rows are put in order, but get no places.
    pub has_same_updates: bool,
}

pub(crate) struct Ranking<'a> {
    pub venue: Venue,
    /// Those with places come first.
    pub rows: Vec<Ranked<'a>>,
}

/// A standing with its place. Equal figures share one.
pub(crate) struct Ranked<'a> {
    pub standing: Standing<'a>,
    pub place: Option<usize>,
    /// What it is ranked by, if its runs have that.
    pub figure: Option<Estimate>,
    pub over_best: Option<f64>,
    /// `None` if there is no baseline, or no figure.
    pub over_baseline: Option<Result<Estimate, NoRatio>>,
}

/// How sure it is that the first rows are ahead of the next.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lead {
    /// No row is behind them.
    Unopposed,
    Clear,
    NotClear,
    OneSeed,
}

impl Ranked<'_> {
    /// Its figure, or its ratio if there is a baseline.
    pub(crate) fn shown(&self) -> Option<Estimate> {
        self.over_baseline.map_or(self.figure, Result::ok)
    }

    /// The seeds on which an algorithm failed may be its dearest, so the rest earn it no place.
    fn competes(&self) -> bool {
        self.figure.is_some() && self.standing.failures.is_empty() && !self.standing.is_apart()
    }

    fn value(&self) -> f64 {
        self.figure.map_or(f64::INFINITY, |figure| figure.value)
    }

    /// As a table for a paper has it.
    fn printed(&self) -> String {
        let value = self.shown().map_or(self.value(), |shown| shown.value);
        decimals(value, places(value))
    }
}

/// Two, or as many as show two digits of a short time.
pub(super) fn places(value: f64) -> usize {
    (2..6).find(|&places| value == 0.0 || value * 10f64.powi(places) >= 10.0).unwrap_or(6) as usize
}

/// An adversary that is aimed at an array meets each row with one that grows as the row does.
pub(crate) fn share_their_target(standings: &[Standing]) -> bool {
    let rivals = standings.iter().filter(|standing| !standing.is_apart());
    distinct(rivals, |standing| standing.label.setting("growth")).len() <= 1
}

impl<'a> Ranking<'a> {
    /// The baseline may be among the standings that are not shown.
    pub(crate) fn new(
        venue: Venue,
        standings: &[Standing<'a>],
        basis: &Basis,
        is_shown: impl Fn(&Standing) -> bool,
    ) -> Self {
        let measure = basis.measure;
        let is_baseline = |other: &&Standing| basis.baseline.as_ref().is_some_and(|baseline| baseline.is(&other.label));
        let baselines: Vec<&Standing> = standings.iter().filter(is_baseline).collect();
        let unplaced = |standing: &Standing<'a>| {
            let figure = standing.figure(measure);
            let over_baseline = basis.baseline.as_ref().filter(|_| figure.is_some()).map(|baseline| {
                let other =
                    baseline.choose(&standing.label, &baselines, |other| &other.label).ok_or(NoRatio::Missing)?;
                baseline::ratio(&measure.sample(&standing.runs), &measure.sample(&other.runs))
            });
            Ranked { standing: standing.clone(), place: None, figure, over_best: None, over_baseline }
        };
        let mut rows: Vec<Ranked> = standings.iter().filter(|standing| is_shown(standing)).map(unplaced).collect();
        rows.sort_by(|a, b| b.competes().cmp(&a.competes()).then(a.value().total_cmp(&b.value())));

        let rivals = rows.partition_point(|row| venue.has_same_updates && row.competes());
        let figures: Vec<f64> = rows[..rivals].iter().map(Ranked::value).collect();
        for row in &mut rows[..rivals] {
            row.place = Some(1 + figures.partition_point(|&other| other < row.value()));
            row.over_best = (figures[0] > 0.0).then(|| row.value() / figures[0]);
        }
        Self { venue, rows }
    }

    /// The measures to show beside the one that it is ranked by.
    pub(crate) fn besides(&self, measure: Measure) -> Vec<Measure> {
        let differs = |other: Measure| {
            let texts = self.rows.iter().filter_map(|row| other.text_beside(&row.standing.runs));
            distinct(texts, String::clone).len() > 1 || self.rows.iter().any(|row| row.standing.sizes_itself())
        };
        measure.besides().into_iter().filter(|&other| !other.is_context() || differs(other)).collect()
    }

    /// As in `ε = 1`, for the rows that have one.
    pub(crate) fn epsilon_text(&self, epsilon: impl std::fmt::Display) -> Option<String> {
        let own_size = self.rows.iter().filter(|row| row.standing.sizes_itself()).count();
        let scope = if own_size > 0 { " where the size is given" } else { "" };
        (own_size == 0 || own_size < self.rows.len()).then(|| format!("ε = {epsilon}{scope}"))
    }

    pub(crate) fn is_batched(&self) -> bool {
        self.rows.iter().any(|row| row.standing.label.is_batched())
    }

    /// Whether some rows grew, so that it must be said of the others that they knew N.
    pub(crate) fn has_growth(&self) -> bool {
        self.rows.iter().any(|row| row.standing.label.grows())
    }

    pub(crate) fn placed(&self) -> &[Ranked<'a>] {
        &self.rows[..self.rows.partition_point(|row| row.place.is_some())]
    }

    /// The best row, and all that a reader could not tell from it by their printed figures.
    pub(crate) fn leaders(&self) -> &[Ranked<'a>] {
        let placed = self.placed();
        let last = placed.iter().rposition(|row| row.printed() == placed[0].printed());
        &placed[..last.map_or(0, |last| last + 1)]
    }

    pub(crate) fn runner_up(&self) -> Option<&Ranked<'a>> {
        self.placed().get(self.leaders().len())
    }

    /// A lead is clear if the intervals are apart.
    pub(crate) fn lead(&self) -> Lead {
        let Some(next) = self.runner_up() else { return Lead::Unopposed };
        let interval = |row: &Ranked| row.figure?.interval;
        let highs: Option<Vec<f64>> = self.leaders().iter().map(|row| Some(interval(row)?.1)).collect();
        match highs.zip(interval(next)) {
            Some((highs, (low, _))) if highs.iter().all(|&high| high < low) => Lead::Clear,
            Some(_) => Lead::NotClear,
            None => Lead::OneSeed,
        }
    }

    pub(crate) fn winners(&self) -> &[Ranked<'a>] {
        if self.lead() == Lead::NotClear { &[] } else { self.leaders() }
    }
}
