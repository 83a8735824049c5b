//! Opening a Parquet file safely, and listing its columns.

use std::{
    cell::Cell,
    fs::File,
    io::{Read, Seek, SeekFrom},
    panic::{self, AssertUnwindSafe},
    sync::Once,
    thread,
};

use parquet::{
    basic::{ConvertedType, Repetition},
    errors::ParquetError,
    file::reader::{FileReader, SerializedFileReader},
    schema::types::Type,
};

use crate::{
    Result,
    input::source::unreadable,
    message::bad_input,
    system::{limits, memory},
};

/// How many times its own size a footer may take in memory.
const FOOTER_GROWTH: u64 = 32;
/// Enough for the library to build, and to drop, a schema in which each of the most fields is within the last.
const SCHEMA_STACK_BYTES: usize = 32 << 20;

/// A field within a struct is named with a dot.
pub(super) struct Named {
    pub name: String,
    /// Its place among the file's leaves. A list or a map has none.
    pub leaf: Option<usize>,
}

pub(super) fn open(file: File) -> Result<(SerializedFileReader<File>, Vec<Named>)> {
    check_footer(&file)?;
    let work = || {
        let reader = guarded(|| SerializedFileReader::new(file))?;
        let mut listing = Listing::default();
        for field in reader.metadata().file_metadata().schema().get_fields() {
            listing.add(field, "", 1, false)?;
        }
        Ok((reader, listing.columns))
    };
    let thread = thread::Builder::new().stack_size(SCHEMA_STACK_BYTES).spawn(work).map_err(unreadable)?;
    thread.join().unwrap_or_else(|panic| panic::resume_unwind(panic))
}

#[derive(Default)]
struct Listing {
    columns: Vec<Named>,
    leaves: usize,
}

impl Listing {
    fn add(&mut self, field: &Type, prefix: &str, depth: usize, is_in_list: bool) -> Result<()> {
        if depth > limits::NESTING {
            return Err(bad_input!("its fields are nested deeper than the limit of {}", limits::NESTING));
        }
        let info = field.get_basic_info();
        let is_list =
            matches!(info.converted_type(), ConvertedType::LIST | ConvertedType::MAP | ConvertedType::MAP_KEY_VALUE)
                || info.has_repetition() && info.repetition() == Repetition::REPEATED;
        let name = format!("{prefix}{}", field.name());
        if !is_in_list && (is_list || field.is_primitive()) {
            self.columns.push(Named { name: name.clone(), leaf: (!is_list).then_some(self.leaves) });
        }
        if field.is_primitive() {
            self.leaves += 1;
            return Ok(());
        }
        field
            .get_fields()
            .iter()
            .try_for_each(|inner| self.add(inner, &format!("{name}."), depth + 1, is_in_list || is_list))
    }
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
pub(super) fn guarded<T>(work: impl FnOnce() -> Result<T, ParquetError>) -> Result<T> {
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
