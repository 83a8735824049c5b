//! From a table's rows to the points of a plot: means over the seeds, and ratios to a baseline.

use std::collections::{BTreeMap, HashSet};

use super::{Cell, Spread};
use crate::{
    Result,
    message::bad_input,
    output::{
        baseline::{self, NoRatio},
        counting::Counting,
        group::{distinct, in_order},
        presentation::Basis,
        stats::{self, Estimate},
    },
    system::notes,
};

/// One cell for the rows of each setting, or with `by_seed` for those of each seed.
pub(crate) fn pooled(rows: &[Cell], by_seed: bool) -> Vec<Cell> {
    let setting = |row: &Cell| (row.name.label.clone(), row.workload.clone(), row.n, row.series());
    // A loop that was run twice has each seed twice, which is no more evidence than once.
    let mut seen = HashSet::new();
    let mut latest: Vec<&Cell> =
        rows.iter().rev().filter(|row| row.seed.is_none() || seen.insert((setting(row), row.seed))).collect();
    latest.reverse();
    if latest.len() < rows.len() {
        let repeats = rows.len() - latest.len();
        notes::warn(format_args!(
            "{repeats} rows are left out, since a later one has the same label, workload, n, ε and seed"
        ));
    }
    let cells = in_order(latest, |row| (setting(row), row.seed.filter(|_| by_seed)));
    cells.into_iter().map(|rows| Cell { seed: rows[0].seed.filter(|_| by_seed), ..mean_of(&rows) }).collect()
}

fn mean_of(rows: &[&Cell]) -> Cell {
    if let [only] = rows {
        return (*only).clone();
    }
    let runs = rows.iter().map(|row| row.runs).fold(0, u64::saturating_add);
    let cost = if runs == rows.len() as u64 {
        Estimate::mean_of(&rows.iter().map(|row| row.cost.value).collect::<Vec<_>>())
    } else {
        // Rows that are means themselves do not say which seeds they share, so there is no interval.
        let total: f64 = rows.iter().map(|row| row.cost.value * row.runs as f64).sum();
        Estimate { value: total / runs as f64, interval: None }
    };
    let spaces: Option<Vec<f64>> = rows.iter().map(|row| row.space).collect();
    Cell {
        space: spaces.map(|spaces| stats::mean(&spaces)),
        cost,
        runs,
        by_seed: rows.iter().flat_map(|row| row.by_seed.clone()).collect(),
        spread: Spread::pooled(&rows.iter().map(|row| &row.spread).collect::<Vec<_>>()),
        ..rows[0].clone()
    }
}

/// The cells that are shown, each over the baseline's at its setting. A warning says why any has no ratio.
pub(crate) fn over_baseline(cells: &[Cell], basis: &Basis, is_shown: impl Fn(&Cell) -> bool) -> Result<Vec<Cell>> {
    let shown = cells.iter().filter(|cell| is_shown(cell));
    let Some(baseline) = &basis.baseline else { return Ok(shown.cloned().collect()) };
    let counting = |cell: &Cell| Counting::of(&cell.name.label).bearing_on(basis.measure);
    let venue = |cell: &Cell| (counting(cell).after(&cell.workload), cell.n, cell.series(), cell.seed);
    let mut baselines = BTreeMap::<_, Vec<&Cell>>::new();
    for cell in cells.iter().filter(|cell| baseline.is(&cell.name.label)) {
        baselines.entry(venue(cell)).or_default().push(cell);
    }
    let mut ratios = Vec::new();
    let mut gaps = Vec::new();
    for cell in shown {
        let there = baselines.get(&venue(cell)).map_or(&[][..], Vec::as_slice);
        let other = baseline.choose(&cell.name.label, there, |other| &other.name.label);
        match other.ok_or(NoRatio::Missing).and_then(|other| ratio(cell, other)) {
            Ok(cost) => ratios.push(Cell { cost, ..cell.clone() }),
            Err(cause) => gaps.push(basis.why_no_ratio(cause, &venue(cell).0)),
        }
    }
    let gaps = distinct(gaps, String::clone);
    if ratios.is_empty() && !gaps.is_empty() {
        return Err(bad_input!("there is nothing to draw. {}", gaps.join(" ")));
    }
    gaps.into_iter().for_each(notes::warn);
    Ok(ratios)
}

/// An interval needs the seeds in pairs.
fn ratio(own: &Cell, other: &Cell) -> Result<Estimate, NoRatio> {
    if own.by_seed.is_empty() {
        Estimate::ratio_of(&[(own.cost.value, other.cost.value)]).ok_or(NoRatio::Zero)
    } else {
        baseline::ratio(&own.by_seed, &other.by_seed)
    }
}
