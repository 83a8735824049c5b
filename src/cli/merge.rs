//! `oll merge`.

use std::{fmt::Display, path::PathBuf};

use super::Outcome;
use crate::{
    Result,
    sweep::merge::{Findings, merge},
    system::notes,
};

/// So many runs of each kind are named.
const SHOWN: usize = 20;

/// Join the folders of a sweep's shards, and report missing, repeated and conflicting runs
#[derive(clap::Args)]
#[command(after_help = "Example:
  oll merge shard-0 shard-1 shard-2 shard-3 --out whole

The exit status is 1 if any run is missing, conflicting or failed. The rest are merged even then.")]
pub(super) struct Arguments {
    /// The shards' folders
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder for the whole; it keeps the runs that it has
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
}

fn list(kind: &str, runs: &[impl Display]) {
    for run in runs.iter().take(SHOWN) {
        notes::remark(format_args!("{kind}: {run}"));
    }
    if runs.len() > SHOWN {
        notes::remark(format_args!("{kind}: {} more", runs.len() - SHOWN));
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Outcome> {
    let Findings { merged, missing, repeated, conflicting, failed } = merge(&arguments.folders, &arguments.out)?;
    list("repeated", &repeated);
    list("missing", &missing);
    list("failed", &failed);
    list("conflicting", &conflicting);
    let kinds = [
        (missing.len(), "missing"),
        (repeated.len(), "repeated"),
        (conflicting.len(), "conflicting"),
        (failed.len(), "failed"),
    ];
    let found: String =
        kinds.iter().filter(|(count, _)| *count > 0).map(|(count, kind)| format!(", {count} {kind}")).collect();
    let is_complete = missing.is_empty() && conflicting.is_empty() && failed.is_empty();
    let outcome = Outcome::text(format!("{merged} runs merged into {}{found}\n", arguments.out.display()));
    Ok(outcome.failing_if(!is_complete, "the merged sweep is not complete"))
}
