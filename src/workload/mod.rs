//! Adversaries that TOML files describe. docs/workloads.md gives the format.

mod densest;
mod generator;
mod mix;
mod nested;
mod own;
mod print;
mod program;
mod schedule;
mod step;

use std::path::{Path, PathBuf};

pub(crate) use generator::Generator;
pub(crate) use own::{Own, OwnAdversary};
use program::Document;
pub(crate) use program::{Phase, Program, Until};
use schedule::Schedule;
pub(crate) use step::{At, DEFAULT_REACH, Follow, PLACES, Place, Step};

use crate::{
    Registry, Result,
    config::{Amount, Formula, Variant},
    input::{fingerprint::Fingerprint, toml_file::TomlFile},
    message::{bad_input, names},
    system::notes,
};

macro_rules! built_in {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../workloads/", $name, ".toml")))),*] };
}

const BUILT_IN: &[(&str, &str)] = built_in!(
    "front",
    "delete-max",
    "random",
    "back",
    "middle",
    "hammer",
    "sequential",
    "queue",
    "hot-spots",
    "bursts",
    "zipf",
    "churn",
    "sawtooth",
    "ruler",
    "leapfrog",
    "squeeze",
    "nested",
    "merge",
    "conveyor"
);

/// A prefill, then phases of updates that repeat until the run ends.
#[derive(Clone)]
pub(crate) struct Workload {
    /// With the parameters that were given, as in `merge stride=2`.
    pub name: String,
    pub description: String,
    /// `None` if it is built in.
    pub path: Option<PathBuf>,
    /// Of the file's text, and of the parameters that were given.
    pub fingerprint: String,
    pub program: Program,
}

/// The sizes of one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sizes {
    pub capacity: usize,
    pub prefill: usize,
    pub updates: u64,
}

/// Whether a workload of this name is built in.
pub(crate) fn is_built_in_workload(name: &str) -> bool {
    Workload::names().any(|known| known == name)
}

fn checked_prefill(prefill: u64, capacity: usize) -> Result<usize> {
    let fits = (prefill <= capacity as u64).then_some(prefill as usize);
    fits.ok_or_else(|| bad_input!("the prefill, {prefill}, is more than n = {capacity}"))
}

impl Workload {
    pub(crate) fn names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|&(name, _)| name)
    }

    /// Whether a name is that of a built-in workload or a registered adversary, and so no file's.
    pub(crate) fn is_known(name: &str, registry: &Registry) -> bool {
        is_built_in_workload(name) || registry.adversaries().any(|known| known.name() == name)
    }

    /// The built-in workload of this name, or else the file. `others` are more names to offer for one that is not known.
    pub(crate) fn find(name: &Path, others: impl IntoIterator<Item = &'static str>) -> Result<Self> {
        if let Some(&(name, text)) = BUILT_IN.iter().find(|(known, _)| name == Path::new(known)) {
            return Self::parse(&TomlFile { name: name.to_owned(), text: text.to_owned() }, name);
        }
        if name.extension().is_none() && name.components().count() <= 1 && !name.is_file() && name != Path::new("-") {
            return Err(names::unknown("workload", &name.to_string_lossy(), Self::names().chain(others)));
        }
        let stem = name.file_stem().unwrap_or_default().to_string_lossy();
        let workload = Self::parse(&TomlFile::read(name)?, &stem)?;
        workload
            .program
            .doubts()
            .iter()
            .for_each(|doubt| crate::system::notes::warn(format_args!("{}: {doubt}", name.display())));
        Ok(Self { path: Some(name.to_owned()), ..workload })
    }

    pub(crate) fn parse(file: &TomlFile, default_name: &str) -> Result<Self> {
        let document: Document = file.parse()?;
        Ok(Self {
            program: document.program(file)?,
            name: document.name.filter(|name| !name.trim().is_empty()).unwrap_or_else(|| default_name.to_owned()),
            description: document.description,
            path: None,
            fingerprint: Fingerprint::default().with(&file.text).finish(),
        })
    }

    /// For a program that has no file.
    pub(crate) fn of(program: Program) -> Self {
        let fingerprint = Fingerprint::default().with(program.to_string()).finish();
        Self { name: "found".to_owned(), description: String::new(), path: None, fingerprint, program }
    }

    /// Sets parameters. Each is then part of its name, also at its default, so that a sweep over one names every value.
    pub(crate) fn with(mut self, given: &Variant) -> Result<Self> {
        let mut values: Vec<(&str, &str)> = given.values().collect();
        values.sort_unstable();
        for (name, text) in values {
            if !self.program.params.contains_key(name) {
                return Err(
                    names::unknown("parameter", name, self.program.params.keys().map(String::as_str)).at(&self.name)
                );
            }
            let value: Formula = text.parse().map_err(|error: crate::Error| error.at(name))?;
            program::check_parameter(name, &value)?;
            if !self.program.uses(name) {
                notes::warn(format_args!("`{name}` has no effect, since no part of {} names it", self.name));
            }
            self.name += &format!(" {name}={}", value.compact());
            self.fingerprint = Fingerprint::default().with(&self.fingerprint).with(name).with(value.compact()).finish();
            self.program.params.insert(name.to_owned(), value);
        }
        Ok(self)
    }

    /// Whether its updates are the same for every algorithm.
    pub(crate) fn is_oblivious(&self) -> bool {
        !self.program.steps().any(Step::reads_layout)
    }

    /// Fills in the sizes that are not given, and checks that every update can be carried out.
    pub(crate) fn sizes(
        &self,
        capacity: usize,
        prefill: Option<&Amount>,
        updates: Option<&Amount>,
        seed: u64,
    ) -> Result<Sizes> {
        let sizes = self.planned_sizes(capacity, prefill, updates)?;
        self.rehearse(sizes, seed).map(|()| sizes)
    }

    /// The check alone. It can take as long as drawing the updates.
    pub(crate) fn rehearse(&self, sizes: Sizes, seed: u64) -> Result<()> {
        Schedule::new(&self.program, sizes, seed)?.rehearse()
    }

    /// The sizes alone.
    pub(crate) fn planned_sizes(
        &self,
        capacity: usize,
        prefill: Option<&Amount>,
        updates: Option<&Amount>,
    ) -> Result<Sizes> {
        let program = &self.program;
        let prefill = prefill.map(|amount| &amount.0).or(program.prefill.as_ref());
        let prefill = prefill.map_or(Ok(0), |formula| formula.whole(program.scope(capacity, None)))?;
        let prefill = checked_prefill(prefill, capacity)?;
        let updates = match updates {
            Some(amount) => amount.value(capacity, Some(prefill))?,
            None => program.default_updates(capacity, prefill)?,
        };
        Ok(Sizes { capacity, prefill, updates })
    }

    /// The updates of a run whose sizes came from [`Self::sizes`].
    pub(crate) fn generator(&self, sizes: Sizes, seed: u64) -> Result<Generator> {
        Ok(Generator::new(Schedule::new(&self.program, sizes, seed)?, self.program.moves(sizes)?, seed))
    }
}
