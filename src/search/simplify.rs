//! Drops from a winner whatever does not matter.

use std::collections::BTreeSet;

use super::{
    draw::formula,
    judge::{Judge, Trial},
    shape::shaped,
};
use crate::{
    Result,
    input::toml_file::OneOrMany,
    output::stats::mean,
    workload::{At, Place, Program, Step},
};

/// A simpler program must keep this share of the winner's score. The losses of several steps do not add up.
const KEPT_SHARE: f64 = 0.98;
/// A candidate is scored on so many seeds at a time, and dropped as soon as it is below the hopeless share.
const SEEDS_PER_ROUND: usize = 2;
const MOST_ROUNDS: usize = 5;
const HOPELESS_SHARE: f64 = 0.85;
/// Rounds are cut so that about this many candidates can be tried in full.
const EXPECTED_CANDIDATES: usize = 10;
/// Programs are compared at N and at this many times N, on one seed each in a round.
const GROWTH: [usize; SEEDS_PER_ROUND] = [1, 2];

/// What can be taken from a step.
const STEP_CUTS: [fn(&mut Step); 7] = [
    Step::end_stream,
    |step| step.streams = None,
    |step| step.run = None,
    |step| step.stride = None,
    |step| step.weight = None,
    |step| step.run = step.run_lengths().last().cloned().map(OneOrMany::One),
    |step| *step = Step { at: Some(At::Named(Place::Front)), rank: None, reach: None, ..step.clone() },
];

/// Each differs from the program in one thing. The largest cuts come first.
fn simpler(program: &Program) -> Vec<Program> {
    let mut all = Vec::new();
    let mut add = |cut: &dyn Fn(&mut Program)| {
        let mut copy = program.clone();
        cut(&mut copy);
        all.push(copy);
    };
    let places = || {
        let phases = program.phases.iter().enumerate();
        phases.flat_map(|(phase, own)| (0..own.steps.len()).map(move |step| (phase, step)))
    };
    for phase in 0..program.phases.len() {
        add(&|copy| drop(copy.phases.remove(phase)));
    }
    for (phase, step) in places().filter(|&(phase, _)| program.phases[phase].steps.len() > 1) {
        add(&|copy| drop(copy.phases[phase].steps.remove(step)));
    }
    for phase in 0..program.phases.len() {
        add(&|copy| copy.phases[phase].is_mix = false);
        add(&|copy| copy.phases[phase].updates = None);
    }
    for cut in STEP_CUTS {
        for (phase, step) in places() {
            add(&|copy| cut(&mut copy.phases[phase].steps[step]));
        }
    }
    add(&|copy| copy.prefill = None);
    add(&|copy| copy.updates = Some(formula("N")));
    all
}

/// Keeps `winner` up to date, and ends within `end` runs.
pub(super) fn simplify(winner: &mut Program, judge: &mut Judge, end: u64) -> Result<()> {
    let capacity = judge.target.capacity();
    let rounds = (judge.trials_until(end) / (EXPECTED_CANDIDATES * SEEDS_PER_ROUND)).clamp(1, MOST_ROUNDS);
    let full_trials = rounds * SEEDS_PER_ROUND;
    if judge.trials_until(end) < 2 * full_trials {
        return Ok(());
    }
    let seeds: Vec<[u64; SEEDS_PER_ROUND]> = (0..rounds).map(|_| GROWTH.map(|_| judge.new_seed())).collect();
    let round = |program: &Program, round: usize, judge: &mut Judge| {
        let trial = |(growth, seed): (usize, u64)| Trial { program, capacity: growth * capacity, seed };
        let trials: Vec<Trial> = GROWTH.into_iter().zip(seeds[round]).map(trial).collect();
        judge.scores(&trials).map(|scores| mean(&scores))
    };
    let original = (0..rounds).map(|index| round(winner, index, judge)).collect::<Result<Vec<f64>, _>>()?;

    let mut tried = BTreeSet::from([winner.to_string()]);
    while judge.trials_until(end) >= full_trials {
        let mut candidates = simpler(winner).into_iter().filter_map(|candidate| shaped(candidate, capacity));
        let Some(candidate) = candidates.find(|candidate| tried.insert(candidate.to_string())) else { break };
        let mut scores = Vec::new();
        let mut share = 1.0;
        while scores.len() < rounds && share >= HOPELESS_SHARE {
            scores.push(round(&candidate, scores.len(), judge)?);
            share = mean(&scores) / mean(&original[..scores.len()]);
        }
        if share >= KEPT_SHARE {
            *winner = candidate;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Registry,
        config::Count,
        input::toml_file::TomlFile,
        run::{Contender, RunSettings, pool::Pool},
        search::{Goal, Target},
        workload::Workload,
    };

    /// For `pma`, one update elsewhere changes next to nothing, and inserts at the front are dearer than scattered ones.
    #[test]
    fn it_drops_what_does_not_matter_and_keeps_what_does() {
        let phase =
            |updates, place| format!("[[phase]]\nupdates = {updates}\npattern = [{{ op = 'insert', at = {place} }}]\n");
        let text = phase("1", "0.123") + &phase("'N'", "'front'");
        let start = Workload::parse(&TomlFile { name: "start".to_owned(), text }, "start").unwrap();
        let mut winner = shaped(start.program, 256).unwrap();
        assert_eq!(winner.phases.len(), 2);

        let target = Target {
            contender: Contender::new(Registry::builtin().get("pma").unwrap()),
            rival: None,
            goal: Goal::Measure(crate::output::measure::Measure::writes()),
            is_inserts_only: false,
            keeps_going: false,
            settings: RunSettings { n: Some(Count(256)), ..RunSettings::default() },
        };
        let pool = Pool::new(Some(1), 1).unwrap();
        assert!(simplify(&mut winner, &mut Judge::new(&target, &pool, 200), 200).is_ok());
        assert_eq!(winner.steps().count(), 1, "{winner}");
        assert!(winner.steps().all(|step| step.is_at(Place::Front)), "{winner}");
    }
}
