//! A ranking as a table with every figure: for people, or as CSV.

use super::{
    measure::Measure,
    presentation::Basis,
    ranking::{Ranked, Ranking, Venue},
    stats::Estimate,
    table::{self, Grid, cell, guard},
};

/// A column that has nothing else is left out.
const DASH: &str = "-";

pub(crate) fn grid(ranking: &Ranking, basis: &Basis) -> Grid {
    let measure = basis.measure;
    let no_place = if ranking.placed().is_empty() { DASH } else { "" };
    let besides = ranking.besides(measure);
    let has_growth = ranking.has_growth();
    let heading = |measure: Measure| measure.wording(ranking.is_batched()).1;
    let rows = ranking.rows.iter().map(|Ranked { standing, place, figure, over_best, over_baseline }| {
        let name = basis.name(&standing.label);
        let mark = standing.failure_mark().or(standing.is_apart().then(|| "not ranked".to_owned()));
        let mark = mark.or((has_growth && standing.is_told_n()).then(|| "told N".to_owned()));
        let or_dash = |text: Option<String>| text.unwrap_or(DASH.to_owned());
        let beside = |other: Measure| or_dash(other.text_beside(&standing.runs));
        let mut row = vec![
            place.map_or(no_place.to_owned(), |place| place.to_string()),
            mark.map_or(name.clone(), |mark| format!("{name} ({mark})")),
            or_dash(figure.map(|figure| format!("{:.2}", figure.value))),
            or_dash(figure.map(Estimate::interval_text)),
        ];
        row.extend(besides.iter().copied().map(beside));
        row.push(over_best.map_or(no_place.to_owned(), |ratio| format!("{ratio:.2}")));
        row.push(or_dash(over_baseline.and_then(Result::ok).map(|ratio| ratio.to_string())));
        row.push(if measure == Measure::seconds() { DASH.to_owned() } else { beside(Measure::seconds()) });
        row
    });
    let over = basis.baseline_name().map(|baseline| format!("× {baseline}")).unwrap_or_default();
    let mut header = vec!["rank", "algorithm", heading(measure), "95% interval"];
    header.extend(besides.iter().copied().map(heading));
    header.extend(["× best", &over, Measure::seconds().heading()]);
    Grid::new(&header, rows).without_blanks()
}

pub(crate) fn causes_grid(ranking: &Ranking, basis: &Basis) -> Grid {
    let rows = ranking.rows.iter().map(|Ranked { standing, .. }| {
        let causes = standing.causes();
        let total: f64 = causes.iter().map(|(_, part)| part).sum();
        let shares: Vec<String> =
            causes.iter().map(|(cause, part)| format!("{cause} {:.1}%", 100.0 * part / total)).collect();
        vec![basis.name(&standing.label), shares.join(", ")]
    });
    Grid::new(&["algorithm", "writes by cause"], rows)
}

/// The columns that only some comparisons have.
struct Extras {
    causes: bool,
    /// Those that a setting has asked for.
    measures: Vec<Measure>,
    programs: bool,
    failures: bool,
}

/// With causes, a column has their writes per update.
pub(crate) fn csv(rankings: &[Ranking], basis: &Basis, with_causes: bool) -> Vec<u8> {
    let rows = || rankings.iter().flat_map(|ranking| ranking.rows.iter().map(move |row| (&ranking.venue, row)));
    let runs = || rows().flat_map(|(_, row)| &row.standing.runs);
    let is_asked_for = |measure: &Measure| measure.needs().is_some() && runs().any(|run| measure.of(run).is_some());
    let extras = Extras {
        causes: with_causes,
        measures: Measure::all().filter(is_asked_for).collect(),
        programs: runs().any(|run| run.is_of_program()),
        failures: rows().any(|(_, row)| !row.standing.failures.is_empty()),
    };
    let rows: Vec<_> = rows().map(|(venue, row)| csv_row(venue, row, basis, &extras)).collect();
    let header: Vec<&str> = rows.iter().take(1).flatten().map(|&(name, _)| name).collect();
    table::csv(&header, rows.into_iter().map(|row| row.into_iter().map(|(_, cell)| cell)))
}

fn csv_row(venue: &Venue, row: &Ranked, basis: &Basis, extras: &Extras) -> Vec<(&'static str, String)> {
    let standing = &row.standing;
    let ends = |estimate: Option<Estimate>| {
        let (low, high) = estimate.and_then(|estimate| estimate.interval).unzip();
        [cell(low), cell(high)]
    };
    let combined = |measure: Measure| (measure.field(), cell(measure.combined(&standing.runs)));
    let text = |text: &str| guard(text).into_owned();
    let first = standing.runs.first();
    let cost = standing.figure(Measure::writes());
    let [low, high] = ends(cost);
    let mut cells = vec![
        ("rank", cell(row.place.map(|place| place as f64))),
        ("algorithm", text(&standing.label.algorithm)),
        ("label", text(&basis.name(&standing.label))),
        ("workload", text(&venue.workload)),
        ("n", venue.n.to_string()),
        ("epsilon", if standing.sizes_itself() { String::new() } else { venue.epsilon.to_string() }),
        ("seeds", standing.runs.len().to_string()),
        (Measure::writes().field(), cost.map_or(String::new(), |cost| cost.value.to_string())),
        ("ci_low", low),
        ("ci_high", high),
        combined(Measure::named("p99")),
        combined(Measure::named("worst")),
        ("ratio_to_best", cell(row.over_best)),
        combined(Measure::seconds()),
        ("predictions", text(first.and_then(|run| run.predictions.as_deref()).unwrap_or_default())),
    ];
    if extras.causes {
        cells.push(("writes_by_cause", serde_json::Value::from_iter(standing.causes()).to_string()));
    }
    cells.extend(extras.measures.iter().copied().map(combined));
    if let Some(measure) = basis.presentation.measure {
        cells.extend([("measure", measure.field().to_owned()), ("value", cell(row.figure.map(|figure| figure.value)))]);
        cells.extend(["value_ci_low", "value_ci_high"].into_iter().zip(ends(row.figure)));
    }
    if basis.baseline.is_some() {
        cells.push(("ratio_to_baseline", cell(row.shown().map(|ratio| ratio.value))));
        cells.extend(["ratio_ci_low", "ratio_ci_high"].into_iter().zip(ends(row.shown())));
    }
    cells.extend(Measure::all().filter(|measure| measure.is_context()).map(combined));
    if extras.programs {
        cells.push(("program", first.map_or(String::new(), |run| run.is_of_program().to_string())));
    }
    if extras.failures {
        cells.push(("failed", standing.failures.len().to_string()));
        cells.push(("error", text(standing.failures.first().map_or("", |&(_, cause)| cause))));
    }
    cells
}
