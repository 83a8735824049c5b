//! What a run comes to.

use std::{collections::BTreeMap, num::NonZeroU64};

use oll_core::internal::Labeler;

use super::{Engine, Foresight, Meter, Run};
use crate::input::{Account, Skip};

/// The result of one run. As JSON it is the `<name>.summary.json` of `oll simulate`.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Summary {
    /// The version of this format, which is 1.
    pub format: u32,
    /// The version of `oll` that ran.
    pub version: String,
    /// The algorithm's name.
    pub algorithm: String,
    /// All of its parameters, with defaults filled in.
    pub params: BTreeMap<String, f64>,
    /// The name of the workload or replay file.
    pub workload: String,
    /// N, the most keys at once.
    pub n: u64,
    /// ε.
    pub epsilon: f64,
    /// The rule that gave ε from N, such as `1/log n`; or all of its digits after `exactly`, if `epsilon` cannot hold them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub epsilon_rule: Option<String>,
    /// The slots of the array, or for `tags` its labels.
    pub slots: u64,
    /// The seed of both the workload and the algorithm.
    pub seed: u64,
    /// The keys in place at the start. Laying them out is not counted.
    pub prefill: u64,
    /// The updates carried out.
    pub updates: u64,
    /// How many of them were inserts.
    pub inserts: u64,
    /// How many of them were deletes.
    pub deletes: u64,
    /// The keys at the end.
    pub final_len: u64,
    /// The keys whose slot changed, new keys included, summed over the updates.
    pub writes: u64,
    /// The keys in the ranges laid out again, summed over the updates.
    pub touched: u64,
    /// The mean, or 0 if there was no update.
    pub writes_per_update: f64,
    /// The median of the writes of an update, by nearest rank.
    pub p50_writes: u64,
    /// Their 99th percentile, by nearest rank.
    pub p99_writes: u64,
    /// Their 99.9th percentile, by nearest rank. `None` in a summary that was saved without it.
    pub p999_writes: Option<u64>,
    /// The writes of the worst update.
    pub max_writes: u64,
    /// The step of the worst update, the first of equals. `None` if there was no update, or the summary was saved without it.
    pub max_step: Option<u64>,
    /// The writes, by the trace's `cause`.
    pub writes_by_cause: BTreeMap<String, u64>,
    /// For a skip list, the writes by the trace's `interval_level`.
    pub writes_by_level: Option<BTreeMap<u8, u64>>,
    /// With `by_level`, for each level of a skip list: the geometric mean, over the updates, of the relative slack of the
    /// interval around the update, over that which its parent has to share out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub slack_by_level: Option<BTreeMap<u8, f64>>,
    /// `reference`, for a reading of the skip list that only that engine can run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub engine: Option<String>,
    /// For a skip list, the least relative slack of any allocated interval after any update.
    pub min_slack: Option<f64>,
    /// The same, among intervals of weight 200 or more.
    pub heavy_slack: Option<f64>,
    /// For a skip list, the mean share of its phase that an interval had lived when its budget was renewed. It
    /// is over the intervals of weight 1,000 or more below the root, weighted by δ, and `None` if there was none.
    pub phase_lived: Option<f64>,
    /// The share of those phases that ran to their end, weighted alike.
    pub phases_completed: Option<f64>,
    /// The wall-clock time, with the writing of any trace.
    pub seconds: f64,
    /// For a whole editing trace, that the array spells its final text.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub content_verified: Option<bool>,
    /// For a file of keys, how they were ordered.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub key_type: Option<String>,
    /// The rows left out because their key was empty, or they only read or update one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub skipped_rows: Option<u64>,
    /// If the algorithm got predictions, from where: `training`, or `oracle` for the true final ranks with an error.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub predictions: Option<String>,
    /// With an oracle, the most error that was added.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub prediction_error: Option<u64>,
    /// The rows of a file of keys that were kept for training, and so not replayed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub train: Option<u64>,
    /// With `block`, B.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub block: Option<u64>,
    /// The mean number of aligned blocks of B slots whose contents an update changed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blocks_per_update: Option<f64>,
    /// The most of any update.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_blocks: Option<u64>,
    /// The blocks that hold a key at the end, over the fewest that could. `None` also if there is no key.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scan_blocks: Option<f64>,
    /// `true` if the algorithm was told the keys' values, which reveal the future.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub program_values: Option<bool>,
    /// Whether a signal ended the run early.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub interrupted: bool,
}

impl Summary {
    pub(crate) const FORMAT: u32 = 1;

    /// As it is saved in `<name>.summary.json`.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("its keys are strings and numbers") + "\n"
    }

    pub(super) fn new(run: &Run, meter: &Meter, list: &Labeler) -> Self {
        let mut writes_by_cause = BTreeMap::new();
        for &(cause, writes) in &meter.writes_by_cause {
            *writes_by_cause.entry(cause.to_owned()).or_default() += writes;
        }
        let writes = writes_by_cause.values().sum();
        let by_level = (0..).zip(meter.writes_by_level.iter().copied()).filter(|&(_, writes)| writes > 0);
        let mut params = run.setup.params().clone();
        let is_optional =
            |name: &str| run.contender.algorithm.find_parameter(name).is_some_and(|parameter| parameter.is_optional());
        params.retain(|name, _| !is_optional(name) || run.contender.params.contains_key(name));
        let phases = list.phases();
        let block = run.block();
        let final_len = list.array().len() as u64;
        let account = run.scenario.input.replay().map(|replay| &replay.account);
        Self {
            format: Self::FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            algorithm: run.contender.algorithm.name().to_owned(),
            params,
            workload: run.scenario.name.clone(),
            n: run.setup.capacity() as u64,
            epsilon: run.setup.epsilon(),
            epsilon_rule: run.settings.epsilon().rule(),
            slots: run.setup.slots(),
            seed: run.scenario.seed,
            prefill: run.scenario.sizes.prefill as u64,
            updates: meter.updates,
            inserts: meter.inserts,
            deletes: meter.updates - meter.inserts,
            final_len,
            writes,
            touched: meter.touched,
            writes_per_update: writes as f64 / meter.updates.max(1) as f64,
            p50_writes: meter.quantile(500),
            p99_writes: meter.quantile(990),
            p999_writes: Some(meter.quantile(999)),
            max_writes: meter.worst.map_or(0, |(writes, _)| writes),
            max_step: meter.worst.map(|(_, step)| step),
            writes_by_cause,
            writes_by_level: phases.map(|_| by_level.collect()),
            slack_by_level: list.slack_by_level(),
            engine: list.needs_reference().then(|| Engine::Reference.to_string()),
            min_slack: meter.least.min.value(),
            heavy_slack: meter.least.heavy.value(),
            phase_lived: phases.and_then(|phases| phases.lived()),
            phases_completed: phases.and_then(|phases| phases.completed()),
            seconds: 0.0,
            content_verified: None,
            key_type: account.and_then(|account| account.key_type.clone()),
            skipped_rows: account.and_then(Account::skipped_data),
            predictions: run.foresight().and_then(Foresight::name).map(str::to_owned),
            prediction_error: run.contender.own.prediction_error.map(|error| error.0),
            train: account.and_then(|account| account.skipped.get(&Skip::Training).copied()),
            block: block.map(NonZeroU64::get),
            blocks_per_update: block.map(|_| meter.blocks as f64 / meter.updates.max(1) as f64),
            max_blocks: block.map(|_| meter.most_blocks),
            scan_blocks: block
                .filter(|_| final_len > 0)
                .map(|size| list.array().occupied_blocks(size) as f64 / final_len.div_ceil(size.get()) as f64),
            program_values: run.contender.algorithm.takes_values().then_some(true),
            interrupted: false,
        }
    }
}
