//! Reading the costs of a sweep or a comparison.

use std::collections::BTreeMap;

use super::{SeriesName, Spread, profile::exactly};
use crate::{
    Result, Summary,
    config::{Variant, series_name},
    input::{
        Table,
        sheet::{Kind, Row, Sheet},
    },
    message::bad_input,
    output::{group::distinct, measure::Measure, stats::Estimate, table::unguard},
    run::Label,
    system::notes,
};

/// After a name that is the user's and also a built-in one. Their runs are then neither pooled nor drawn alike.
const OWN_MARK: &str = " (yours)";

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
    /// How many runs that is the mean of.
    pub runs: u64,
    /// Their figures by seed, as far as those are known.
    pub by_seed: BTreeMap<u64, f64>,
    /// In slots per key.
    pub space: Option<f64>,
    pub spread: Spread,
    pub is_program: bool,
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

/// A table's rows, before those of one cell are pooled.
pub(crate) struct Rows {
    pub cells: Vec<Cell>,
    /// The labels of those that have no figure, and of those with failed runs.
    lacking: Vec<String>,
    failed: Vec<String>,
}

impl Rows {
    /// Says what a plot leaves out. It is an error if that is everything.
    pub(crate) fn tell_of_gaps(&self, measure: Measure) -> Result<()> {
        if !self.failed.is_empty() {
            notes::warn(format_args!("runs of {} failed, and only the other seeds are drawn", listed(&self.failed)));
        }
        if self.lacking.is_empty() {
            return Ok(());
        }
        let lack = lack_of(measure, &self.lacking);
        if self.cells.is_empty() {
            return Err(bad_input!("{lack}"));
        }
        notes::warn(lack);
        Ok(())
    }
}

fn listed(labels: &[String]) -> String {
    distinct(labels, |&label| label).into_iter().cloned().collect::<Vec<_>>().join(", ")
}

/// A row's empty cell does not say which reason is its own, so this gives both.
pub(super) fn lack_of(measure: Measure, labels: &[String]) -> String {
    format!(
        "runs of {} have no figure of {}: {}, and a run that was stored before oll measured that must be made again",
        listed(labels),
        measure.words(),
        measure.scope()
    )
}

/// Reads a sweep's `summary.csv` or `runs.csv`, or the CSV of a comparison.
pub(crate) fn read_cells(mut table: Table, by_seed: bool, measure: Measure) -> Result<Rows> {
    use Kind::{Real, Text, Whole};
    let is_writes = measure == Measure::writes();
    let (cost, ends) = match measure.field() {
        _ if is_writes => (if table.has("mean") { "mean" } else { measure.field() }, ["ci_low", "ci_high"]),
        // The CSV of a comparison has the figure that it was ranked by under these names.
        field if table.optional("measure")?.is_some_and(|column| table.sample(column).next() == Some(field)) => {
            ("value", ["value_ci_low", "value_ci_high"])
        }
        field => (field, ["value_ci_low", "value_ci_high"]),
    };
    let has_ends = is_writes || cost == "value";
    let needed = ["algorithm", "workload", "n", "epsilon"].into_iter().chain(by_seed.then_some("seed"));
    // A table from before a result existed has no column for it, which `tell_of_gaps` says.
    needed.chain(measure.scope().is_empty().then_some(cost)).try_for_each(|name| table.column(name).map(drop))?;
    #[rustfmt::skip]
    let columns = [
        ("algorithm", Text), ("label", Text), ("params", Text), ("workload", Text), ("n", Whole), ("epsilon", Real),
        ("epsilon_rule", Text), ("seed", Whole), (cost, Real), (ends[0], Real), (ends[1], Real), ("updates", Whole),
        ("p50_writes", Real), ("p99_writes", Real), ("p999_writes", Real), ("max_writes", Real),
        ("writes_by_cause", Text), ("writes_by_level", Text), ("slack_by_level", Text),
        ("runs", Whole), ("seeds", Whole), ("status", Text), ("failed", Whole), ("program", Text),
        ("sizes_itself", Text), ("not_built_in", Text),
        (Measure::space().field(), Real),
    ];
    let columns = distinct(columns, |&(name, _)| name);
    let sheet = Sheet::read(table, &columns)?;
    let mut rows = Rows { cells: Vec::new(), lacking: Vec::new(), failed: Vec::new() };
    // A comparison gives a program that sizes itself no ε. It is drawn beside the other rows.
    let beside = sheet.rows().find_map(|row| row.real("epsilon").ok()).unwrap_or(1.0);
    for row in sheet.rows() {
        let label = unguard(row.text(if row.text("label").is_empty() { "algorithm" } else { "label" }));
        let has_failed =
            row.text("status").eq_ignore_ascii_case("failed") || row.whole("failed").is_ok_and(|runs| runs > 0);
        if has_failed {
            rows.failed.push(label.to_owned());
        }
        if !row.text(cost).is_empty() {
            let interval =
                row.optional(ends[0], Row::real)?.zip(row.optional(ends[1], Row::real)?).filter(|_| has_ends);
            let seed = if by_seed { Some(row.whole("seed")?) } else { row.optional("seed", Row::whole)? };
            rows.cells.push(read_cell(&row, label, cost, interval, seed, beside)?);
        } else if !has_failed && !measure.scope().is_empty() {
            rows.lacking.push(label.to_owned());
        }
    }
    Ok(rows)
}

fn read_cell(
    row: &Row,
    label: &str,
    cost: &str,
    interval: Option<(f64, f64)>,
    seed: Option<u64>,
    beside: f64,
) -> Result<Cell> {
    let n = row.whole("n")?;
    let is_true = |name: &str| ["true", "1"].iter().any(|word| row.text(name).eq_ignore_ascii_case(word));
    let has_no_epsilon = is_true("program") && row.text("epsilon").is_empty();
    let epsilon = if has_no_epsilon { beside } else { row.real("epsilon")? };
    let value = row.real(cost)?;
    let checks = [("n", n > 0), ("epsilon", epsilon >= 1e-28), (cost, value >= 0.0)];
    if let Some((name, _)) = checks.into_iter().find(|(_, is_valid)| !is_valid) {
        return Err(row.fault(name, "is too small to be one"));
    }
    let params = object(row, "params");
    let mut label = Label::stored(label, &params);
    let own_mark = |kind: &str| if row.text("not_built_in").contains(kind) { OWN_MARK } else { "" };
    label.algorithm += own_mark("algorithm");
    let batch = label.setting("batch").and_then(|size| size.parse().ok()).unwrap_or(1.0);
    let spread = spread(row, value, batch);
    Ok(Cell {
        name: SeriesName::new(label, params).sizing_itself_if(has_no_epsilon || is_true("sizes_itself")),
        workload: unguard(row.text("workload")).to_owned() + own_mark("workload"),
        n,
        epsilon,
        epsilon_rule: Some(row.text("epsilon_rule").to_owned()).filter(|rule| !rule.is_empty()),
        seed,
        cost: Estimate { value, interval }.at_least_zero(),
        runs: row.whole("runs").or(row.whole("seeds")).unwrap_or(1).max(1),
        by_seed: seed.map(|seed| (seed, value)).into_iter().collect(),
        space: row.optional(Measure::space().field(), Row::real)?.filter(|&space| space > 0.0),
        is_program: is_true("program") || Summary::are_requests(spread.by_cause.keys()),
        spread,
    })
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

fn spread(row: &Row, mean: f64, batch: f64) -> Spread {
    let count = |name| row.real(name).ok().filter(|&count| count >= 0.0);
    let least_share = count("updates").map(|updates| 1.0 / (updates / batch.max(1.0)).ceil().max(1.0));
    let percentiles = [("p50_writes", 0.5), ("p99_writes", 0.01), ("p999_writes", 0.001)].into_iter();
    let tail = least_share.into_iter().flat_map(|least| {
        let known = percentiles.clone().filter(move |&(_, share)| share > least).chain([("max_writes", least)]);
        known.filter_map(|(name, share)| Some((count(name)?, share)))
    });
    Spread {
        tail: tail.collect(),
        worst: count("max_writes"),
        is_of_batches: batch > 1.0,
        by_cause: parts(object(row, "writes_by_cause"), mean),
        by_level: exactly(parts(object(row, "writes_by_level"), mean)),
        slack_by_level: exactly(
            object(row, "slack_by_level").into_iter().filter(|(_, ratio)| (0.0..1e100).contains(ratio)),
        ),
    }
}
