//! `oll explain`.

use std::path::PathBuf;

use super::{
    Outcome,
    arguments::{InputArguments, Params},
    given::Given,
};
use crate::{
    Registry, Result,
    config::{Count, Steps, Variant},
    explain,
    message::bad_input,
    output::{OutputFile, console, paths},
    replay::ReadOptions,
    run::{Run, Spec},
    system::signals,
};

/// In this run `skiplist` has a low tree, shows each of its causes, and cuts a phase short.
const DEFAULT_WORKLOAD: &str = "front";
const DEFAULT_CAPACITY: u64 = 32;
const DEFAULT_SEED: u64 = 39;

/// Write an HTML page that steps through a run, and says why each update cost what it did
#[derive(clap::Args)]
#[command(
    mut_arg("n", |n| n.help("N, the most keys at once [default: 32; for a replay, its peak]")),
    after_help = "Examples:
  oll explain
  oll explain --workload front --algorithm skiplist,pma --out front.html
  oll explain --workload bursts --n 1e4 --steps 200..250 --out window.html

With no workload it shows `front` with seed 39, in which every cause occurs."
)]
pub(super) struct Arguments {
    #[command(flatten)]
    input: InputArguments,
    /// The algorithm, or several with commas, to be shown side by side
    #[arg(long, value_name = "NAME", value_delimiter = ',', default_value = "skiplist")]
    algorithm: Vec<Variant>,
    #[command(flatten)]
    params: Params,
    /// Show only these steps, such as 100..200
    #[arg(long, value_name = "A..B")]
    steps: Option<Steps>,
    /// Of a larger array, show so many slots around each update
    #[arg(long, value_name = "K", default_value = "400", value_parser = shown_slots)]
    slots: u64,
    /// The page; `-` is standard output
    #[arg(long, short, value_name = "FILE", default_value = "explain.html")]
    out: PathBuf,
    #[command(flatten)]
    trace: TraceArguments,
    #[command(flatten)]
    reading: ReadOptions,
}

/// Accepted, so that a command line of `simulate` runs as it is.
#[derive(clap::Args)]
struct TraceArguments {
    #[arg(long, hide = true)]
    every: Option<Count>,
    #[arg(long, hide = true)]
    moves: Option<PathBuf>,
    #[arg(long, hide = true)]
    no_trace: bool,
    #[arg(long, hide = true)]
    append: Option<PathBuf>,
    #[arg(long, hide = true)]
    json: bool,
}

/// A browser takes seconds to draw more.
const SHOWN_SLOTS: std::ops::RangeInclusive<u64> = 2..=4000;

fn shown_slots(text: &str) -> Result<u64> {
    let Count(slots) = text.parse()?;
    let (least, most) = (SHOWN_SLOTS.start(), SHOWN_SLOTS.end());
    SHOWN_SLOTS
        .contains(&slots)
        .then_some(slots)
        .ok_or_else(|| bad_input!("a page shows from {least} to {most} slots, not {slots}"))
}

pub(super) fn run(mut arguments: Arguments, given: &Given, registry: &Registry) -> Result<Outcome> {
    given.warn_of(&["every", "moves", "no-trace", "append", "json"], "on `explain`, which writes only its page");
    if arguments.input.settings.engine.take().is_some() {
        given.warn_of(
            &["engine"],
            "on `explain`, which reads the tree of the reference engine; both give the same slots",
        );
    }
    if arguments.input.replay.is_none() {
        if !given.has("workload") && !given.has("seed") {
            arguments.input.settings.seed = Some(Count(DEFAULT_SEED));
        }
        arguments.input.workload.get_or_insert(DEFAULT_WORKLOAD.into());
        arguments.input.settings.n.get_or_insert(Count(DEFAULT_CAPACITY));
    }
    let contenders = arguments.params.contenders(&arguments.algorithm, &arguments.input.settings, registry)?;
    let watched = |spec: Spec| {
        Run::instrumented(spec, |options| {
            options.is_reference = true;
            options.watch = true;
        })
    };
    let runs = arguments
        .input
        .specs(contenders, &arguments.reading, registry)?
        .into_iter()
        .map(watched)
        .collect::<Result<Vec<_>>>()?;
    if runs.iter().any(Run::hands_over_batches) {
        return Err(bad_input!(
            "`explain` shows the slots after each update, so --program-batches does not go with it"
        ));
    }
    paths::format_of(&arguments.out, &[("html", ()), ("htm", ())])?;
    let file = OutputFile::create(&arguments.out)?;

    signals::defer();
    let page = explain::page(&runs, arguments.steps.unwrap_or(Steps::ALL), arguments.slots, &console::progress_bar(0))?;
    file.complete(page.as_bytes())?;
    Ok(Outcome::saved(&arguments.out))
}
