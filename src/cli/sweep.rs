//! `oll sweep`.

use std::{path::PathBuf, str::FromStr};

use super::{Outcome, Product, arguments::positive};
use crate::{
    Error, Registry, Result,
    input::toml_file::TomlFile,
    message::bad_input,
    output::console,
    program::{Definition, Terms},
    run::pool::Pool,
    sweep::{self, Flags, Folder, Order, Purpose, Shard, Sweep, Task},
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
    /// Make the runs of this algorithm or workload again, and keep the rest; repeatable
    #[arg(long, value_name = "NAME")]
    rerun: Vec<String>,
    /// Make no run: only write the tables from the stored runs, and fail if any is missing
    #[arg(long, conflicts_with = "rerun")]
    collect: bool,
    /// For the worker of an executor: make this one run, and print its record
    #[arg(long, hide = true, requires = "text")]
    task: Option<String>,
    /// For a task, the content of the file
    #[arg(long, hide = true, requires = "task")]
    text: Option<String>,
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

impl Arguments {
    fn pool(&self, runs: usize) -> Result<Pool> {
        Ok(Pool::new(self.jobs, runs)?.within(|available| match self.memory {
            Some(Memory::Bytes(bytes)) => bytes,
            Some(Memory::Percent(percent)) => (available as f64 * percent / 100.0) as u64,
            None => available,
        }))
    }
}

pub(super) fn run(
    arguments: &Arguments,
    programs: Vec<(String, Definition)>,
    terms: Terms,
    registry: &Registry,
) -> Result<Outcome> {
    let folder = Folder(&arguments.out);
    let flags = Flags {
        traces: arguments.traces,
        every: arguments.every,
        programs,
        terms,
        purpose: Some(Purpose::Folder(&folder)),
    };
    if let Some((task, text)) = arguments.task.as_deref().zip(arguments.text.clone()) {
        let task = Task::parse(task)?;
        let file = TomlFile { name: arguments.file.display().to_string(), text };
        let sweep =
            Sweep::parse(&file, &arguments.file, Flags { purpose: Some(Purpose::Task(&task)), ..flags }, registry)?;
        return Ok(Outcome::text(console::json(&task.carry_out(&sweep, &folder, &arguments.pool(1)?)?)));
    }
    let sweep = Sweep::read(&arguments.file, flags, registry)?;
    let order = Order { shard: arguments.shard, rerun: &arguments.rerun, only_collects: arguments.collect };
    let tally = sweep::execute(&sweep, &folder, &order, &arguments.pool(sweep.size())?).inspect_err(|error| {
        if matches!(error, Error::Interrupted) {
            let same = if arguments.rerun.is_empty() { "" } else { ", without --rerun," };
            notes::remark(format_args!("The finished runs are kept. The same command{same} does the rest."));
        }
    })?;
    let (planned, runs_csv) = (tally.planned, folder.runs_csv());
    let (counts, failure) = if arguments.collect {
        let lacking = planned - tally.reused;
        let failure = format!("{lacking} of {planned} runs are missing or have failed, so the sweep is not complete");
        (format!("{} of {planned} runs collected", tally.reused), (lacking > 0).then_some(failure))
    } else {
        let failure = tally.first_error.map(|first| {
            format!(
                "{} of {planned} runs failed; the `error` column of {} says why. The first: {first}",
                tally.failed,
                runs_csv.display()
            )
        });
        (format!("{planned} runs: {} done, {} reused, {} failed", tally.done, tally.reused, tally.failed), failure)
    };
    Ok(Outcome {
        product: Some(Product::Sweep { reused: tally.reused_names }),
        failure: failure.map(Error::Fault),
        ..Outcome::text(format!("{counts}\n{}\n{}\n", runs_csv.display(), folder.summary_csv().display()))
    })
}
