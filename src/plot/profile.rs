//! How the writes of runs are spread over their updates, causes and levels.

use std::collections::BTreeMap;

use super::{Cell, Setting, Timeline, figure, style::Style};
use crate::{
    Result,
    message::bad_input,
    output::{
        group::in_order,
        stats::{self, Estimate},
    },
};

/// Whatever is not known is empty.
#[derive(Clone, Default)]
pub(crate) struct Spread {
    /// Write counts, each with the share of the updates that wrote at least as much.
    pub tail: Vec<(f64, f64)>,
    pub worst: Option<f64>,
    /// Whether those two count batches as updates.
    pub is_of_batches: bool,
    /// In writes per update.
    pub by_cause: BTreeMap<String, f64>,
    pub by_level: ByLevel,
    pub slack_by_level: ByLevel,
}

pub(super) type ByLevel = BTreeMap<u8, Estimate>;

/// For one run.
pub(super) fn exactly(figures: impl IntoIterator<Item = (u8, f64)>) -> ByLevel {
    figures.into_iter().map(|(level, value)| (level, Estimate { value, interval: None })).collect()
}

/// `absent` is the figure of a run that lacks a level, if that counts.
fn pooled_levels(runs: Vec<&ByLevel>, absent: Option<f64>) -> ByLevel {
    let pooled = |level: &u8| {
        let sample: Vec<f64> =
            runs.iter().filter_map(|run| run.get(level).map(|figure| figure.value).or(absent)).collect();
        (*level, Estimate::mean_of(&sample))
    };
    runs.iter().flat_map(|run| run.keys()).collect::<std::collections::BTreeSet<_>>().into_iter().map(pooled).collect()
}

fn mean_parts<'a, K: Ord + Clone + 'a>(runs: impl ExactSizeIterator<Item = &'a BTreeMap<K, f64>>) -> BTreeMap<K, f64> {
    let count = runs.len() as f64;
    let mut means = BTreeMap::new();
    for (key, part) in runs.flatten() {
        *means.entry(key.clone()).or_default() += part / count;
    }
    means
}

impl Spread {
    /// The mean of runs that have their tails at the same shares, and the worst update of any.
    pub(super) fn pooled(runs: &[&Self]) -> Self {
        let points = in_order(runs.iter().flat_map(|run| &run.tail), |(_, share)| share.to_bits());
        let mean = |points: &[&(f64, f64)]| stats::mean(&points.iter().map(|point| point.0).collect::<Vec<_>>());
        Self {
            tail: points.iter().map(|points| (mean(points), points[0].1)).collect(),
            worst: runs.iter().filter_map(|run| run.worst).reduce(f64::max),
            is_of_batches: runs[0].is_of_batches,
            by_cause: mean_parts(runs.iter().map(|run| &run.by_cause)),
            by_level: pooled_levels(runs.iter().map(|run| &run.by_level).collect(), Some(0.0)),
            slack_by_level: pooled_levels(runs.iter().map(|run| &run.slack_by_level).collect(), None),
        }
    }
}

pub(super) struct Profile {
    pub name: String,
    pub style: Style,
    pub mean: f64,
    pub spread: Spread,
}

/// Runs that are compared with each other.
pub(crate) struct Group {
    pub(super) title: String,
    pub(super) profiles: Vec<Profile>,
}

impl Group {
    /// One for each workload and ε, at its largest N.
    pub(crate) fn of_cells(cells: &[Cell]) -> Result<Vec<Self>> {
        let by = Setting::Algorithm;
        let panels = by.panels(cells);
        let styles = BTreeMap::from_iter(by.styled_series(cells));
        figure::admit(panels.len(), styles.len())?;
        let profile = |cell: &Cell| Profile {
            name: by.series(cell),
            style: styles[&by.series(cell)],
            mean: cell.cost.value,
            spread: cell.spread.clone(),
        };
        Ok(panels
            .into_iter()
            .map(|(title, cells)| Self { title, profiles: cells.into_iter().map(profile).collect() })
            .collect())
    }

    pub(crate) fn of_timelines(title: &str, timelines: &[Timeline]) -> Result<Vec<Self>> {
        figure::admit(1, timelines.len())?;
        let profile = |(timeline, style): (&Timeline, Style)| {
            if timeline.is_empty() {
                return Err(bad_input!("{}: the run has no update, so there is nothing to draw", timeline.source));
            }
            let (mean, spread) = timeline.spread().ok_or_else(|| {
                bad_input!(
                    "{}: it has a row for several updates; this plot needs a run without --every and --batch",
                    timeline.source
                )
            })?;
            Ok(Profile { name: timeline.name.clone(), style, mean, spread })
        };
        let profiles = timelines.iter().zip(Timeline::styles(timelines)).map(profile).collect::<Result<_>>()?;
        Ok(vec![Self { title: title.to_owned(), profiles }])
    }
}
