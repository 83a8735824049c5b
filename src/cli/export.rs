//! `oll export`.

use std::path::PathBuf;

use super::{Outcome, arguments::InputArguments, given::Given};
use crate::{
    Error, Registry, Result, Update,
    input::sheet::Kind,
    message::bad_input,
    output::{Cells, Line, OutputFile, RowWriter, console},
    replay::ReadOptions,
    run::{Identity, Input, Scenario, Setting, warn_of_unused_programs},
    system::signals,
};

/// The progress bar hears of so many updates at a time.
const PROGRESS_STRIDE: u64 = 1 << 16;

struct Exported {
    step: u64,
    update: Update,
    len: usize,
}

impl Line for Exported {
    fn fill(&self, row: &mut impl Cells) {
        row.whole(self.step);
        row.word(self.update.op.name());
        row.whole(self.update.rank as u64);
        row.whole(self.len as u64);
    }
}

/// Write a workload's updates, by rank, as a file that --replay or another program can read
#[derive(clap::Args)]
#[command(mut_args = hide_if_idle, after_help = "Examples:
  oll export --workload bursts --n 1e4 --out bursts.csv
  oll simulate --replay bursts.csv --algorithm pma")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: InputArguments,
    /// The file: .csv, .json or .jsonl, each also .gz, or .parquet; `-` is CSV on standard output
    #[arg(long, short, value_name = "FILE", default_value = "-")]
    out: PathBuf,
    #[command(flatten)]
    reading: ReadOptions,
}

/// Whether a flag is a setting that the updates do not depend on. Those are accepted, as in `simulate`.
fn is_idle(flag: &str) -> bool {
    Setting::find(flag).is_some_and(|setting| setting.identity != Identity::Updates)
}

fn hide_if_idle(flag: clap::Arg) -> clap::Arg {
    let is_hidden = is_idle(flag.get_id().as_str());
    flag.hide(is_hidden)
}

pub(super) fn run(arguments: Arguments, given: &Given, registry: &Registry) -> Result<Outcome> {
    if given.has("replay") {
        given.warn_of(&["seed"], "on the updates of a replay");
    }
    let scenario = Scenario::new(arguments.input.load(&arguments.reading, registry)?, &arguments.input.settings)?;
    warn_of_unused_programs(registry, arguments.input.settings.aimed_at.iter().map(|target| target.name.as_str()));
    let is_aimed = matches!(scenario.input, Input::Aimed(_));
    // The array that an adversary is aimed at has an ε, and may grow.
    let is_unused = |flag: &str| {
        if is_aimed {
            is_idle(flag) && !["epsilon", "growth"].contains(&flag)
        } else {
            is_idle(flag) || flag == "aimed-at"
        }
    };
    given.warn_if(is_unused, "on `export`, since the updates do not depend on it");
    if !scenario.input.is_oblivious() {
        let name = scenario.input.name();
        return Err(bad_input!(
            "`{name}` is not oblivious: its updates depend on the algorithm's layout; name one with --aimed-at, or replay a trace of `oll simulate`"
        ));
    }
    let columns = [("step", Kind::Whole), ("op", Kind::Text), ("rank", Kind::Whole), ("len", Kind::Whole)];
    let mut rows = RowWriter::new(&arguments.out, OutputFile::create, &columns)?;

    signals::defer();
    let mut updates = scenario.updates()?;
    let mut len = scenario.sizes.prefill;
    let progress = console::progress_bar(scenario.sizes.updates);
    for step in 1..=scenario.sizes.updates {
        if signals::received() {
            return Err(Error::Interrupted);
        }
        let update = updates.next(None)?;
        len = update.op.applied_to(len);
        rows.row(&Exported { step, update, len })?;
        if step % PROGRESS_STRIDE == 0 {
            progress.set_position(step);
        }
    }
    rows.finish()?.commit()?;
    Ok(Outcome::default())
}
