//! How a file was read: every decision, and every row that was left out.

use std::{collections::BTreeMap, fmt};

use indicatif::HumanCount;
use serde::Serialize;

use super::Delimiter;
use crate::{
    Result,
    message::{bad_input, printable},
    system::{note::NoteKind, notes},
};

/// Why a row gave no update.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Skip {
    EmptyKey,
    ReadOrUpdate,
    OtherWord,
    AlreadyPresent,
    Absent,
    Training,
    RepeatedHeader,
    Ellipsis,
    OutsideTable,
    Comment,
    Rule,
    Footer,
    Blank,
}

impl Skip {
    /// In words, and whether the rows may be ones that the user expects to be replayed.
    fn describe(self) -> (&'static str, bool) {
        match self {
            Self::EmptyKey => ("with an empty key", true),
            Self::ReadOrUpdate => ("of reads or updates", true),
            Self::OtherWord => ("with other words", true),
            Self::AlreadyPresent => ("that insert a present key", false),
            Self::Absent => ("that delete an absent key", false),
            Self::Training => ("kept for training", false),
            Self::RepeatedHeader => ("of a repeated header", false),
            Self::Ellipsis => ("of dots, where the print leaves rows out", true),
            Self::OutsideTable => ("outside the table", false),
            Self::Comment => ("of comments", false),
            Self::Rule => ("of rules", false),
            Self::Footer => ("of footers", false),
            Self::Blank => ("blank", false),
        }
    }
}

/// `oll inspect --json` prints it, so its fields are promised.
#[derive(Clone, Default, Serialize)]
pub(crate) struct Account {
    pub file: String,
    pub format: &'static str,
    pub compression: Option<&'static str>,
    pub encoding: Option<&'static str>,
    pub delimiter: Option<Delimiter>,
    /// For a table of text, whether it has one.
    pub header: Option<bool>,
    pub header_row: Option<u64>,
    /// Whether its first row could as well have been taken the other way.
    #[serde(skip)]
    pub is_header_in_doubt: bool,
    pub columns: Vec<String>,
    /// The first of the lines that `--skip` has left out.
    #[serde(skip)]
    pub skipped_top: Option<String>,
    /// Whether the column of `--order` has dates.
    #[serde(skip)]
    pub is_ordered_by_date: bool,
    pub key_columns: Vec<String>,
    /// Of each key column, with commas between.
    pub key_type: Option<String>,
    pub op_column: Option<String>,
    pub rank_column: Option<String>,
    pub count_column: Option<String>,
    /// The rows of data, also those that were then skipped.
    pub rows: u64,
    pub skipped: BTreeMap<Skip, u64>,
    pub first_rows: Vec<Vec<String>>,
    pub least_key: Option<String>,
    pub greatest_key: Option<String>,
    pub warnings: Vec<String>,
    /// What is worth knowing, but no doubt about the reading.
    pub notes: Vec<String>,
    /// The keys that `--base` put in place.
    pub base_keys: Option<u64>,
    /// Those that give the same reading with nothing left to guess.
    pub flags: Vec<String>,
    /// The lines before the table, unless its layout is one that no flag gives.
    #[serde(skip)]
    pub lines_above: Option<u64>,
    #[serde(skip)]
    pub declared: Option<Declared>,
}

/// The number of rows that a file says that it has.
#[derive(Clone)]
pub(crate) struct Declared {
    /// What says so, for a message.
    pub by: &'static str,
    /// Several, if it may mean any of them.
    pub counts: Vec<u64>,
    /// Otherwise it is only a comment.
    pub is_binding: bool,
}

impl Account {
    pub(crate) fn skip(&mut self, reason: Skip, rows: u64) {
        if rows > 0 {
            *self.skipped.entry(reason).or_default() += rows;
        }
    }

    /// The rows of data that gave no update. Only a file of keys reports a count of 0.
    pub(crate) fn skipped_data(&self) -> Option<u64> {
        let rows = [Skip::EmptyKey, Skip::ReadOrUpdate, Skip::OtherWord, Skip::AlreadyPresent, Skip::Absent]
            .iter()
            .filter_map(|reason| self.skipped.get(reason))
            .sum();
        (rows > 0 || self.key_type.is_some()).then_some(rows)
    }

    pub(crate) fn warn(&mut self, warning: impl fmt::Display) {
        self.warnings.push(warning.to_string());
    }

    /// Call it after the last row.
    pub(crate) fn check_declared(&mut self) -> Result<()> {
        let rows = self.rows - self.skipped.get(&Skip::OtherWord).unwrap_or(&0);
        let Some(Declared { by, counts, is_binding }) =
            self.declared.take_if(|declared| !declared.counts.contains(&rows))
        else {
            return Ok(());
        };
        let fault = format!("its {by} gives {} entries, but it has {rows}", counts[0]);
        if is_binding {
            let skip = self
                .lines_above
                .map_or(String::new(), |lines| format!("; to replay them all the same, pass --skip {lines} and --key"));
            return Err(bad_input!("{fault}{skip}"));
        }
        if counts.iter().any(|&count| count > rows) {
            self.warn(format_args!("{fault}; the file may be cut short"));
        }
        Ok(())
    }

    /// Notes a decision as the flag that would make it.
    pub(crate) fn flag(&mut self, name: impl fmt::Display, value: impl fmt::Display) {
        match value.to_string() {
            value if value.starts_with('-') => self.flags.push(format!("--{name}={value}")),
            value => self.flags.extend([format!("--{name}"), value]),
        }
    }

    /// Ends the reading, with a warning for the skipped rows that may matter.
    pub(crate) fn close(&mut self) {
        for (reason, rows) in &self.skipped {
            let (why, matters) = reason.describe();
            self.warnings.extend(matters.then(|| format!("skipped {rows} rows {why}")));
        }
        for warning in &mut self.warnings {
            *warning = format!("{}: {warning}", self.file);
        }
    }

    /// How many rows there were, and why any were skipped.
    pub(crate) fn summary_of_rows(&self) -> String {
        let facts = self.facts().into_iter().filter(|(name, _)| ["rows", "skipped"].contains(name));
        facts.map(|(name, value)| format!("{name} {value}")).collect::<Vec<_>>().join(", ")
    }

    /// Each decision, by name.
    pub(crate) fn facts(&self) -> Vec<(&'static str, String)> {
        let format = [Some(self.format), self.compression, self.encoding.filter(|&name| name != "UTF-8")];
        let header = self.header.map(|_| self.header_row.map_or("none".to_owned(), |row| format!("in row {row}")));
        let keys =
            self.key_type.as_ref().map(|kind| format!("{} as {kind}", self.key_columns.join(",")).trim().to_owned());
        let reasons =
            self.skipped.iter().map(|(reason, &rows)| format!("{} {}", HumanCount(rows), reason.describe().0));
        let facts = [
            ("format", Some(format.into_iter().flatten().collect::<Vec<_>>().join(", "))),
            ("delimiter", self.delimiter.map(|delimiter| delimiter.to_string())),
            ("header", header),
            ("key", keys),
            ("rank", self.rank_column.clone()),
            ("op", self.op_column.clone()),
            ("count", self.count_column.clone()),
            ("base", self.base_keys.map(|keys| format!("{} keys", HumanCount(keys)))),
            ("rows", Some(HumanCount(self.rows).to_string())),
            ("skipped", Some(reasons.reduce(|all, next| format!("{all}, {next}")).unwrap_or("none".to_owned()))),
        ];
        facts.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }

    /// Says on standard error how the file was read.
    pub(crate) fn announce(&self) {
        notes::tell(NoteKind::Reading, self);
        self.tell_of_doubts();
    }

    pub(crate) fn tell_of_doubts(&self) {
        self.warnings.iter().for_each(notes::warn);
        self.notes.iter().for_each(|note| notes::remark(printable(&format!("note: {}: {note}", self.file))));
    }
}

impl fmt::Display for Account {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let facts: Vec<String> = self.facts().iter().map(|(name, value)| format!("{name} {value}")).collect();
        formatter.write_str(&printable(&format!("read {}: {}", self.file, facts.join("; "))))
    }
}
