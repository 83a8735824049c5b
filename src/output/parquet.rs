//! Rows as Parquet.

use std::{mem::take, slice::IterMut, sync::Arc};

use parquet::{
    basic::Compression,
    data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type},
    errors::Result,
    file::{properties::WriterProperties, writer::SerializedFileWriter},
    schema::parser::parse_message_type,
};

use super::{Cells, Line};
use crate::input::sheet::Kind;

const GROUP_ROWS: usize = 1 << 17;
const IN_MEMORY: &str = "the cells fit their columns, and memory takes every byte";

struct Column {
    /// Parquet's definition levels: 1 for each row that has a value, and 0 for each that has none.
    levels: Vec<i16>,
    values: Values,
}

enum Values {
    Whole(Vec<i64>),
    Real(Vec<f64>),
    Text {
        values: Vec<ByteArray>,
        /// They are few, and a clone shares its bytes.
        distinct: Vec<ByteArray>,
    },
}

/// Starts the next cell of a row, and gives its column's values.
fn next_cell<'a>(row: &'a mut IterMut<Column>, has_value: bool) -> &'a mut Values {
    let column = row.next().expect("a row has a cell for each column");
    column.levels.push(has_value.into());
    &mut column.values
}

impl Cells for IterMut<'_, Column> {
    fn whole(&mut self, number: impl Into<Option<u64>>) {
        let number = number.into();
        if let Values::Whole(values) = next_cell(self, number.is_some()) {
            values.extend(number.map(u64::cast_signed));
        }
    }

    fn word<'a>(&mut self, word: impl Into<Option<&'a str>>) {
        let word = word.into();
        let (Values::Text { values, distinct }, Some(word)) = (next_cell(self, word.is_some()), word) else { return };
        match distinct.iter().find(|known| known.data() == word.as_bytes()) {
            Some(known) => values.push(known.clone()),
            None => {
                distinct.push(word.into());
                values.push(word.into());
            }
        }
    }

    fn billionths(&mut self, billionths: Option<u64>) {
        if let Values::Real(values) = next_cell(self, billionths.is_some()) {
            values.extend(billionths.map(|billionths| billionths as f64 / 1e9));
        }
    }
}

pub(super) struct ParquetRows {
    writer: SerializedFileWriter<Vec<u8>>,
    columns: Vec<Column>,
}

impl ParquetRows {
    pub(super) fn new(kinds: &[(&str, Kind)]) -> Self {
        let mut fields = String::new();
        let mut columns = Vec::new();
        for (name, kind) in kinds {
            let (field, values) = match kind {
                Kind::Whole => (format!("int64 {name}"), Values::Whole(Vec::new())),
                Kind::Real => (format!("double {name}"), Values::Real(Vec::new())),
                Kind::Text => {
                    (format!("binary {name} (STRING)"), Values::Text { values: Vec::new(), distinct: Vec::new() })
                }
            };
            fields += &format!("optional {field};");
            columns.push(Column { levels: Vec::new(), values });
        }
        let schema = parse_message_type(&format!("message rows {{ {fields} }}")).expect("the names are plain");
        let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
        let writer = SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties)).expect(IN_MEMORY);
        Self { writer, columns }
    }

    /// Takes a row, and gives the next bytes of the file if that ends a group.
    pub(super) fn add(&mut self, line: &impl Line) -> Option<Vec<u8>> {
        line.fill(&mut self.columns.iter_mut());
        if self.columns[0].levels.len() < GROUP_ROWS {
            return None;
        }
        self.write_group().expect(IN_MEMORY);
        Some(take(self.writer.inner_mut()))
    }

    fn write_group(&mut self) -> Result<()> {
        let mut group = self.writer.next_row_group()?;
        for Column { levels, values } in &mut self.columns {
            let mut column = group.next_column()?.expect("the schema has it");
            let levels = Some(&take(levels)[..]);
            match values {
                Values::Whole(values) => column.typed::<Int64Type>().write_batch(&take(values), levels, None),
                Values::Real(values) => column.typed::<DoubleType>().write_batch(&take(values), levels, None),
                Values::Text { values, .. } => column.typed::<ByteArrayType>().write_batch(&take(values), levels, None),
            }?;
            column.close()?;
        }
        group.close().map(drop)
    }

    /// The last bytes of the file.
    pub(super) fn finish(mut self) -> Vec<u8> {
        if !self.columns[0].levels.is_empty() {
            self.write_group().expect(IN_MEMORY);
        }
        self.writer.into_inner().expect(IN_MEMORY)
    }
}
