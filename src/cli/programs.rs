//! The flags that make programs algorithms. Only commands that run something have them.

use std::{path::PathBuf, str::FromStr};

use clap::{ArgMatches, FromArgMatches};

use crate::{
    Error, Registry, Result,
    message::bad_input,
    program::{self, Terms, Timeout},
    system::notes,
};

pub(super) const COMMANDS: [&str; 6] = ["simulate", "compare", "search", "explain", "export", "sweep"];

#[derive(clap::Args)]
#[command(next_help_heading = "Programs")]
struct Programs {
    /// A program to run as the algorithm NAME, as in 'mine=./my-pma --fast'; repeatable
    #[arg(long, value_name = "NAME=COMMAND")]
    program: Vec<Named>,
    /// Also tell programs an integer that sorts as each key does, which reveals the future
    #[arg(long)]
    program_values: bool,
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
    Programs::of(matches)
        .map_or(Terms::default(), |flags| Terms { takes_values: flags.program_values, timeout: flags.program_timeout })
}

/// The registry with the programs that the flags of a command name.
pub(super) fn register(matches: &ArgMatches, registry: &Registry) -> Result<Registry> {
    let mut programs = Programs::of(matches).into_iter().flat_map(|flags| flags.program);
    programs.try_fold(registry.clone(), |registry, Named { name, command }| {
        program::register(registry, &name, &command, terms(matches), |word| PathBuf::from(word))
    })
}

/// For a command that gets no programs from elsewhere.
pub(super) fn warn_of_idle(matches: &ArgMatches) {
    let Some(flags) = Programs::of(matches).filter(|flags| flags.program.is_empty()) else { return };
    for (flag, is_given) in [("values", flags.program_values), ("timeout", flags.program_timeout.is_some())] {
        if is_given {
            notes::warn(format_args!("--program-{flag} has no effect without --program"));
        }
    }
}
