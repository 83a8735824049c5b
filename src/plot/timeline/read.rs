//! Reading a trace, as a stream.

use super::{Timeline, TraceRow};
use crate::{
    Result, Summary,
    input::{Table, WholeColumn, quoted},
    message::bad_input,
};

/// No array has so many slots per key, so a larger value is a mistake.
const LARGEST_SLACK: f64 = 1e12;
const SLACKS: [&str; 3] = ["root_slack", "heavy_slack", "min_slack"];

impl Timeline {
    /// `beside` is the summary that lies beside the trace. It is taken for this run's only if their totals agree.
    pub(crate) fn read(mut self, mut table: Table, beside: Option<Summary>) -> Result<Self> {
        let step_column = table.column("step")?;
        let writes_column = table.column("writes")?;
        let [op, cause, level] = [table.optional("op")?, table.optional("cause")?, table.optional("interval_level")?];
        let slack_columns = SLACKS.iter().map(|name| table.optional(name)).collect::<Result<Vec<_>>>()?;
        let mut steps = WholeColumn::default();
        let mut counts = WholeColumn::default();
        let mut last_step = None;
        let mut total = 0u64;
        while table.advance()? {
            let cell = |column: Option<usize>| column.map_or("", |column| table.cell(column));
            let step =
                steps.read(table.cell(step_column)).map_err(|cause| table.fault(format_args!("step: {cause}")))?;
            let writes =
                counts.read(table.cell(writes_column)).map_err(|cause| table.fault(format_args!("writes: {cause}")))?;
            let updates = match last_step.replace(step) {
                Some(last) if step <= last => {
                    return Err(table.fault(format_args!("step {step} does not come after step {last}")));
                }
                // A row that names its update is one update, also in a trace that has been cut or filtered.
                _ if !cell(op).is_empty() => 1,
                last => (step - last.unwrap_or(0)).max(1),
            };
            let mut least = [None; 3];
            for (least, &column) in least.iter_mut().zip(&slack_columns) {
                *least =
                    Some(cell(column)).filter(|cell| !cell.is_empty()).map(|cell| slack(cell, &table)).transpose()?;
            }
            // A column with empty cells comes back from pandas as 3.0.
            let level = cell(level).split(['.', ',']).next().and_then(|level| level.parse().ok());
            self.add(TraceRow { step, updates, writes, least, cause: cell(cause), level });
            total = total.saturating_add(writes);
        }
        table.announce();
        let last_step = last_step.ok_or_else(|| bad_input!("the trace has no rows"))?;
        if self.buckets.is_empty() {
            return Err(bad_input!("it has no row within --steps {}; its last step is {last_step}", self.steps));
        }
        self.summary = beside.filter(|summary| (summary.updates, summary.writes) == (last_step, total));
        Ok(self)
    }
}

/// A slack is small, so a comma in one is a decimal comma.
fn slack(cell: &str, table: &Table) -> Result<f64> {
    let value = cell
        .parse()
        .or_else(|_| cell.replacen(',', ".", 1).parse())
        .ok()
        .filter(|value: &f64| (0.0..LARGEST_SLACK).contains(value));
    value.ok_or_else(|| table.fault(format_args!("a slack must be a number of 0 or more, but is {}", quoted(cell))))
}
