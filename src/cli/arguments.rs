//! The flags that several commands share.

use std::{
    path::{Path, PathBuf},
    str::FromStr,
    sync::Arc,
};

use crate::{
    Descriptor, Error, Registry, Result,
    config::{Count, EngineName, EpsilonSetting, Values},
    message::{bad_input, names},
    output::group::distinct,
    replay::{ReadOptions, Replay},
    run::{Contender, Input, Request, Run, Scenario},
    system::notes,
};

/// Which updates to run.
#[derive(clap::Args)]
pub(super) struct InputArguments {
    /// A built-in workload (see `oll list`), or your own TOML file
    #[arg(long, value_name = "NAME|FILE", conflicts_with = "replay")]
    pub workload: Option<PathBuf>,
    /// Recorded updates: an editing trace, updates by rank, or keys; `-` is standard input
    #[arg(long, value_name = "FILE")]
    pub replay: Option<PathBuf>,
    /// A TOML file with any of these settings; flags win
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// N, the most keys at once, such as 1e6, 2^20 or 100k [default: 1e5; for a replay, its peak]
    #[arg(long, short, value_name = "COUNT")]
    pub n: Option<Count>,
    /// Keys in place at the start [default: the workload's]
    #[arg(long, value_name = "COUNT")]
    pub prefill: Option<Count>,
    /// Counted updates [default: the workload's]
    #[arg(long, value_name = "COUNT")]
    pub updates: Option<Count>,
    /// The seed of the workload and of the algorithm
    #[arg(long, default_value = "1")]
    pub seed: Count,
}

impl InputArguments {
    pub(super) fn request(&self) -> Request {
        let count = |count: Option<Count>| count.map(|Count(count)| count);
        Request { n: count(self.n), prefill: count(self.prefill), updates: count(self.updates) }
    }

    /// The files that are read.
    pub(super) fn paths<'a>(&'a self, input: &'a Input) -> Vec<&'a Path> {
        input.path().into_iter().chain(self.config.as_deref()).collect()
    }

    pub(super) fn load(&self, reading: &ReadOptions, registry: &Registry) -> Result<Input> {
        self.request().capacity()?;
        match (&self.workload, &self.replay) {
            (Some(_), _) if *reading != ReadOptions::default() && self.config.is_none() => {
                Err(bad_input!("--key and the other flags for reading a file go with --replay, not with --workload"))
            }
            (Some(name), _) => {
                reading.given().for_each(|flag| notes::warn(format_args!("--{flag} has no effect on a workload")));
                Input::named(name, registry)
            }
            (None, Some(path)) => {
                let replay = Replay::open(path, reading, self.request().prefill)?;
                replay.account.announce();
                Ok(Input::Replay(Arc::new(replay)))
            }
            (None, None) => {
                Err(bad_input!("there is nothing to run; pass --workload, such as --workload front, or --replay"))
            }
        }
    }

    pub(super) fn scenario(&self, reading: &ReadOptions, registry: &Registry) -> Result<Scenario> {
        Scenario::new(self.load(reading, registry)?, self.request(), self.seed.0)
    }
}

/// How to run them.
#[derive(clap::Args)]
pub(super) struct RunArguments {
    /// A parameter of the algorithm (see `oll list`); repeatable
    #[arg(long, alias = "params", value_name = "NAME=VALUE")]
    pub param: Vec<Assignment>,
    /// The array has N + ⌈εN⌉ slots, for ε in (0, 1], such as 0.25, 1/16, 2^-4 or "1/log n" [default: 1]
    #[arg(long, value_name = "E")]
    pub epsilon: Option<EpsilonSetting>,
    /// Give algorithms that ask for predictions each key's true final rank, plus a uniform error of up to E
    #[arg(long, value_name = "E")]
    pub prediction_error: Option<Count>,
    /// Verify order, bounds and the algorithm's invariants as the run goes
    #[arg(long)]
    pub check: bool,
    /// The implementation of the skip-list algorithms; both give the same slots [default: fast]
    #[arg(long)]
    pub engine: Option<EngineName>,
}

impl RunArguments {
    pub(super) fn contenders(&self, algorithms: &[&Descriptor]) -> Result<Vec<Contender>> {
        let contenders = contenders(algorithms, &self.param)?;
        let has_effect = |assignment: &Assignment, algorithm: &Descriptor| {
            assignment.algorithm.as_ref().is_none_or(|owner| owner == algorithm.name())
                && algorithm.find_parameter(&assignment.name).is_some_and(|parameter| parameter.has_effect())
        };
        let warn = |flag: &str, is_given: bool, counts: &dyn Fn(&Descriptor) -> bool, why: &str| {
            if is_given && !algorithms.iter().any(|algorithm| counts(algorithm)) {
                notes::warn(format_args!("--{flag} has no effect, since no algorithm of this run {why}"));
            }
        };
        let error = self.prediction_error.map(|count| count.0);
        warn("prediction-error", error.is_some(), &|algorithm| algorithm.takes_predictions(), "asks for predictions");
        warn("engine", self.engine.is_some(), &|algorithm| algorithm.family().is_skip_list(), "is a skip list");
        warn(
            "epsilon",
            self.epsilon.is_some(),
            &|algorithm| algorithm.label_space().is_none(),
            "keeps to N + ⌈εN⌉ slots",
        );
        for assignment in &self.param {
            warn(
                &format!("param {}", assignment.name),
                true,
                &|algorithm| has_effect(assignment, algorithm),
                "uses it",
            );
        }
        contenders.into_iter().map(|contender| contender.with_prediction_error(error)).collect()
    }

    /// A run on the same updates for each name, which may have parameters of its own, as in `skiplist kappa=16`.
    pub(super) fn named_runs(
        &self,
        names: &[String],
        input: &InputArguments,
        reading: &ReadOptions,
        registry: &Registry,
    ) -> Result<Vec<Run>> {
        let algorithms =
            names.iter().map(|name| names::algorithm(first_word(name), registry)).collect::<Result<Vec<_>>>()?;
        let with_own = |(shared, name): (Contender, &String)| {
            let mut params = shared.params;
            for word in name.split_whitespace().skip(1) {
                let Assignment { name, value, .. } = word.parse()?;
                params.insert(name, value);
            }
            Contender::new(&shared.algorithm, params)?.with_prediction_error(shared.prediction_error)
        };
        let contenders =
            self.contenders(&algorithms)?.into_iter().zip(names).map(with_own).collect::<Result<Vec<_>>>()?;
        let scenario = input.scenario(reading, registry)?;
        distinct(contenders, Contender::label)
            .into_iter()
            .map(|contender| self.run(contender, scenario.clone()))
            .collect()
    }

    pub(super) fn run(&self, contender: Contender, scenario: Scenario) -> Result<Run> {
        Run::new(
            contender,
            scenario,
            self.epsilon.unwrap_or(EpsilonSetting::ONE),
            self.engine.unwrap_or_default().options()?,
            self.check,
        )
    }
}

/// `NAME=VALUE`, or `ALGORITHM.NAME=VALUE` for one algorithm among several.
#[derive(Clone, Debug)]
pub(super) struct Assignment {
    algorithm: Option<String>,
    name: String,
    value: f64,
}

impl FromStr for Assignment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, value) =
            text.split_once('=').ok_or_else(|| bad_input!("a parameter is written NAME=VALUE, such as kappa=16"))?;
        let (algorithm, name) = name
            .trim()
            .rsplit_once('.')
            .map_or((None, name.trim()), |(algorithm, name)| (Some(algorithm.to_owned()), name));
        let value = value.trim().parse().map_err(|_| bad_input!("{name} must be a number, but is `{value}`"))?;
        Ok(Self { algorithm, name: name.to_owned(), value })
    }
}

/// Gives each algorithm the parameters that it has. One that none of them has is an error.
pub(super) fn contenders(algorithms: &[&Descriptor], assignments: &[Assignment]) -> Result<Vec<Contender>> {
    let mut given = vec![Values::new(); algorithms.len()];
    for Assignment { algorithm: owner, name, value } in assignments {
        let addressed: Vec<usize> = (0..algorithms.len())
            .filter(|&index| owner.as_ref().is_none_or(|owner| owner == algorithms[index].name()))
            .collect();
        if let (Some(owner), []) = (owner, &addressed[..]) {
            return Err(names::unknown(
                "algorithm of this run",
                owner,
                algorithms.iter().map(|algorithm| algorithm.name()),
            ));
        }
        let takers: Vec<usize> =
            addressed.iter().copied().filter(|&index| algorithms[index].find_parameter(name).is_some()).collect();
        if takers.is_empty() {
            let known: std::collections::BTreeSet<&str> = addressed
                .iter()
                .flat_map(|&index| algorithms[index].parameters())
                .map(|parameter| parameter.name())
                .collect();
            return Err(names::unknown("parameter", name, known));
        }
        takers.into_iter().for_each(|index| _ = given[index].insert(name.clone(), *value));
    }
    algorithms.iter().zip(given).map(|(algorithm, params)| Contender::new(algorithm, params)).collect()
}

/// The algorithm in a name such as `skiplist kappa=16`.
pub(super) fn first_word(name: &str) -> &str {
    name.split_whitespace().next().unwrap_or_default()
}

/// A count of 1 or more.
pub(super) fn positive(text: &str) -> Result<u64> {
    let Count(count) = text.parse()?;
    if count == 0 { Err(bad_input!("it must be 1 or more")) } else { Ok(count) }
}
