//! `oll simulate`.

use std::path::{Path, PathBuf};

use super::{
    Outcome, Product,
    arguments::{InputArguments, Params, positive},
    given::Given,
};
use crate::{
    Error, Registry, Result,
    config::Variant,
    input::fingerprint::Fingerprint,
    output::{Destinations, Extras, OutputFile, Recorder, console, paths},
    replay::ReadOptions,
    run::{Ended, Input, Run},
    sweep::{self, appended::Appended},
    system::{host, notes, signals},
    workload::is_built_in_workload,
};

const DEFAULT_FOLDER: &str = "results/runs";

/// Run one algorithm on one workload or replay, and write a trace of every update
#[derive(clap::Args)]
#[command(after_help = "Examples:
  oll simulate --workload front --n 1e6
  oll simulate --workload random --algorithm pma --epsilon 0.25 --out random.csv.gz")]
pub(super) struct Arguments {
    #[command(flatten)]
    input: InputArguments,
    /// The algorithm, with any parameters, as in 'pma grow=3'
    #[arg(long, value_name = "NAME", default_value = "skiplist")]
    algorithm: Variant,
    #[command(flatten)]
    params: Params,
    /// The trace: .csv, .json or .jsonl, each also .gz, or .parquet; `-` is CSV on standard output [default: a CSV under results/runs/]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// One row per K updates or batches, with writes summed and slacks at their least
    #[arg(long, value_name = "K", default_value = "1", value_parser = positive)]
    every: u64,
    /// Write no trace
    #[arg(long, conflicts_with = "out")]
    no_trace: bool,
    /// Also write a CSV of step, key and slot, with a row per write
    #[arg(long, value_name = "FILE")]
    moves: Option<PathBuf>,
    /// Add the summary as a row to this .csv or .jsonl file; safe when several runs do so at once
    #[arg(long, value_name = "FILE")]
    append: Option<PathBuf>,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: ReadOptions,
}

pub(super) fn run(arguments: Arguments, given: &Given, registry: &Registry) -> Result<Outcome> {
    if arguments.no_trace {
        given.warn_of(&["every"], "without a trace");
    }
    let variants = std::slice::from_ref(&arguments.algorithm);
    let contenders = arguments.params.contenders(variants, &arguments.input.settings, registry)?;
    let run = Run::new(arguments.input.specs(contenders, &arguments.reading, registry)?.remove(0))?;
    run.ensure_memory(arguments.moves.is_some())?;

    let mut trace = arguments.out.clone();
    let is_kept = host::current().is_some() && !arguments.no_trace;
    if trace.is_none() && !arguments.no_trace && !is_kept {
        paths::create_folder(DEFAULT_FOLDER.as_ref())?;
        trace = Some(default_path(&arguments, &run));
    }
    let destinations = Destinations { trace, every: arguments.every, extras: Extras::of(&run), moves: arguments.moves };
    let mut outputs = destinations.all();
    outputs.extend(arguments.append.clone());
    let outputs: Vec<&Path> = outputs.iter().map(PathBuf::as_path).collect();
    paths::ensure_distinct(&outputs)?;
    destinations.warn_of_shared_summary();
    let appended = arguments.append.as_deref().map(Appended::new).transpose()?;
    let mut recorder = Recorder::new(&destinations, OutputFile::create)?;
    if is_kept {
        recorder.keep_trace(&run)?;
    }

    signals::defer();
    let outcome = run.execute_while_it_fits(&mut recorder, &console::progress_bar(run.scenario.sizes.updates));
    let (Ended { summary, shortage }, kept) =
        match outcome.and_then(|ended| recorder.finish(&ended.summary).map(|kept| (ended, kept))) {
            Err(error) if super::is_closed_stdout(&error) && outputs.len() > 1 => {
                let cause = "standard output was closed before the run ended, so its other outputs were not kept";
                return Err(Error::Fault(cause.to_owned()));
            }
            outcome => outcome?,
        };
    let mut printed = if arguments.json { summary.to_json() } else { console::describe(&summary, &kept.files) };
    if outputs.iter().any(|path| paths::is_stdout(path)) {
        // The summary has no place there. Unless it was asked for, a pipeline stays quiet.
        if arguments.json || console::is_watched() {
            notes::remark(printed.trim_end());
        }
        printed.clear();
    }
    // The row of half a run would pass for that of a whole one.
    let failure = if summary.interrupted {
        Some(shortage.unwrap_or(Error::Interrupted))
    } else {
        appended.and_then(|file| file.add(&sweep::record_of(&run, summary.clone())).err())
    };
    Ok(Outcome {
        failure,
        product: Some(Product::Run { summary: Box::new(summary), trace: kept.columns }),
        ..Outcome::text(printed)
    })
}

/// A name that shows the main settings. A digest stands for any others, so different runs never share one.
fn default_path(arguments: &Arguments, run: &Run) -> PathBuf {
    let input = &run.scenario.input;
    let sizes = run.scenario.sizes;
    let algorithm = paths::slug(run.contender.algorithm.name());
    let workload = paths::slug(input.name());
    let epsilon = run.settings.epsilon().at(sizes.capacity).to_string().replace('/', "over");
    let mut name = format!("{algorithm}-{workload}-n{}-eps{epsilon}-seed{}", sizes.capacity, run.scenario.seed);
    let resized = run.settings.prefill.is_some() || run.settings.updates.is_some();
    // Two programs, or two builds of one, may have one name.
    let code = run.contender.code();
    if resized
        || code.is_some()
        || arguments.every > 1
        || input.path().is_some()
        || matches!(input, Input::Own(_)) && is_built_in_workload(input.name())
        || input.name().contains(' ')
        || run.label().to_string() != run.contender.algorithm.name()
    {
        let rest = format!("{} {} {} {}", run.contender.label(), sizes.prefill, sizes.updates, arguments.every);
        let digest =
            code.into_iter().fold(Fingerprint::default().with(rest).with(input.fingerprint()), Fingerprint::with);
        name = format!("{name}-{}", &digest.finish()[..12]);
    }
    Path::new(DEFAULT_FOLDER).join(name + ".csv")
}
