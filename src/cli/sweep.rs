//! `oll sweep`.

use std::{
    path::{Path, PathBuf},
    str::FromStr,
};

use super::{Outcome, arguments::positive};
use crate::{
    Error, Registry, Result,
    message::bad_input,
    program::Terms,
    run::pool::Pool,
    sweep::{self, Flags, Folder, Shard, Sweep},
    system::notes,
};

/// Run a grid of algorithms × workloads × N × ε × seeds; run it again to resume
#[derive(clap::Args)]
#[command(after_help = "Examples:
  oll sweep quick --out quick
  oll sweep my-grid.toml --out shard-0 --shard 0/4 --jobs 8")]
pub(super) struct Arguments {
    /// The grid, as a TOML file; `quick` is a small one that is built in
    file: PathBuf,
    /// The folder for runs.csv, summary.csv and a file per run
    #[arg(long, short, value_name = "DIR")]
    out: PathBuf,
    /// Runs at once [default: one per core]
    #[arg(long, short, value_name = "J", value_parser = positive)]
    jobs: Option<u64>,
    /// The most memory for all runs at once, in bytes such as 8G, or of what is available such as 25% [default: 100%]
    #[arg(long, value_name = "SIZE")]
    memory: Option<Memory>,
    /// Do only part I of K, counted from 0; `oll merge` joins the parts
    #[arg(long, value_name = "I/K", default_value = "0/1")]
    shard: Shard,
    /// Also keep each run's trace, under DIR/traces/
    #[arg(long)]
    traces: bool,
    /// In the traces, one row per K updates
    #[arg(long, value_name = "K", value_parser = positive)]
    every: Option<u64>,
}

#[derive(Clone, Copy)]
enum Memory {
    Bytes(u64),
    Percent(f64),
}

impl FromStr for Memory {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let Some(number) = text.strip_suffix('%') else { return positive(text.trim_end_matches('B')).map(Self::Bytes) };
        let percent = number.trim().parse().ok().filter(|&percent| 0.0 < percent && percent <= 100.0);
        percent.map(Self::Percent).ok_or_else(|| bad_input!("a share must be above 0% and at most 100%"))
    }
}

pub(super) fn run(arguments: &Arguments, terms: Terms, registry: &Registry) -> Result<Outcome> {
    let sweep =
        Sweep::read(&arguments.file, Flags { traces: arguments.traces, every: arguments.every, terms }, registry)?;
    let folder = Folder(&arguments.out);
    let inputs: Vec<&Path> = sweep.input_paths().chain([arguments.file.as_path()]).collect();
    let pool = Pool::new(arguments.jobs, sweep.size())?.within(|available| match arguments.memory {
        Some(Memory::Bytes(bytes)) => bytes,
        Some(Memory::Percent(percent)) => (available as f64 * percent / 100.0) as u64,
        None => available,
    });
    let tally = sweep::execute(&sweep, &folder, &inputs, arguments.shard, &pool).inspect_err(|error| {
        if matches!(error, Error::Interrupted) {
            notes::remark("The finished runs are kept. The same command does the rest.");
        }
    })?;
    let counts =
        format!("{} runs: {} done, {} reused, {} failed", tally.planned, tally.done, tally.reused, tally.failed);
    let runs_csv = folder.runs_csv();
    let outcome = Outcome::text(format!("{counts}\n{}\n{}\n", runs_csv.display(), folder.summary_csv().display()));
    let failure = format!(
        "{} of {} runs failed; the `error` column of {} says why",
        tally.failed,
        tally.planned,
        runs_csv.display()
    );
    Ok(outcome.failing_if(tally.failed > 0, failure))
}
