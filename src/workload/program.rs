//! What a workload file says: a prefill, and phases of steps. The search changes these values, and prints them again.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::{
    Sizes,
    step::{Move, Step},
};
use crate::{
    Op, Result,
    config::{Formula, Params, RESERVED, Scope},
    input::toml_file::{TomlFile, Typed},
    message::bad_input,
    system::limits,
};

#[derive(Clone, Default)]
pub(crate) struct Program {
    pub params: Params,
    pub prefill: Option<Formula>,
    pub updates: Option<Formula>,
    pub phases: Vec<Phase>,
}

#[derive(Clone, Default)]
pub(crate) struct Phase {
    pub updates: Option<Formula>,
    pub until: Option<Until>,
    /// Whether its steps are drawn by weight. Otherwise they are taken in turn.
    pub is_mix: bool,
    /// Whether a pattern passes over a step that the list is too full or too empty for.
    pub skips: bool,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Until {
    Full,
    Empty,
}

/// The file, with the line of each part.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Document {
    pub name: Option<String>,
    #[serde(default)]
    pub description: String,
    #[serde(default, alias = "parameters")]
    params: BTreeMap<String, Spanned<Typed<Formula>>>,
    prefill: Option<Spanned<Typed<Formula>>>,
    updates: Option<Spanned<Typed<Formula>>>,
    #[serde(default, alias = "phases")]
    phase: Vec<Spanned<WrittenPhase>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenPhase {
    updates: Option<Spanned<Typed<Formula>>>,
    until: Option<Until>,
    #[serde(default)]
    skip: bool,
    #[serde(default)]
    pattern: Vec<Spanned<Step>>,
    #[serde(default)]
    mix: Vec<Spanned<Step>>,
}

/// A parameter's default, or a value that is given for it.
pub(super) fn check_parameter(name: &str, value: &Formula) -> Result<()> {
    let is_word =
        name.starts_with(char::is_alphabetic) && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    if !is_word || RESERVED.contains(&name.to_lowercase().as_str()) {
        return Err(bad_input!(
            "a parameter's name is a word of letters, digits and `_`, and none of {}, but is `{name}`",
            RESERVED.join(", ")
        ));
    }
    value.check_names(&Params::new()).map_err(|error| error.at(name))
}

impl Document {
    /// Checks all that does not depend on the sizes.
    pub(super) fn program(&self, file: &TomlFile) -> Result<Program> {
        let mut params = Params::new();
        for (name, value) in &self.params {
            check_parameter(name, &value.get_ref().0).map_err(|error| file.locate(error, value.span()))?;
            params.insert(name.clone(), value.get_ref().0.clone());
        }
        let amount = |written: &Option<Spanned<Typed<Formula>>>| {
            let Some(written) = written else { return Ok(None) };
            let formula = written.get_ref().0.clone();
            let checked = formula.check_names(&params).and_then(|()| formula.check_whole());
            checked.map(|()| Some(formula)).map_err(|error| file.locate(error, written.span()))
        };
        if self.phase.is_empty() {
            return Err(bad_input!("{}: a workload needs at least one [[phase]]", file.name));
        }
        let mut phases = Vec::new();
        for spanned in &self.phase {
            let WrittenPhase { updates, until, skip, pattern, mix } = spanned.get_ref();
            if pattern.is_empty() == mix.is_empty() {
                return Err(file.locate(
                    bad_input!("a phase needs either a `pattern` or a `mix`, with at least one step"),
                    spanned.span(),
                ));
            }
            let is_mix = pattern.is_empty();
            let mut steps = Vec::new();
            for step in pattern.iter().chain(mix) {
                step.get_ref().validate(is_mix, &params).map_err(|error| file.locate(error, step.span()))?;
                steps.push(step.get_ref().clone());
            }
            phases.push(Phase { updates: amount(updates)?, until: *until, is_mix, skips: *skip, steps });
        }
        Ok(Program { prefill: amount(&self.prefill)?, updates: amount(&self.updates)?, phases, params })
    }
}

impl Phase {
    pub(crate) fn has(&self, op: Op) -> bool {
        self.steps.iter().any(|step| step.op == op)
    }
}

impl Program {
    pub(crate) fn steps(&self) -> impl Iterator<Item = &Step> {
        self.phases.iter().flat_map(|phase| &phase.steps)
    }

    pub(crate) fn has(&self, op: Op) -> bool {
        self.phases.iter().any(|phase| phase.has(op))
    }

    /// Whether any of its formulas names this parameter.
    pub(crate) fn uses(&self, parameter: &str) -> bool {
        self.formulas().any(|formula| formula.names().any(|name| name == parameter))
    }

    fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let lengths = self.phases.iter().filter_map(|phase| phase.updates.as_ref());
        self.prefill.iter().chain(&self.updates).chain(lengths).chain(self.steps().flat_map(Step::formulas))
    }

    /// `2k` is 2,000, though `2c` is twice c. One for each number whose suffix is also a parameter.
    pub(super) fn doubts(&self) -> Vec<String> {
        let mut doubts = Vec::new();
        for (suffix, power) in [("k", 3), ("m", 6), ("b", 9), ("g", 9)] {
            for name in self.params.keys().filter(|name| name.eq_ignore_ascii_case(suffix)) {
                doubts.extend(self.formulas().flat_map(|formula| formula.numbers_before(name)).map(|number| {
                    format!("`{number}{name}` is read as {number} × 10^{power}, though `{name}` is also a parameter; write `{number}e{power}` for that, or `{number}*{name}` to multiply")
                }));
            }
        }
        doubts.dedup();
        doubts
    }

    pub(crate) fn scope(&self, capacity: usize, prefill: Option<usize>) -> Scope<'_> {
        Scope { capacity, prefill, params: &self.params }
    }

    /// The updates of a run, unless it is given another number.
    pub(super) fn default_updates(&self, capacity: usize, prefill: usize) -> Result<u64> {
        let scope = self.scope(capacity, Some(prefill));
        let lengths: Option<Vec<&Formula>> = self.phases.iter().map(|phase| phase.updates.as_ref()).collect();
        match (&self.updates, lengths) {
            (Some(total), _) => total.whole(scope),
            (None, Some(lengths)) => {
                lengths.into_iter().try_fold(0u64, |sum, length| Ok(sum.saturating_add(length.whole(scope)?)))
            }
            (None, None) if !self.has(Op::Delete) => Ok((capacity - prefill) as u64),
            (None, None) if !self.has(Op::Insert) => Ok(prefill as u64),
            (None, None) => Ok(capacity as u64),
        }
    }

    /// The steps of each phase, at the sizes of one run.
    pub(super) fn moves(&self, sizes: Sizes) -> Result<Vec<Vec<Move>>> {
        let scope = self.scope(sizes.capacity, Some(sizes.prefill));
        let of_phase = |phase: &Phase| phase.steps.iter().map(|step| step.at_sizes(scope)).collect();
        let moves: Vec<Vec<Move>> = self.phases.iter().map(of_phase).collect::<Result<_>>()?;
        let streams: usize = moves.iter().flatten().filter(|step| step.follow.is_some()).map(|step| step.streams).sum();
        if streams > limits::ALL_STREAMS {
            return Err(bad_input!("it has {streams} streams in all, more than the limit of {}", limits::ALL_STREAMS));
        }
        Ok(moves)
    }
}
