//! `oll inspect`.

use std::path::PathBuf;

use indicatif::HumanCount;
use serde::Serialize;

use super::Outcome;
use crate::{
    Op, Result,
    config::Amount,
    input::Account,
    message::printable,
    output::{console, table::Grid},
    replay,
    replay::{Content, ReadOptions},
};

/// A cell is cut to so many characters in the table of first rows.
const CELL_WIDTH: usize = 32;

/// Show how a file is read: its format, columns, keys, first rows, what is skipped, and the flags that say the same
#[derive(clap::Args)]
#[command(after_help = "Examples:
  oll inspect orders.csv
  oll inspect orders.csv --key created_at --json

If the file cannot be replayed, it shows what it has learned, and then the error.")]
pub(super) struct Arguments {
    /// The file, as for --replay; `-` is standard input
    file: PathBuf,
    /// Keys in place at the start, such as 1000 or N/2
    #[arg(long, value_name = "AMOUNT")]
    prefill: Option<Amount>,
    /// Print it as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

#[derive(Serialize)]
struct Inspection {
    #[serde(flatten)]
    account: Account,
    inserts: Option<u64>,
    deletes: Option<u64>,
    error: Option<String>,
}

pub(super) fn run(arguments: Arguments) -> Result<Outcome> {
    let options = ReadOptions { is_survey: true, ..arguments.reading };
    let mut account = Account::default();
    let prefill = replay::prefill_count(&arguments.file, &options, arguments.prefill.as_ref(), None)?;
    let content = Content::open(&arguments.file, &options, prefill, &mut account);
    let count = |op: Op| {
        let recording = &content.as_ref().ok()?.recording;
        Some((0..recording.updates() as usize).filter(|&index| recording.get(index).op == op).count() as u64)
    };
    let error = content.as_ref().err().map(ToString::to_string);
    let inspection = Inspection { account, inserts: count(Op::Insert), deletes: count(Op::Delete), error };
    let printed = if arguments.json {
        console::json(&inspection)
    } else if inspection.account.format.is_empty() {
        String::new()
    } else {
        describe(&inspection)
    };
    inspection.account.tell_of_doubts();
    Ok(Outcome { failure: content.err(), ..Outcome::text(printed) })
}

fn describe(Inspection { account, inserts, deletes, .. }: &Inspection) -> String {
    let updates = inserts.zip(*deletes).filter(|&counts| counts != (0, 0));
    let more = [
        ("least key", account.least_key.clone()),
        ("greatest key", account.greatest_key.clone()),
        (
            "updates",
            updates
                .map(|(inserts, deletes)| format!("{} inserts, {} deletes", HumanCount(inserts), HumanCount(deletes))),
        ),
        ("flags", shlex::try_join(account.flags.iter().map(String::as_str)).ok().filter(|flags| !flags.is_empty())),
    ];
    let facts = account.facts().into_iter().chain(more.into_iter().filter_map(|(name, value)| Some((name, value?))));
    let text: String = facts.map(|(name, value)| format!("{name:<13} {}\n", printable(&value))).collect();

    let width = account.first_rows.iter().map(Vec::len).fold(account.columns.len(), usize::max);
    let cut = |cell: &String| match cell.char_indices().nth(CELL_WIDTH) {
        Some((end, _)) => format!("{}…", &cell[..end]),
        None => cell.clone(),
    };
    let header = (0..width).map(|column| account.columns.get(column).cloned().unwrap_or((column + 1).to_string()));
    let rows = account
        .first_rows
        .iter()
        .map(|row| (0..width).map(|column| row.get(column).map(cut).unwrap_or_default()).collect());
    if width == 0 {
        text
    } else {
        format!("{text}\n{}", Grid { header: header.collect(), rows: rows.collect() }.text())
    }
}
