//! The flags that were given, so that a command can name those that have no effect on it.

use std::ffi::OsString;

use clap::{Arg, ArgAction, ArgMatches, Command, parser::ValueSource};

use crate::system::notes;

/// Their long names. Those of a config file count too.
pub(super) struct Given(Vec<String>);

impl Given {
    pub(super) fn new(root: &Command, matches: &ArgMatches) -> Self {
        let chosen = matches.subcommand().and_then(|(name, matches)| Some((root.find_subcommand(name)?, matches)));
        let flags = chosen.into_iter().flat_map(|(command, matches)| {
            let is_given =
                |flag: &&clap::Arg| matches.value_source(flag.get_id().as_str()) == Some(ValueSource::CommandLine);
            command.get_arguments().filter(is_given).filter_map(|flag| flag.get_long().map(str::to_owned))
        });
        Self(flags.collect())
    }

    pub(super) fn has(&self, flag: &str) -> bool {
        self.0.iter().any(|given| given == flag)
    }

    /// `why` follows the words "has no effect".
    pub(super) fn warn_of(&self, flags: &[&str], why: &str) {
        self.warn_if(|flag| flags.contains(&flag), why);
    }

    pub(super) fn warn_if(&self, is_idle: impl Fn(&str) -> bool, why: &str) {
        for flag in self.0.iter().filter(|flag| is_idle(flag)) {
            notes::warn(format_args!("--{flag} has no effect {why}"));
        }
    }
}

/// The last of a repeated flag counts, so that a script can override its own. Each other value is named.
pub(super) fn warn_of_repeats(root: &Command, name: &str, words: &[OsString]) {
    let is_single = |flag: &Arg| matches!(flag.get_action(), ArgAction::Set) && !flag.is_positional();
    let keeping_all = root.clone().mut_subcommand(name, |command| {
        command.mut_args(|flag| if is_single(&flag) { flag.action(ArgAction::Append) } else { flag })
    });
    let Ok(matches) = keeping_all.try_get_matches_from(words) else { return };
    let Some(matches) = matches.subcommand_matches(name) else { return };
    for flag in root.find_subcommand(name).into_iter().flat_map(Command::get_arguments).filter(|flag| is_single(flag)) {
        let mut values = matches.get_raw(flag.get_id().as_str()).into_iter().flatten();
        let last = values.next_back();
        for earlier in values.filter(|&value| Some(value) != last) {
            let long = flag.get_long().unwrap_or_default();
            notes::warn(format_args!("--{long} {} has no effect, since --{long} is given again", earlier.display()));
        }
    }
}
