//! Every result of a run, each declared once. docs/architecture.md shows how to add one.
//!
//! The order here is that of the JSON. No released field or column may change its place, so a new one goes last.

use std::collections::BTreeMap;

use indicatif::HumanCount;

use super::result::{
    Combine::{Least, Mean, Most, Shared},
    Digits, Field, Ranking, Stored, results,
};
use crate::Op;

results! {
    /// The version of this format, which is 1.
    format: u32, { column: 1 }
    /// The version of `oll` that ran.
    version: String, { column: 2 }
    /// The algorithm's name.
    algorithm: String, { column: 3, over_seeds: (1, Shared) }
    /// All of its parameters, with defaults filled in.
    params: BTreeMap<String, f64>, { column: 4, over_seeds: (2, Shared) }
    /// The name of the workload or replay file.
    workload: String, { column: 5, over_seeds: (3, Shared) }
    /// N, the most keys at once.
    n: u64, { column: 6, over_seeds: (4, Shared) }
    /// ε.
    epsilon: f64, { column: 7, over_seeds: (5, Shared) }
    /// The rule that gave ε from N, such as `1/log n`; or all of its digits after `exactly`, if `epsilon` cannot hold them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    epsilon_rule: Option<String>, { column: 37, over_seeds: (17, Shared) }
    /// The most slots that the array had, or for `tags` its labels.
    slots: u64, { column: 8 }
    /// The seed of both the workload and the algorithm.
    seed: u64, { column: 9 }
    /// The keys in place at the start. Laying them out is not counted.
    prefill: u64, { column: 10 }
    /// The updates carried out.
    updates: u64, { column: 11 }
    /// How many of them were inserts.
    inserts: u64, { column: 12 }
    /// How many of them were deletes.
    deletes: u64, { column: 13 }
    /// The keys at the end.
    final_len: u64, { column: 14 }
    /// The keys whose slot changed, new keys included, summed over the updates.
    writes: u64, { column: 15 }
    /// The keys in the ranges laid out again, summed over the updates.
    touched: u64, { column: 16 }
    /// The mean, or 0 if there was no update.
    writes_per_update: f64, {
        column: 17,
        ranking: Ranking {
            flags: &["mean", "writes", "mean-writes"],
            help: "The writes per update",
            words: "writes per update",
            heading: "writes/update",
            beside: Some((1, Digits::TwoPlaces)),
            line: Some(writes_line),
            ..Ranking::BASE
        },
    }
    /// The median of the writes of an update, by nearest rank.
    p50_writes: u64, { column: 18 }
    /// Their 99th percentile, by nearest rank.
    p99_writes: u64, {
        column: 19,
        over_seeds: (11, Mean),
        ranking: Ranking {
            flags: &["p99"],
            help: "The 99th percentile of the writes of an update",
            words: "p99 writes",
            heading: "p99",
            of_batches: Some(("p99 writes of a batch", "p99 batch")),
            beside: Some((4, Digits::Whole)),
            ..Ranking::BASE
        },
    }
    /// Their 99.9th percentile, by nearest rank. `None` in a summary that was saved without it.
    p999_writes: Option<u64>, { column: 32 }
    /// The writes of the worst update.
    max_writes: u64, {
        column: 20,
        over_seeds: (12, Most),
        ranking: Ranking {
            flags: &["worst", "max"],
            help: "The writes of a run's worst update",
            words: "writes in the worst update",
            heading: "worst",
            of_batches: Some(("writes in the worst batch", "worst batch")),
            beside: Some((5, Digits::Whole)),
            ..Ranking::BASE
        },
    }
    /// The step of the worst update, the first of equals. `None` if there was no update, or the summary was saved without it.
    max_step: Option<u64>, { column: 33 }
    /// The writes, by the trace's `cause`.
    writes_by_cause: BTreeMap<String, u64>, { column: 21 }
    /// For a skip list, the writes by the trace's `interval_level`.
    writes_by_level: Option<BTreeMap<u8, u64>>, { column: 34 }
    /// With `by_level`, for each level of a skip list: the geometric mean, over the updates, of the relative slack of the
    /// interval around the update, over that which its parent has to share out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    slack_by_level: Option<BTreeMap<u8, f64>>, { column: 41 }
    /// `reference`, for a reading of the skip list that only that engine can run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    engine: Option<String>, { column: 42 }
    /// For a skip list, the least relative slack of any allocated interval after any update.
    min_slack: Option<f64>, { column: 22, over_seeds: (13, Least) }
    /// The same, among intervals of weight 200 or more.
    heavy_slack: Option<f64>, { column: 23, over_seeds: (14, Least) }
    /// For a skip list, the mean share of its phase that an interval had lived when its budget was renewed. It
    /// is over the intervals of weight 1,000 or more below the root, weighted by δ, and `None` if there was none.
    phase_lived: Option<f64>, { column: 35 }
    /// The share of those phases that ran to their end, weighted alike.
    phases_completed: Option<f64>, { column: 36 }
    /// The wall-clock time, with the writing of any trace.
    seconds: f64, {
        column: 24,
        ranking: Ranking {
            flags: &["seconds", "time"],
            help: "The time of a run",
            words: "seconds",
            heading: "seconds",
            ..Ranking::BASE
        },
    }
    /// For a whole editing trace, that the array spells its final text.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    content_verified: Option<bool>, { column: 25 }
    /// For a file of keys, how they were ordered.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    key_type: Option<String>, { column: 26 }
    /// The rows left out because their key was empty, or they only read or update one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    skipped_rows: Option<u64>, { column: 27 }
    /// If the algorithm got predictions, from where: `training`, or `oracle` for the true final ranks with an error.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    predictions: Option<String>, { column: 38, over_seeds: (18, Shared) }
    /// With an oracle, the most error that was added.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    prediction_error: Option<u64>, { column: 39, over_seeds: (19, Shared) }
    /// The rows of a file of keys that were kept for training, and so not replayed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    train: Option<u64>, { column: 40 }
    /// With `block`, B.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    block: Option<u64>, { column: 43, over_seeds: (20, Shared) }
    /// The mean number of aligned blocks of B slots whose contents an update changed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    blocks_per_update: Option<f64>, {
        column: 44,
        over_seeds: (21, Mean),
        ranking: Ranking {
            flags: &["blocks"],
            help: "The blocks that an update changes; it needs --block",
            words: "blocks per update",
            heading: "blocks/update",
            beside: Some((3, Digits::TwoPlaces)),
            needs: Some("block"),
            applies_to: |run| run.block.is_some(),
            scope: "only a run with --block, or with `block` in its sweep, counts them",
            line: Some(blocks_line),
            ..Ranking::BASE
        },
    }
    /// The most of any update.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    max_blocks: Option<u64>, { column: 45, over_seeds: (22, Most) }
    /// The blocks that hold a key at the end, over the fewest that could. `None` also if there is no key.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    scan_blocks: Option<f64>, { column: 46, over_seeds: (23, Mean) }
    /// `true` if the algorithm was told the keys' values, which reveal the future.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    program_values: Option<bool>, { column: 47 }
    /// Whether a signal ended the run early.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    interrupted: bool, {}
    /// For a skip list, the largest ratio of the root's relative slack to the least of any heavy interval, after any
    /// update. `None` also in a summary that was saved without it.
    drift: Option<f64>, {
        column: 48,
        over_seeds: (24, Mean),
        ranking: Ranking {
            flags: &["drift"],
            help: "The largest root_slack/heavy_slack of a skip list's run",
            words: "drift",
            heading: "drift",
            applies_to: |run| run.heavy_slack > Some(0.0),
            scope: "only a skip list has it, once an interval of weight 200 has some slack",
            line: Some(|run| Some(format!("{:.2} (the root's relative slack over the least heavy one)", run.drift?))),
            ..Ranking::BASE
        },
    }
    /// `true` if the algorithm is a program, whose `seconds` include the exchanges with it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    program: Option<bool>, { column: 49 }
    /// With `growth`, G. The algorithm was then not told N.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    growth: Option<f64>, { column: 50, over_seeds: (25, Shared) }
    /// With `growth`, or for a program that sizes itself, the updates that changed the number of slots.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    resizes: Option<u64>, { column: 51, over_seeds: (26, Mean) }
    /// With `batch`, K. The percentiles and the worst are then those of batches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    batch: Option<u64>, { column: 52, over_seeds: (27, Shared) }
    /// The sum over the updates of the array's slots after each, over that of its keys. `None` for an algorithm with labels
    /// of its own, if there never was a key, and in a summary that was saved without it.
    slots_per_key: Option<f64>, {
        column: 53,
        over_seeds: (28, Mean),
        ranking: Ranking {
            flags: &["space", "slots-per-key"],
            help: "The slots of the array for each key in it, over the whole run",
            words: "slots per key",
            heading: "slots/key",
            beside: Some((2, Digits::TwoPlaces)),
            is_context: true,
            applies_to: |run| !run.has_labels() && (run.inserts > 0 || run.prefill > 1) && run.updates > 0,
            scope: "it needs an array of about as many slots as keys, and an update that leaves a key in it",
            line: Some(|run| Some(format!("{:.2}", run.slots_per_key?))),
            ..Ranking::BASE
        },
    }
    /// `true` for a program that chooses its own slots. `epsilon` is then only what it was offered.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    sizes_itself: Option<bool>, { column: 54, over_seeds: (29, Shared) }
    /// `algorithm`, `workload` or both, if that is the user's own under a built-in name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    not_built_in: Option<String>, { column: 55, over_seeds: (30, Shared) }
}

impl Summary {
    pub(crate) const FORMAT: u32 = 1;

    /// As it is saved in `<name>.summary.json`.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("its keys are strings and numbers") + "\n"
    }

    /// Whether it had far more labels than keys, which no ε gives slots.
    pub(crate) fn has_labels(&self) -> bool {
        self.resizes.is_none() && self.slots > self.n.saturating_mul(2)
    }

    /// Whether its `algorithm` or its `workload` only has the name of a built-in one.
    pub(crate) fn has_own(&self, kind: &str) -> bool {
        self.not_built_in.as_ref().is_some_and(|kinds| kinds.contains(kind))
    }

    pub(crate) fn is_batched(&self) -> bool {
        self.batch > Some(1)
    }

    pub(crate) fn is_of_program(&self) -> bool {
        self.program.is_some() || Self::are_requests(self.writes_by_cause.keys())
    }

    /// A run from before `program` shows it by its causes, which for a program are the names of the updates.
    pub(crate) fn are_requests<'a>(mut causes: impl ExactSizeIterator<Item = &'a String>) -> bool {
        causes.len() > 0 && causes.all(|cause| cause == Op::Insert.name() || cause == Op::Delete.name())
    }
}

fn writes_line(run: &Summary) -> Option<String> {
    let worst_step = run.max_step.map_or(String::new(), |step| format!(" at step {}", HumanCount(step)));
    Some(format!(
        "{:.2} ({}median {}, p99 {}, p99.9 {}, worst {}{worst_step})",
        run.writes_per_update,
        run.batch
            .filter(|_| run.is_batched())
            .map_or(String::new(), |size| format!("of a batch of {}: ", HumanCount(size))),
        HumanCount(run.p50_writes),
        HumanCount(run.p99_writes),
        HumanCount(run.p999_writes?),
        HumanCount(run.max_writes)
    ))
}

fn blocks_line(run: &Summary) -> Option<String> {
    let scan = run.scan_blocks.map_or(String::new(), |scan| format!("; a scan reads {scan:.2} times the fewest"));
    let size = HumanCount(run.block?);
    let worst = if run.is_batched() { "worst batch" } else { "worst" };
    Some(format!("{:.2} of {size} slots ({worst} {}){scan}", run.blocks_per_update?, HumanCount(run.max_blocks?)))
}
