//! What a reader of some rankings must know to read them fairly.

use super::{
    group::distinct,
    measure::Measure,
    presentation::Basis,
    ranking::{Lead, Ranking},
    standing::Standing,
};
use crate::{Summary, message::printable};

pub(crate) const DIFFERENT_UPDATES: &str = "This workload reads the layout, so the rows met different updates, and there is no winner. \
    For the same updates, aim it at one algorithm with --aimed-at, and give that or all rows one growth. The randomized bounds do not cover it.";
pub(crate) const PIPE: &str = "A program's seconds include every exchange with it over a pipe, which can take ten times as long as its own \
    work. They do not compare with those of a built-in algorithm.";
const DENSITY: &str = "While the list is short, the skip lists keep to (1 + ε)(1 + ε/4)·n slots, as the paper has it; the others use all m \
    from the start.";
const PREDICTIONS: &str = "An algorithm marked `trained` or `prediction_error` was given predictions of the final ranks. The others see \
    nothing of the future.";
const BATCHES: &str =
    "In batches, the mean is still per update. The percentiles and the worst are those of whole batches.";
const VALUES: &str =
    "The programs were told how all keys sort, which reveals the future. The others see nothing of it.";

/// A ranking, with the title that it has among the others.
pub(crate) type Titled<'a> = (String, &'a Ranking<'a>);

fn standings<'a>(rankings: &[Titled<'a>]) -> impl Iterator<Item = &'a Standing<'a>> + Clone {
    rankings.iter().flat_map(|(_, ranking)| &ranking.rows).map(|row| &row.standing)
}

fn runs<'a>(rankings: &[Titled<'a>]) -> impl Iterator<Item = &'a Summary> + Clone {
    standings(rankings).flat_map(|standing| standing.runs.iter().copied())
}

/// As in "`a`, `b`", unless there is none.
fn listed(names: impl Iterator<Item = String>) -> Option<String> {
    distinct(names, String::clone).iter().map(|name| format!("`{name}`")).reduce(|all, name| format!("{all}, {name}"))
}

/// Where the rows did not solve the same problem.
pub(crate) fn of_fairness(rankings: &[Titled]) -> Vec<String> {
    let mut notes = Vec::new();
    let apart = standings(rankings).filter(|standing| standing.is_apart());
    let apart = apart.map(|own| format!("`{}` has {} labels", own.label.algorithm, own.label_space.unwrap_or("more")));
    let apart = distinct(apart, String::clone).join(" and ");
    if !apart.is_empty() {
        notes.push(format!(
            "{apart}, where the others have N + ⌈εN⌉ slots. That is an easier problem, so it is not ranked."
        ));
    }
    let mixed: Vec<Titled> = rankings.iter().filter(|(_, ranking)| ranking.has_growth()).cloned().collect();
    let told = listed(standings(&mixed).filter(|standing| standing.is_told_n()).map(|own| own.label.to_string()));
    notes.extend(told.map(|told| {
        format!("Told N in advance: {told}. The rows with a growth were not, which is the harder problem.")
    }));
    let own_size = listed(standings(rankings).filter(|own| own.sizes_itself()).map(|own| own.label.to_string()));
    notes.extend(
        own_size
            .map(|names| format!("Sizes itself, and so has no ε: {names}. Read the writes beside the slots per key.")),
    );
    let algorithms = runs(rankings).filter(|run| run.has_own("algorithm")).map(|run| run.algorithm.clone());
    let workloads = runs(rankings).filter(|run| run.has_own("workload")).map(|run| run.workload.clone());
    notes.extend(
        listed(algorithms.chain(workloads))
            .map(|names| format!("Your own, and not the built-in one of that name: {names}.")),
    );
    let any = |holds: fn(&Summary) -> bool| runs(rankings).any(holds);
    let skip_list_starts_short = any(|run| run.min_slack.is_some() && run.prefill < run.n);
    let has_rival = any(|run| run.min_slack.is_none());
    notes.extend((skip_list_starts_short && has_rival).then(|| DENSITY.to_owned()));
    notes.extend(any(Summary::is_batched).then(|| BATCHES.to_owned()));
    notes.extend(any(|run| run.predictions.is_some()).then(|| PREDICTIONS.to_owned()));
    notes.extend(any(|run| run.program_values.is_some()).then(|| VALUES.to_owned()));
    notes
}

/// For a table that shows the time.
pub(crate) fn of_time(rankings: &[Titled]) -> Option<String> {
    runs(rankings).any(Summary::is_of_program).then(|| PIPE.to_owned())
}

pub(crate) fn of_unclear_leads(rankings: &[Titled]) -> Option<String> {
    let unclear = rankings.iter().filter(|(_, ranking)| ranking.lead() == Lead::NotClear);
    let titles = unclear.map(|(title, _)| title.clone()).reduce(|all, title| format!("{all}; {title}"))?;
    Some(format!("On {titles} there is no winner: the lead is not clear, since the intervals overlap."))
}

/// Why figures are missing, or are not what they seem. A format that has no room for notes gives these as warnings.
pub(crate) fn of_gaps(rankings: &[Titled], basis: &Basis) -> Vec<String> {
    let mut notes = Vec::new();
    for (title, ranking) in rankings {
        for standing in ranking.rows.iter().map(|row| &row.standing) {
            let Some((mark, &(seed, cause))) = standing.failure_mark().zip(standing.failures.first()) else { continue };
            let name = basis.name(&standing.label);
            notes.push(format!(
                "On {title}, `{name}` {mark}, and is not ranked. With seed {seed}: {}",
                printable(cause)
            ));
        }
        let causes = ranking.rows.iter().filter_map(|row| row.over_baseline?.err());
        notes.extend(distinct(causes, |&cause| cause).into_iter().map(|cause| basis.why_no_ratio(cause, title)));
    }
    notes.extend(of_lacks(rankings, basis));
    notes.extend(of_time(rankings).filter(|_| basis.measure == Measure::seconds()));
    notes
}

/// Of the rows whose runs succeeded, but do not have the measure.
pub(crate) fn of_lacks(rankings: &[Titled], basis: &Basis) -> Vec<String> {
    let measure = basis.measure;
    let lacking =
        standings(rankings).filter(|standing| !standing.runs.is_empty() && standing.figure(measure).is_none());
    let (old, others): (Vec<_>, Vec<_>) =
        lacking.partition(|own| own.runs.iter().any(|run| measure.is_newer_than(run)));
    let sentence = |standings: Vec<&Standing>, why: &str| {
        let names = listed(standings.iter().map(|standing| basis.name(&standing.label)))?;
        Some(format!("There is no figure of {} for {names}: {why}.", measure.words()))
    };
    let too_old = "runs were stored before oll measured that, and must be made again";
    sentence(old, too_old).into_iter().chain(sentence(others, measure.scope())).collect()
}
