//! Breeds programs from the best so far, in generations of a fixed size, so that threads change nothing.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    draw::Dice,
    judge::{Judge, Trial},
    mutate,
    shape::{shaped, without_deletes},
};
use crate::{
    Result,
    output::stats::{mean, standard_deviation},
    workload::{At, Program},
};

/// The trials between two choices of parents.
pub(super) const GENERATION: usize = 16;
/// Of these, the most that score a leading program again.
const MOST_REPEATS: usize = 5;
/// So many leaders are scored again, until each has so many scores.
const LEADERS: usize = 10;
const ENOUGH_SCORES: usize = 6;
/// The share of the trials that go to the starts and to random programs, before any is bred.
const EXPLORATION: f64 = 0.2;
/// Parents are among the best so many programs, of which only so many may be of one kind.
const PARENTS: usize = 32;
const PARENTS_OF_A_KIND: usize = 2;
/// A parent's rank is a uniform fraction to this power. It starts low, so that many ideas get children, and rises, so
/// that the last trials refine the best.
const FIRST_GREED: f64 = 1.5;
const LAST_GREED: f64 = 5.0;
/// The relative noise of a score, until a program has been scored twice.
const ASSUMED_NOISE: f64 = 0.05;
/// After so many tries at a new program, a small N is taken to have no more.
const MOST_TRIES: usize = 1000;
const FINALISTS: usize = 6;
const FINALIST_STARTS: usize = 3;
/// The race is run at N and at this many times N, so that a workload which fits only one size loses.
const RACE_GROWTH: usize = 4;
const MOST_RACE_SEEDS: usize = 8;

struct Candidate {
    program: Program,
    kind: String,
    /// The logarithms of its scores.
    scores: Vec<f64>,
}

impl Candidate {
    /// Two equal scores show that no coin is tossed.
    fn is_settled(&self) -> bool {
        self.scores.len() >= ENOUGH_SCORES || matches!(self.scores[..], [first, second] if first == second)
    }
}

/// The steps of a program, without their amounts. Keeping kinds apart stops one idea from crowding out the rest.
fn kind(program: &Program) -> String {
    let steps = program.steps().map(|step| {
        let place = if let Some(At::Named(place)) = step.at { format!("{place:?}") } else { String::new() };
        format!("{:?} {place} {} {}", step.op, step.follow.is_some(), step.stride.is_some())
    });
    format!("{} {:?}", program.phases.len(), steps.collect::<BTreeSet<_>>())
}

struct Population {
    candidates: Vec<Candidate>,
    texts: BTreeSet<String>,
    dice: Dice,
    is_inserts_only: bool,
}

impl Population {
    /// Its index, unless it cannot run or is there already.
    fn admit(&mut self, program: Program) -> Option<usize> {
        let program = if self.is_inserts_only { without_deletes(program) } else { program };
        let program = shaped(program, self.dice.capacity)?;
        self.texts.insert(program.to_string()).then(|| {
            self.candidates.push(Candidate { kind: kind(&program), program, scores: Vec::new() });
            self.candidates.len() - 1
        })
    }

    /// The indices of the parents, best first. A program with few scores is ranked lower, as it may have been lucky.
    fn parents(&self) -> Vec<usize> {
        let spreads: Vec<f64> = self.candidates.iter().filter_map(|own| standard_deviation(&own.scores)).collect();
        let noise = if spreads.is_empty() { ASSUMED_NOISE } else { mean(&spreads) };
        let merit = |own: &Candidate| mean(&own.scores) - noise / (own.scores.len() as f64).sqrt();
        let mut ranked: Vec<usize> =
            (0..self.candidates.len()).filter(|&own| !self.candidates[own].scores.is_empty()).collect();
        ranked.sort_by(|&left, &right| merit(&self.candidates[right]).total_cmp(&merit(&self.candidates[left])));
        let mut taken: BTreeMap<&str, usize> = BTreeMap::new();
        let has_room = |&index: &usize| {
            let of_its_kind = taken.entry(&self.candidates[index].kind).or_default();
            *of_its_kind += 1;
            *of_its_kind <= PARENTS_OF_A_KIND
        };
        ranked.into_iter().filter(has_room).take(PARENTS).collect()
    }

    /// `done` is the share of the trials that have been made.
    fn breed(&mut self, parents: &[usize], done: f64) -> Option<usize> {
        (0..MOST_TRIES).find_map(|_| {
            let program = if done < EXPLORATION || parents.is_empty() {
                self.dice.program()
            } else {
                let greed = FIRST_GREED + (LAST_GREED - FIRST_GREED) * done;
                let parent = parents[(libm::pow(self.dice.fraction(), greed) * parents.len() as f64) as usize];
                let mate = self.dice.pick(parents);
                mutate::offspring(&self.candidates[parent].program, &self.candidates[mate].program, &mut self.dice)
            };
            self.admit(program)
        })
    }

    fn score(&mut self, chosen: &[usize], judge: &mut Judge) -> Result<()> {
        let capacity = self.dice.capacity;
        let trial =
            |&index: &usize| Trial { program: &self.candidates[index].program, capacity, seed: judge.new_seed() };
        let trials: Vec<Trial> = chosen.iter().map(trial).collect();
        for (&index, score) in chosen.iter().zip(judge.scores(&trials)?) {
            self.candidates[index].scores.push(libm::log(score.max(f64::MIN_POSITIVE)));
        }
        Ok(())
    }
}

/// Goes on until `end` runs have been made, and keeps `best` up to date. Returns the finalists, best first.
pub(super) fn evolve(
    starts: Vec<Program>,
    judge: &mut Judge,
    end: u64,
    best: &mut Option<Program>,
) -> Result<Vec<Program>> {
    let dice = Dice::new(judge.target.settings.seed().0, judge.target.capacity());
    let mut population = Population {
        candidates: Vec::new(),
        texts: BTreeSet::new(),
        dice,
        is_inserts_only: judge.target.is_inserts_only,
    };
    let start_count = starts.len();
    let mut starts = starts.into_iter();
    let mut parents: Vec<usize> = Vec::new();
    let trials = judge.trials_until(end);
    while judge.trials_until(end) > 0 {
        let size = GENERATION.min(judge.trials_until(end));
        let done = 1.0 - judge.trials_until(end) as f64 / trials as f64;
        let mut chosen: Vec<usize> = starts.by_ref().filter_map(|start| population.admit(start)).take(size).collect();
        let unsettled = parents.iter().take(LEADERS).filter(|&&index| !population.candidates[index].is_settled());
        chosen.extend(unsettled.take(MOST_REPEATS.min(size - chosen.len())));
        let children = size - chosen.len();
        chosen.extend((0..children).map_while(|_| population.breed(&parents, done)));
        if chosen.is_empty() {
            break;
        }
        population.score(&chosen, judge)?;

        parents = population.parents();
        let leader = &population.candidates[parents[0]];
        *best = Some(leader.program.clone());
        judge.show_best(libm::exp(mean(&leader.scores)));
    }
    parents.truncate(FINALISTS);
    // Where scores are noisy, luckier programs can push out a start that is better than all of them.
    let mut best_starts: Vec<usize> =
        (0..start_count.min(population.candidates.len())).filter(|index| !parents.contains(index)).collect();
    best_starts.sort_by(|&left, &right| {
        mean(&population.candidates[right].scores).total_cmp(&mean(&population.candidates[left].scores))
    });
    parents.extend(best_starts.into_iter().take(FINALIST_STARTS));
    Ok(parents.iter().map(|&index| population.candidates[index].program.clone()).collect())
}

/// The finalist with the highest mean on new seeds, which all of them share. It ends within `end` runs.
pub(super) fn race(mut finalists: Vec<Program>, judge: &mut Judge, end: u64) -> Result<Program> {
    let capacities = [1, RACE_GROWTH].map(|growth| growth * judge.target.capacity());
    let seeds = MOST_RACE_SEEDS.min(judge.trials_until(end) / (finalists.len() * capacities.len()));
    let mut totals = vec![0.0; finalists.len()];
    let mut last_scores = Vec::new();
    for _ in 0..seeds {
        let seed = judge.new_seed();
        let trials = finalists.iter().flat_map(|program| capacities.map(|capacity| Trial { program, capacity, seed }));
        let scores = judge.scores(&trials.collect::<Vec<_>>())?;
        if scores == last_scores {
            break;
        }
        for (total, at_each_size) in totals.iter_mut().zip(scores.chunks(capacities.len())) {
            *total += at_each_size.iter().product::<f64>().sqrt();
        }
        last_scores = scores;
    }
    let first_best = (0..finalists.len()).rev().max_by(|&left, &right| totals[left].total_cmp(&totals[right]));
    Ok(finalists.swap_remove(first_best.unwrap_or_default()))
}
