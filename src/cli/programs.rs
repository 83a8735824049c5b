//! The flags that make programs algorithms. Only commands that run something have them.

use std::str::FromStr;

use clap::{ArgMatches, FromArgMatches};

use crate::{
    Error, Registry, Result,
    message::bad_input,
    program::{self, Build, Definition, Terms, Timeout},
    system::notes,
};

pub(super) const COMMANDS: [&str; 7] = ["plot", "simulate", "compare", "search", "explain", "export", "sweep"];

#[derive(clap::Args)]
#[command(next_help_heading = "Programs")]
struct Programs {
    /// A program to run as the algorithm NAME, as in 'mine=./my-pma --fast'; repeatable
    #[arg(long, value_name = "NAME=COMMAND")]
    program: Vec<Named>,
    /// Also tell programs an integer that sorts as each key does, which reveals the future
    #[arg(long)]
    program_values: bool,
    /// Send programs each --batch whole, and take one answer for it
    #[arg(long)]
    program_batches: bool,
    /// Also tell programs each key's predicted rank, as `learned` is told
    #[arg(long)]
    program_predictions: bool,
    /// The seconds that a program may take for one answer [default: 60]
    #[arg(long, value_name = "SECONDS")]
    program_timeout: Option<Timeout>,
}

#[derive(Clone)]
struct Named {
    name: String,
    command: String,
}

impl FromStr for Named {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, command) = text
            .split_once('=')
            .ok_or_else(|| bad_input!("a program is written NAME=COMMAND, such as 'mine=./my-pma --fast'"))?;
        Ok(Self { name: name.trim().to_owned(), command: command.to_owned() })
    }
}

pub(super) fn add_flags(command: clap::Command) -> clap::Command {
    <Programs as clap::Args>::augment_args(command)
}

impl Programs {
    /// `None` for a command that has no such flags.
    fn of(matches: &ArgMatches) -> Option<Self> {
        let has_flags = matches.ids().any(|id| id == "program_values");
        has_flags.then(|| Self::from_arg_matches(matches).ok()).flatten()
    }
}

/// What the flags of a command say of every program.
pub(super) fn terms(matches: &ArgMatches) -> Terms {
    Programs::of(matches).map_or(Terms::default(), |flags| Terms {
        takes_values: flags.program_values,
        takes_batches: flags.program_batches,
        takes_predictions: flags.program_predictions,
        timeout: flags.program_timeout,
    })
}

/// The programs that the flags of a command name.
pub(super) fn definitions(matches: &ArgMatches) -> Vec<(String, Definition)> {
    let programs = Programs::of(matches).into_iter().flat_map(|flags| flags.program);
    programs.map(|Named { name, command }| (name, Definition { command, ..Definition::default() })).collect()
}

/// Adds them to a registry.
pub(super) fn register(matches: &ArgMatches, registry: &mut Registry) -> Result<Vec<Build>> {
    let add =
        |(name, definition): (String, _)| program::register(registry, &name, definition, terms(matches), None, || None);
    definitions(matches).into_iter().map(add).collect()
}

/// For a command that gets no programs from elsewhere.
pub(super) fn warn_of_idle(matches: &ArgMatches) {
    let Some(flags) = Programs::of(matches).filter(|flags| flags.program.is_empty()) else { return };
    let given = [
        ("values", flags.program_values),
        ("batches", flags.program_batches),
        ("predictions", flags.program_predictions),
        ("timeout", flags.program_timeout.is_some()),
    ];
    for (flag, is_given) in given {
        if is_given {
            notes::warn(format_args!("--program-{flag} has no effect without --program"));
        }
    }
}
