//! A flag for each setting of a run.

use clap::{Arg, ArgAction, ArgMatches, Command, builder::PossibleValuesParser};

use crate::{
    plot::Choice,
    run::{Form, RunSettings, SETTINGS, Setting},
};

fn flag(setting: &'static Setting) -> Arg {
    let flag = Arg::new(setting.name).long(setting.flag()).short(setting.short);
    let help = match setting.default_text() {
        Some(default) => format!("{} [default: {default}]", setting.help),
        None => setting.help.to_owned(),
    };
    let checked = move |text: &str| setting.set(&mut RunSettings::default(), text).map(|()| text.to_owned());
    match setting.form {
        Form::Switch => flag.action(ArgAction::SetTrue).help(setting.help),
        Form::Value(name) => flag.value_name(name).value_parser(checked).help(help),
        Form::OneOf(words) => {
            flag.value_name(setting.name.to_uppercase()).value_parser(PossibleValuesParser::new(words)).help(help)
        }
    }
}

impl clap::Args for RunSettings {
    fn augment_args(command: Command) -> Command {
        command.args(SETTINGS.iter().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for RunSettings {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut settings = Self::default();
        settings.update_from_arg_matches(matches)?;
        Ok(settings)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for setting in SETTINGS {
            let text = match setting.form {
                _ if matches.try_contains_id(setting.name).ok() != Some(true) => None,
                Form::Switch => matches.get_flag(setting.name).then_some("true"),
                Form::Value(_) | Form::OneOf(_) => matches.get_one::<String>(setting.name).map(String::as_str),
            };
            if let Some(text) = text {
                setting.set(self, text).expect("the flag's own parser has checked it");
            }
        }
        Ok(())
    }
}

/// The settings by which stored runs are chosen.
pub(super) struct Chosen(pub RunSettings);

impl clap::Args for Chosen {
    fn augment_args(command: Command) -> Command {
        let chooses = |setting| flag(setting).help(format!("Only the runs with this {}", setting.name));
        command.args(SETTINGS.iter().filter(|setting| Choice::goes_by(setting)).map(chooses))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for Chosen {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        RunSettings::from_arg_matches(matches).map(Self)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.update_from_arg_matches(matches)
    }
}
