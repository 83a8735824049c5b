//! Reading the costs of a sweep or a comparison.

use std::collections::BTreeMap;

use super::{SeriesName, Spread, profile::exactly};
use crate::{
    Result,
    config::{Variant, series_name},
    input::{
        Table,
        sheet::{Kind, Row, Sheet},
    },
    message::bad_input,
    output::{
        group::{distinct, in_order},
        measure::Measure,
        presentation::Presentation,
        stats::Estimate,
        table::unguard,
    },
    run::Label,
};

/// The cost of one algorithm at one setting.
#[derive(Clone)]
pub(crate) struct Cell {
    pub name: SeriesName,
    pub workload: String,
    pub n: u64,
    pub epsilon: f64,
    pub epsilon_rule: Option<String>,
    /// Unless seeds are pooled.
    pub seed: Option<u64>,
    pub cost: Estimate,
    pub spread: Spread,
}

impl Cell {
    /// Its workload's stored name, with the parameters in it.
    pub(crate) fn workload_variant(&self) -> Variant {
        self.workload.parse().unwrap_or_else(|_| Variant::named(&self.workload))
    }

    /// The ε that it shares with its cells at other N.
    pub(crate) fn series(&self) -> String {
        series_name(self.epsilon, self.epsilon_rule.as_deref())
    }
}

/// Reads a sweep's `summary.csv` or `runs.csv`, or the CSV of a comparison. Failed runs are left out.
pub(crate) fn read_cells(mut table: Table, by_seed: bool, presentation: &Presentation) -> Result<Vec<Cell>> {
    use Kind::{Real, Text, Whole};
    let measure = presentation.measure();
    let cost = if measure == Measure::writes() && table.has("mean") { "mean" } else { measure.field() };
    let needed = ["algorithm", "workload", "n", "epsilon", cost].into_iter().chain(by_seed.then_some("seed"));
    needed.into_iter().try_for_each(|name| table.column(name).map(drop))?;
    let has_row_per_cell = by_seed || table.has("ci_low");
    #[rustfmt::skip]
    let columns = [
        ("algorithm", Text), ("label", Text), ("params", Text), ("workload", Text), ("n", Whole), ("epsilon", Real),
        ("epsilon_rule", Text), ("seed", Whole), (cost, Real), ("ci_low", Real), ("ci_high", Real), ("updates", Whole),
        ("p50_writes", Real), ("p99_writes", Real), ("p999_writes", Real), ("max_writes", Real),
        ("writes_by_cause", Text), ("writes_by_level", Text), ("slack_by_level", Text),
    ];
    let columns = distinct(columns, |&(name, _)| name);
    let read = |row: Row| {
        let n = row.whole("n")?;
        let epsilon = row.real("epsilon")?;
        let value = row.real(cost)?;
        if let Some((name, _)) =
            [("n", n > 0), ("epsilon", epsilon >= 1e-28), (cost, value >= 0.0)].into_iter().find(|(_, valid)| !valid)
        {
            return Err(row.fault(name, "is too small to be one"));
        }
        let interval = row
            .optional("ci_low", Row::real)?
            .zip(row.optional("ci_high", Row::real)?)
            .filter(|_| measure == Measure::writes());
        let label = row.text(if row.text("label").is_empty() { "algorithm" } else { "label" });
        let params = object(&row, "params");
        Ok(Cell {
            name: SeriesName::new(Label::stored(unguard(label), &params), params),
            workload: unguard(row.text("workload")).to_owned(),
            n,
            epsilon,
            epsilon_rule: Some(row.text("epsilon_rule").to_owned()).filter(|rule| !rule.is_empty()),
            seed: if by_seed { Some(row.whole("seed")?) } else { row.optional("seed", Row::whole)? },
            cost: Estimate { value, interval }.at_least_zero(),
            spread: spread(&row, value),
        })
    };
    let cells = Sheet::read(table, &columns)?
        .rows()
        .filter(|row| !row.text(cost).is_empty())
        .map(read)
        .collect::<Result<Vec<_>>>()?;
    if let Some(setting) = measure.needs().filter(|_| cells.is_empty()) {
        return Err(bad_input!("no run has counted {}; set `{setting}` in the sweep", measure.flag()));
    }
    let cells = over_baseline(cells, presentation)?;
    if has_row_per_cell {
        return Ok(cells);
    }
    let pooled = in_order(&cells, |cell| (cell.name.to_string(), &cell.workload, cell.n, cell.series())).into_iter();
    let pooled = pooled.map(|runs| Cell {
        cost: Estimate::mean_of(&runs.iter().map(|run| run.cost.value).collect::<Vec<_>>()),
        spread: Spread::pooled(&runs.iter().map(|run| &run.spread).collect::<Vec<_>>()),
        seed: None,
        ..runs[0].clone()
    });
    Ok(pooled.collect())
}

/// Divides each row by the baseline's at the same setting and seed. A row that has none is left out.
fn over_baseline(cells: Vec<Cell>, presentation: &Presentation) -> Result<Vec<Cell>> {
    let Some(baseline) = presentation.find_baseline(cells.iter().map(|cell| &cell.name.label))? else {
        return Ok(cells);
    };
    let setting = |cell: &Cell| {
        (cell.workload.clone(), cell.n, cell.series(), cell.seed, cell.name.label.setting("block").map(str::to_owned))
    };
    let of_baseline =
        cells.iter().filter(|cell| cell.name.label.without_settings(&["block"]) == baseline && cell.cost.value > 0.0);
    let divisors: BTreeMap<_, f64> = of_baseline.map(|cell| (setting(cell), cell.cost.value)).collect();
    // The interval of a mean is not that of a ratio of two.
    let divided = |cell: Cell| {
        Some(Cell {
            cost: Estimate { value: cell.cost.value / divisors.get(&setting(&cell))?, interval: None },
            ..cell
        })
    };
    Ok(cells.into_iter().filter_map(divided).collect())
}

/// A cell that holds a JSON object of numbers. A plot that needs one that is not there says so.
fn object<K: Ord + serde::de::DeserializeOwned>(row: &Row, name: &str) -> BTreeMap<K, f64> {
    serde_json::from_str(row.text(name)).unwrap_or_default()
}

/// Totals by some part, as the parts of a mean cost.
fn parts<K: Ord>(mut totals: BTreeMap<K, f64>, mean: f64) -> BTreeMap<K, f64> {
    totals.retain(|_, total| (0.0..1e100).contains(total));
    let whole: f64 = totals.values().sum();
    for total in totals.values_mut() {
        *total *= mean / whole.max(1e-9);
    }
    totals
}

fn spread(row: &Row, mean: f64) -> Spread {
    let count = |name| row.real(name).ok().filter(|&count| count >= 0.0);
    let least_share = count("updates").map(|updates| 1.0 / updates.max(1.0));
    let percentiles = [("p50_writes", 0.5), ("p99_writes", 0.01), ("p999_writes", 0.001)].into_iter();
    let tail = least_share.into_iter().flat_map(|least| {
        let known = percentiles.clone().filter(move |&(_, share)| share > least).chain([("max_writes", least)]);
        known.filter_map(|(name, share)| Some((count(name)?, share)))
    });
    Spread {
        tail: tail.collect(),
        worst: count("max_writes"),
        by_cause: parts(object(row, "writes_by_cause"), mean),
        by_level: exactly(parts(object(row, "writes_by_level"), mean)),
        slack_by_level: exactly(
            object(row, "slack_by_level").into_iter().filter(|(_, ratio)| (0.0..1e100).contains(ratio)),
        ),
    }
}
