//! What the declaration of a setting says. The settings themselves are in `settings.rs`.

use std::ops::RangeInclusive;

use super::{Contender, Input, RunSettings};
use crate::{Descriptor, Result, message::bad_input};

/// Splits one value of a sweep, which may be a range, into the values that it stands for.
pub(super) type Series = fn(&str) -> Result<Vec<String>>;

pub(crate) struct Setting {
    /// As a key of a TOML file, and a keyword in Python.
    pub name: &'static str,
    pub help: &'static str,
    pub short: Option<char>,
    pub form: Form,
    /// For a count.
    pub range: Option<RangeInclusive<u64>>,
    pub identity: Identity,
    /// `None` if a sweep cannot vary it.
    pub series: Option<Series>,
    pub effect: Effect,
    /// If it is a way of counting: the words before its value in a title. Only runs that share it are ranked together.
    pub counting: Option<&'static str>,
    /// Programs had parameters before this was a setting. So after a program's name, it is a parameter unless it is
    /// written with dashes, as in `mine --growth=2`.
    pub yields_to_programs: bool,
    /// The macro `settings!` fills in the rest.
    pub(super) default: fn() -> Option<String>,
    pub(super) parse: fn(&mut RunSettings, &str) -> Result<()>,
    pub(super) show: fn(&RunSettings) -> Option<String>,
}

/// How a setting is typed.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    /// With the name of its value in the help.
    Value(&'static str),
    OneOf(&'static [&'static str]),
    Switch,
}

/// A setting's part in the identity of a run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Identity {
    /// It shapes the updates, and has a column of its own, or is part of the input's name.
    Updates,
    /// It shapes the array, and has a column of its own.
    Array,
    /// It is written after the algorithm like a parameter, as in `learned prediction_error=8`. So it is a series of its
    /// own in every table and plot.
    Label,
    /// It changes no result.
    None,
}

/// When a setting has an effect.
#[derive(Clone, Copy)]
pub(crate) enum Effect {
    Always,
    /// With words that end the sentence "no algorithm of this run …".
    OnAlgorithm(fn(&Descriptor) -> bool, &'static str),
    /// Likewise, for "no input of this run …".
    OnInput(fn(&Input) -> bool, &'static str),
}

impl Setting {
    pub(super) const BASE: Self = Self {
        name: "",
        help: "",
        short: None,
        form: Form::Switch,
        range: None,
        identity: Identity::None,
        series: None,
        effect: Effect::Always,
        counting: None,
        yields_to_programs: false,
        default: || None,
        parse: |_, _| Ok(()),
        show: |_| None,
    };

    /// Its flag, without the dashes before it.
    pub(crate) fn flag(&self) -> String {
        self.name.replace('_', "-")
    }

    pub(crate) fn default_text(&self) -> Option<String> {
        (self.default)()
    }

    /// Its value as text, if it is given.
    pub(crate) fn get(&self, settings: &RunSettings) -> Option<String> {
        (self.show)(settings)
    }

    pub(crate) fn set(&self, settings: &mut RunSettings, text: &str) -> Result<()> {
        (self.parse)(settings, text.trim())?;
        self.check_range(settings)
    }

    pub(super) fn check_range(&self, settings: &RunSettings) -> Result<()> {
        let Some(range) = &self.range else { return Ok(()) };
        match self.get(settings).and_then(|text| text.parse::<u64>().ok()) {
            Some(count) if !range.contains(&count) => Err(bad_input!(
                "{} must be from {} to the limit of {}, but is {count}",
                self.name,
                range.start(),
                range.end()
            )),
            _ => Ok(()),
        }
    }

    pub(crate) fn acts_on(&self, algorithm: &Descriptor) -> bool {
        match self.effect {
            Effect::Always | Effect::OnInput(..) => true,
            Effect::OnAlgorithm(acts_on, _) => acts_on(algorithm),
        }
    }

    /// Why it has no effect if it is given for all of these together. `None` if it has one.
    pub(crate) fn why_idle(&self, contenders: &[Contender], inputs: &[Input]) -> Option<String> {
        let mut reached = contenders.iter().filter(|contender| self.acts_on(&contender.algorithm)).peekable();
        match self.effect {
            Effect::OnInput(acts_on, words) => {
                (!inputs.iter().any(acts_on)).then(|| format!("no input of this run {words}"))
            }
            Effect::OnAlgorithm(_, words) if reached.peek().is_none() => {
                Some(format!("no algorithm of this run {words}"))
            }
            _ if reached.all(|contender| contender.was_named_with(self)) => {
                Some("each algorithm has its own".to_owned())
            }
            _ => None,
        }
    }
}

/// Declares `RunSettings`, with a field for each setting, and the table `SETTINGS`, which flags, files and Python go by.
/// A setting with a default also gets a method that gives its value.
macro_rules! settings {
    ($(#[doc = $help:literal] $name:ident: $type:ty $(= $default:expr)?, { $($field:ident: $value:expr),* $(,)? })*) => {
        /// What is given of a run besides its algorithm and its input.
        #[derive(Clone, Debug, Default)]
        pub(crate) struct RunSettings {
            $(#[doc = $help] pub $name: Option<$type>,)*
        }

        impl RunSettings {
            $($(pub(crate) fn $name(&self) -> $type {
                self.$name.unwrap_or($default)
            })?)*

            /// These, and where one is not given, that of `shared`.
            pub(crate) fn or(&self, shared: &Self) -> Self {
                Self { $($name: self.$name.as_ref().or(shared.$name.as_ref()).cloned(),)* }
            }
        }

        pub(crate) static SETTINGS: &[Setting] = &[$(Setting {
            name: stringify!($name),
            help: $help.trim_ascii(),
            $($field: $value,)*
            $(default: || Some($default.to_string()),)?
            parse: |settings, text| {
                settings.$name = Some(text.parse().map_err(|cause| bad_input!("{cause}"))?);
                Ok(())
            },
            show: |settings| settings.$name.as_ref().map(ToString::to_string),
            ..Setting::BASE
        },)*];
    };
}
pub(super) use settings;
