//! A program's command: its words, and the files that they name.

use std::path::{Path, PathBuf};

use crate::{Result, config, message::bad_input, system::notes};

pub(super) struct Command {
    /// As they were written.
    pub words: Vec<String>,
    pub executable: PathBuf,
    pub arguments: Vec<String>,
}

impl Command {
    /// A file that it names is looked for beside the settings file that it stands in, and then in the working directory.
    pub(super) fn parse(text: &str, settings_file: Option<&Path>) -> Result<Self> {
        let words = split(text).ok_or_else(|| bad_input!("a quote in its command is not closed"))?;
        let mut arguments = settings_file.map_or(words.clone(), |file| located(&words, file));
        if arguments.is_empty() {
            return Err(bad_input!("its command is empty"));
        }
        let first = arguments.remove(0);
        let executable = which::which(&first).map_err(|_| {
            let here = settings_file.map_or(PathBuf::from(&first), |file| config::input_path(file, &first));
            let is_meant = !has_folder(&first) && here.is_file();
            let hint = if is_meant { format!("; for the file here, write ./{first}") } else { String::new() };
            bad_input!("`{first}` is no program that can be run{hint}")
        })?;
        Ok(Self { words, executable, arguments })
    }

    /// What its arguments would name if they were files, each as it is written and with its path. That may also be as
    /// in `--rules=rules.txt`.
    pub(super) fn possible_files(&self) -> impl Iterator<Item = (&str, &Path)> {
        let whole = || self.words[1..].iter().map(String::as_str).zip(self.arguments.iter().map(String::as_str));
        let after_signs =
            whole().filter_map(|(word, argument)| Some((word.split_once('=')?.1, argument.split_once('=')?.1)));
        whole().chain(after_signs).map(|(word, argument)| (word, Path::new(argument)))
    }
}

/// A command of a settings file, as it would be typed in the working directory.
pub(crate) fn as_from_here(text: &str, settings_file: &Path) -> String {
    let changed = split(text).and_then(|words| Some(located(&words, settings_file)).filter(|new| *new != words));
    let quoted = |word: &String| shlex::try_quote(&word.replace(std::path::MAIN_SEPARATOR, "/")).map(String::from).ok();
    let words: Option<Vec<String>> = changed.and_then(|words| words.iter().map(quoted).collect());
    words.map_or(text.to_owned(), |words| words.join(" "))
}

/// As a shell would, but with nothing expanded. On Windows a backslash is part of a path.
fn split(command: &str) -> Option<Vec<String>> {
    shlex::split(&if cfg!(windows) { command.replace('\\', r"\\") } else { command.to_owned() })
}

fn has_folder(word: &str) -> bool {
    Path::new(word).components().count() > 1
}

fn located(words: &[String], settings_file: &Path) -> Vec<String> {
    let locate = |(index, word): (usize, &String)| {
        // A bare first word is looked for on the PATH.
        if index == 0 && !has_folder(word) {
            return word.clone();
        }
        let after_sign =
            || word.split_once('=').and_then(|(flag, value)| Some(format!("{flag}={}", beside(settings_file, value)?)));
        beside(settings_file, word).or_else(after_sign).unwrap_or(word.clone())
    };
    words.iter().enumerate().map(locate).collect()
}

/// `None` if there is no such file beside the settings file.
fn beside(settings_file: &Path, name: &str) -> Option<String> {
    let found = Some(config::input_path(settings_file, name)).filter(|found| found != Path::new(name))?;
    let here = Path::new(name);
    if here.is_file() && here.canonicalize().ok() != found.canonicalize().ok() {
        notes::warn(format_args!(
            "`{name}` is both beside {} and in the working directory; {} is used",
            settings_file.display(),
            found.display()
        ));
    }
    Some(found.display().to_string())
}
