//! Algorithms on one input, from the best to the worst.

use std::collections::BTreeMap;

use super::{
    measure::Measure,
    presentation::Presentation,
    table::{self, Grid},
};
use crate::{
    Result, Summary,
    output::{
        group::distinct,
        stats::{self, Estimate},
    },
    run::Label,
};

/// One algorithm's runs on one input, a seed each.
#[derive(Clone)]
pub(crate) struct Standing<'a> {
    pub label: Label,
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

    /// The mean over its seeds.
    pub(crate) fn figure(&self, measure: Measure) -> Result<Estimate> {
        Ok(Estimate::mean_of(&self.runs.iter().map(|run| measure.needed_of(run)).collect::<Result<Vec<_>>>()?))
    }

    /// The mean of its ratios to another, on the seeds that both have. `None` if there is none, or the other has a 0.
    pub(crate) fn over(&self, baseline: &Self, measure: Measure) -> Option<Estimate> {
        let by_seed: BTreeMap<u64, &Summary> = baseline.runs.iter().map(|&run| (run.seed, run)).collect();
        let pairs = self.runs.iter().filter_map(|run| measure.of(run).zip(measure.of(by_seed.get(&run.seed)?)));
        let ratios: Vec<f64> = pairs.map(|(own, other)| (other > 0.0).then(|| own / other)).collect::<Option<_>>()?;
        (!ratios.is_empty()).then(|| Estimate::mean_of(&ratios))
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
    /// What it is ranked by.
    pub figure: Estimate,
    /// That over the best.
    ratio: Option<f64>,
    pub over_baseline: Option<Estimate>,
}

impl Ranked<'_> {
    /// Its figure, or its ratio if there is a baseline.
    pub(crate) fn shown(&self, presentation: &Presentation) -> Option<Estimate> {
        if presentation.baseline.is_some() { self.over_baseline } else { Some(self.figure) }
    }

    pub(crate) fn met_other_updates(&self) -> bool {
        self.place.is_none() && !self.standing.is_apart()
    }
}

/// What a reader must know of rows that have no places.
pub(crate) const DIFFERENT_UPDATES: &str = "This workload reads the layout, so the rows met different updates, and there is no winner. \
    For the same updates, aim it at one algorithm with --aimed-at. The randomized bounds do not cover it.";

/// Standings that met different updates are put in order, but get no places. `baseline` is a label.
pub(crate) fn rank<'a>(
    standings: Vec<Standing<'a>>,
    met_same_updates: bool,
    measure: Measure,
    baseline: Option<&Label>,
) -> Result<Vec<Ranked<'a>>> {
    let unplaced = |standing: &Standing<'a>| {
        let over_baseline =
            baseline_of(standing, &standings, baseline).and_then(|baseline| standing.over(baseline, measure));
        Ok(Ranked {
            figure: standing.figure(measure)?,
            standing: standing.clone(),
            place: None,
            ratio: None,
            over_baseline,
        })
    };
    let mut ranking = standings.iter().map(unplaced).collect::<Result<Vec<_>>>()?;
    ranking.sort_by(|a, b| {
        a.standing.is_apart().cmp(&b.standing.is_apart()).then(a.figure.value.total_cmp(&b.figure.value))
    });
    let rivals = ranking.partition_point(|ranked| met_same_updates && !ranked.standing.is_apart());
    let figures: Vec<f64> = ranking[..rivals].iter().map(|ranked| ranked.figure.value).collect();
    for ranked in &mut ranking[..rivals] {
        ranked.place = Some(1 + figures.partition_point(|&other| other < ranked.figure.value));
        ranked.ratio = (figures[0] > 0.0).then(|| ranked.figure.value / figures[0]);
    }
    Ok(ranking)
}

/// The one among `all` that has the baseline's label, and the block size of `own`.
fn baseline_of<'a, 'b>(own: &Standing, all: &'b [Standing<'a>], baseline: Option<&Label>) -> Option<&'b Standing<'a>> {
    let baseline = baseline?;
    let mut alike = all.iter().filter(|other| other.label.setting("block") == own.label.setting("block"));
    alike.find(|other| other.label.without_settings(&["block"]) == *baseline)
}

pub(crate) fn grid(ranking: &[Ranked], presentation: &Presentation) -> Grid {
    let measure = presentation.measure();
    // A column of dashes is left out.
    let blank = if ranking.iter().any(|ranked| ranked.place.is_some()) { "" } else { "-" };
    let besides = measure.besides();
    let rows = ranking.iter().map(|Ranked { standing, place, figure, ratio, over_baseline }| {
        let name = presentation.name(&standing.label);
        let beside = |other: Measure| other.text_beside(&standing.runs).unwrap_or("-".to_owned());
        let mut row = vec![
            place.map_or(blank.to_owned(), |place| place.to_string()),
            if standing.is_apart() { format!("{name} (not ranked)") } else { name },
            format!("{:.2}", figure.value),
            figure.interval_text(),
        ];
        row.extend(besides.iter().copied().map(beside));
        row.push(ratio.map_or(blank.to_owned(), |ratio| format!("{ratio:.2}")));
        row.push(over_baseline.map_or("-".to_owned(), |ratio| ratio.to_string()));
        row.push(if measure == Measure::seconds() { "-".to_owned() } else { beside(Measure::seconds()) });
        row
    });
    let over = presentation.baseline.as_ref().map(|baseline| format!("× {}", presentation.name(baseline)));
    let mut header = vec!["rank", "algorithm", measure.heading(), "95% interval"];
    for other in &besides {
        header.push(other.heading());
    }
    header.extend(["× best", over.as_deref().unwrap_or_default(), "seconds"]);
    Grid::new(&header, rows).without_blanks()
}

pub(crate) fn causes_grid(ranking: &[Ranked], presentation: &Presentation) -> Grid {
    let rows = ranking.iter().map(|Ranked { standing, .. }| {
        let share = |(cause, part): (&str, f64)| format!("{cause} {:.1}%", 100.0 * part / standing.cost().value);
        vec![
            presentation.name(&standing.label),
            standing.causes().into_iter().map(share).collect::<Vec<_>>().join(", "),
        ]
    });
    Grid::new(&["algorithm", "writes by cause"], rows)
}

/// A number for a CSV, to at most nine decimals, or an empty cell.
pub(crate) fn cell(number: impl Into<Option<f64>>) -> String {
    number.into().map_or(String::new(), |number| ((number * 1e9).round() / 1e9).to_string())
}

/// With causes, a column has their writes per update. A column that was not asked for is left out.
pub(crate) fn csv(ranking: &[Ranked], presentation: &Presentation, with_causes: bool) -> Vec<u8> {
    let is_counted = |measure: &Measure| ranking.iter().any(|ranked| measure.of(ranked.standing.runs[0]).is_some());
    let asked_for: Vec<Measure> =
        Measure::all().filter(|measure| measure.needs().is_some()).filter(is_counted).collect();
    let ends = |estimate: Option<Estimate>| {
        let (low, high) = estimate.and_then(|estimate| estimate.interval).unzip();
        [cell(low), cell(high)]
    };
    let row = |Ranked { standing, place, figure, ratio, over_baseline }: &Ranked| {
        let first = standing.runs[0];
        let cost = standing.cost();
        let [low, high] = ends(Some(cost));
        let mut row = vec![
            ("rank", cell(place.map(|place| place as f64))),
            ("algorithm", table::guard(&first.algorithm).into_owned()),
            ("label", table::guard(&presentation.name(&standing.label)).into_owned()),
            ("workload", table::guard(&first.workload).into_owned()),
            ("n", first.n.to_string()),
            ("epsilon", first.epsilon.to_string()),
            ("seeds", standing.runs.len().to_string()),
            ("writes_per_update", cost.value.to_string()),
            ("ci_low", low),
            ("ci_high", high),
            ("p99_writes", cell(standing.mean_of(|run| run.p99_writes as f64))),
            ("max_writes", standing.worst().to_string()),
            ("ratio_to_best", cell(*ratio)),
            ("seconds", cell(standing.mean_of(|run| run.seconds))),
            ("predictions", table::guard(first.predictions.as_deref().unwrap_or_default()).into_owned()),
        ];
        row.extend(
            with_causes.then(|| ("writes_by_cause", serde_json::Value::from_iter(standing.causes()).to_string())),
        );
        row.extend(asked_for.iter().map(|measure| (measure.field(), cell(measure.combined(&standing.runs)))));
        if let Some(measure) = presentation.measure {
            row.extend([("measure", measure.field().to_owned()), ("value", cell(figure.value))]);
            row.extend(["value_ci_low", "value_ci_high"].into_iter().zip(ends(Some(*figure))));
        }
        if presentation.baseline.is_some() {
            row.push(("ratio_to_baseline", cell(over_baseline.map(|ratio| ratio.value))));
            row.extend(["ratio_ci_low", "ratio_ci_high"].into_iter().zip(ends(*over_baseline)));
        }
        row
    };
    let header: Vec<&str> = ranking.iter().take(1).flat_map(row).map(|(name, _)| name).collect();
    table::csv(&header, ranking.iter().map(|ranked| row(ranked).into_iter().map(|(_, cell)| cell)))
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
    let has_values = runs.clone().any(|run| run.program_values.is_some());
    let values = "The programs were told how all keys sort, which reveals the future. The others see nothing of it.";
    let starts_short = runs.any(|run| is_skip_list(run) && run.prefill < run.n);
    let density = "While the list is short, the skip lists keep to (1 + ε)(1 + ε/4)·n slots, as the paper has it; the others use all m from the start.";
    let foresight = "An algorithm marked `trained` or `prediction_error` was given predictions of the final ranks. The others see nothing of the future.";
    [
        (!apart.is_empty(), spaces.as_str()),
        (has_rival && starts_short, density),
        (has_predictions, foresight),
        (has_values, values),
    ]
    .into_iter()
    .filter(|(holds, _)| *holds)
    .map(|(_, note)| note.to_owned())
    .collect()
}
