//! One run of a sweep, as it is stored.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{
    Summary,
    config::series_name,
    message::printable,
    run::{Field, Label},
};

/// A run's place in its grid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Key {
    pub algorithm: String,
    /// The algorithm with the parameters that the sweep sets, as in `skiplist kappa=16`.
    pub label: Label,
    pub workload: String,
    pub n: u64,
    pub epsilon: f64,
    /// The rule that gave ε from N, if there was one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub epsilon_rule: Option<String>,
    pub seed: u64,
}

impl Key {
    /// What the seeds of one cell share.
    pub(crate) fn cell(&self) -> (String, &str, u64, String) {
        (self.label.to_string(), &self.workload, self.n, self.series())
    }

    /// What no other run of one sweep has.
    pub(super) fn place(&self) -> String {
        format!("{:?} {}", self.cell(), self.seed)
    }

    /// The ε that it shares with its runs at other N.
    pub(crate) fn series(&self) -> String {
        series_name(self.epsilon, self.epsilon_rule.as_deref())
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { label, workload, n, seed, .. } = self;
        let epsilon = self.series();
        formatter.write_str(&printable(&format!("{label} on {workload}, n = {n}, ε = {epsilon}, seed {seed}")))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Record {
    /// A digest of everything that affects the result.
    pub id: String,
    #[serde(flatten)]
    pub key: Key,
    /// `None` if the run failed.
    pub summary: Option<Summary>,
    /// Why it failed.
    pub error: Option<String>,
    /// Whether the result, or the failure, is that of a run with `check`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub checked: bool,
}

impl Record {
    /// With no outcome yet.
    pub(super) fn blank(id: String, key: Key) -> Self {
        Self { id, key, summary: None, error: None, checked: false }
    }

    /// A run that failed has only the results that its key gives. A key has them exactly, also in a table that a
    /// spreadsheet has rounded.
    pub(super) fn result(&self, field: &Field<Summary>) -> Value {
        let key = &self.key;
        match field.name {
            "format" => Summary::FORMAT.into(),
            "algorithm" => key.algorithm.as_str().into(),
            "workload" => key.workload.as_str().into(),
            "n" => key.n.into(),
            "epsilon" => key.epsilon.into(),
            "epsilon_rule" => key.epsilon_rule.as_deref().into(),
            "seed" => key.seed.into(),
            _ => self.summary.as_ref().map_or(Value::Null, |run| field.of(run)),
        }
    }

    /// Whether two results of one run are the same. Only counts are compared exactly, since a
    /// spreadsheet may have rounded the rest.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        let (Some(one), Some(other)) = (&self.summary, &other.summary) else { return true };
        let counts = |run: &Summary| {
            [
                run.slots,
                run.prefill,
                run.updates,
                run.inserts,
                run.final_len,
                run.writes,
                run.touched,
                run.p50_writes,
                run.p99_writes,
                run.max_writes,
            ]
        };
        counts(one) == counts(other)
            && (one.writes_per_update - other.writes_per_update).abs() <= 0.01 * one.writes_per_update.max(1.0)
    }
}
