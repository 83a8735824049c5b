//! `runs.csv` and `summary.csv`.

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Key, Record};
use crate::{
    Result, Summary,
    input::{
        Table,
        sheet::{
            Kind::{self, Real, Text, Whole},
            Row, Sheet,
        },
    },
    message::bad_input,
    output::{
        group::in_order,
        ranking::{Standing, cell},
        stats,
        table::{self, guard, unguard},
    },
    system::memory,
};

pub(super) const NEEDS_LATER_VERSION: &str = "needs a later version of oll";

/// The summary's fields, and what places a run in its sweep. New columns go at the end.
#[rustfmt::skip]
const RUN_COLUMNS: [(&str, Kind); 47] = [
    ("format", Whole), ("version", Text), ("algorithm", Text), ("params", Text), ("workload", Text), ("n", Whole),
    ("epsilon", Real), ("slots", Whole), ("seed", Whole), ("prefill", Whole), ("updates", Whole), ("inserts", Whole),
    ("deletes", Whole), ("final_len", Whole), ("writes", Whole), ("touched", Whole), ("writes_per_update", Real),
    ("p50_writes", Whole), ("p99_writes", Whole), ("max_writes", Whole), ("writes_by_cause", Text), ("min_slack", Real),
    ("heavy_slack", Real), ("seconds", Real), ("content_verified", Text), ("key_type", Text), ("skipped_rows", Whole),
    ("label", Text), ("status", Text), ("error", Text), ("run_id", Text), ("p999_writes", Whole), ("max_step", Whole),
    ("writes_by_level", Text), ("phase_lived", Real), ("phases_completed", Real), ("epsilon_rule", Text),
    ("predictions", Text), ("prediction_error", Whole), ("train", Whole), ("slack_by_level", Text),
    ("engine", Text), ("block", Whole), ("blocks_per_update", Real), ("max_blocks", Whole), ("scan_blocks", Real),
    ("program_values", Text),
];

/// The columns that may be empty or missing in a run that succeeded.
#[rustfmt::skip]
const OPTIONAL: [&str; 21] = [
    "min_slack", "heavy_slack", "content_verified", "key_type", "skipped_rows", "p999_writes", "max_step",
    "writes_by_level", "phase_lived", "phases_completed", "epsilon_rule", "predictions", "prediction_error", "train",
    "slack_by_level", "engine", "block", "blocks_per_update", "max_blocks", "scan_blocks", "program_values",
];

/// Those after `label` are left out from the end, as long as no run has a value for them.
#[rustfmt::skip]
const SUMMARY_COLUMNS: [&str; 23] = [
    "algorithm", "params", "workload", "n", "epsilon", "runs", "mean", "sd", "ci_low", "ci_high", "p99_writes",
    "max_writes", "min_slack", "heavy_slack", "failed", "label", "epsilon_rule", "predictions", "prediction_error",
    "block", "blocks_per_update", "max_blocks", "scan_blocks",
];

fn to_json(value: &impl serde::Serialize) -> Value {
    serde_json::to_value(value).expect("the value has string keys only")
}

pub(super) fn runs_csv(records: &[&Record]) -> Vec<u8> {
    let rows = records.iter().map(|record| {
        let summary = to_json(&record.summary);
        let key = to_json(&record.key);
        RUN_COLUMNS.map(|(name, _)| match (name, key.get(name).unwrap_or(&summary[name])) {
            ("format", _) => Summary::FORMAT.to_string(),
            ("status", _) => if record.summary.is_some() { "ok" } else { "failed" }.to_owned(),
            ("error", _) => guard(record.error.as_deref().unwrap_or_default()).into_owned(),
            ("run_id", _) => guard(&record.id).into_owned(),
            (_, Value::Null) => String::new(),
            (_, Value::String(text)) => guard(text).into_owned(),
            (_, other) => other.to_string(),
        })
    });
    table::csv(&RUN_COLUMNS.map(|(name, _)| name), rows)
}

/// The records of each cell, in order of first appearance.
pub(crate) fn cells<'a>(records: impl IntoIterator<Item = &'a Record>) -> Vec<Vec<&'a Record>> {
    in_order(records, |record| record.key.cell())
}

/// The runs of a cell that succeeded, if any did.
pub(crate) fn standing<'a>(cell: &[&'a Record]) -> Option<Standing<'a>> {
    let runs: Vec<&Summary> = cell.iter().filter_map(|record| record.summary.as_ref()).collect();
    (!runs.is_empty()).then(|| Standing { label: cell[0].key.label.clone(), runs, label_space: None })
}

/// It has no timings, so it is the same on every machine.
pub(super) fn summary_csv(records: &[&Record]) -> Vec<u8> {
    let has_rule = records.iter().any(|record| record.key.epsilon_rule.is_some());
    let has_predictions = records.iter().flat_map(|record| &record.summary).any(|run| run.predictions.is_some());
    let has_blocks = records.iter().flat_map(|record| &record.summary).any(|run| run.block.is_some());
    let lasts = [(has_blocks, "scan_blocks"), (has_predictions, "prediction_error"), (has_rule, "epsilon_rule")];
    let last = lasts.into_iter().find(|&(is_needed, _)| is_needed).map_or("label", |(_, last)| last);
    let width = SUMMARY_COLUMNS.iter().take_while(|&&name| name != last).count() + 1;
    let rows = cells(records.iter().copied()).into_iter().map(|records| {
        let key = &records[0].key;
        let standing = standing(&records);
        let runs = standing.as_ref().map_or(&[][..], |standing| &standing.runs);
        let standing = standing.as_ref();
        let interval = standing.and_then(|standing| standing.cost().interval);
        let mean = |figure: fn(&Summary) -> Option<f64>| {
            let sample: Vec<f64> = runs.iter().filter_map(|run| figure(run)).collect();
            cell((!sample.is_empty()).then(|| stats::mean(&sample)))
        };
        let least =
            |slack: fn(&Summary) -> Option<f64>| cell(runs.iter().filter_map(|run| slack(run)).reduce(f64::min));
        [
            guard(&key.algorithm).into_owned(),
            runs.first().map_or(String::new(), |run| to_json(&run.params).to_string()),
            guard(&key.workload).into_owned(),
            key.n.to_string(),
            to_json(&key.epsilon).to_string(),
            runs.len().to_string(),
            cell(standing.map(|standing| standing.cost().value)),
            cell(standing.and_then(|standing| stats::standard_deviation(&standing.sample()))),
            cell(interval.map(|interval| interval.0)),
            cell(interval.map(|interval| interval.1)),
            cell(standing.map(|standing| standing.mean_of(|run| run.p99_writes as f64))),
            standing.map_or(String::new(), |standing| standing.worst().to_string()),
            least(|run| run.min_slack),
            least(|run| run.heavy_slack),
            (records.len() - runs.len()).to_string(),
            guard(&key.label).into_owned(),
            guard(key.epsilon_rule.as_deref().unwrap_or_default()).into_owned(),
            guard(runs.first().and_then(|run| run.predictions.as_deref()).unwrap_or_default()).into_owned(),
            runs.first().and_then(|run| run.prediction_error).map_or(String::new(), |error| error.to_string()),
            runs.first().and_then(|run| run.block).map_or(String::new(), |size| size.to_string()),
            mean(|run| run.blocks_per_update),
            runs.iter().filter_map(|run| run.max_blocks).max().map_or(String::new(), |most| most.to_string()),
            mean(|run| run.scan_blocks),
        ]
        .into_iter()
        .take(width)
    });
    table::csv(&SUMMARY_COLUMNS[..width], rows)
}

/// Reads `runs.csv`, also after a spreadsheet has saved it again.
pub(crate) fn read_runs(mut table: Table) -> Result<Vec<Record>> {
    for name in ["algorithm", "workload", "run_id"] {
        table
            .column(name)
            .map_err(|_| bad_input!("it has no column `{name}`, so it is not the runs.csv of a sweep"))?;
    }
    let sheet = Sheet::read(table, &RUN_COLUMNS)?;
    memory::ensure_records(sheet.rows().count())?;
    sheet.rows().map(|row| read_record(&row)).collect()
}

fn read_record(row: &Row) -> Result<Record> {
    let format = row.whole("format")?;
    if format > Summary::FORMAT.into() {
        return Err(row.fault("format", format_args!("is {format}, which {NEEDS_LATER_VERSION}")));
    }
    let text = |name| unguard(row.text(name)).to_owned();
    let id = text("run_id").to_lowercase();
    // It becomes a file's name.
    if id.len() != 17
        || !id.strip_prefix('r').is_some_and(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))
    {
        return Err(row.fault("run_id", "is not the identity of a run; is the row cut off?"));
    }
    let n = row.whole("n")?;
    let epsilon = row.real("epsilon")?;
    let seed = row.whole("seed")?;
    let epsilon_rule = Some(text("epsilon_rule")).filter(|rule| !rule.is_empty());
    let key = Key {
        algorithm: text("algorithm"),
        label: text("label"),
        workload: text("workload"),
        n,
        epsilon,
        epsilon_rule,
        seed,
    };
    if row.text("status").eq_ignore_ascii_case("failed") {
        return Ok(Record { id, key, summary: None, error: Some(text("error")), checked: false });
    }

    let mut fields = serde_json::Map::new();
    for (name, kind) in RUN_COLUMNS {
        let value = match (name, kind) {
            _ if OPTIONAL.contains(&name) && row.text(name).is_empty() => continue,
            ("params" | "slack_by_level", _) => json_cell::<f64>(row, name)?,
            ("writes_by_cause" | "writes_by_level", _) => json_cell::<u64>(row, name)?,
            ("content_verified" | "program_values", _) => (!row.text(name).eq_ignore_ascii_case("false")).into(),
            (_, Text) => text(name).into(),
            (_, Whole) => row.whole(name)?.into(),
            (_, Real) => row.real(name)?.into(),
        };
        fields.insert(name.to_owned(), value);
    }
    let summary = serde_json::from_value(fields.into())
        .map_err(|cause| row.fault("run_id", format_args!("has a row that is no summary: {cause}")))?;
    Ok(Record { id, key, summary: Some(summary), error: None, checked: false })
}

fn json_cell<T: DeserializeOwned + serde::Serialize>(row: &Row, name: &str) -> Result<Value> {
    let object = serde_json::from_str::<std::collections::BTreeMap<String, T>>(row.text(name));
    object.map(|object| to_json(&object)).map_err(|_| row.fault(name, "must be a JSON object of numbers"))
}
