//! What the runs of a figure are called.

use indicatif::HumanCount;

use super::Timeline;
use crate::{
    Registry, Summary,
    config::series_name,
    output::group::distinct,
    plot::{SeriesName, name_parameters},
};

/// Names each run by what tells it from the others, and returns what they all share.
/// If a summary is missing, or two runs have the same settings, they go by their files.
pub(crate) fn caption(timelines: &mut [Timeline], registry: &Registry) -> String {
    let runs: Vec<&Summary> = timelines.iter().filter_map(|timeline| timeline.summary.as_ref()).collect();
    let zoom = timelines
        .first()
        .filter(|timeline| !timeline.steps.is_all())
        .map(|timeline| format!("steps {}", timeline.steps));
    if runs.len() < timelines.len() || runs.is_empty() {
        return timelines.iter().map(|timeline| timeline.source.clone()).chain(zoom).collect::<Vec<_>>().join(", ");
    }
    let mut algorithms: Vec<SeriesName> =
        runs.iter().map(|run| SeriesName::new(run.label(registry), run.params.clone())).collect();
    name_parameters(&mut algorithms, registry);
    let parts = runs.iter().zip(&algorithms).map(|(run, algorithm)| {
        let epsilon = series_name(run.epsilon, run.epsilon_rule.as_deref());
        let room = if run.sizes_itself.is_some() { "its own size".to_owned() } else { format!("ε = {epsilon}") };
        let sizes = [format!("N = {}", HumanCount(run.n)), room, format!("seed {}", run.seed)];
        [algorithm.without(""), run.workload.clone()].into_iter().chain(sizes).collect()
    });
    let parts: Vec<Vec<String>> = parts.collect();
    let pick = |own: &[String], shared: bool| {
        let is_shared = |index: usize| parts.iter().all(|other| other[index] == own[index]);
        (0..own.len()).filter(|&index| is_shared(index) == shared).map(|index| own[index].clone()).collect::<Vec<_>>()
    };
    if distinct(&parts, |&parts| parts).len() == parts.len() {
        for (timeline, own) in timelines.iter_mut().zip(&parts) {
            timeline.name = if parts.len() == 1 { own[0].clone() } else { pick(own, false).join(", ") };
        }
    }
    pick(&parts[0], true).into_iter().chain(zoom).collect::<Vec<_>>().join(", ")
}
