//! The rows of a Parquet file. A field within a struct is named with a dot; lists and maps are no columns.

use std::{
    cell::Cell,
    fmt::Write,
    fs::File,
    io::{Read, Seek, SeekFrom},
    panic::{self, AssertUnwindSafe},
    sync::Once,
};

use csv::StringRecord;
use parquet::{
    basic::{ConvertedType, Type as Physical},
    errors::ParquetError,
    file::{
        metadata::ParquetMetaData,
        reader::{FileReader, SerializedFileReader},
    },
    record::{Field, Row, reader::RowIter},
    schema::types::{ColumnDescPtr, Type, TypePtr},
};

use super::{
    Account,
    rows::{Columns, Rows, SAMPLED_ROWS},
    source::unreadable,
};
use crate::{
    Result,
    message::bad_input,
    system::{limits, memory},
};

/// How many times its own size a footer may take in memory, and a row group while it is decoded.
const FOOTER_GROWTH: u64 = 32;
const ROW_GROUP_GROWTH: u64 = 3;

pub(super) fn open(file: File, account: &mut Account) -> Result<(Box<dyn Rows>, Columns)> {
    account.format = "Parquet";
    check_footer(&file)?;
    let metadata = guarded(|| Ok(SerializedFileReader::new(file.try_clone()?)?.metadata().clone()))?;
    let all = metadata.file_metadata().schema_descr().columns();
    if all.iter().any(|leaf| leaf.path().parts().len() > limits::NESTING) {
        return Err(bad_input!("its fields are nested deeper than the limit of {}", limits::NESTING));
    }
    let is_plain =
        |leaf: &&ColumnDescPtr| leaf.max_rep_level() == 0 && leaf.converted_type() != ConvertedType::INTERVAL;
    let leaves: Vec<ColumnDescPtr> = all.iter().filter(is_plain).cloned().collect();
    let names = leaves.iter().map(|leaf| leaf.path().string()).collect();
    let fields = metadata.file_metadata().schema().get_fields();
    let twins: Vec<TypePtr> = fields.iter().filter(|field| repeats_a_name(field, fields)).cloned().collect();
    let wanted = (0..leaves.len()).filter(|&column| !is_within(&leaves[column], &twins)).collect();
    let mut columns = Columns { names, wanted, ..Columns::default() };
    let mut rows = ParquetRows { file, metadata, leaves, twins, records: None, number: 0 };
    let mut row = StringRecord::new();
    while columns.sample.len() < SAMPLED_ROWS && rows.next(&mut row, &columns, &mut Account::default())?.is_some() {
        columns.sample.push(row.clone());
    }
    columns.wanted.clear();
    Ok((Box::new(ParquetRows { records: None, number: 0, ..rows }), columns))
}

fn repeats_a_name(field: &Type, siblings: &[TypePtr]) -> bool {
    siblings.iter().filter(|sibling| sibling.name() == field.name()).count() > 1
        || field.is_group() && field.get_fields().iter().any(|inner| repeats_a_name(inner, field.get_fields()))
}

fn is_within(leaf: &ColumnDescPtr, fields: &[TypePtr]) -> bool {
    fields.iter().any(|field| field.name() == leaf.path().parts()[0])
}

/// The library builds the schema by recursion, so the number of its fields is checked first. The footer starts with
/// the version and then that number, in Thrift's compact form.
fn check_footer(mut file: &File) -> Result<()> {
    let damaged = || bad_input!("the Parquet data is truncated or damaged: it has no valid footer");
    let mut read_at = |back: u64| {
        let mut bytes = [0; 8];
        file.seek(SeekFrom::End(-(back as i64))).map_err(|_| damaged())?;
        file.read_exact(&mut bytes).map_err(unreadable).map(|()| bytes)
    };
    let [a, b, c, d, b'P', b'A', b'R', b'1'] = read_at(8)? else { return Err(damaged()) };
    let length = u64::from(u32::from_le_bytes([a, b, c, d]));
    let fields = match read_at(8 + length)? {
        [0x15, _, 0x19, 0xfc, low, high, ..] if low >= 0x80 => usize::from(low & 0x7f) + (usize::from(high) << 7),
        [0x15, _, 0x19, ..] => 0,
        _ => return Err(damaged()),
    };
    if fields > limits::COLUMNS {
        return Err(bad_input!("it has more than the limit of {} fields", limits::COLUMNS));
    }
    memory::ensure(FOOTER_GROWTH * length, "reading its footer")
}

thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });

/// The library panics on some damaged files. That becomes an error like any other, with nothing printed.
fn guarded<T>(work: impl FnOnce() -> Result<T, ParquetError>) -> Result<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_GUARDED.get() {
                earlier(info)
            }
        }));
    });
    IS_GUARDED.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    IS_GUARDED.set(false);
    let cause = match outcome {
        Ok(Ok(value)) => return Ok(value),
        Ok(Err(cause)) => format!(" ({cause})"),
        Err(_) => String::new(),
    };
    Err(bad_input!("the Parquet data is damaged, or packed with none of Snappy, zstd, gzip and LZ4{cause}"))
}

struct ParquetRows {
    file: File,
    metadata: ParquetMetaData,
    leaves: Vec<ColumnDescPtr>,
    /// Fields that repeat a name. The library finds cells by name, so it would give those of one for the other's.
    twins: Vec<TypePtr>,
    /// Made at the first row, when the wanted columns are known.
    records: Option<RowIter<'static>>,
    number: u64,
}

impl ParquetRows {
    fn start(&self, wanted: &[usize], account: &mut Account) -> Result<RowIter<'static>> {
        let wanted: Vec<&ColumnDescPtr> = wanted.iter().map(|&column| &self.leaves[column]).collect();
        if let Some(twin) = wanted.iter().find(|leaf| is_within(leaf, &self.twins)) {
            let field = &twin.path().parts()[0];
            return Err(bad_input!("the name `{field}`, or a name within that field, is used twice; rename one"));
        }
        for leaf in wanted.iter().filter(|leaf| leaf.physical_type() == Physical::INT96) {
            account.warn(format_args!("`{}` has INT96 times, which are read to the millisecond", leaf.path().string()));
        }
        let is_needed = |field: &str| wanted.iter().any(|leaf| leaf.path().parts()[0] == field);
        let bytes = self.metadata.row_groups().iter().map(|group| {
            let chunks = group.columns().iter().filter(|chunk| is_needed(&chunk.column_path().parts()[0]));
            chunks.fold(0u64, |sum, chunk| sum.saturating_add(chunk.uncompressed_size().unsigned_abs()))
        });
        memory::ensure(bytes.max().unwrap_or(0).saturating_mul(ROW_GROUP_GROWTH), "unpacking a row group")?;
        let schema = self.metadata.file_metadata().schema();
        let fields = schema.get_fields().iter().filter(|field| is_needed(field.name())).cloned().collect();
        guarded(|| {
            let projection = Type::group_type_builder(schema.name()).with_fields(fields).build()?;
            RowIter::from_file_into(Box::new(SerializedFileReader::new(self.file.try_clone()?)?))
                .project(Some(projection))
        })
    }
}

impl Rows for ParquetRows {
    fn next(&mut self, row: &mut StringRecord, columns: &Columns, account: &mut Account) -> Result<Option<u64>> {
        if self.records.is_none() && !columns.wanted.is_empty() {
            self.records = Some(self.start(&columns.wanted, account)?);
        }
        self.number += 1;
        let read = || {
            let Some(record) = self.records.as_mut().and_then(Iterator::next).transpose()? else { return Ok(None) };
            row.clear();
            for (column, leaf) in self.leaves.iter().enumerate() {
                let field = columns.wanted.contains(&column).then(|| find(&record, leaf.path().parts())).flatten();
                row.push_field(&field.map_or(String::new(), cell));
            }
            Ok(Some(self.number))
        };
        guarded(read).map_err(|error| error.at(format_args!("row {}", self.number)))
    }
}

fn find<'a>(record: &'a Row, path: &[String]) -> Option<&'a Field> {
    match record.get_column_iter().find(|(name, _)| **name == path[0])?.1 {
        Field::Group(inner) => find(inner, &path[1..]),
        field => Some(field),
    }
}

/// Bytes are shown in hexadecimal, which keeps their order. The prefix keeps them from being taken for a number.
fn cell(field: &Field) -> String {
    match field {
        Field::Null => String::new(),
        Field::Str(text) => text.clone(),
        Field::Bytes(bytes) => bytes.data().iter().fold("\\x".to_owned(), |mut text, byte| {
            _ = write!(text, "{byte:02x}");
            text
        }),
        other => other.to_string(),
    }
}
