//! From a trace: writes and slack over time, read as a stream.

use super::{
    Figure,
    axis::Axis,
    figure::{Content, Panel, Series},
};
use crate::{
    Error, Result,
    error::bad_input,
    input::{Table, WholeColumn, quoted},
    signals,
    stats::Estimate,
};

/// At so many buckets, neighbours are joined in pairs.
const MAX_BUCKETS: usize = 1600;
const SLACKS: [(&str, &str); 3] =
    [("root_slack", "root"), ("heavy_slack", "least of heavy intervals"), ("min_slack", "least of all (η)")];

/// Consecutive rows. It keeps their extremes, so that no spike or dip is averaged away.
#[derive(Clone, Copy)]
struct Bucket {
    rows: u64,
    updates: f64,
    last_step: f64,
    writes: f64,
    /// The most writes per update in any row, and that row's step.
    peak: (f64, f64),
    least: [Option<f64>; 3],
}

impl Bucket {
    fn then(self, next: Self) -> Self {
        let least = [0, 1, 2].map(|slack| self.least[slack].into_iter().chain(next.least[slack]).reduce(f64::min));
        let peak = if next.peak.0 > self.peak.0 { next.peak } else { self.peak };
        Self {
            rows: self.rows + next.rows,
            updates: self.updates + next.updates,
            last_step: next.last_step,
            writes: self.writes + next.writes,
            peak,
            least,
        }
    }
}

fn read(table: &mut Table) -> Result<Vec<Bucket>> {
    let (step_column, writes_column, op_column) =
        (table.column("step")?, table.column("writes")?, table.optional("op")?);
    let slack_columns = SLACKS.iter().map(|(name, _)| table.optional(name)).collect::<Result<Vec<_>>>()?;
    let (mut steps, mut writes, mut last_step) = (WholeColumn::default(), WholeColumn::default(), None);
    let (mut buckets, mut rows_per_bucket) = (Vec::<Bucket>::new(), 1);
    while table.advance()? {
        if signals::received() {
            return Err(Error::Interrupted);
        }
        let step = steps.read(table.cell(step_column)).map_err(|cause| table.fault(format_args!("step: {cause}")))?;
        let writes = writes
            .read(table.cell(writes_column))
            .map_err(|cause| table.fault(format_args!("writes: {cause}")))? as f64;
        let updates = match last_step.replace(step) {
            Some(last) if step <= last => {
                return Err(table.fault(format_args!("step {step} does not come after step {last}")));
            }
            last => (step - last.unwrap_or(0)).max(1) as f64,
        };
        // A row that names its update is one update, also in a trace that has been cut or filtered.
        let updates = if op_column.is_some_and(|column| !table.cell(column).is_empty()) { 1.0 } else { updates };
        let mut least = [None; 3];
        for (least, column) in least.iter_mut().zip(&slack_columns) {
            *least = column
                .map(|column| table.cell(column))
                .filter(|cell| !cell.is_empty())
                .map(|cell| slack(cell, table))
                .transpose()?;
        }
        let row =
            Bucket { rows: 1, updates, last_step: step as f64, writes, peak: (writes / updates, step as f64), least };
        match buckets.last_mut() {
            Some(last) if last.rows < rows_per_bucket => *last = last.then(row),
            _ => buckets.push(row),
        }
        if buckets.len() > MAX_BUCKETS {
            buckets = buckets.chunks(2).filter_map(|pair| pair.iter().copied().reduce(Bucket::then)).collect();
            rows_per_bucket *= 2;
        }
    }
    Ok(buckets)
}

/// A slack is small, so a comma in one is a decimal comma.
fn slack(cell: &str, table: &Table) -> Result<f64> {
    let value = cell
        .parse()
        .or_else(|_| cell.replacen(',', ".", 1).parse())
        .ok()
        .filter(|value: &f64| (0.0..1e12).contains(value));
    value.ok_or_else(|| table.fault(format_args!("a slack must be a number of 0 or more, but is {}", quoted(cell))))
}

pub(crate) fn over_time(mut table: Table, name: &str) -> Result<Figure> {
    let buckets = read(&mut table)?;
    let (Some(first), Some(last)) = (buckets.first(), buckets.last()) else {
        return Err(bad_input!("the trace has no rows"));
    };
    let x = Axis::counting("update", last.last_step * if buckets.len() == 1 { 2.0 } else { 1.0 });
    let mut legend = Vec::new();
    let mut series = |name: String, point: &dyn Fn(&Bucket) -> Option<(f64, f64)>| {
        let points: Vec<_> =
            buckets.iter().filter_map(point).map(|(x, value)| (x, Estimate { value, interval: None })).collect();
        (!points.is_empty()).then(|| {
            legend.push(name);
            Series { style: legend.len() - 1, points }
        })
    };
    let heights = |series: &[Series]| {
        series.iter().flat_map(|series| &series.points).map(|(_, y)| y.value).collect::<Vec<_>>().into_iter()
    };

    let per_row = first.updates / first.rows as f64;
    let worst = if per_row > 1.0 { format!("worst mean of {per_row:.0}") } else { "worst".to_owned() };
    let peaks = series(format!("writes: {worst} of each {}", first.updates), &|bucket| {
        (first.rows > 1).then_some((bucket.peak.1, bucket.peak.0))
    });
    let mean =
        if first.updates > 1.0 { format!("writes: mean of each {}", first.updates) } else { "writes".to_owned() };
    let writes: Vec<Series> = peaks
        .into_iter()
        .chain(series(mean, &|bucket| Some((bucket.last_step, bucket.writes / bucket.updates))))
        .collect();
    let mut panels = vec![Panel {
        title: "Writes".to_owned(),
        x: x.clone(),
        y: Axis::fitting("writes per update", heights(&writes)),
        content: Content::Lines(writes),
    }];

    let slacks = SLACKS.iter().enumerate().filter_map(|(slack, (_, name))| {
        series(format!("slack: {name}"), &|bucket| Some((bucket.last_step, bucket.least[slack]?)))
    });
    let slacks: Vec<Series> = slacks.collect();
    if !slacks.is_empty() {
        panels.push(Panel {
            title: "Relative slack".to_owned(),
            x,
            y: Axis::from_zero("slack per unit of weight", heights(&slacks)),
            content: Content::Lines(slacks),
        });
    }
    Ok(Figure { title: name.to_owned(), panels, columns: 1, panel_size: (960, 320), legend, markers: false })
}
