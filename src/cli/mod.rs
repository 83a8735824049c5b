//! The command line: a file per command.

mod arguments;
mod claims;
mod compare;
mod config_file;
mod explain;
mod export;
#[cfg(fuzzing)]
pub mod fuzzing;
mod given;
pub(crate) mod hosted;
mod inspect;
mod list;
mod manual;
mod merge;
mod outcome;
mod plot;
mod programs;
mod report;
mod search;
mod setting_flags;
mod short_help;
mod simulate;
mod sweep;
mod usage;

use std::{ffi::OsString, io::ErrorKind, process::ExitCode};

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use given::Given;
pub use outcome::{Outcome, Product};
use usage::Refusal;

use crate::{
    Error, Registry, output,
    system::{notes, signals},
};

/// Online list labeling: keep keys in order in an array, with few writes
#[derive(Parser)]
#[command(name = "oll", version, args_override_self = true, after_long_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "Examples:
  oll simulate --workload front --n 1e6
  oll compare --workload delete-max --n 1e5
  oll explain

Exit status: 0 done, 2 bad usage or input, 1 any other failure. After Ctrl-C a shell shows 130.";

#[derive(Subcommand)]
enum Command {
    Simulate(simulate::Arguments),
    Compare(compare::Arguments),
    Search(search::Arguments),
    Explain(explain::Arguments),
    Export(export::Arguments),
    Inspect(inspect::Arguments),
    Sweep(sweep::Arguments),
    Merge(merge::Arguments),
    Plot(plot::Arguments),
    Report(report::Arguments),
    Claims(claims::Arguments),
    List(list::Arguments),
    Completions(manual::CompletionsArguments),
    Man(manual::ManArguments),
}

/// Runs the `oll` command line on this process's arguments, with the algorithms of a registry.
///
/// A program of three lines thus gives your own algorithm every command, from `simulate` to `report`.
/// It installs handlers for Ctrl-C, and after saving ends the process by that signal, so call it once, from `main`.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     oll::run_cli(&oll::Registry::builtin())
/// }
/// ```
pub fn run_cli(registry: &Registry) -> ExitCode {
    run_words(registry, std::env::args_os().collect()).into()
}

/// As [`run_cli`], on these words, of which the first is the program's name. Returns the exit status.
pub fn run_words(registry: &Registry, words: Vec<OsString>) -> u8 {
    let outcome = match signals::install() {
        Ok(()) => run(registry, words),
        Err(cause) => Err(Error::Fault(cause.to_string()).into()),
    };
    let status = match outcome {
        Ok(outcome) => present(outcome),
        Err(Refusal::Other(error)) => report(&error),
        Err(Refusal::Usage(usage)) => {
            let is_unwritten = usage.print().is_err_and(|cause| cause.kind() != ErrorKind::BrokenPipe);
            (usage.exit_code() as u8).max(is_unwritten.into())
        }
    };
    signals::die();
    status
}

/// Prints an outcome, and returns the exit status.
fn present(outcome: Outcome) -> u8 {
    let printed =
        if outcome.printed.is_empty() { Ok(()) } else { output::save("-".as_ref(), outcome.printed.as_bytes()) };
    outcome.failure.or(printed.err()).map_or(0, |error| report(&error))
}

fn report(error: &Error) -> u8 {
    if is_closed_stdout(error) {
        return 0;
    }
    notes::remark(format_args!("error: {error}"));
    if matches!(error, Error::Input(_) | Error::OutOfMemory(_)) { 2 } else { 1 }
}

/// Whether the reader of standard output has gone, as `head` does once it has enough.
fn is_closed_stdout(error: &Error) -> bool {
    matches!(error, Error::Write { path, cause } if path == "standard output" && cause.kind() == ErrorKind::BrokenPipe)
}

/// The command line's definition, with the registry's algorithms in its help.
fn definition(registry: &Registry) -> clap::Command {
    let names: Vec<&str> = registry.iter().map(|algorithm| algorithm.name()).collect();
    Cli::command().mut_subcommands(|command| {
        let command =
            if programs::COMMANDS.contains(&command.get_name()) { programs::add_flags(command) } else { command };
        short_help::shorten(command.mut_args(|argument| {
            // A negative number then gets the message about its range, not one about an unknown flag.
            let takes_value = argument.get_action().takes_values();
            let argument = argument.allow_negative_numbers(takes_value);
            if argument.get_id() != "algorithm" {
                return argument;
            }
            let help = argument.get_help().map(|help| format!("{help} [known: {}]", names.join(", ")));
            argument.help(help.unwrap_or_default())
        }))
    })
}

fn run(registry: &Registry, words: Vec<OsString>) -> Result<Outcome, Refusal> {
    crate::system::inputs::apart(|| dispatch(registry, words))
}

fn dispatch(registry: &Registry, words: Vec<OsString>) -> Result<Outcome, Refusal> {
    let root = definition(registry);
    let matches = config_file::parse_with_config(&root, words.clone(), registry)?;
    let (name, own) = matches.subcommand().expect("a command is required");
    given::warn_of_repeats(&root, name, &words);
    let given = &Given::new(&root, &matches);
    let mut registry = registry.clone();
    // A sweep has programs of its own too, and its folder knows which files they write.
    if name != "sweep" && programs::COMMANDS.contains(&name) {
        programs::warn_of_idle(own);
        programs::register(own, &mut registry)?;
        crate::run::warn_of_namesakes(&registry);
    }
    let registry = &registry;
    Ok(match Cli::from_arg_matches(&matches)?.command {
        Command::Simulate(arguments) => simulate::run(arguments, given, registry),
        Command::Compare(arguments) => compare::run(arguments, given, registry),
        Command::Search(arguments) => search::run(arguments, registry),
        Command::Explain(arguments) => explain::run(arguments, given, registry),
        Command::Export(arguments) => export::run(arguments, given, registry),
        Command::Inspect(arguments) => inspect::run(arguments),
        Command::Sweep(arguments) => sweep::run(&arguments, programs::definitions(own), programs::terms(own), registry),
        Command::Merge(arguments) => merge::run(&arguments),
        Command::Plot(arguments) => plot::run(&arguments, given, registry),
        Command::Report(arguments) => report::run(arguments, registry),
        Command::Claims(arguments) => claims::run(arguments, registry),
        Command::Completions(arguments) => manual::completions(&arguments, root),
        Command::Man(arguments) => manual::man(&arguments, root),
        Command::List(arguments) => list::run(&arguments, registry),
    }?)
}
