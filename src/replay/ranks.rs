//! Tables of updates by rank, such as traces and exports.

use super::{Recording, rank_columns::RankColumns, recording::Origin, roles::Roles};
use crate::{
    Op, Result,
    input::{Skip, Table, WholeColumn, operation::Action},
};

pub(super) fn read(
    table: &mut Table,
    RankColumns { rank, len }: RankColumns,
    roles: &Roles,
    prefill: u64,
) -> Result<Recording> {
    let rank_name = table.label(rank);
    let mut recording = Recording::new(prefill)?;
    table.account.rank_column = Some(rank_name.clone());
    let [mut ranks, mut lens, mut counts] = [(); 3].map(|()| WholeColumn::default());
    while table.advance()? {
        let operations = roles.operations.as_ref().ok_or_else(|| table.fault("ranks need an `op` column"))?;
        let action = operations.parse(table).filter(|_| !table.cell(operations.column).is_empty());
        if action.is_none() && operations.has_own_words() {
            table.account.skip(Skip::OtherWord, 1);
            continue;
        }
        let action = action.ok_or_else(|| operations.fault(table, ""))?;
        if action == Action::Visit {
            table.account.skip(Skip::ReadOrUpdate, 1);
            continue;
        }
        let whole = |column: &mut WholeColumn, name: &str, cell| {
            column.read(cell).map_err(|cause| table.fault(format_args!("{name}: {cause}")))
        };
        let rank = whole(&mut ranks, &rank_name, table.cell(rank))?;
        let count = roles.count(table, &mut counts)?;
        let len = len.map(|column| table.cell(column)).filter(|cell| !cell.is_empty());
        let len = len.map(|cell| whole(&mut lens, "len", cell)).transpose()?;
        if let Some(len) = len.filter(|_| recording.updates() == 0) {
            let prefill = match action {
                Action::Insert => len.checked_sub(count),
                Action::Delete => len.checked_add(count),
                _ => Some(len),
            };
            let prefill = prefill.ok_or_else(|| table.fault(format_args!("len cannot be {len} after this update")))?;
            recording = Recording::new(prefill).map_err(|error| table.locate(error))?;
        }

        let origin = Origin::Row(table.number());
        recording.push_run(if action == Action::Insert { Op::Insert } else { Op::Delete }, rank, count, origin)?;
        if action == Action::Move {
            recording.push_run(Op::Insert, whole(&mut ranks, "to", roles.destination(table)?)?, count, origin)?;
        }
        if let Some(len) = len.filter(|&len| len != recording.len() as u64) {
            return Err(table.fault(format_args!(
                "len is {len}, but the updates so far leave {} keys; is a row missing?",
                recording.len()
            )));
        }
    }
    Ok(recording)
}
