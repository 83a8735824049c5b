//! How a program says that a replay file is to be read.

use std::path::PathBuf;

use clap::ValueEnum;

use super::ReadOptions;
use crate::{Result, config::Count, message::names};

/// The flags for reading a replay file, for [`Experiment::replay_with`](crate::Experiment::replay_with).
///
/// Each takes the words of its flag, and is checked when it is used. Whatever is not given is told from the file.
///
/// ```
/// let reading = oll::Reading::default().key("created_at").key_type("date").date_format("day-first");
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// Those that need no check.
    options: ReadOptions,
    key_type: Option<String>,
    decimal: Option<String>,
    delimiter: Option<String>,
    binary: Option<String>,
    pub(crate) prefill: Option<u64>,
}

impl Reading {
    /// The column of keys, by name or by number from 1. Several, with commas between, make one key.
    pub fn key(mut self, column: &str) -> Self {
        self.options.key = vec![column.to_owned()];
        self
    }

    /// The column that says insert or delete, or `none` if every row is an insert.
    pub fn op(mut self, column: &str) -> Self {
        self.options.op = Some(column.to_owned());
        self
    }

    /// The words of that column that insert, with commas between. Rows with other words are skipped.
    pub fn insert(mut self, words: &str) -> Self {
        self.options.insert = vec![words.to_owned()];
        self
    }

    /// The words that delete.
    pub fn delete(mut self, words: &str) -> Self {
        self.options.delete = vec![words.to_owned()];
        self
    }

    /// The column that has a delete's key, if that is not the one of [`key`](Self::key).
    pub fn delete_key(mut self, column: &str) -> Self {
        self.options.delete_key = vec![column.to_owned()];
        self
    }

    /// Whether the keys are a set, so that an insert of a present key and a delete of an absent one are skipped.
    pub fn unique(mut self, unique: bool) -> Self {
        self.options.unique = unique;
        self
    }

    /// A file of keys that are in place before the replay.
    pub fn base(mut self, file: impl Into<PathBuf>) -> Self {
        self.options.base = Some(file.into());
        self
    }

    /// `shuffle` for an order drawn from the seed, or the column to replay by.
    pub fn order(mut self, order: &str) -> Self {
        self.options.order = Some(order.to_owned());
        self
    }

    /// The text's encoding, such as `utf-16le`.
    pub fn encoding(mut self, name: &str) -> Self {
        self.options.encoding = Some(name.to_owned());
        self
    }

    /// Leaves out the file's first lines.
    pub fn skip(mut self, lines: u64) -> Self {
        self.options.skip = Some(Count(lines));
        self
    }

    /// The type of the numbers in a raw binary file, such as `uint64` or `float64`.
    pub fn binary(self, number_type: &str) -> Self {
        Self { binary: Some(number_type.to_owned()), ..self }
    }

    /// How keys are ordered: `auto`, `int`, `float`, `date`, `text`, `natural` or `hex`.
    pub fn key_type(self, key_type: &str) -> Self {
        Self { key_type: Some(key_type.to_owned()), ..self }
    }

    /// A format such as `%d/%m/%Y`, or `day-first`, `month-first` or `year-first`.
    pub fn date_format(mut self, format: &str) -> Self {
        self.options.date_format = Some(format.to_owned());
        self
    }

    /// The decimal mark: `point` or `comma`.
    pub fn decimal(self, mark: &str) -> Self {
        Self { decimal: Some(mark.to_owned()), ..self }
    }

    /// What separates the cells: `comma`, `semicolon`, `tab`, `bar`, `space`, `none`, or any other text.
    pub fn delimiter(self, delimiter: &str) -> Self {
        Self { delimiter: Some(delimiter.to_owned()), ..self }
    }

    /// Whether the first row names the columns.
    pub fn header(mut self, header: bool) -> Self {
        self.options.header = Some(header);
        self
    }

    /// Keeps a key file's first rows as training data for predictions. No algorithm replays them.
    pub fn train(mut self, rows: u64) -> Self {
        self.options.train = Some(Count(rows));
        self
    }

    /// The keys in place at the start: a key file's first, or those that updates by rank do not mention.
    pub fn prefill(self, prefill: u64) -> Self {
        Self { prefill: Some(prefill), ..self }
    }

    pub(crate) fn options(&self) -> Result<ReadOptions> {
        let key_types = self.key_type.iter().flat_map(|words| words.split(','));
        Ok(ReadOptions {
            key_type: key_types.filter_map(|word| choice("key type", Some(word)).transpose()).collect::<Result<_>>()?,
            decimal: choice("decimal mark", self.decimal.as_deref())?,
            delimiter: self.delimiter.as_deref().map(str::parse).transpose()?,
            binary: choice("binary type", self.binary.as_deref())?,
            ..self.options.clone()
        })
    }
}

fn choice<T: ValueEnum>(what: &str, word: Option<&str>) -> Result<Option<T>> {
    let known: Vec<_> = T::value_variants().iter().filter_map(T::to_possible_value).collect();
    let unknown = |word| names::unknown(what, word, known.iter().map(|value| value.get_name()));
    word.map(|word| T::from_str(word, true).map_err(|_| unknown(word))).transpose()
}
