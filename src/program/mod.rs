//! A program in any language as an algorithm. docs/programs.md gives the protocol.

mod answer;
mod process;
mod session;

use std::{
    path::{Path, PathBuf},
    str::FromStr,
    sync::Arc,
    time::Duration,
};

use session::Session;

use crate::{
    Descriptor, Error, Registry, Result,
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
    pub timeout: Option<Timeout>,
}

struct Program {
    executable: PathBuf,
    arguments: Vec<String>,
    takes_values: bool,
    timeout: Duration,
}

/// Adds a program under a name that no other algorithm has. `locate` finds a file that a word of the command may name.
pub(crate) fn register(
    registry: Registry,
    name: &str,
    command: &str,
    terms: Terms,
    locate: impl Fn(&str) -> PathBuf,
) -> Result<Registry> {
    let is_word = name.starts_with(char::is_alphanumeric)
        && name.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter));
    if !is_word {
        return Err(bad_input!("a program's name has only letters, digits, `-` and `_`, but is `{name}`"));
    }
    if registry.get(name).is_ok() {
        return Err(bad_input!("there is an algorithm called `{name}` already; give the program another name"));
    }
    let words = split(command).ok_or_else(|| bad_input!("{name}: a quote in its command is not closed"))?;
    let (first, rest) = words.split_first().ok_or_else(|| bad_input!("{name}: its command is empty"))?;
    let has_folder = Path::new(first).components().count() > 1;
    let executable = which::which(if has_folder { locate(first) } else { first.into() }).map_err(|_| {
        let hint = if !has_folder && locate(first).is_file() {
            format!("; for the file here, write ./{first}")
        } else {
            String::new()
        };
        bad_input!("{name}: `{first}` is no program that can be run{hint}")
    })?;
    let located = |word: &String| {
        Some(locate(word)).filter(|path| path.is_file()).map_or(word.clone(), |path| path.display().to_string())
    };
    let arguments: Vec<String> = rest.iter().map(located).collect();

    // A file may also be named as in `--rules=rules.txt`.
    let after_signs = arguments.iter().filter_map(|word| word.split_once('=')).map(|(_, value)| value);
    let named = arguments.iter().map(String::as_str).chain(after_signs).map(Path::new).filter(|path| path.is_file());
    let mut identity =
        words.iter().fold(Fingerprint::default().with([u8::from(terms.takes_values)]), Fingerprint::with);
    for path in [executable.as_path()].into_iter().chain(named) {
        identity =
            identity.with_file(path).map_err(|cause| bad_input!("{name}: cannot read {}: {cause}", path.display()))?;
    }

    let timeout = terms.timeout.map_or(DEFAULT_TIMEOUT, |timeout| timeout.0);
    let program = Arc::new(Program { executable, arguments, takes_values: terms.takes_values, timeout });
    let about = names::lasting(&format!("the program `{command}`"));
    let descriptor = Descriptor::new(names::lasting(name), about, move |setup| Session::new(program.clone(), setup))
        .of_program()
        .with_any_parameters()
        .with_identity(identity.finish());
    Ok(registry.with(if terms.takes_values { descriptor.with_values() } else { descriptor }))
}

/// As a shell would, but with nothing expanded. On Windows a backslash is part of a path.
fn split(command: &str) -> Option<Vec<String>> {
    shlex::split(&if cfg!(windows) { command.replace('\\', r"\\") } else { command.to_owned() })
}
