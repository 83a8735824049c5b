//! The rows of a Parquet file. Each column is decoded by itself, and only if it is asked for.

mod cells;
mod footer;
mod wide;

use std::{fs::File, sync::Arc};

use csv::StringRecord;
use parquet::file::reader::{FileReader, SerializedFileReader};

use self::cells::Cells;
use super::{
    Account, Hints,
    rows::{CellType, Columns, Rows, SAMPLED_ROWS},
};
use crate::{Result, message::bad_input};

pub(super) fn open(file: File, hints: &Hints, account: &mut Account) -> Result<(Box<dyn Rows>, Columns)> {
    account.format = "Parquet";
    let (reader, named) = footer::open(file)?;
    let reader: Arc<SerializedFileReader<File>> = Arc::new(reader);
    let start = |column: &footer::Named| Cells::new(reader.clone(), column.leaf?, hints.wants_text);
    let cells: Vec<Option<Cells>> = named.iter().map(start).collect();
    let types = cells.iter().map(|cells| cells.as_ref().map_or(CellType::Unreadable, Cells::cell_type)).collect();

    let groups = reader.metadata().row_groups().iter();
    let rows = groups.fold(0u64, |rows, group| rows.saturating_add(group.num_rows().unsigned_abs()));
    let mut sample = vec![StringRecord::new(); rows.min(SAMPLED_ROWS as u64) as usize];
    for column in &named {
        // A fault matters only in a column that is used, and is then met again.
        let mut cells = start(column);
        sample.iter_mut().for_each(|row| row.push_field(&next_or_empty(&mut cells)));
    }
    let names = named.into_iter().map(|column| column.name).collect();
    Ok((Box::new(ParquetRows { cells, rows, number: 0 }), Columns { names, sample, types, ..Columns::default() }))
}

/// After a fault, the column is given up.
fn next_or_empty(cells: &mut Option<Cells>) -> String {
    let cell = cells.as_mut().and_then(|cells| cells.next().ok());
    cells.take_if(|_| cell.is_none());
    cell.unwrap_or_default()
}

struct ParquetRows {
    /// `None` for a column that has no order.
    cells: Vec<Option<Cells>>,
    rows: u64,
    number: u64,
}

impl Rows for ParquetRows {
    fn next(&mut self, row: &mut StringRecord, columns: &Columns, _: &mut Account) -> Result<Option<u64>> {
        if self.number == self.rows || columns.wanted.is_empty() {
            return Ok(None);
        }
        self.number += 1;
        row.clear();
        for (column, cells) in self.cells.iter_mut().enumerate() {
            let is_wanted = columns.wanted.contains(&column);
            let cell = match cells {
                _ if !is_wanted && columns.watched.contains(&column) => next_or_empty(cells),
                _ if !is_wanted => String::new(),
                Some(cells) => cells.next().map_err(|error| error.at(format_args!("row {}", self.number)))?,
                None => {
                    return Err(bad_input!(
                        "`{}` is a list, a map or an interval, which has no order",
                        columns.names[column]
                    ));
                }
            };
            row.push_field(&cell);
        }
        Ok(Some(self.number))
    }
}
