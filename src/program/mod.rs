//! A program in any language as an algorithm. docs/programs.md gives the protocol.

mod answer;
mod command;
mod process;
mod request;
mod session;
mod slots;
mod watchdog;

use std::{path::Path, str::FromStr, sync::Arc, time::Duration};

use command::Command;
pub(crate) use command::as_from_here;
use session::Session;

use crate::{
    Descriptor, Error, Registry, Result, Setup,
    input::fingerprint::Fingerprint,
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

/// Adds a program under a name that no other algorithm has. Its command may stand in a settings file.
pub(crate) fn register(
    registry: Registry,
    name: &str,
    text: &str,
    terms: Terms,
    settings_file: Option<&Path>,
) -> Result<Registry> {
    let is_word = name.starts_with(char::is_alphanumeric)
        && name.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter));
    if !is_word {
        return Err(bad_input!("a program's name has only letters, digits, `-` and `_`, but is `{name}`"));
    }
    if registry.get(name).is_ok() {
        return Err(bad_input!("there is an algorithm called `{name}` already; give the program another name"));
    }
    let command = Command::parse(text, settings_file).map_err(|error| error.at(name))?;
    let mut identity = command.words.iter().fold(Fingerprint::default().with([terms.bits()]), Fingerprint::with);
    for path in [command.executable.as_path()].into_iter().chain(command.possible_files().filter(|path| path.is_file()))
    {
        identity =
            identity.with_file(path).map_err(|cause| bad_input!("{name}: cannot read {}: {cause}", path.display()))?;
    }

    let name = names::lasting(name);
    let about = names::lasting(&format!("the program `{text}`"));
    let program = Arc::new(Program { name, command, terms });
    let start = move |setup: &Setup| Session::new(program.clone(), setup);
    let mut descriptor =
        Descriptor::program(name, about, session::BYTES_PER_KEY, start).with_identity(identity.finish());
    if terms.takes_values {
        descriptor = descriptor.with_values();
    }
    if terms.takes_batches {
        descriptor = descriptor.with_batches();
    }
    if terms.takes_predictions {
        descriptor = descriptor.with_predictions();
    }
    Ok(registry.with(descriptor))
}
