//! The flags that several commands share.

use std::{collections::BTreeSet, path::PathBuf, str::FromStr, sync::Arc};

use crate::{
    Error, Registry, Result,
    config::{Count, Variant, parse_value},
    message::{bad_input, names},
    output::group::distinct,
    replay::{self, ReadOptions, Replay},
    run::{Contender, Input, RunSettings, Spec, warn_of_unused_programs},
    system::notes,
};

/// Which updates to run, and how.
#[derive(clap::Args)]
pub(super) struct InputArguments {
    /// A built-in workload (see `oll list`), or your own TOML file; with any parameters, as in 'merge stride=2'
    #[arg(long, value_name = "NAME|FILE", conflicts_with = "replay")]
    pub workload: Option<PathBuf>,
    /// Recorded updates: an editing trace, updates by rank, or keys; `-` is standard input
    #[arg(long, value_name = "FILE")]
    pub replay: Option<PathBuf>,
    /// A TOML file with any of these settings; flags win
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    #[command(flatten)]
    pub settings: RunSettings,
}

impl InputArguments {
    pub(super) fn load(&self, reading: &ReadOptions, registry: &Registry) -> Result<Input> {
        let target = self.settings.aimed_at.as_ref().map(|variant| Contender::target(variant, registry)).transpose()?;
        let input = self.open(reading, registry)?;
        Ok(target.iter().fold(input, Input::aimed_at))
    }

    fn open(&self, reading: &ReadOptions, registry: &Registry) -> Result<Input> {
        match (&self.workload, &self.replay) {
            (Some(_), _) if *reading != ReadOptions::default() && self.config.is_none() => {
                Err(bad_input!("--key and the other flags for reading a file go with --replay, not with --workload"))
            }
            (Some(name), _) => {
                for flag in reading.given() {
                    notes::warn(format_args!("--{flag} has no effect on a workload"));
                }
                Input::named(name, registry)
            }
            (None, Some(path)) => {
                let prefill =
                    replay::prefill_count(path, reading, self.settings.prefill.as_ref(), self.settings.capacity())?;
                let replay = Replay::open(path, reading, prefill)?;
                replay.account.announce();
                Ok(Input::Replay(Arc::new(replay)))
            }
            (None, None) => {
                Err(bad_input!("there is nothing to run; pass --workload, such as --workload front, or --replay"))
            }
        }
    }

    /// A run for each contender, all on one input.
    pub(super) fn specs(
        &self,
        contenders: Vec<Contender>,
        reading: &ReadOptions,
        registry: &Registry,
    ) -> Result<Vec<Spec>> {
        let input = self.load(reading, registry)?;
        warn_of_idle(&self.settings, &contenders, std::slice::from_ref(&input));
        let spec = |contender| Spec { contender, input: input.clone(), settings: self.settings.clone() };
        Ok(contenders.into_iter().map(spec).collect())
    }
}

pub(super) fn warn_of_idle(settings: &RunSettings, contenders: &[Contender], inputs: &[Input]) {
    for setting in settings.given() {
        if let Some(why) = setting.why_idle(contenders, inputs) {
            notes::warn(format_args!("--{} has no effect, since {why}", setting.flag()));
        }
    }
}

/// The parameters that are given apart from an algorithm's name.
#[derive(clap::Args)]
pub(super) struct Params {
    /// A parameter of the algorithm (see `oll list`); repeatable
    #[arg(long, alias = "params", value_name = "NAME=VALUE")]
    param: Vec<Assignment>,
}

impl Params {
    /// The distinct contenders of these names. It warns of each parameter that has no effect on any of them.
    pub(super) fn contenders(
        &self,
        variants: &[Variant],
        settings: &RunSettings,
        registry: &Registry,
    ) -> Result<Vec<Contender>> {
        let mut contenders = contenders(variants, &self.param, registry)?;
        for contender in &mut contenders {
            contender.share_settings(settings)?;
            contender.warn_of_idle();
        }
        for assignment in
            self.param.iter().filter(|assignment| !contenders.iter().any(|contender| assignment.acts_on(contender)))
        {
            notes::warn(format_args!(
                "--param {} has no effect, since no algorithm of this run uses it",
                assignment.name
            ));
        }
        let target = settings.aimed_at.iter().map(|target| target.name.as_str());
        warn_of_unused_programs(registry, contenders.iter().map(|own| own.algorithm.name()).chain(target));
        Ok(distinct(contenders, Contender::label))
    }
}

/// `NAME=VALUE`, or `ALGORITHM.NAME=VALUE` for one algorithm among several.
#[derive(Clone, Debug)]
pub(super) struct Assignment {
    algorithm: Option<String>,
    pub name: String,
    pub value: f64,
}

impl FromStr for Assignment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, value) =
            text.split_once('=').ok_or_else(|| bad_input!("a parameter is written NAME=VALUE, such as kappa=16"))?;
        let (algorithm, name) = match name.trim().rsplit_once('.') {
            Some((algorithm, name)) => (Some(algorithm.to_owned()), name),
            None => (None, name.trim()),
        };
        Ok(Self { algorithm, name: name.to_owned(), value: parse_value(name, value)? })
    }
}

impl Assignment {
    fn addresses(&self, contender: &Contender) -> bool {
        self.algorithm.as_ref().is_none_or(|owner| owner == contender.algorithm.name())
    }

    fn acts_on(&self, contender: &Contender) -> bool {
        let is_used = contender.algorithm.find_parameter(&self.name).is_some_and(|parameter| parameter.has_effect());
        self.addresses(contender) && is_used && !contender.asked.sets(&self.name)
    }

    /// Gives it to each contender that has such a parameter. It is an error if none has.
    fn apply(&self, contenders: &mut [Contender]) -> Result<()> {
        if let Some(owner) =
            self.algorithm.as_ref().filter(|_| !contenders.iter().any(|contender| self.addresses(contender)))
        {
            let known = contenders.iter().map(|contender| contender.algorithm.name());
            return Err(names::unknown("algorithm of this run", owner, known));
        }
        let mut known = BTreeSet::new();
        for contender in contenders.iter_mut().filter(|contender| self.addresses(contender)) {
            contender.allow(&self.name)?;
            known.extend(contender.algorithm.parameters().iter().map(|parameter| parameter.name()));
            if contender.algorithm.find_parameter(&self.name).is_some() {
                contender.share_param(&self.name, self.value)?;
            }
        }
        if known.contains(self.name.as_str()) { Ok(()) } else { Err(names::unknown("parameter", &self.name, known)) }
    }
}

/// With no variants, every algorithm.
pub(super) fn contenders(
    variants: &[Variant],
    assignments: &[Assignment],
    registry: &Registry,
) -> Result<Vec<Contender>> {
    let mut contenders: Vec<Contender> = match variants {
        [] => registry.iter().map(Contender::new).collect(),
        _ => variants.iter().map(|variant| Contender::of(variant, registry)).collect::<Result<_>>()?,
    };
    for assignment in assignments {
        assignment.apply(&mut contenders)?;
    }
    Ok(contenders)
}

/// A count of 1 or more.
pub(super) fn positive(text: &str) -> Result<u64> {
    let Count(count) = text.parse()?;
    if count == 0 { Err(bad_input!("it must be 1 or more")) } else { Ok(count) }
}
