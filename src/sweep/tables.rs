//! `runs.csv` and `summary.csv`.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{Key, Record};
use crate::{
    Result, Summary,
    input::{
        Table,
        sheet::{Kind, Row, Sheet},
    },
    message::bad_input,
    output::{
        group::in_order,
        measure::{Measure, combine},
        stats::{self, Estimate},
        table::{self, cell, guard, unguard},
    },
    run::{Combine, Field, Label, RESULTS, Shape},
    system::memory,
};

pub(super) const NEEDS_LATER_VERSION: &str = "needs a later version of oll";

/// A column of `runs.csv`.
#[derive(Clone, Copy)]
enum RunColumn {
    Result(&'static Field<Summary>),
    /// Text that places the run in its sweep.
    Own(&'static str, fn(&Record) -> String),
}

/// A column of `summary.csv`.
#[derive(Clone, Copy)]
enum CellColumn {
    Result(&'static Field<Summary>, Combine),
    /// From the records of the cell, and the writes per update of those that succeeded.
    Own(&'static str, fn(&[&Record], &[f64]) -> String),
}

/// The columns that are no result, each with its place.
const OWN_RUN_COLUMNS: [(usize, RunColumn); 4] = [
    (28, RunColumn::Own("label", |record| record.key.label.to_string())),
    (29, RunColumn::Own("status", |record| if record.summary.is_some() { "ok" } else { "failed" }.to_owned())),
    (30, RunColumn::Own("error", |record| record.error.clone().unwrap_or_default())),
    (31, RunColumn::Own("run_id", |record| record.id.clone())),
];
const OWN_CELL_COLUMNS: [(usize, CellColumn); 7] = [
    (6, CellColumn::Own("runs", |_, costs| costs.len().to_string())),
    (7, CellColumn::Own("mean", |_, costs| cell(combine(Combine::Mean, costs)))),
    (8, CellColumn::Own("sd", |_, costs| cell(stats::standard_deviation(costs)))),
    (9, CellColumn::Own("ci_low", |_, costs| cell(Estimate::mean_of(costs).interval.map(|(low, _)| low)))),
    (10, CellColumn::Own("ci_high", |_, costs| cell(Estimate::mean_of(costs).interval.map(|(_, high)| high)))),
    (15, CellColumn::Own("failed", |records, costs| (records.len() - costs.len()).to_string())),
    (ALWAYS_THERE, CellColumn::Own("label", |records, _| guard(&records[0].key.label.to_string()).into_owned())),
];
/// The columns of `summary.csv` after so many are left out from the end, as long as no run has a value for them.
const ALWAYS_THERE: usize = 16;

fn by_place<T>(columns: impl Iterator<Item = (usize, T)>) -> Vec<T> {
    columns.collect::<BTreeMap<_, _>>().into_values().collect()
}

impl RunColumn {
    fn all() -> Vec<Self> {
        by_place(RESULTS.iter().filter_map(|field| Some((field.column?, Self::Result(field)))).chain(OWN_RUN_COLUMNS))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Result(field) => field.name,
            Self::Own(name, _) => name,
        }
    }

    fn kind(self) -> Kind {
        match self {
            Self::Result(Field { shape: Shape::Whole, .. }) => Kind::Whole,
            Self::Result(Field { shape: Shape::Real, .. }) => Kind::Real,
            _ => Kind::Text,
        }
    }

    fn cell(self, record: &Record) -> String {
        match self {
            Self::Result(field) => text_of(&record.result(field)),
            Self::Own(_, text) => guard(&text(record)).into_owned(),
        }
    }
}

impl CellColumn {
    fn all() -> Vec<Self> {
        let of_result =
            |field: &'static Field<Summary>| field.over_seeds.map(|(place, how)| (place, Self::Result(field, how)));
        by_place(RESULTS.iter().filter_map(of_result).chain(OWN_CELL_COLUMNS))
    }

    fn name(self) -> &'static str {
        match self {
            Self::Result(field, _) => field.name,
            Self::Own(name, _) => name,
        }
    }

    fn cell(self, records: &[&Record]) -> String {
        let runs = || records.iter().flat_map(|record| &record.summary);
        match self {
            Self::Own(_, text) => text(records, &runs().map(|run| run.writes_per_update).collect::<Vec<_>>()),
            Self::Result(field, Combine::Shared) => {
                let value = records.iter().map(|record| record.result(field)).find(|value| !value.is_null());
                text_of(&value.unwrap_or_default())
            }
            Self::Result(field, _)
                if let Some(measure) = Measure::all().find(|measure| measure.field() == field.name) =>
            {
                cell(measure.combined(&runs().collect::<Vec<_>>()))
            }
            Self::Result(field, how) => {
                cell(combine(how, &runs().filter_map(|run| field.of(run).as_f64()).collect::<Vec<_>>()))
            }
        }
    }
}

fn text_of(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => guard(text).into_owned(),
        other => other.to_string(),
    }
}

pub(crate) fn runs_csv(records: &[&Record]) -> Vec<u8> {
    let columns = RunColumn::all();
    let rows = records.iter().map(|record| columns.iter().map(|column| column.cell(record)));
    table::csv(&columns.iter().map(|column| column.name()).collect::<Vec<_>>(), rows)
}

/// The records of each cell, in order of first appearance.
pub(crate) fn cells<'a>(records: impl IntoIterator<Item = &'a Record>) -> Vec<Vec<&'a Record>> {
    in_order(records, |record| record.key.cell())
}

/// It has no timings, so it is the same on every machine.
pub(super) fn summary_csv(records: &[&Record]) -> Vec<u8> {
    let columns = CellColumn::all();
    let row = |records: &Vec<&Record>| columns.iter().map(|column| column.cell(records)).collect();
    let rows: Vec<Vec<String>> = cells(records.iter().copied()).iter().map(row).collect();
    let is_used = |column: usize| rows.iter().any(|row| !row[column].is_empty());
    let width = (ALWAYS_THERE..columns.len()).rfind(|&column| is_used(column)).map_or(ALWAYS_THERE, |last| last + 1);
    let header: Vec<&str> = columns[..width].iter().map(|column| column.name()).collect();
    table::csv(&header, rows.into_iter().map(|row| row.into_iter().take(width)))
}

/// Reads `runs.csv`, also after a spreadsheet has saved it again.
pub(crate) fn read_runs(mut table: Table) -> Result<Vec<Record>> {
    for name in ["algorithm", "workload", "run_id"] {
        table
            .column(name)
            .map_err(|_| bad_input!("it has no column `{name}`, so it is not the runs.csv of a sweep"))?;
    }
    let columns: Vec<_> = RunColumn::all().into_iter().map(|column| (column.name(), column.kind())).collect();
    let sheet = Sheet::read(table, &columns)?;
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
        label: Label::stored(&text("label"), &serde_json::from_str(row.text("params")).unwrap_or_default()),
        workload: text("workload"),
        n,
        epsilon,
        epsilon_rule,
        seed,
    };
    if row.text("status").eq_ignore_ascii_case("failed") {
        return Ok(Record { error: Some(text("error")), ..Record::blank(id, key) });
    }

    let mut fields = serde_json::Map::new();
    for &Field { name, shape, is_optional, .. } in RESULTS.iter().filter(|field| field.column.is_some()) {
        let value = match shape {
            _ if is_optional && row.text(name).is_empty() => continue,
            Shape::RealsByName => json_cell::<f64>(row, name)?,
            Shape::WholesByName => json_cell::<u64>(row, name)?,
            Shape::Switch => (!row.text(name).eq_ignore_ascii_case("false")).into(),
            Shape::Text => text(name).into(),
            Shape::Whole => row.whole(name)?.into(),
            Shape::Real => row.real(name)?.into(),
        };
        fields.insert(name.to_owned(), value);
    }
    let summary = serde_json::from_value(fields.into())
        .map_err(|cause| row.fault("run_id", format_args!("has a row that is no summary: {cause}")))?;
    Ok(Record { summary: Some(summary), ..Record::blank(id, key) })
}

fn json_cell<T: DeserializeOwned + Into<Value>>(row: &Row, name: &str) -> Result<Value> {
    let object = serde_json::from_str::<BTreeMap<String, T>>(row.text(name));
    object.map(Value::from_iter).map_err(|_| row.fault(name, "must be a JSON object of numbers"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_columns_have_one_place_and_none_is_skipped() {
        let of_runs = RESULTS.iter().filter_map(|field| field.column).chain(OWN_RUN_COLUMNS.map(|(place, _)| place));
        let of_cells = RESULTS.iter().filter_map(|field| Some(field.over_seeds?.0));
        let of_cells = of_cells.chain(OWN_CELL_COLUMNS.map(|(place, _)| place));
        for mut places in [Vec::from_iter(of_runs), Vec::from_iter(of_cells)] {
            places.sort_unstable();
            assert_eq!(places, Vec::from_iter(1..=places.len()));
        }
    }
}
