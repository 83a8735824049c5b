//! The flags for reading a replay file.

use std::path::PathBuf;

use serde::{Deserialize, Deserializer, de::IntoDeserializer};

use super::declaration::{Given, Value, reading_flags};
use crate::{
    config::Count,
    input::{
        Account, Delimiter,
        number::DecimalMark,
        toml_file::{OneOrMany, typed},
    },
};

reading_flags! {
    /// The column of keys, by name or by number from 1; several, with commas or repeated, make one key [default: `key`, or the only column]
    #[arg(long, value_name = "COLUMN")]
    #[serde(default, deserialize_with = "columns")]
    key: Vec<String> => Key [ImpliesKeys],
    /// How keys are ordered; one type for all key columns, or one for each, with commas [default: auto]
    #[arg(long, value_name = "TYPE", ignore_case = true, value_delimiter = ',', action = clap::ArgAction::Set)]
    #[serde(default, deserialize_with = "key_types")]
    key_type: Vec<KeyType> => KeyType [ImpliesKeys],
    /// The column that says insert or delete, or `none` if every row is an insert
    #[arg(long, value_name = "COLUMN")]
    #[serde(default, deserialize_with = "typed")]
    op: Option<String> => Op [],
    /// The words of the --op column that insert, with commas; rows with other words are skipped
    #[arg(long, value_name = "WORDS", allow_hyphen_values = true)]
    #[serde(default, deserialize_with = "columns")]
    insert: Vec<String> => Insert [],
    /// The words that delete
    #[arg(long, value_name = "WORDS", allow_hyphen_values = true)]
    #[serde(default, deserialize_with = "columns")]
    delete: Vec<String> => Delete [],
    /// The column that has a delete's key, if that is another, as in change events with `before` and `after`
    #[arg(long, value_name = "COLUMN")]
    #[serde(default, deserialize_with = "columns")]
    delete_key: Vec<String> => DeleteKey [ImpliesKeys, NeedsKeys, NeverGuessed],
    /// The keys are a set: skip an insert of a present key and a delete of an absent one; put, set and upsert insert
    #[arg(long)]
    #[serde(default)]
    unique: bool => Unique [ImpliesKeys, NeedsKeys, NeverGuessed],
    /// A file of keys that are in place before the replay
    #[arg(long, value_name = "FILE")]
    base: Option<PathBuf> => Base [ImpliesKeys, NeedsKeys, NeverGuessed],
    /// Replay in an order drawn from the seed, or by a column such as the time [default: the file's]
    #[arg(long, value_name = "shuffle|COLUMN")]
    #[serde(default, deserialize_with = "typed")]
    order: Option<String> => Order [ImpliesKeys, NeedsKeys, NeverGuessed],
    /// The dates' format, such as %d/%m/%Y, or just day-first, month-first or year-first
    #[arg(long, value_name = "FORMAT")]
    date_format: Option<String> => DateFormat [ImpliesKeys, NeverGuessed],
    /// The decimal mark of numeric keys
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark> => Decimal [NeverGuessed],
    /// The text's encoding, such as utf-16le or shift_jis
    #[arg(long, value_name = "NAME")]
    encoding: Option<String> => Encoding [],
    /// Leave out the file's first lines
    #[arg(long, value_name = "K")]
    #[serde(default, deserialize_with = "typed")]
    skip: Option<Count> => Skip [],
    /// What separates the cells: comma, semicolon, tab, bar, space, none, or any text such as ::
    #[arg(long)]
    #[serde(default, deserialize_with = "typed")]
    delimiter: Option<Delimiter> => Delimiter [],
    /// Whether the table's first row names its columns, or a count comes before binary keys
    #[arg(long, value_name = "BOOL", value_parser = clap::builder::BoolishValueParser::new())]
    header: Option<bool> => Header [],
    /// The file holds nothing but little-endian numbers of this type
    #[arg(long, value_name = "TYPE", ignore_case = true)]
    binary: Option<Binary> => Binary [],
    /// Keep the first rows of a file of keys as training data for predictions; no algorithm replays them
    #[arg(long, value_name = "COUNT")]
    #[serde(default, deserialize_with = "typed")]
    train: Option<Count> => Train [NeverGuessed],
}

/// What the reader must know of a flag.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Trait {
    /// Whoever gives it means keys, so no column is taken for ranks.
    ImpliesKeys,
    /// A file with no keys is refused with it.
    NeedsKeys,
    /// No reading finds its value, so `oll inspect` repeats it as it was given.
    NeverGuessed,
}

impl ReadOptions {
    /// Their keys in a TOML file.
    pub(crate) fn keys() -> Vec<String> {
        Flag::ALL.iter().map(|flag| flag.key().to_owned()).collect()
    }

    pub(crate) fn given(&self) -> impl Iterator<Item = Flag> {
        Flag::ALL.iter().copied().filter(|flag| flag.value_in(self).is_some())
    }

    /// Warns of each flag that played no part in a reading.
    pub(super) fn warn_of_idle(&self, account: &mut Account) {
        let types = account.key_type.clone().unwrap_or_default();
        let is_table = !account.columns.is_empty() || account.header.is_some();
        let has_numbers = types.contains("int") || types.contains("float");
        for flag in self.given() {
            let lack = match flag {
                Flag::Key | Flag::Op | Flag::Insert | Flag::Delete if !is_table => "it has no columns",
                Flag::KeyType if !is_table || types.is_empty() => "it has no column of keys",
                Flag::DeleteKey if account.op_column.is_none() => "it has no column of operations",
                Flag::DateFormat if !types.contains("date") && !account.is_ordered_by_date => {
                    "no key is read as a date"
                }
                Flag::Decimal if !is_table || !has_numbers => "no key is a number written as text",
                Flag::Delimiter if account.delimiter.is_none() => "it is no delimited text",
                Flag::Header if self.binary.is_some() => continue,
                Flag::Skip if account.lines_above.is_some() => continue,
                Flag::Header | Flag::Skip if account.header.is_none() => "it is no table of text",
                Flag::Encoding if account.encoding.is_none() => "it is not text",
                _ => continue,
            };
            account.warn(format_args!("{lack}, so --{flag} has no effect"));
        }
    }

    /// For the key's column at this place. `None` if it is left to a guess.
    pub(super) fn asked_type(&self, place: usize) -> Option<KeyType> {
        self.key_type.get(place).or(self.key_type.first()).copied().filter(|&asked| asked != KeyType::Auto)
    }

    pub(super) fn is_shuffled(&self) -> bool {
        self.order.as_deref() == Some("shuffle")
    }

    pub(super) fn order_column(&self) -> Option<&str> {
        self.order.as_deref().filter(|_| !self.is_shuffled())
    }

    pub(super) fn training_rows(&self) -> usize {
        self.train.map_or(0, |count| count.0 as usize)
    }
}

/// Reads one column or a list of them, for `deserialize_with`.
fn columns<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    OneOrMany::deserialize(deserializer).map(OneOrMany::into_vec)
}

fn key_types<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<KeyType>, D::Error> {
    columns(deserializer)?
        .join(",")
        .split(',')
        .map(|word| KeyType::deserialize(word.trim().into_deserializer()))
        .collect()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum KeyType {
    Auto,
    Int,
    Float,
    Date,
    /// By code point
    Text,
    /// Addresses, versions and numbered names, with their numbers by value
    Natural,
    /// Hexadecimal numbers, with or without 0x
    Hex,
}

impl Value for KeyType {
    fn text(&self) -> String {
        self.name().to_owned()
    }
}

impl Value for Binary {
    fn text(&self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl KeyType {
    pub(crate) fn name(self) -> &'static str {
        ["auto", "int", "float", "date", "text", "natural", "hex"][self as usize]
    }
}

/// The type of the numbers in a binary file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Binary {
    #[value(alias = "u32")]
    #[serde(alias = "u32")]
    Uint32,
    #[value(alias = "u64")]
    #[serde(alias = "u64")]
    Uint64,
    #[value(alias = "i32")]
    #[serde(alias = "i32")]
    Int32,
    #[value(alias = "i64")]
    #[serde(alias = "i64")]
    Int64,
    #[value(alias = "f32")]
    #[serde(alias = "f32")]
    Float32,
    #[value(alias = "f64")]
    #[serde(alias = "f64")]
    Float64,
}
