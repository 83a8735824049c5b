//! A program in any language as an algorithm. docs/programs.md gives the protocol.

mod answer;
pub(crate) mod build;
mod command;
#[cfg(fuzzing)]
pub(crate) mod fuzzing;
mod launcher;
mod process;
mod request;
mod session;
mod slots;
mod watchdog;

use std::{path::Path, str::FromStr, sync::Arc, time::Duration};

pub(crate) use build::{Build, Provenance};
use command::Command;
pub(crate) use command::as_from_here;
use launcher::Launcher;
use serde::{Deserialize, Serialize};
use session::Session;

use crate::{
    Descriptor, Error, Family, Registry, Result, Setup,
    message::{bad_input, names},
};

/// For one answer, unless another time is given.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);

/// How long a program may take for one answer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timeout(Duration);

impl FromStr for Timeout {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let read = |(unit, seconds): (&str, f64)| Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * seconds);
        let seconds = [("ms", 1e-3), ("s", 1.0), ("m", 60.0), ("h", 3600.0), ("", 1.0)].into_iter().find_map(read);
        let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).filter(|time| !time.is_zero());
        time.map(Self).ok_or_else(|| {
            bad_input!("a timeout is a number of seconds above 0, or as in 500ms or 2m, but is `{text}`")
        })
    }
}

/// What holds for every program of a command or a sweep.
#[derive(Clone, Copy, Default)]
pub(crate) struct Terms {
    pub takes_values: bool,
    pub takes_batches: bool,
    pub takes_predictions: bool,
    pub timeout: Option<Timeout>,
}

impl Terms {
    /// These, and those of another place for what they do not say.
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            takes_values: self.takes_values || other.takes_values,
            takes_batches: self.takes_batches || other.takes_batches,
            takes_predictions: self.takes_predictions || other.takes_predictions,
            timeout: self.timeout.or(other.timeout),
        }
    }

    /// With neither batches nor predictions, it is what stored runs have in their identity.
    fn bits(self) -> u8 {
        u8::from(self.takes_values) | u8::from(self.takes_batches) << 1 | u8::from(self.takes_predictions) << 2
    }

    fn timeout(self) -> Duration {
        self.timeout.map_or(DEFAULT_TIMEOUT, |timeout| timeout.0)
    }
}

struct Program {
    name: &'static str,
    command: Command,
    terms: Terms,
}

/// A program as a flag or a sweep's file gives it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Definition {
    pub command: String,
    /// Patterns of the files that it loads, or is built from.
    #[serde(default)]
    pub depends: Vec<String>,
    /// Patterns of the files that it writes.
    #[serde(default)]
    pub writes: Vec<String>,
}

/// Adds a program under a name that no other algorithm has. It may stand in a settings file, and `recall` gives what
/// a sweep's folder remembers of it.
pub(crate) fn register(
    registry: &mut Registry,
    name: &str,
    definition: Definition,
    terms: Terms,
    settings_file: Option<&Path>,
    recall: impl FnOnce() -> Option<Provenance>,
) -> Result<Build> {
    let is_word = name.starts_with(char::is_alphanumeric)
        && name.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter));
    if !is_word {
        return Err(bad_input!("a program's name has only letters, digits, `-` and `_`, but is `{name}`"));
    }
    if registry.get(name).is_ok_and(|known| known.family() == Family::Own) {
        return Err(bad_input!("there is an algorithm called `{name}` already; give the program another name"));
    }
    let command = Command::parse(&definition.command, settings_file).map_err(|error| error.at(name))?;
    let name = names::lasting(name);
    let about = names::lasting(&format!("the program `{}`", definition.command));
    let program = Arc::new(Program { name, command, terms });
    let build = Build::new(program.clone(), definition, settings_file, recall).map_err(|error| error.at(name))?;
    let start = move |setup: &Setup| Session::new(Launcher::new(program.clone()), terms, setup);
    let mut descriptor = Descriptor::program(name, about, session::BYTES_PER_KEY, start).with_identity(&build.identity);
    if terms.takes_values {
        descriptor = descriptor.with_values();
    }
    if terms.takes_batches {
        descriptor = descriptor.with_batches();
    }
    if terms.takes_predictions {
        descriptor = descriptor.with_predictions();
    }
    *registry = registry.clone().with(descriptor);
    Ok(build)
}
