//! `--config`: a TOML file whose keys are the flags. Each entry becomes a flag, so the two cannot drift apart.

use std::{
    collections::BTreeMap,
    error::Error as _,
    ffi::OsString,
    path::{Path, PathBuf},
};

use clap::{Arg, ArgAction, ArgMatches, Command, parser::ValueSource};
use toml::{Spanned, Value};

use super::{
    arguments::{Assignment, contenders},
    programs,
    usage::{self, Refusal},
};
use crate::{
    Error, Registry, Result, config,
    config::Variant,
    input::toml_file::TomlFile,
    message::{bad_input, names},
    program,
    run::Input,
    system::notes,
    workload::Workload,
};

/// Parses the command line, with the entries of its config file for the flags that it does not give.
pub(super) fn parse_with_config(
    root: &Command,
    mut words: Vec<OsString>,
    registry: &Registry,
) -> Result<ArgMatches, Refusal> {
    let matches = root.clone().try_get_matches_from(&words)?;
    let Some((name, typed)) = matches.subcommand() else { return Ok(matches) };
    let Ok(Some(path)) = typed.try_get_one::<PathBuf>("config") else { return Ok(matches) };
    let command = root.find_subcommand(name).expect("it was just parsed");
    let file = TomlFile::read(path)?;
    let flags = Entries { root, command, typed, path, registry }.flags(&file)?;
    words.splice(2..2, flags);
    Ok(root.clone().try_get_matches_from(words)?)
}

struct Entries<'a> {
    root: &'a Command,
    command: &'a Command,
    /// What the command line itself gives.
    typed: &'a ArgMatches,
    path: &'a Path,
    registry: &'a Registry,
}

fn find_flag<'a>(command: &'a Command, key: &str) -> Option<&'a Arg> {
    let long = key.to_lowercase().replace('_', "-");
    let is_named = |flag: &&Arg| {
        flag.get_long().into_iter().chain(flag.get_all_aliases().unwrap_or_default()).any(|name| name == long)
    };
    command.get_arguments().filter(|flag| flag.get_id() != "config").find(is_named)
}

impl Entries<'_> {
    fn flags(&self, file: &TomlFile) -> Result<Vec<OsString>> {
        let mut entries: Vec<(Spanned<String>, Value)> = file.parse::<BTreeMap<_, _>>()?.into_iter().collect();
        // An algorithm is checked against the programs, and the parameters against the algorithm.
        let is_not = |key: &Spanned<String>, start| !key.get_ref().to_lowercase().starts_with(start);
        entries.sort_by_key(|(key, _)| (is_not(key, "program"), is_not(key, "algorithm"), key.span().start));
        let mut flags = Vec::new();
        for (key, value) in &entries {
            let Some(flag) = find_flag(self.command, key.get_ref()) else {
                self.pass_over(key, file)?;
                continue;
            };
            let mut add = || {
                if !self.is_overridden(flag) {
                    flags.extend(self.words(flag, value)?);
                }
                self.validate(flag, &flags)
            };
            add().map_err(|error| file.locate(error.at(key.get_ref()), key.span()))?;
        }
        Ok(flags)
    }

    /// One file may serve several commands, so a key of another is no mistake.
    fn pass_over(&self, key: &Spanned<String>, file: &TomlFile) -> Result<()> {
        let mut siblings =
            self.root.get_subcommands().filter(|command| command.get_arguments().any(|flag| flag.get_id() == "config"));
        if siblings.any(|command| find_flag(command, key.get_ref()).is_some()) {
            notes::warn(format_args!(
                "{}: `{}` has no effect on `{}`",
                file.place(key.span()),
                key.get_ref(),
                self.command.get_name()
            ));
            return Ok(());
        }
        let known = self.command.get_arguments().map(|flag| flag.get_id().as_str()).filter(|&id| id != "config");
        Err(file.locate(names::unknown("key", key.get_ref(), known), key.span()))
    }

    /// Whether the command line gives this flag, or one that excludes it. Parameters add up instead.
    fn is_overridden(&self, flag: &Arg) -> bool {
        let excludes = |one: &Arg, other: &Arg| self.command.get_arg_conflicts_with(one).contains(&other);
        let mut given = self
            .command
            .get_arguments()
            .filter(|other| self.typed.value_source(other.get_id().as_str()) == Some(ValueSource::CommandLine));
        flag.get_id() != "param" && given.any(|other| other == flag || excludes(flag, other) || excludes(other, flag))
    }

    fn words(&self, flag: &Arg, value: &Value) -> Result<Vec<OsString>> {
        let long = flag.get_long().unwrap_or_default();
        let repeats = matches!(flag.get_action(), ArgAction::Append);
        let word = |text: &std::ffi::OsStr| vec![[format!("--{long}=").as_ref(), text].join("".as_ref())];
        match value {
            Value::Boolean(set) if !flag.get_action().takes_values() => {
                Ok(set.then(|| format!("--{long}").into()).into_iter().collect())
            }
            _ if !flag.get_action().takes_values() => Err(bad_input!("it must be true or false")),
            Value::String(named)
                if long == "replay" || long == "start" && !Workload::is_known(named, self.registry) =>
            {
                Ok(word(config::input_path(self.path, named).as_os_str()))
            }
            Value::String(named) if long == "workload" => {
                let variant = config::workload_in(self.path, named, |name| Workload::is_known(name, self.registry))?;
                Ok(word(variant.to_string().as_ref()))
            }
            Value::String(named)
                if long == "program"
                    && let Some((name, command)) = named.split_once('=') =>
            {
                Ok(word(format!("{name}={}", program::as_from_here(command, self.path)).as_ref()))
            }
            Value::Table(table) if long == "param" => {
                Ok(assignments("", table).iter().flat_map(|text| word(text.as_ref())).collect())
            }
            Value::Table(_) if long == "algorithm" => {
                Ok(Variant::of_entry(value)?.iter().flat_map(|variant| word(variant.to_string().as_ref())).collect())
            }
            Value::Array(values) if repeats => {
                Ok(values.iter().map(|value| self.words(flag, value)).collect::<Result<Vec<_>>>()?.concat())
            }
            Value::Array(_) | Value::Table(_) => Err(bad_input!("it must be a single value")),
            value => Ok(word(text(value).as_ref())),
        }
    }

    /// Parses the flags so far, so that a mistake in the last is reported with its line.
    fn validate(&self, flag: &Arg, flags: &[OsString]) -> Result<()> {
        let matches = self.command.clone().no_binary_name(true).try_get_matches_from(flags).map_err(|mistake| {
            let own = mistake.source().map(ToString::to_string);
            Error::Input(own.unwrap_or_else(|| usage::cause(mistake).replace("\n ", "")))
        })?;
        if flag.get_id() == "workload" {
            let named = matches.get_one::<PathBuf>("workload").filter(|path| !path.exists());
            return named.map_or(Ok(()), |name| Input::named(name, self.registry).map(drop));
        }
        if flag.get_id() != "algorithm" && flag.get_id() != "param" {
            return Ok(());
        }
        let is_typed = self.typed.value_source("algorithm") == Some(ValueSource::CommandLine);
        let named = (if is_typed { self.typed } else { &matches }).get_many::<Variant>("algorithm");
        let variants: Vec<Variant> = named.into_iter().flatten().cloned().collect();
        let assignments: Vec<Assignment> = matches.get_many("param").into_iter().flatten().cloned().collect();
        let mut registry = self.registry.clone();
        programs::register(self.typed, &mut registry)?;
        programs::register(&matches, &mut registry)?;
        contenders(&variants, &assignments, &registry).map(drop)
    }
}

fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Float(number) => number.to_string(),
        other => other.to_string(),
    }
}

/// `kappa = 16` as `kappa=16`, and `skiplist.kappa = 16` likewise.
fn assignments(prefix: &str, table: &toml::Table) -> Vec<String> {
    let each = table.iter().flat_map(|(name, value)| match value {
        Value::Table(inner) => assignments(&format!("{prefix}{name}."), inner),
        value => vec![format!("{prefix}{name}={}", text(value))],
    });
    each.collect()
}
