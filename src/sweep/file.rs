//! From a sweep's TOML file to its grid.

use std::{collections::BTreeSet, path::Path};

use toml::Value;

use super::{
    document::Document,
    grid::{Grid, GridAlgorithm, Point, REVISION},
    inputs::{self, Reader},
};
use crate::{
    Family, Registry, Result,
    config::{Count, Variant},
    input::toml_file::TomlFile,
    message::bad_input,
    output::group::distinct,
    program::{self, Terms},
    run::{Contender, Identity, Input, RunSettings, SETTINGS, Setting, Spec, warn_of_unused_programs},
    system::{limits, notes},
};

/// A sweep, with every name resolved and every input read. The vectors follow the grid's axes.
pub(crate) struct Sweep {
    pub(super) grid: Grid,
    contenders: Vec<Contender>,
    inputs: Vec<Input>,
    /// Those that every run has.
    pub(super) settings: RunSettings,
    /// The updates per row of the traces, if they are kept.
    pub(super) traces: Option<u64>,
}

/// What the command line says of traces and programs. It wins over the file.
#[derive(Clone, Copy, Default)]
pub(crate) struct Flags {
    pub traces: bool,
    pub every: Option<u64>,
    pub terms: Terms,
}

impl Sweep {
    pub(crate) fn read(path: &Path, flags: Flags, registry: &Registry) -> Result<Self> {
        let file = if path == Path::new("quick") && !path.is_file() {
            TomlFile { name: "quick".to_owned(), text: include_str!("../../configs/quick.toml").to_owned() }
        } else {
            TomlFile::read(path)?
        };
        Self::parse(&file, path, flags, registry)
    }

    pub(crate) fn parse(file: &TomlFile, path: &Path, flags: Flags, registry: &Registry) -> Result<Self> {
        let document = Document::parse(file)?;
        let registry = &with_programs(&document, file, path, flags.terms, registry)?;
        let contenders = contenders(&document, file, registry)?;

        let mut reader = Reader { document: &document, sweep_path: path, registry, taken: BTreeSet::new() };
        let mut entries = Vec::new();
        for (list, is_replay) in [(&document.lists.workloads, false), (&document.lists.replays, true)] {
            for entry in list {
                entries.extend(
                    reader.entries(entry.get_ref(), is_replay).map_err(|error| file.locate(error, entry.span()))?,
                );
            }
        }
        let parts = inputs::name_apart(entries).map_err(|error| error.at(&file.name))?;
        let (inputs, places): (Vec<_>, Vec<_>) = parts.into_iter().map(|part| (part.input, part.place)).unzip();
        if contenders.is_empty() || inputs.is_empty() {
            return Err(bad_input!(
                "{}: a sweep needs at least one entry in `algorithms`, and one in `workloads`",
                file.name
            ));
        }

        let defaults = RunSettings::default();
        let grid = Grid {
            revision: REVISION,
            algorithms: contenders.iter().map(GridAlgorithm::of).collect(),
            inputs: places,
            epsilons: document.choices.axes.get("epsilon").cloned().unwrap_or(vec![defaults.epsilon().to_string()]),
            seeds: document.seeds.clone().unwrap_or(vec![defaults.seed().0]),
        };
        if grid.size() > limits::RUNS as u128 {
            return Err(limits::too_many_runs(grid.size()).at(&file.name));
        }
        for contender in &contenders {
            inputs.iter().try_for_each(|input| contender.ensure_suits(input)).map_err(|error| error.at(&file.name))?;
        }

        let targets =
            inputs.iter().filter_map(|input| if let Input::Aimed(aimed) = input { Some(&aimed.target) } else { None });
        warn_of_unused_programs(registry, contenders.iter().chain(targets).map(|own| own.algorithm.name()));

        let traces = (flags.traces || document.traces).then(|| flags.every.or(document.every).unwrap_or(1));
        if flags.every.is_some() && traces.is_none() {
            notes::warn("--every has no effect without --traces");
        }
        let sweep = Self { grid, contenders, inputs, settings: document.choices.fixed.clone(), traces };
        for (key, span) in &document.spans {
            if let Some(why) = sweep.why_idle(key, &document, &reader.taken) {
                notes::warn(format_args!("{}: `{key}` has no effect, since {why}", file.place(span.clone())));
            }
        }
        Ok(sweep)
    }

    /// Why one of the file's keys has no effect. `None` if it has one.
    fn why_idle(&self, key: &str, document: &Document, taken: &BTreeSet<String>) -> Option<String> {
        let setting = SETTINGS.iter().find(|setting| setting.name == key && document.choices.has(setting));
        match setting {
            Some(setting) if setting.identity == Identity::Updates && !taken.contains(key) => {
                Some("no input takes it".to_owned())
            }
            Some(setting) => setting.why_idle(&self.contenders, &self.inputs),
            None if key.starts_with("program_") && document.lists.programs.is_empty() => {
                Some("there are no [programs]".to_owned())
            }
            None if key == "every" && self.traces.is_none() => Some("no traces are kept".to_owned()),
            None if document.reading.contains_key(key) && !taken.contains(key) => Some("no replay takes it".to_owned()),
            None => None,
        }
    }

    /// Its runs, in all shards.
    pub(crate) fn size(&self) -> usize {
        self.grid.size() as usize
    }

    /// The run at one point of the grid.
    pub(super) fn spec(&self, point: Point) -> Result<Spec> {
        let place = &self.grid.inputs[point.input];
        let settings = RunSettings {
            n: Some(Count(point.n)),
            prefill: place.prefill.clone(),
            updates: place.updates.clone(),
            seed: Some(Count(point.seed)),
            epsilon: Some(self.grid.epsilons[point.epsilon].parse()?),
            ..self.settings.clone()
        };
        Ok(Spec {
            contender: self.contenders[point.algorithm].clone(),
            input: self.inputs[point.input].clone(),
            settings,
        })
    }

    /// Names each algorithm or adversary of the user's own whose stored runs are reused, though its code is not known.
    pub(super) fn warn_of_reuse(&self, reused: impl Iterator<Item = Point>) {
        let unknown = reused.flat_map(|point| {
            let algorithm = &self.contenders[point.algorithm].algorithm;
            let is_unknown = algorithm.family() == Family::Own && algorithm.identity().is_none();
            is_unknown.then_some(algorithm.name()).into_iter().chain(self.inputs[point.input].unknown_code())
        });
        for name in unknown.collect::<BTreeSet<_>>() {
            notes::warn(format_args!(
                "stored runs of `{name}` are reused, but its source is not known; if it has changed, sweep into a new folder"
            ));
        }
    }

    /// The files that it reads, besides its own.
    pub(crate) fn input_paths(&self) -> impl Iterator<Item = &Path> {
        self.inputs.iter().filter_map(Input::path)
    }
}

/// A file that a command names is looked for beside the sweep's file first.
fn with_programs(
    document: &Document,
    file: &TomlFile,
    path: &Path,
    flags: Terms,
    registry: &Registry,
) -> Result<Registry> {
    let terms = flags.or(document.terms);
    document.lists.programs.iter().try_fold(registry.clone(), |registry, (name, command)| {
        program::register(registry, name, command.get_ref(), terms, Some(path))
            .map_err(|error| file.locate(error, command.span()))
    })
}

fn contenders(document: &Document, file: &TomlFile, registry: &Registry) -> Result<Vec<Contender>> {
    let everyone = registry.iter().map(|algorithm| toml::Spanned::new(0..0, algorithm.name().into()));
    let mut contenders = Vec::new();
    for entry in document.lists.algorithms.clone().unwrap_or_else(|| everyone.collect()) {
        add_contenders(entry.get_ref(), document, registry, &mut contenders)
            .map_err(|error| file.locate(error, entry.span()))?;
    }
    Ok(distinct(contenders, Contender::label))
}

/// One entry gives a contender for each choice of its own values, and of the file's settings that go into labels.
fn add_contenders(entry: &Value, document: &Document, registry: &Registry, all: &mut Vec<Contender>) -> Result<()> {
    let mut own =
        Variant::of_entry(entry)?.iter().map(|variant| Contender::of(variant, registry)).collect::<Result<Vec<_>>>()?;
    for setting in Setting::in_labels() {
        let is_open = setting.acts_on(&own[0].algorithm) && !own[0].was_named_with(setting);
        let Some(values) = document.choices.axes.get(setting.name).filter(|_| is_open) else { continue };
        if own.len() * values.len() > limits::RUNS {
            return Err(limits::too_many_runs(format_args!("at least {}", own.len() * values.len())));
        }
        for mut contender in std::mem::take(&mut own) {
            for value in values {
                setting.set(&mut contender.own, value)?;
                own.push(contender.clone());
            }
        }
    }
    own[own.len() - 1].warn_of_idle();
    all.append(&mut own);
    if all.len() > limits::RUNS { Err(limits::too_many_runs(format_args!("at least {}", all.len()))) } else { Ok(()) }
}
