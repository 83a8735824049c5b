//! Adversaries that TOML files describe. docs/workloads.md gives the format.

mod densest;
mod generator;
mod nested;
mod own;
mod phase;
mod schedule;

use std::path::{Path, PathBuf};

pub(crate) use generator::Generator;
pub(crate) use own::OwnAdversary;
use phase::{Move, Phase};
use schedule::Schedule;
use serde::Deserialize;
use toml::Spanned;

use crate::{
    Op, Registry, Result,
    config::Amount,
    input::{
        fingerprint::Fingerprint,
        toml_file::{TomlFile, typed},
    },
    message::{bad_input, names},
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
    "nested"
);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    name: Option<String>,
    #[serde(default)]
    description: String,
    #[serde(default, deserialize_with = "typed")]
    prefill: Option<Amount>,
    #[serde(default, deserialize_with = "typed")]
    updates: Option<Amount>,
    #[serde(default, alias = "phases")]
    phase: Vec<Spanned<Phase>>,
}

/// A prefill, then phases of updates that repeat until the run ends.
pub(crate) struct Workload {
    pub name: String,
    pub description: String,
    /// `None` if it is built in.
    pub path: Option<PathBuf>,
    /// Of the file's text.
    pub fingerprint: String,
    prefill: Option<Amount>,
    updates: Option<Amount>,
    phases: Vec<Phase>,
}

/// The sizes of one run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sizes {
    pub capacity: usize,
    pub prefill: usize,
    pub updates: u64,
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
        Self::names().any(|known| known == name) || registry.adversaries().any(|known| known.name() == name)
    }

    /// The built-in workload of this name, or else the file.
    pub(crate) fn find(name: &Path) -> Result<Self> {
        Self::find_among(name, [])
    }

    /// `others` are more names to offer for one that is not known.
    pub(crate) fn find_among(name: &Path, others: impl IntoIterator<Item = &'static str>) -> Result<Self> {
        if let Some(&(name, text)) = BUILT_IN.iter().find(|(known, _)| name == Path::new(known)) {
            return Self::parse(&TomlFile { name: name.to_owned(), text: text.to_owned() }, name);
        }
        if name.extension().is_none() && name.components().count() <= 1 && !name.is_file() && name != Path::new("-") {
            return Err(names::unknown("workload", &name.to_string_lossy(), Self::names().chain(others)));
        }
        let stem = name.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Self { path: Some(name.to_owned()), ..Self::parse(&TomlFile::read(name)?, &stem)? })
    }

    pub(crate) fn parse(file: &TomlFile, default_name: &str) -> Result<Self> {
        let document: Document = file.parse()?;
        if document.phase.is_empty() {
            return Err(bad_input!("{}: a workload needs at least one [[phase]]", file.name));
        }
        for phase in &document.phase {
            phase.get_ref().validate(phase.span(), file)?;
        }
        Ok(Self {
            name: document.name.filter(|name| !name.trim().is_empty()).unwrap_or_else(|| default_name.to_owned()),
            description: document.description,
            path: None,
            fingerprint: Fingerprint::default().with(&file.text).finish(),
            prefill: document.prefill,
            updates: document.updates,
            phases: document.phase.into_iter().map(Spanned::into_inner).collect(),
        })
    }

    /// Whether its updates are the same for every algorithm.
    pub(crate) fn is_oblivious(&self) -> bool {
        self.phases.iter().flat_map(Phase::steps).all(|step| !step.reads_layout())
    }

    /// Fills in the sizes that are not given, and checks that every update can be carried out.
    pub(crate) fn sizes(
        &self,
        capacity: usize,
        prefill: Option<&Amount>,
        updates: Option<&Amount>,
        seed: u64,
    ) -> Result<Sizes> {
        let prefill = prefill.or(self.prefill.as_ref()).map_or(Ok(0), |amount| amount.value(capacity, None))?;
        let prefill = checked_prefill(prefill, capacity)?;
        let updates = match updates {
            Some(amount) => amount.value(capacity, Some(prefill))?,
            None => self.default_updates(capacity, prefill)?,
        };
        let sizes = Sizes { capacity, prefill, updates };
        self.moves(sizes)?;
        Schedule::new(&self.phases, sizes, seed)?.rehearse()?;
        Ok(sizes)
    }

    fn default_updates(&self, capacity: usize, prefill: usize) -> Result<u64> {
        let value = |amount: &Amount| amount.value(capacity, Some(prefill));
        let lengths: Option<Vec<&Amount>> = self.phases.iter().map(|phase| phase.updates.as_ref()).collect();
        let all_are = |op| self.phases.iter().flat_map(Phase::steps).all(|step| step.op == op);
        match (&self.updates, lengths) {
            (Some(total), _) => value(total),
            (None, Some(lengths)) => {
                lengths.into_iter().try_fold(0u64, |sum, length| Ok(sum.saturating_add(value(length)?)))
            }
            (None, None) if all_are(Op::Insert) => Ok((capacity - prefill) as u64),
            (None, None) if all_are(Op::Delete) => Ok(prefill as u64),
            (None, None) => Ok(capacity as u64),
        }
    }

    /// The updates of a run whose sizes came from [`Self::sizes`].
    pub(crate) fn generator(&self, sizes: Sizes, seed: u64) -> Result<Generator> {
        Ok(Generator::new(Schedule::new(&self.phases, sizes, seed)?, self.moves(sizes)?, seed))
    }

    fn moves(&self, sizes: Sizes) -> Result<Vec<Vec<Move>>> {
        self.phases.iter().map(|phase| phase.steps().map(|step| step.at_sizes(sizes)).collect()).collect()
    }
}
