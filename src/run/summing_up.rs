//! From what a run has counted to its summary.

use std::{collections::BTreeMap, num::NonZeroU64};

use oll_core::internal::Resizable;

use super::{Engine, Foresight, Input, Label, Meter, RESULTS, Run, Setting, Summary};
use crate::{
    Parameter, Registry,
    input::{Account, Skip},
    workload::is_built_in_workload,
};

impl Summary {
    pub(super) fn new(run: &Run, meter: &Meter, list: &Resizable) -> Self {
        let mut writes_by_cause = BTreeMap::new();
        for &(cause, writes) in &meter.writes_by_cause {
            *writes_by_cause.entry(cause.to_owned()).or_default() += writes;
        }
        let writes = writes_by_cause.values().sum();
        let by_level = (0..).zip(meter.writes_by_level.iter().copied()).filter(|&(_, writes)| writes > 0);
        let mut params = run.setup.params().clone();
        // Under a growth, a default that follows the capacity has no one value.
        let is_left_out = |parameter: &Parameter| parameter.is_optional() || run.grows() && parameter.is_derived();
        params.retain(|name, _| {
            run.contender.params.contains_key(name)
                || !run.contender.algorithm.find_parameter(name).is_some_and(is_left_out)
        });
        let has_space = meter.key_sum > 0 && run.contender.algorithm.label_space().is_none();
        let phases = list.labeler().phases();
        let block = run.block();
        let final_len = meter.len as u64;
        let sizes_itself = list.labeler().sizes_itself();
        let account = run.scenario.input.replay().map(|replay| &replay.account);
        let is_own_workload =
            matches!(&run.scenario.input, Input::Own(own) if is_built_in_workload(own.descriptor.name()));
        let namesakes = [run.contender.is_namesake().then_some("algorithm"), is_own_workload.then_some("workload")];
        Self {
            not_built_in: namesakes
                .into_iter()
                .flatten()
                .map(str::to_owned)
                .reduce(|one, other| format!("{one} and {other}")),
            format: Self::FORMAT,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            algorithm: run.contender.algorithm.name().to_owned(),
            params,
            workload: run.scenario.name.clone(),
            n: run.setup.capacity() as u64,
            epsilon: run.setup.epsilon(),
            epsilon_rule: run.settings.epsilon().rule(),
            slots: meter.most_slots,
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
            writes_by_level: phases.filter(|_| run.batch().is_none()).map(|_| by_level.collect()),
            slack_by_level: list.labeler().slack_by_level(),
            engine: list.labeler().needs_reference().then(|| Engine::Reference.to_string()),
            min_slack: meter.least.min.value(),
            heavy_slack: meter.least.heavy.value(),
            phase_lived: phases.and_then(|phases| phases.lived()),
            phases_completed: phases.and_then(|phases| phases.completed()),
            seconds: 0.0,
            content_verified: None,
            key_type: account.and_then(|account| account.key_type.clone()),
            skipped_rows: account.and_then(Account::skipped_data),
            predictions: run.foresight().map(|foresight| foresight.name().to_owned()),
            prediction_error: run.contender.own.prediction_error.map(|error| error.0),
            train: account.and_then(|account| account.skipped.get(&Skip::Training).copied()),
            block: block.map(NonZeroU64::get),
            blocks_per_update: block.map(|_| meter.blocks as f64 / meter.updates.max(1) as f64),
            max_blocks: block.map(|_| meter.most_blocks),
            scan_blocks: block
                .filter(|_| final_len > 0 && final_len == list.array().len() as u64)
                .map(|size| list.array().occupied_blocks(size) as f64 / final_len.div_ceil(size.get()) as f64),
            program_values: run.contender.algorithm.takes_values().then_some(true),
            interrupted: false,
            drift: meter.drift.filter(|drift| drift.is_finite()),
            program: run.contender.algorithm.is_program().then_some(true),
            growth: run.contender.own.growth.map(|growth| growth.value()),
            resizes: (run.grows() || sizes_itself).then_some(meter.resizes),
            sizes_itself: sizes_itself.then_some(true),
            batch: run.settings.batch.map(|size| size.0),
            slots_per_key: has_space.then(|| meter.slot_sum as f64 / meter.key_sum as f64),
        }
    }

    /// As a sweep would call its run. A summary has every parameter, so only the registry can tell which are defaults.
    pub(crate) fn label(&self, registry: &Registry) -> Label {
        let default =
            |name: &str| Some(registry.get(&self.algorithm).ok()?.find_parameter(name)?.default_for(self.n as usize));
        let mut params = self.params.clone();
        params.retain(|name, value| default(name) != Some(*value));
        let value = |setting: &Setting| RESULTS.iter().find(|field| field.name == setting.name)?.of(self).as_f64();
        let label = Label::new(&self.algorithm, &params, |setting| value(setting).map(|value| value.to_string()));
        label.trained_if(self.predictions.as_deref() == Some(Foresight::Training.name()))
    }
}
