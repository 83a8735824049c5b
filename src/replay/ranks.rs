//! Tables of updates by rank, such as traces and exports.

use super::{Content, Recording, headless_op_column, read_op, recording::Origin};
use crate::{
    Op, Result,
    error::bad_input,
    input::{Table, WholeColumn},
};

pub(super) fn read(table: &mut Table, prefill: u64) -> Result<Content> {
    let mut warnings = Vec::new();
    let (op_column, rank_column, len_column) = match headless_op_column(table).zip(table.headless_row()) {
        Some((op, row)) => {
            let rank = if op + 1 < row.len() { op + 1 } else { op - 1 };
            warnings.push(format!(
                "it has no header, so column {0} is taken as ranks; if it holds keys, pass --key {0}",
                rank + 1
            ));
            (op, rank, (op + 2 < row.len()).then_some(op + 2))
        }
        None if !table.has("op") && table.has("rank") => {
            return Err(bad_input!(
                "it has a `rank` column but no `op` column; add one, or pass --key rank to replay those numbers as keys"
            ));
        }
        None => (table.column("op")?, table.column("rank")?, table.optional("len")?),
    };

    let (mut ranks, mut lens, mut recording) =
        (WholeColumn::default(), WholeColumn::default(), Recording::new(prefill)?);
    while table.advance()? {
        let op = read_op(table, op_column)?;
        let rank = ranks.read(table.cell(rank_column)).map_err(|cause| table.fault(format_args!("rank: {cause}")))?;
        let len =
            len_column.map(|column| table.cell(column)).filter(|cell| !cell.is_empty()).map(|cell| lens.read(cell));
        let len = len.transpose().map_err(|cause| table.fault(format_args!("len: {cause}")))?;
        if let Some(len) = len.filter(|_| recording.updates() == 0) {
            let prefill = if op == Op::Insert { len.checked_sub(1) } else { len.checked_add(1) };
            let prefill =
                prefill.ok_or_else(|| table.fault(format_args!("len cannot be {len} after this {}", op.name())))?;
            recording = Recording::new(prefill).map_err(|error| table.fault(error))?;
        }
        recording.push(op, rank, Origin::Row(table.number()))?;
        if let Some(len) = len.filter(|&len| len != recording.len() as u64) {
            return Err(table.fault(format_args!(
                "len is {len}, but the updates so far leave {} keys; is a row missing?",
                recording.len()
            )));
        }
    }
    Ok(Content { warnings, ..Content::of(recording) })
}
