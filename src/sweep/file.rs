//! From a sweep's TOML file to its grid.

use std::path::Path;

use oll_core::internal::Options;
use toml::Spanned;

use super::{
    document::{Document, too_many},
    entries::{add_contenders, input, name_apart},
    grid::{Grid, GridAlgorithm, REVISION},
};
use crate::{
    Registry, Result,
    config::{Count, EpsilonSetting},
    input::toml_file::{OneOrMany, TomlFile},
    message::bad_input,
    output::group::distinct,
    run::{Contender, Input},
    system::{limits, notes},
};

/// A sweep, with every name resolved and every input read. The vectors follow the grid's axes.
pub(crate) struct Sweep {
    pub(super) grid: Grid,
    pub(super) contenders: Vec<Contender>,
    pub(super) inputs: Vec<Input>,
    pub(super) epsilons: Vec<EpsilonSetting>,
    pub(super) options: Options,
    pub(super) check: bool,
    pub traces: bool,
    pub every: u64,
}

impl Sweep {
    pub(crate) fn read(path: &Path, registry: &Registry) -> Result<Self> {
        let is_built_in = path == Path::new("quick") && !path.is_file();
        let built_in =
            || TomlFile { name: "quick".to_owned(), text: include_str!("../../configs/quick.toml").to_owned() };
        Self::parse(&if is_built_in { built_in() } else { TomlFile::read(path)? }, path, registry)
    }

    pub(crate) fn parse(file: &TomlFile, path: &Path, registry: &Registry) -> Result<Self> {
        let document: Document = file.parse()?;
        let mut contenders = Vec::new();
        let errors = document.prediction_error.clone().map_or(Vec::new(), |errors| errors.into_inner().into_vec());
        let everyone = registry.iter().map(|algorithm| Spanned::new(0..0, algorithm.name().into()));
        for entry in document.algorithms.clone().unwrap_or_else(|| everyone.collect()) {
            add_contenders(entry.get_ref(), &errors, registry, &mut contenders)
                .map_err(|error| file.locate(error, entry.span()))?;
        }
        let contenders = distinct(contenders, Contender::label);

        let listed = document
            .workloads
            .iter()
            .map(|entry| (entry, false))
            .chain(document.replays.iter().map(|entry| (entry, true)));
        let inputs = listed.map(|(entry, is_replay)| {
            input(entry.get_ref(), is_replay, &document, path, registry)
                .map_err(|error| file.locate(error, entry.span()))
        });
        let (inputs, grid_inputs): (Vec<_>, Vec<_>) =
            name_apart(inputs.collect::<Result<_>>()?).map_err(|error| error.at(&file.name))?.into_iter().unzip();
        if contenders.is_empty() || inputs.is_empty() {
            return Err(bad_input!(
                "{}: a sweep needs at least one entry in `algorithms`, and one in `workloads`",
                file.name
            ));
        }

        let has_oracle = contenders.iter().any(|contender| contender.prediction_error.is_some());
        if let Some(input) = inputs.iter().find(|input| has_oracle && !input.is_oblivious()) {
            let reason = "reads the layout, so its keys have no final ranks for `prediction_error`";
            return Err(bad_input!("{}: `{}` {reason}", file.name, input.name()));
        } else if let Some(given) = document.prediction_error.as_ref().filter(|_| !has_oracle) {
            notes::warn(format_args!(
                "{}: `prediction_error` has no effect, since no algorithm asks for predictions",
                file.place(given.span())
            ));
        }

        let epsilons = distinct(
            document.epsilon.map_or(vec![EpsilonSetting::ONE], OneOrMany::into_vec),
            EpsilonSetting::to_string,
        );
        let seeds = document
            .seeds
            .map_or(Ok(vec![1]), |given| seeds(given.get_ref()).map_err(|error| file.locate(error, given.span())))?;
        let every = match document.every {
            Some(every) if every.get_ref().0 == Count(0) => {
                return Err(file.locate(bad_input!("every must be 1 or more"), every.span()));
            }
            every => every.map_or(1, |every| every.get_ref().0.0),
        };
        let algorithms = contenders.iter().map(|contender| GridAlgorithm {
            name: contender.algorithm.name().to_owned(),
            label: contender.label(),
            learns: contender.learns(),
        });
        let grid = Grid {
            revision: REVISION,
            algorithms: algorithms.collect(),
            inputs: grid_inputs,
            epsilons: epsilons.iter().map(EpsilonSetting::to_string).collect(),
            seeds,
        };
        if grid.size() > limits::RUNS as u128 {
            return Err(too_many(grid.size()).at(&file.name));
        }
        let options = document.engine.options()?;
        Ok(Self { grid, contenders, inputs, epsilons, options, check: document.check, traces: document.traces, every })
    }

    /// The files that it reads, besides its own.
    pub(crate) fn input_paths(&self) -> impl Iterator<Item = &Path> {
        self.inputs.iter().filter_map(Input::path)
    }
}

fn seeds(given: &OneOrMany<Count>) -> Result<Vec<u64>> {
    match given {
        OneOrMany::One(Count(0)) => Err(bad_input!("seeds must be a count of 1 or more, or a list")),
        OneOrMany::One(Count(count)) if *count > limits::RUNS as u64 => Err(too_many(format_args!("at least {count}"))),
        OneOrMany::One(Count(count)) => Ok((1..=*count).collect()),
        OneOrMany::Many(seeds) => Ok(distinct(seeds.iter().map(|seed| seed.0), |&seed| seed)),
    }
}
