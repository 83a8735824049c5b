//! A sweep's TOML file, as it is written.

use std::{collections::BTreeMap, ops::Range};

use serde::Deserialize;
use toml::{Spanned, Table, Value};

use crate::{
    Result,
    config::Count,
    input::toml_file::{self, OneOrMany, TomlFile, Typed},
    message::{bad_input, names},
    output::group::distinct,
    program::{Definition, Terms, Timeout},
    replay::ReadOptions,
    run::{Form, RunSettings, SETTINGS, Setting},
    system::limits,
};

/// A value of `n` that stands for the input's own size.
pub(super) const PEAK: &str = "peak";
/// Besides the settings of a run and the options for reading.
const OWN_KEYS: [&str; 11] = [
    "programs",
    "program_values",
    "program_batches",
    "program_predictions",
    "program_timeout",
    "algorithms",
    "workloads",
    "replays",
    "seeds",
    "traces",
    "every",
];

/// The lists, whose entries each have a line of their own.
#[derive(Deserialize)]
pub(super) struct Lists {
    pub algorithms: Option<Vec<Spanned<Value>>>,
    #[serde(default)]
    pub workloads: Vec<Spanned<Value>>,
    #[serde(default)]
    pub replays: Vec<Spanned<Value>>,
    /// By name, each a command or a table.
    #[serde(default)]
    pub programs: BTreeMap<String, Spanned<Value>>,
}

pub(super) fn definition(entry: &Value) -> Result<Definition> {
    let Value::Table(table) = entry else {
        return Ok(Definition { command: toml_file::convert(entry.clone())?, ..Definition::default() });
    };
    let mut table = table.clone();
    let command = toml_file::take(&mut table, "command")?;
    let mut patterns =
        |key| toml_file::take::<OneOrMany<String>>(&mut table, key).map(|own| own.map(OneOrMany::into_vec));
    let (depends, writes) = (patterns("depends")?.unwrap_or_default(), patterns("writes")?.unwrap_or_default());
    if let Some(key) = table.keys().next() {
        return Err(names::unknown("key of a program", key, ["command", "depends", "writes"]));
    }
    Ok(Definition {
        command: command.ok_or_else(|| bad_input!("a program's table needs a `command`"))?,
        depends,
        writes,
    })
}

/// Settings of a run, as the file or one of its tables gives them.
#[derive(Default)]
pub(super) struct Choices {
    /// Those that a sweep cannot vary.
    pub fixed: RunSettings,
    /// The values of each of the others.
    pub axes: BTreeMap<&'static str, Vec<String>>,
}

impl Choices {
    pub(super) fn add(&mut self, setting: &'static Setting, value: Value) -> Result<()> {
        let Some(series) = setting.series else {
            let text = match (setting.form, value) {
                (Form::Switch, Value::Boolean(is_set)) => is_set.to_string(),
                (Form::Switch, _) => return Err(bad_input!("it must be true or false")),
                (_, value) => toml_file::convert::<Typed<String>>(value)?.0,
            };
            return setting.set(&mut self.fixed, &text);
        };
        let mut values = Vec::new();
        for text in toml_file::texts(value)? {
            if setting.name == "n" && text == PEAK {
                values.push(text);
                continue;
            }
            for value in series(&text)? {
                setting.set(&mut RunSettings::default(), &value)?;
                values.push(value);
            }
        }
        self.axes.insert(setting.name, distinct(values, String::clone));
        Ok(())
    }

    pub(super) fn has(&self, setting: &Setting) -> bool {
        self.axes.contains_key(setting.name) || setting.get(&self.fixed).is_some()
    }
}

pub(super) struct Document {
    pub lists: Lists,
    pub choices: Choices,
    /// The options for reading, for every replay that has none of its own.
    pub reading: Table,
    pub seeds: Option<Vec<u64>>,
    pub terms: Terms,
    pub traces: bool,
    pub every: Option<u64>,
    /// Where each key stands, by its usual name.
    pub spans: BTreeMap<String, Range<usize>>,
}

impl Document {
    pub(super) fn parse(file: &TomlFile) -> Result<Self> {
        let mut entries = Vec::from_iter(file.parse::<BTreeMap<Spanned<String>, Value>>()?);
        entries.sort_by_key(|(key, _)| key.span().start);
        let mut document = Self {
            lists: file.parse()?,
            choices: Choices::default(),
            reading: Table::new(),
            seeds: None,
            terms: Terms::default(),
            traces: false,
            every: None,
            spans: BTreeMap::new(),
        };
        for (key, value) in entries {
            document.add(&key, value).map_err(|error| file.locate(error, key.span()))?;
        }
        Ok(document)
    }

    fn add(&mut self, key: &Spanned<String>, value: Value) -> Result<()> {
        let typed = key.get_ref().as_str();
        // A setting that can vary may be written in the plural. Seeds are counted, and so have a key of their own.
        let is_it = |setting: &&Setting| {
            let is_plural = setting.series.is_some() && typed.strip_suffix('s') == Some(setting.name);
            setting.name != "seed" && (setting.name == typed || is_plural)
        };
        let setting = SETTINGS.iter().find(is_it);
        let name = setting.map_or(typed, |setting| setting.name);
        if self.spans.insert(name.to_owned(), key.span()).is_some() {
            return Err(bad_input!("`{name}` is given twice"));
        }
        match (setting, typed) {
            (Some(setting), _) => self.choices.add(setting, value)?,
            (_, "algorithms" | "workloads" | "replays" | "programs") => {}
            (_, "program_values") => self.terms.takes_values = toml_file::convert(value)?,
            (_, "program_batches") => self.terms.takes_batches = toml_file::convert(value)?,
            (_, "program_predictions") => self.terms.takes_predictions = toml_file::convert(value)?,
            (_, "program_timeout") => self.terms.timeout = Some(toml_file::convert::<Typed<Timeout>>(value)?.0),
            (_, "seeds") => self.seeds = Some(seeds(toml_file::convert(value)?)?),
            (_, "traces") => self.traces = toml_file::convert(value)?,
            (_, "every") => match toml_file::convert(value)? {
                Typed(Count(0)) => return Err(bad_input!("every must be 1 or more")),
                Typed(Count(every)) => self.every = Some(every),
            },
            _ if ReadOptions::keys().iter().any(|known| known == typed) => {
                self.reading.insert(typed.to_owned(), value);
                toml_file::convert::<ReadOptions>(self.reading.clone().into())?;
            }
            _ => {
                let reading = ReadOptions::keys();
                let settings = SETTINGS.iter().map(|setting| setting.name).filter(|&name| name != "seed");
                let known = OWN_KEYS.into_iter().chain(settings).chain(reading.iter().map(String::as_str));
                return Err(names::unknown("key", typed, known));
            }
        }
        Ok(())
    }
}

fn seeds(given: OneOrMany<Count>) -> Result<Vec<u64>> {
    match given {
        OneOrMany::One(Count(0)) => Err(bad_input!("seeds must be a count of 1 or more, or a list")),
        OneOrMany::One(Count(count)) if count > limits::RUNS as u64 => {
            Err(limits::too_many_runs(format_args!("at least {count}")))
        }
        OneOrMany::One(Count(count)) => Ok((1..=count).collect()),
        OneOrMany::Many(seeds) => Ok(distinct(seeds.iter().map(|seed| seed.0), |&seed| seed)),
    }
}
