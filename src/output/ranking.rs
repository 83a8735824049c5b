//! Algorithms on one input, from the fewest writes to the most.

use indicatif::HumanCount;

use super::table::{self, Grid};
use crate::{
    Summary,
    output::{
        group::distinct,
        stats::{self, Estimate},
    },
};

/// One algorithm's runs on one input, a seed each.
#[derive(Clone)]
pub(crate) struct Standing<'a> {
    pub label: String,
    pub runs: Vec<&'a Summary>,
    /// As its descriptor has it, if that is known.
    pub label_space: Option<&'a str>,
}

impl Standing<'_> {
    pub(crate) fn sample(&self) -> Vec<f64> {
        self.runs.iter().map(|run| run.writes_per_update).collect()
    }

    pub(crate) fn cost(&self) -> Estimate {
        Estimate::mean_of(&self.sample())
    }

    pub(crate) fn mean_of(&self, measure: impl Fn(&Summary) -> f64) -> f64 {
        stats::mean(&self.runs.iter().map(|run| measure(run)).collect::<Vec<_>>())
    }

    pub(crate) fn worst(&self) -> u64 {
        self.runs.iter().map(|run| run.max_writes).max().unwrap_or(0)
    }

    /// Whether it has labels of its own, or more than any ε gives slots, and so cannot be ranked.
    pub(crate) fn is_apart(&self) -> bool {
        self.label_space.is_some() || self.runs.iter().any(|run| run.slots > run.n.saturating_mul(2))
    }

    /// The mean writes per update of each cause that has any, the dearest first.
    fn causes(&self) -> Vec<(&str, f64)> {
        let causes = distinct(self.runs.iter().flat_map(|run| run.writes_by_cause.keys()), |&cause| cause);
        let part = |cause: &String| {
            self.mean_of(|run| {
                run.writes_by_cause.get(cause).map_or(0.0, |&writes| writes as f64) / run.updates.max(1) as f64
            })
        };
        let mut parts: Vec<_> =
            causes.into_iter().map(|cause| (cause.as_str(), part(cause))).filter(|(_, part)| *part > 0.0).collect();
        parts.sort_by(|a, b| b.1.total_cmp(&a.1));
        parts
    }
}

/// A standing with its place. Equal costs share one.
pub(crate) struct Ranked<'a> {
    pub standing: Standing<'a>,
    pub place: Option<usize>,
    /// Its cost over the best.
    ratio: Option<f64>,
}

/// What a reader must know of rows that have no places.
pub(crate) const DIFFERENT_UPDATES: &str = "This workload reads the layout, so the rows met different updates, and there is no winner. \
    For the same updates, aim it at one algorithm with --aimed-at. The randomized bounds do not cover it.";

/// Standings that met different updates are put in order, but get no places.
pub(crate) fn rank(mut standings: Vec<Standing>, met_same_updates: bool) -> Vec<Ranked> {
    standings.sort_by(|a, b| a.is_apart().cmp(&b.is_apart()).then(a.cost().value.total_cmp(&b.cost().value)));
    let costs: Vec<f64> =
        standings.iter().filter(|standing| !standing.is_apart()).map(|standing| standing.cost().value).collect();
    let placed = standings.into_iter().map(|standing| {
        let cost = (met_same_updates && !standing.is_apart()).then(|| standing.cost().value);
        let place = cost.map(|cost| 1 + costs.partition_point(|&other| other < cost));
        Ranked { standing, place, ratio: cost.filter(|_| costs[0] > 0.0).map(|cost| cost / costs[0]) }
    });
    placed.collect()
}

pub(crate) fn grid(ranking: &[Ranked]) -> Grid {
    // A column of dashes is left out.
    let blank = if ranking.iter().any(|ranked| ranked.place.is_some()) { "" } else { "-" };
    let rows = ranking.iter().map(|Ranked { standing, place, ratio }| {
        let cost = standing.cost();
        vec![
            place.map_or(blank.to_owned(), |place| place.to_string()),
            if standing.is_apart() { format!("{} (not ranked)", standing.label) } else { standing.label.clone() },
            format!("{:.2}", cost.value),
            cost.interval_text(),
            HumanCount(standing.mean_of(|run| run.p99_writes as f64).round() as u64).to_string(),
            HumanCount(standing.worst()).to_string(),
            ratio.map_or(blank.to_owned(), |ratio| format!("{ratio:.2}")),
            format!("{:.2}", standing.mean_of(|run| run.seconds)),
        ]
    });
    Grid::new(&["rank", "algorithm", "writes/update", "95% interval", "p99", "worst", "× best", "seconds"], rows)
        .without_blanks()
}

pub(crate) fn causes_grid(ranking: &[Ranked]) -> Grid {
    let rows = ranking.iter().map(|Ranked { standing, .. }| {
        let share = |(cause, part): (&str, f64)| format!("{cause} {:.1}%", 100.0 * part / standing.cost().value);
        vec![standing.label.clone(), standing.causes().into_iter().map(share).collect::<Vec<_>>().join(", ")]
    });
    Grid::new(&["algorithm", "writes by cause"], rows)
}

/// A number for a CSV, to at most nine decimals, or an empty cell.
pub(crate) fn cell(number: impl Into<Option<f64>>) -> String {
    number.into().map_or(String::new(), |number| ((number * 1e9).round() / 1e9).to_string())
}

/// With causes, a last column has their writes per update.
pub(crate) fn csv(ranking: &[Ranked], with_causes: bool) -> Vec<u8> {
    let header = [
        "rank",
        "algorithm",
        "label",
        "workload",
        "n",
        "epsilon",
        "seeds",
        "writes_per_update",
        "ci_low",
        "ci_high",
        "p99_writes",
        "max_writes",
        "ratio_to_best",
        "seconds",
        "predictions",
        "writes_by_cause",
    ];
    let width = header.len() - usize::from(!with_causes);
    let rows = ranking.iter().map(|Ranked { standing, place, ratio }| {
        let first = standing.runs[0];
        let cost = standing.cost();
        [
            cell(place.map(|place| place as f64)),
            table::guard(&first.algorithm).into_owned(),
            table::guard(&standing.label).into_owned(),
            table::guard(&first.workload).into_owned(),
            first.n.to_string(),
            first.epsilon.to_string(),
            standing.runs.len().to_string(),
            cost.value.to_string(),
            cell(cost.interval.map(|interval| interval.0)),
            cell(cost.interval.map(|interval| interval.1)),
            cell(standing.mean_of(|run| run.p99_writes as f64)),
            standing.worst().to_string(),
            cell(*ratio),
            cell(standing.mean_of(|run| run.seconds)),
            table::guard(first.predictions.as_deref().unwrap_or_default()).into_owned(),
            serde_json::Value::from_iter(standing.causes()).to_string(),
        ]
        .into_iter()
        .take(width)
    });
    table::csv(&header[..width], rows)
}

/// What a reader of a ranking must know to read it fairly.
pub(crate) fn caveats<'a>(standings: impl Iterator<Item = &'a Standing<'a>> + Clone) -> Vec<String> {
    let mut runs = standings.clone().flat_map(|standing| standing.runs.iter().copied());
    let apart = standings.filter(|standing| standing.is_apart()).map(|standing| {
        format!("`{}` has {} labels", standing.runs[0].algorithm, standing.label_space.unwrap_or("more"))
    });
    let apart = distinct(apart, String::clone).join(" and ");
    let spaces =
        format!("{apart}, where the others have N + ⌈εN⌉ slots. That is an easier problem, so it is not ranked.");
    let is_skip_list = |run: &Summary| run.min_slack.is_some();
    let has_rival = runs.clone().any(|run| !is_skip_list(run));
    let has_predictions = runs.clone().any(|run| run.predictions.is_some());
    let starts_short = runs.any(|run| is_skip_list(run) && run.prefill < run.n);
    let density = "While the list is short, the skip lists keep to (1 + ε)(1 + ε/4)·n slots, as the paper has it; the others use all m from the start.";
    let foresight = "An algorithm marked `trained` or `prediction_error` was given predictions of the final ranks. The others see nothing of the future.";
    [(!apart.is_empty(), spaces.as_str()), (has_rival && starts_short, density), (has_predictions, foresight)]
        .into_iter()
        .filter(|(holds, _)| *holds)
        .map(|(_, note)| note.to_owned())
        .collect()
}
