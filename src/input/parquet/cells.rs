//! One column of a Parquet file, as text that loses nothing of its values.

use std::{collections::VecDeque, fmt::Write, fs::File, sync::Arc};

use chrono::DateTime;
use parquet::{
    basic::{ConvertedType, LogicalType, TimeUnit, Type as Physical},
    column::reader::{ColumnReader, ColumnReaderImpl},
    data_type::DataType,
    errors::ParquetError,
    file::reader::{FileReader, SerializedFileReader},
    record::Field,
    schema::types::ColumnDescPtr,
};

use super::{footer::guarded, wide::Wide};
use crate::{
    Result,
    input::{
        date::beyond,
        rows::{CellType, EMPTY_TEXT},
    },
    message::bad_input,
    system::memory,
};

/// The rows that are decoded at a time.
const BATCH_ROWS: usize = 256;
/// How many times its own size a column of a row group may take while it is decoded.
const CHUNK_GROWTH: u64 = 3;
const NANOSECONDS_PER_SECOND: i128 = 1_000_000_000;
const NANOSECONDS_PER_DAY: i128 = 86_400 * NANOSECONDS_PER_SECOND;
/// 1970-01-01, as INT96 counts days.
const JULIAN_EPOCH: i128 = 2_440_588;

/// How a whole number stands for a time.
#[derive(Clone, Copy)]
struct Clock {
    nanoseconds_per_tick: i128,
    format: &'static str,
}

impl Clock {
    const DATE: Self = Self { nanoseconds_per_tick: NANOSECONDS_PER_DAY, format: "%Y-%m-%d" };
    const INSTANT: &str = "%Y-%m-%d %H:%M:%S%.f";
    const TIME_OF_DAY: &str = "%H:%M:%S%.f";

    fn of(leaf: &ColumnDescPtr) -> Option<Self> {
        let (nanoseconds_per_tick, format) = match (leaf.converted_type(), leaf.logical_type_ref()) {
            (ConvertedType::DATE, _) => return Some(Self::DATE),
            (ConvertedType::TIMESTAMP_MILLIS, _) => (1_000_000, Self::INSTANT),
            (ConvertedType::TIMESTAMP_MICROS, _) => (1_000, Self::INSTANT),
            (ConvertedType::TIME_MILLIS, _) => (1_000_000, Self::TIME_OF_DAY),
            (ConvertedType::TIME_MICROS, _) => (1_000, Self::TIME_OF_DAY),
            (_, Some(LogicalType::Timestamp(time))) => (nanoseconds(&time.unit), Self::INSTANT),
            (_, Some(LogicalType::Time(time))) => (nanoseconds(&time.unit), Self::TIME_OF_DAY),
            _ if leaf.physical_type() == Physical::INT96 => (1, Self::INSTANT),
            _ => return None,
        };
        Some(Self { nanoseconds_per_tick, format })
    }

    /// `end` is the type's greatest value. DuckDB writes that, and its negative, for the ends of time.
    fn show(self, ticks: i128, end: i128) -> Result<String, ParquetError> {
        if ticks.abs() >= end {
            return Ok(if ticks < 0 { "-infinity" } else { "infinity" }.to_owned());
        }
        let nanoseconds = ticks * self.nanoseconds_per_tick;
        let seconds = nanoseconds.div_euclid(NANOSECONDS_PER_SECOND) as i64;
        let fraction = nanoseconds.rem_euclid(NANOSECONDS_PER_SECOND) as u32;
        Ok(match DateTime::from_timestamp(seconds, fraction) {
            _ if self.format == Self::TIME_OF_DAY && nanoseconds == NANOSECONDS_PER_DAY => {
                beyond::END_OF_DAY.to_owned()
            }
            _ if self.format == Self::TIME_OF_DAY && !(0..NANOSECONDS_PER_DAY).contains(&nanoseconds) => {
                return Err(ParquetError::General("a time of day lies outside the day".to_owned()));
            }
            Some(time) => time.format(self.format).to_string(),
            None => beyond::show((seconds, fraction)),
        })
    }
}

fn nanoseconds(unit: &TimeUnit) -> i128 {
    match unit {
        TimeUnit::MILLIS => 1_000_000,
        TimeUnit::MICROS => 1_000,
        TimeUnit::NANOS => 1,
    }
}

pub(super) struct Cells {
    file: Arc<SerializedFileReader<File>>,
    index: usize,
    leaf: ColumnDescPtr,
    clock: Option<Clock>,
    wide: Option<Wide>,
    wants_text: bool,
    /// The row groups that have been started.
    groups: usize,
    reader: Option<ColumnReader>,
    batch: VecDeque<String>,
}

impl Cells {
    /// `None` if the leaf's values have no order. With `wants_text`, an empty string is not taken for a null.
    pub(super) fn new(file: Arc<SerializedFileReader<File>>, index: usize, wants_text: bool) -> Option<Self> {
        let leaf = file.metadata().file_metadata().schema_descr().columns().get(index)?.clone();
        let clock = Clock::of(&leaf);
        let wide = Wide::of(file.metadata(), index);
        let is_ordered = leaf.converted_type() != ConvertedType::INTERVAL;
        is_ordered.then(|| Self {
            file,
            index,
            leaf,
            clock,
            wide,
            wants_text,
            groups: 0,
            reader: None,
            batch: VecDeque::new(),
        })
    }

    pub(super) fn cell_type(&self) -> CellType {
        let is_decimal = self.leaf.converted_type() == ConvertedType::DECIMAL;
        match self.leaf.physical_type() {
            _ if self.clock.is_some() => CellType::Time,
            Physical::INT32 | Physical::INT64 | Physical::FLOAT | Physical::DOUBLE => CellType::Number,
            _ if is_decimal || self.wide.is_some() || self.leaf.logical_type_ref() == Some(&LogicalType::Float16) => {
                CellType::Number
            }
            _ => CellType::Other,
        }
    }

    pub(super) fn next(&mut self) -> Result<String> {
        loop {
            if let Some(cell) = self.batch.pop_front() {
                return Ok(cell);
            }
            self.batch = guarded(|| self.decode())?;
            if self.batch.is_empty() {
                self.start_group()?;
            }
        }
    }

    fn start_group(&mut self) -> Result<()> {
        let short = || bad_input!("the Parquet data is damaged: `{}` has too few values", self.leaf.path().string());
        let chunk =
            self.file.metadata().row_groups().get(self.groups).and_then(|group| group.columns().get(self.index));
        let bytes = chunk.ok_or_else(short)?.uncompressed_size().unsigned_abs();
        memory::ensure(bytes.saturating_mul(CHUNK_GROWTH), "unpacking a row group")?;
        self.reader = Some(guarded(|| self.file.get_row_group(self.groups)?.get_column_reader(self.index))?);
        self.groups += 1;
        Ok(())
    }

    /// It is empty at the end of a row group.
    fn decode(&mut self) -> Result<VecDeque<String>, ParquetError> {
        let Self { leaf, clock, wide, wants_text, reader: Some(reader), .. } = self else { return Ok(VecDeque::new()) };
        let (leaf, clock) = (&*leaf, *clock);
        let defined = leaf.max_def_level();
        match reader {
            ColumnReader::BoolColumnReader(reader) => batch(reader, defined, |value| Ok(value.to_string())),
            ColumnReader::Int32ColumnReader(reader) => batch(reader, defined, |value| match clock {
                Some(clock) => clock.show(value.into(), i32::MAX.into()),
                None => Ok(text(Field::convert_int32(leaf, value))),
            }),
            ColumnReader::Int64ColumnReader(reader) => batch(reader, defined, |value| match clock {
                Some(clock) => clock.show(value.into(), i64::MAX.into()),
                None => Ok(text(Field::convert_int64(leaf, value))),
            }),
            ColumnReader::Int96ColumnReader(reader) => batch(reader, defined, |value| {
                let [low, high, day] = [0, 1, 2].map(|part| i128::from(value.data()[part]));
                let ticks = (day - JULIAN_EPOCH) * NANOSECONDS_PER_DAY + (high << 32 | low);
                clock.map_or(Ok(ticks.to_string()), |clock| clock.show(ticks, i128::MAX))
            }),
            ColumnReader::FloatColumnReader(reader) => batch(reader, defined, |value| Ok(text(Field::Float(value)))),
            ColumnReader::DoubleColumnReader(reader) => batch(reader, defined, |value| Ok(text(Field::Double(value)))),
            ColumnReader::ByteArrayColumnReader(reader) => batch(reader, defined, |value| {
                let cell = text(Field::convert_byte_array(leaf, value)?);
                Ok(if cell.is_empty() && *wants_text { EMPTY_TEXT.to_owned() } else { cell })
            }),
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                batch(reader, defined, |value| match wide.and_then(|wide| wide.show(value.data())) {
                    Some(number) => Ok(number),
                    None => Field::convert_byte_array(leaf, value.into()).map(text),
                })
            }
        }
    }
}

/// A row has a value if its level is `defined`. A null is an empty cell.
fn batch<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    defined: i16,
    show: impl Fn(T::T) -> Result<String, ParquetError>,
) -> Result<VecDeque<String>, ParquetError> {
    let mut levels = Vec::new();
    let mut values = Vec::new();
    let (rows, ..) = reader.read_records(BATCH_ROWS, Some(&mut levels), None, &mut values)?;
    levels.resize(rows, defined);
    let mut values = values.into_iter();
    let cells = levels.into_iter().map(|level| if level == defined { values.next() } else { None });
    cells.map(|value| value.map_or(Ok(String::new()), &show)).collect()
}

/// Bytes are shown in hexadecimal, which keeps their order. The prefix keeps them from being taken for a number.
fn text(field: Field) -> String {
    match field {
        Field::Str(text) => text,
        Field::Bytes(bytes) => bytes.data().iter().fold("\\x".to_owned(), |mut text, byte| {
            _ = write!(text, "{byte:02x}");
            text
        }),
        other => other.to_string(),
    }
}
