//! Keys as little-endian numbers: SOSD's files, which start with their count, and raw ones of a given type.

use std::path::PathBuf;

use super::{
    declaration::Value,
    options::{Binary, Flag, KeyType, ReadOptions},
    ranking::{self, KeyUpdate},
    sequence::{Recorded, Sequence},
    training::Key,
};
use crate::{
    Op, Result,
    input::{Account, SHOWN_ROWS, Skip, Source},
    message::bad_input,
    system::{limits, memory},
};

/// A key with its index while it is sorted, and its class.
const BYTES_PER_KEY: u64 = 20;
/// The count before the keys of an SOSD file.
const COUNT_BYTES: usize = 8;
const SIGN: u64 = 1 << 63;

impl Binary {
    fn width(self) -> usize {
        if matches!(self, Self::Uint32 | Self::Int32 | Self::Float32) { 4 } else { 8 }
    }

    fn is_float(self) -> bool {
        matches!(self, Self::Float32 | Self::Float64)
    }

    /// A whole number in the same order as the key, unless that is NaN.
    fn ordered(self, key: &[u8]) -> Option<u64> {
        let bits = key.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
        // Adding zero makes one key of −0 and 0.
        let of_float = |value: f64| {
            (!value.is_nan()).then(|| (value + 0.0).to_bits()).map(|bits| if bits < SIGN { bits | SIGN } else { !bits })
        };
        match self {
            Self::Uint32 | Self::Uint64 => Some(bits),
            Self::Int32 => Some(i64::from(bits as i32) as u64 ^ SIGN),
            Self::Int64 => Some(bits ^ SIGN),
            Self::Float32 => of_float(f32::from_bits(bits as u32).into()),
            Self::Float64 => of_float(f64::from_bits(bits)),
        }
    }

    /// Undoes [`Self::ordered`], to the nearest double.
    fn value(self, ordered: u64) -> f64 {
        match self {
            Self::Uint32 | Self::Uint64 => ordered as f64,
            Self::Int32 | Self::Int64 => (ordered ^ SIGN) as i64 as f64,
            Self::Float32 | Self::Float64 => f64::from_bits(if ordered < SIGN { !ordered } else { ordered ^ SIGN }),
        }
    }

    /// The same exactly, as text.
    fn show(self, ordered: u64) -> String {
        let float = self.value(ordered);
        match self {
            Self::Uint32 | Self::Uint64 => ordered.to_string(),
            Self::Int32 | Self::Int64 => ((ordered ^ SIGN) as i64).to_string(),
            Self::Float32 => format!("{:?}", float as f32),
            Self::Float64 => format!("{float:?}"),
        }
    }
}

/// The type of an SOSD file's keys, if its count fits its size.
fn counted(bytes: &[u8]) -> Option<Binary> {
    let (count, keys) = bytes.split_first_chunk()?;
    let fits = |kind: &Binary| u64::from_le_bytes(*count).checked_mul(kind.width() as u64) == Some(keys.len() as u64);
    [Binary::Uint64, Binary::Uint32].into_iter().find(fits)
}

struct Loaded {
    bytes: Vec<u8>,
    kind: Binary,
    /// Where the keys start.
    start: usize,
}

/// Where keys of a given type start. `--header` says whether a count comes first, if their number does not.
fn start_of_keys(bytes: &[u8], kind: Binary, has_count: Option<bool>, account: &mut Account) -> usize {
    let counts = |length: usize| {
        let count = bytes.iter().take(length).rev().fold(0, |count, &byte| count << 8 | u64::from(byte));
        count > 1 && count.checked_mul(kind.width() as u64) == (bytes.len() as u64).checked_sub(length as u64)
    };
    let fitting = [COUNT_BYTES, kind.width()].into_iter().find(|&length| counts(length));
    match (has_count, fitting) {
        (Some(false), _) => 0,
        (Some(true), _) => fitting.unwrap_or(COUNT_BYTES).min(bytes.len()),
        (None, Some(length)) => {
            account.warn("it starts with the count of its other keys, as SOSD's files do, which is left out; if that is a key, pass --header false");
            length
        }
        (None, None) => {
            if bytes.len() > 2 * COUNT_BYTES && counted(bytes).is_some() {
                account.warn("it starts with a count of keys of another size, as SOSD's files do; if it is one, leave out --binary");
            }
            0
        }
    }
}

fn load(source: Source, options: &ReadOptions, account: &mut Account) -> Result<Loaded> {
    if let Some(kind) = options.binary {
        account.format = "binary";
        let bytes = source.into_bytes(COUNT_BYTES as u64 + limits::KEYS as u64 * kind.width() as u64)?;
        if !bytes.len().is_multiple_of(kind.width()) {
            return Err(bad_input!("its {} bytes are no whole number of {}-byte keys", bytes.len(), kind.width()));
        }
        let start = start_of_keys(&bytes, kind, options.header, account);
        return Ok(Loaded { bytes, kind, start });
    }
    let unknown = || {
        bad_input!(
            "it is not text, Parquet, or an SOSD file whose count fits its size; if it is raw binary numbers, pass \
             --binary with their type: uint32, uint64, int32, int64, float32 or float64"
        )
    };
    let count = source.head.first_chunk().map(|&count| u64::from_le_bytes(count));
    let count = count.filter(|&count| count <= limits::KEYS as u64).ok_or_else(unknown)?;
    // One byte more than the widest keys would take shows a file that is too long.
    let bytes = source.into_first_bytes(COUNT_BYTES as u64 + count * Binary::Uint64.width() as u64 + 1)?;
    let kind = counted(&bytes).ok_or_else(unknown)?;
    account.format = if kind == Binary::Uint64 { "SOSD, 64-bit" } else { "SOSD, 32-bit" };
    Ok(Loaded { bytes, kind, start: COUNT_BYTES })
}

pub(super) fn read(source: Source, options: &ReadOptions, prefill: u64, account: &mut Account) -> Result<Recorded> {
    if options.order_column().is_some() {
        return Err(bad_input!("it has no columns, so --order can only be shuffle"));
    }
    let Loaded { bytes, kind, start } = load(source, options, account)?;
    account.flag(Flag::Binary, kind.text());
    account.flag(Flag::Header, start > 0);
    let load_base = |path: &PathBuf| {
        let options = ReadOptions { binary: Some(kind), ..ReadOptions::default() };
        let base = Source::open_raw(path).and_then(|source| load(source, &options, &mut Account::default()));
        base.map_err(|error| error.at(format_args!("--base {}", path.display())))
    };
    let base = options.base.as_ref().map(load_base).transpose()?;
    let base = base.as_ref().map_or(&[][..], |base| &base.bytes[base.start..]).chunks_exact(kind.width());
    let own = bytes[start..].chunks_exact(kind.width());
    let keys = base.clone().chain(own.clone());
    if let Some(index) = keys.clone().position(|key| kind.ordered(key).is_none()) {
        return Err(bad_input!("key {} is NaN, which has no place in an order; check the type of --binary", index + 1));
    }
    account.rows = own.len() as u64;
    account.key_type = Some(if kind.is_float() { KeyType::Float } else { KeyType::Int }.name().to_owned());
    memory::ensure((base.len() + own.len()) as u64 * BYTES_PER_KEY, "sorting its keys")?;
    let values = keys.map(|key| kind.ordered(key).unwrap_or_default());
    account.first_rows = values.clone().skip(base.len()).take(SHOWN_ROWS).map(|value| vec![kind.show(value)]).collect();
    [account.least_key, account.greatest_key] =
        [values.clone().min(), values.clone().max()].map(|value| Some(kind.show(value?)));
    let classes = ranking::classify(values.clone(), Ord::cmp);
    let training = Some(options.training_rows().min(classes.len())).filter(|_| options.training_rows() > 0);
    account.skip(Skip::Training, training.unwrap_or(0) as u64);
    let update = |index: usize| {
        let place = index.saturating_sub(base.len());
        // Only training needs the values, and it goes with no base.
        let value = training.and_then(|_| kind.ordered(own.clone().nth(place)?)).map(|value| kind.value(value));
        KeyUpdate { op: Op::Insert, key: Key { class: classes[index], value }, count: 1, row: place as u64 + 1 }
    };
    let sequence = Sequence { len: classes.len(), update, base: base.len(), training };
    sequence.record(options, prefill, account, |_| unreachable!("there is no delete"))
}
