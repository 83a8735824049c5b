//! Reading the costs of a sweep or a comparison.

use crate::{
    Result,
    group::in_order,
    input::{
        Table,
        sheet::{Kind, Row, Sheet},
    },
    output::table::unguard,
    stats::Estimate,
};

/// The writes per update of one algorithm at one setting.
pub(crate) struct Cell {
    pub label: String,
    pub workload: String,
    pub n: u64,
    pub epsilon: f64,
    pub cost: Estimate,
}

/// Reads a sweep's `summary.csv` or `runs.csv`, or the CSV of a comparison. Failed runs are left out.
pub(crate) fn read_cells(mut table: Table) -> Result<Vec<Cell>> {
    use Kind::{Real, Text, Whole};
    let cost = if table.has("mean") { "mean" } else { "writes_per_update" };
    ["algorithm", "workload", "n", "epsilon", cost].into_iter().try_for_each(|name| table.column(name).map(drop))?;
    let has_row_per_cell = table.has("ci_low");
    let columns = [
        ("algorithm", Text),
        ("label", Text),
        ("workload", Text),
        ("n", Whole),
        ("epsilon", Real),
        (cost, Real),
        ("ci_low", Real),
        ("ci_high", Real),
    ];
    let read = |row: Row| {
        let (n, epsilon, value) = (row.whole("n")?, row.real("epsilon")?, row.real(cost)?);
        if let Some((name, _)) =
            [("n", n > 0), ("epsilon", epsilon >= 1e-28), (cost, value >= 0.0)].into_iter().find(|(_, valid)| !valid)
        {
            return Err(row.fault(name, "is too small to be one"));
        }
        let interval = row.optional("ci_low", Row::real)?.zip(row.optional("ci_high", Row::real)?);
        let label = row.text(if row.text("label").is_empty() { "algorithm" } else { "label" });
        Ok(Cell {
            label: unguard(label).to_owned(),
            workload: unguard(row.text("workload")).to_owned(),
            n,
            epsilon,
            cost: Estimate { value, interval },
        })
    };
    let cells = Sheet::read(table, &columns)?
        .rows()
        .filter(|row| !row.text(cost).is_empty())
        .map(read)
        .collect::<Result<Vec<_>>>()?;
    if has_row_per_cell {
        return Ok(cells);
    }
    let pooled = in_order(&cells, |cell| (&cell.label, &cell.workload, cell.n, cell.epsilon.to_bits()))
        .into_iter()
        .map(|runs| {
            let cost = Estimate::mean_of(&runs.iter().map(|run| run.cost.value).collect::<Vec<_>>());
            Cell { label: runs[0].label.clone(), workload: runs[0].workload.clone(), cost, ..*runs[0] }
        });
    Ok(pooled.collect())
}
