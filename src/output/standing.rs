//! One algorithm's runs on one input, a seed each.

use super::{
    group::distinct,
    measure::Measure,
    stats::{self, Estimate},
};
use crate::{Summary, run::Label};

#[derive(Clone)]
pub(crate) struct Standing<'a> {
    pub label: Label,
    /// Those that succeeded.
    pub runs: Vec<&'a Summary>,
    /// The seed of each of the others, and its error.
    pub failures: Vec<(u64, &'a str)>,
    /// As its descriptor has it, if that is known.
    pub label_space: Option<&'a str>,
}

impl Standing<'_> {
    /// The mean over its seeds, if they have this measure.
    pub(crate) fn figure(&self, measure: Measure) -> Option<Estimate> {
        let sample: Vec<f64> = measure.sample(&self.runs).into_values().collect();
        (!sample.is_empty()).then(|| Estimate::mean_of(&sample))
    }

    /// Whether it has labels of its own, or more than any ε gives slots, and so cannot be ranked.
    pub(crate) fn is_apart(&self) -> bool {
        self.label_space.is_some() || self.runs.iter().any(|run| run.has_labels())
    }

    /// Whether it is a program that chooses its own slots, and so has no ε.
    pub(crate) fn sizes_itself(&self) -> bool {
        self.runs.iter().any(|run| run.sizes_itself.is_some())
    }

    pub(crate) fn is_told_n(&self) -> bool {
        !self.label.grows() && !self.is_apart()
    }

    /// As in `failed 3 of 4`, if any run has.
    pub(crate) fn failure_mark(&self) -> Option<String> {
        match (self.failures.len(), self.runs.len()) {
            (0, _) => None,
            (_, 0) => Some("failed".to_owned()),
            (failed, done) => Some(format!("failed {failed} of {}", failed + done)),
        }
    }

    /// The mean writes per update of each cause that has any, the dearest first.
    pub(super) fn causes(&self) -> Vec<(&str, f64)> {
        let causes = distinct(self.runs.iter().flat_map(|run| run.writes_by_cause.keys()), |&cause| cause);
        let part = |cause: &String| {
            let of_run =
                |run: &&Summary| *run.writes_by_cause.get(cause).unwrap_or(&0) as f64 / run.updates.max(1) as f64;
            stats::mean(&self.runs.iter().map(of_run).collect::<Vec<_>>())
        };
        let mut parts: Vec<_> =
            causes.into_iter().map(|cause| (cause.as_str(), part(cause))).filter(|(_, part)| *part > 0.0).collect();
        parts.sort_by(|a, b| b.1.total_cmp(&a.1));
        parts
    }
}
