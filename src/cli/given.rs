//! The flags that were given, so that a command can name those that have no effect on it.

use clap::{ArgMatches, Command, parser::ValueSource};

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
        self.0
            .iter()
            .filter(|flag| is_idle(flag))
            .for_each(|flag| notes::warn(format_args!("--{flag} has no effect {why}")));
    }
}
