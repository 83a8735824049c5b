//! From a sweep's TOML file to its grid.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

use toml::Value;

use super::{
    Folder, Task,
    document::{self, Document},
    grid::{Grid, GridAlgorithm, Point, REVISION},
    inputs::{self, Reader},
};
use crate::{
    Registry, Result,
    config::{Count, Variant},
    input::toml_file::TomlFile,
    message::bad_input,
    output::group::distinct,
    program::{self, Build, Definition, Provenance, Terms},
    run::{
        Contender, Identity, Input, RunSettings, SETTINGS, Setting, Spec, parts_of_name, warn_of_namesakes,
        warn_of_unused_programs,
    },
    system::{limits, memory, notes},
};

/// A sweep, with every name resolved and every input read. The vectors follow the grid's axes.
pub(crate) struct Sweep {
    pub(super) grid: Grid,
    pub(super) contenders: Vec<Contender>,
    pub(super) inputs: Vec<Input>,
    /// For each input, the place of its entry in the file.
    pub(super) origins: Vec<usize>,
    /// Of its programs.
    pub(super) builds: Vec<Build>,
    /// Of its file.
    pub(super) text: String,
    /// Those that every run has.
    pub(super) settings: RunSettings,
    /// The updates per row of the traces, if they are kept.
    pub(super) traces: Option<u64>,
}

/// What the command line says of traces and programs. It wins over the file.
#[derive(Default)]
pub(crate) struct Flags<'a> {
    pub traces: bool,
    pub every: Option<u64>,
    pub programs: Vec<(String, Definition)>,
    pub terms: Terms,
    pub purpose: Option<Purpose<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) enum Purpose<'a> {
    /// To be run into this folder.
    Folder(&'a Folder<'a>),
    /// A worker reads only the input of its one run.
    Task(&'a Task),
}

impl Purpose<'_> {
    fn recall(self, program: &str) -> Option<Provenance> {
        match self {
            Self::Folder(folder) => folder.programs().remove(program),
            Self::Task(task) => task.programs.get(program).cloned(),
        }
    }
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
        let mut registry = registry.clone();
        let builds = add_programs(&document, file, path, &flags, &mut registry)?;
        let registry = &registry;
        warn_of_namesakes(registry);
        let contenders = contenders(&document, file, registry)?;

        let mut reader = Reader { document: &document, sweep_path: path, registry, taken: BTreeSet::new() };
        let mut entries = Vec::new();
        let workloads = document.lists.workloads.iter().map(|entry| (entry, false));
        let listed = workloads.chain(document.lists.replays.iter().map(|entry| (entry, true))).enumerate();
        let is_needed = |index: usize| !matches!(flags.purpose, Some(Purpose::Task(task)) if task.entry != index);
        for (index, (entry, is_replay)) in listed.filter(|(index, _)| is_needed(*index)) {
            let read = reader.entries(entry.get_ref(), is_replay).map_err(|error| file.locate(error, entry.span()))?;
            entries.extend(read.into_iter().map(|entry| (index, entry)));
        }
        let (origins, parts): (Vec<_>, Vec<_>) =
            inputs::name_apart(entries).map_err(|error| error.at(&file.name))?.into_iter().unzip();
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

        let targets = inputs.iter().filter_map(Input::target);
        warn_of_unused_programs(registry, contenders.iter().chain(targets).map(|own| own.algorithm.name()));

        let traces = (flags.traces || document.traces).then(|| flags.every.or(document.every).unwrap_or(1));
        if flags.every.is_some() && traces.is_none() {
            notes::warn("--every has no effect without --traces");
        }
        let settings = document.choices.fixed.clone();
        let sweep = Self { grid, contenders, inputs, origins, builds, text: file.text.clone(), settings, traces };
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
            None if key.starts_with("program_") && self.builds.is_empty() => Some("there are no [programs]".to_owned()),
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

    /// The names of the algorithms that a run needs: its own, their leaders, and any that its adversary is aimed at.
    pub(super) fn algorithms_of(&self, point: Point) -> impl Iterator<Item = &str> {
        let both = [&self.contenders[point.algorithm]].into_iter().chain(self.inputs[point.input].target());
        both.flat_map(|contender| parts_of_name(contender.algorithm.name()))
    }

    pub(super) fn builds_of(&self, point: Point) -> impl Iterator<Item = &Build> {
        self.builds.iter().filter(move |build| self.algorithms_of(point).any(|name| name == build.name()))
    }

    pub(super) fn provenances(&self) -> BTreeMap<String, Provenance> {
        self.builds.iter().map(|build| (build.name().to_owned(), build.provenance.clone())).collect()
    }
}

/// A file that a command names is looked for beside the sweep's file first.
fn add_programs(
    document: &Document,
    file: &TomlFile,
    path: &Path,
    flags: &Flags,
    registry: &mut Registry,
) -> Result<Vec<Build>> {
    let terms = flags.terms.or(document.terms);
    let mut add = |name: &str, definition: Definition, settings_file: Option<&Path>| {
        program::register(registry, name, definition, terms, settings_file, || flags.purpose?.recall(name))
    };
    let mut builds = Vec::new();
    for (name, definition) in &flags.programs {
        builds.push(add(name, definition.clone(), None)?);
    }
    for (name, entry) in &document.lists.programs {
        let build = document::definition(entry.get_ref()).and_then(|definition| add(name, definition, Some(path)));
        builds.push(build.map_err(|error| file.locate(error, entry.span()))?);
    }
    Ok(builds)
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
        memory::ensure_records(all.len() + own.len() * values.len())?;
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
