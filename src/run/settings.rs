//! Every setting of a run, each declared once. docs/architecture.md shows how to add one.

use std::{fmt, str::FromStr};

use oll_core::internal::Growth;

use super::{
    Input,
    setting::{Effect, Form, Identity, Setting, settings},
};
use crate::{
    Error, Result,
    config::{Amount, Count, Counts, EpsilonSetting, Variant},
    message::{bad_input, names},
    system::limits,
};

settings! {
    /// N, the most keys at once, such as 1e6, 2^20 or 100k [default: 1e5; for a replay, its peak]
    n: Count, {
        short: Some('n'),
        form: Form::Value("COUNT"),
        range: Some(1..=limits::KEYS as u64),
        identity: Identity::Updates,
        series: Some(doubling),
    }

    /// Keys in place at the start, such as 1000 or N/2 [default: the workload's]
    prefill: Amount, {
        form: Form::Value("AMOUNT"),
        identity: Identity::Updates,
    }

    /// Counted updates, such as 1e6 or 4N [default: the workload's]
    updates: Amount, {
        form: Form::Value("AMOUNT"),
        identity: Identity::Updates,
    }

    /// The seed of the workload and of the algorithm
    seed: Count = Count(1), {
        form: Form::Value("SEED"),
        identity: Identity::Updates,
    }

    /// The array has N + ⌈εN⌉ slots, for ε in (0, 1], such as 0.25, 1/16, 2^-4 or "1/log n"
    epsilon: EpsilonSetting = EpsilonSetting::ONE, {
        form: Form::Value("E"),
        identity: Identity::Array,
        series: Some(halving),
        effect: Effect::OnAlgorithm(|algorithm| algorithm.label_space().is_none(), "keeps to N + ⌈εN⌉ slots"),
    }

    /// Give algorithms that ask for predictions each key's true final rank, plus a uniform error of up to E
    prediction_error: Count, {
        form: Form::Value("E"),
        range: Some(0..=limits::KEYS as u64),
        identity: Identity::Label,
        series: Some(doubling),
        effect: Effect::OnAlgorithm(|algorithm| algorithm.takes_predictions(), "asks for predictions"),
    }

    /// Also count the aligned blocks of B slots that each update changes, such as 8 for cache lines or 512 for pages
    block: Count, {
        form: Form::Value("B"),
        range: Some(1..=limits::BLOCK_SLOTS),
        identity: Identity::Label,
        counting: Some("B = "),
        series: Some(doubling),
    }

    /// Start at 64 keys, and grow by this factor in (1, 8] when full; the algorithm is then not told N
    growth: Growth, {
        form: Form::Value("G"),
        identity: Identity::Label,
        series: Some(as_it_is),
        effect: Effect::OnAlgorithm(|algorithm| algorithm.label_space().is_none(), "keeps to N + ⌈εN⌉ slots"),
        yields_to_programs: true,
    }

    /// Count every K updates together: a key is written once, and only if it ends in another slot
    batch: Count, {
        form: Form::Value("K"),
        range: Some(1..=limits::UPDATES),
        identity: Identity::Label,
        counting: Some("batches of "),
        series: Some(doubling),
        yields_to_programs: true,
    }

    /// Let an adaptive adversary read this algorithm's array, and give every algorithm the same updates
    aimed_at: Variant, {
        form: Form::Value("ALGORITHM"),
        identity: Identity::Updates,
        series: Some(as_it_is),
        effect: Effect::OnInput(|input| matches!(input, Input::Aimed(_)), "reads the layout"),
    }

    /// Verify order, bounds and the algorithm's invariants as the run goes
    check: bool = false, {
        form: Form::Switch,
    }

    /// Also measure a skip list's relative slack level by level, as `slack_by_level` in the summary
    by_level: bool = false, {
        form: Form::Switch,
        effect: Effect::OnAlgorithm(|algorithm| algorithm.family().is_skip_list(), "is a skip list"),
    }

    /// How skip lists run: on flat arrays, or on an explicit tree that reads like the paper; both give the same slots
    engine: Engine = Engine::Fast, {
        form: Form::OneOf(&Engine::NAMES),
        effect: Effect::OnAlgorithm(|algorithm| algorithm.family().is_skip_list(), "is a skip list"),
    }
}

fn as_it_is(text: &str) -> Result<Vec<String>> {
    Ok(vec![text.to_owned()])
}

fn doubling(text: &str) -> Result<Vec<String>> {
    Ok(text.parse::<Counts>()?.0.iter().map(u64::to_string).collect())
}

fn halving(text: &str) -> Result<Vec<String>> {
    Ok(EpsilonSetting::series(text)?.iter().map(EpsilonSetting::to_string).collect())
}

impl Setting {
    /// By its name or its flag.
    pub(crate) fn find(name: &str) -> Option<&'static Self> {
        SETTINGS.iter().find(|setting| setting.name == name.replace('-', "_"))
    }

    /// Those that are written after an algorithm.
    pub(crate) fn in_labels() -> impl Iterator<Item = &'static Self> {
        SETTINGS.iter().filter(|setting| setting.identity == Identity::Label)
    }
}

impl RunSettings {
    pub(crate) fn set(&mut self, name: &str, text: &str) -> Result<()> {
        let unknown = || names::unknown("setting", name, SETTINGS.iter().map(|setting| setting.name));
        Setting::find(name).ok_or_else(unknown)?.set(self, text)
    }

    pub(crate) fn given(&self) -> impl Iterator<Item = &'static Setting> {
        SETTINGS.iter().filter(|setting| setting.get(self).is_some())
    }

    /// For fields that were set directly.
    pub(super) fn check_ranges(&self) -> Result<()> {
        SETTINGS.iter().try_for_each(|setting| setting.check_range(self))
    }

    /// N, if it is given.
    pub(crate) fn capacity(&self) -> Option<usize> {
        self.n.map(|Count(n)| n as usize)
    }
}

/// Which implementation of the skip list runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Engine {
    Fast,
    Reference,
}

impl Engine {
    const NAMES: [&str; 2] = ["fast", "reference"];
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = [Self::Fast, Self::Reference].into_iter().find(|engine| engine.to_string() == text);
        found.ok_or_else(|| names::unknown("engine", text, Self::NAMES))
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(Self::NAMES[*self as usize])
    }
}
