//! The flags for reading a replay file.

use std::path::PathBuf;

use serde::{Deserialize, Deserializer, de::IntoDeserializer};

use crate::{
    config::Count,
    input::{
        Account, Delimiter,
        number::DecimalMark,
        toml_file::{OneOrMany, typed},
    },
};

/// How to read a table. Whatever is not given is told from the file.
#[derive(Clone, Debug, Default, PartialEq, clap::Args, Deserialize)]
#[serde(deny_unknown_fields)]
#[command(next_help_heading = "Reading a replay file")]
pub(crate) struct ReadOptions {
    /// The column of keys, by name or by number from 1; several, with commas or repeated, make one key [default: `key`, or the only column]
    #[arg(long, value_name = "COLUMN")]
    #[serde(default, deserialize_with = "columns")]
    pub key: Vec<String>,
    /// How keys are ordered; one type for all key columns, or one for each, with commas [default: auto]
    #[arg(long, value_name = "TYPE", ignore_case = true, value_delimiter = ',', action = clap::ArgAction::Set)]
    #[serde(default, deserialize_with = "key_types")]
    pub key_type: Vec<KeyType>,
    /// The column that says insert or delete, or `none` if every row is an insert
    #[arg(long, value_name = "COLUMN")]
    #[serde(default, deserialize_with = "typed")]
    pub op: Option<String>,
    /// The words of the --op column that insert, with commas; rows with other words are skipped
    #[arg(long, value_name = "WORDS", allow_hyphen_values = true)]
    #[serde(default, deserialize_with = "columns")]
    pub insert: Vec<String>,
    /// The words that delete
    #[arg(long, value_name = "WORDS", allow_hyphen_values = true)]
    #[serde(default, deserialize_with = "columns")]
    pub delete: Vec<String>,
    /// The keys are a set: skip an insert of a present key and a delete of an absent one; put, set and upsert insert
    #[arg(long)]
    #[serde(default)]
    pub unique: bool,
    /// A file of keys that are in place before the replay
    #[arg(long, value_name = "FILE")]
    pub base: Option<PathBuf>,
    /// Replay in an order drawn from the seed, or by a column such as the time [default: the file's]
    #[arg(long, value_name = "shuffle|COLUMN")]
    #[serde(default, deserialize_with = "typed")]
    pub order: Option<String>,
    /// The dates' format, such as %d/%m/%Y, or just day-first, month-first or year-first
    #[arg(long, value_name = "FORMAT")]
    pub date_format: Option<String>,
    /// The decimal mark of numeric keys
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<DecimalMark>,
    /// The text's encoding, such as utf-16le or shift_jis
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// Leave out the file's first lines
    #[arg(long, value_name = "K")]
    #[serde(default, deserialize_with = "typed")]
    pub skip: Option<Count>,
    /// What separates the cells: comma, semicolon, tab, bar, space, none, or any text such as ::
    #[arg(long)]
    #[serde(default, deserialize_with = "typed")]
    pub delimiter: Option<Delimiter>,
    /// Whether the table's first row names its columns, or a count comes before binary keys
    #[arg(long, value_name = "BOOL", value_parser = clap::builder::BoolishValueParser::new())]
    pub header: Option<bool>,
    /// The file holds nothing but little-endian numbers of this type
    #[arg(long, value_name = "TYPE", ignore_case = true)]
    pub binary: Option<Binary>,
    /// Keep the first rows of a file of keys as training data for predictions; no algorithm replays them
    #[arg(long, value_name = "COUNT")]
    #[serde(default, deserialize_with = "typed")]
    pub train: Option<Count>,
    /// A table whose key is not known is still read to its end, as `oll inspect` does.
    #[arg(skip)]
    #[serde(skip)]
    pub is_survey: bool,
}

impl ReadOptions {
    /// Their keys in a TOML file.
    pub(crate) fn keys() -> Vec<String> {
        let flags = <Self as clap::Args>::augment_args(clap::Command::new(""));
        flags.get_arguments().map(|flag| flag.get_id().to_string()).collect()
    }

    /// The flags that are given.
    pub(crate) fn given(&self) -> impl Iterator<Item = &'static str> {
        let flags = [
            ("key", !self.key.is_empty()),
            ("key-type", !self.key_type.is_empty()),
            ("op", self.op.is_some()),
            ("insert", !self.insert.is_empty()),
            ("delete", !self.delete.is_empty()),
            ("unique", self.unique),
            ("base", self.base.is_some()),
            ("order", self.order.is_some()),
            ("encoding", self.encoding.is_some()),
            ("skip", self.skip.is_some()),
            ("date-format", self.date_format.is_some()),
            ("decimal", self.decimal.is_some()),
            ("delimiter", self.delimiter.is_some()),
            ("header", self.header.is_some()),
            ("binary", self.binary.is_some()),
            ("train", self.train.is_some()),
        ];
        flags.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag))
    }

    /// Warns of each flag that played no part in a reading.
    pub(super) fn warn_of_idle(&self, account: &mut Account) {
        let types = account.key_type.clone().unwrap_or_default();
        let is_table = !account.columns.is_empty() || account.header.is_some();
        for flag in self.given() {
            let lack = match flag {
                "key" | "op" | "insert" | "delete" if !is_table => "it has no columns",
                "key-type" if !is_table || types.is_empty() => "it has no column of keys",
                "date-format" if !types.contains("date") => "no key is read as a date",
                "decimal" if !is_table || !types.contains("int") && !types.contains("float") => {
                    "no key is a number written as text"
                }
                "delimiter" if account.delimiter.is_none() => "it is no delimited text",
                "header" if self.binary.is_some() => continue,
                "header" | "skip" if account.header.is_none() => "it is no table of text",
                "encoding" if account.encoding.is_none() => "it is not text",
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
