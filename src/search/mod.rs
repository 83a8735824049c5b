//! Looks for the oblivious workload that is worst for an algorithm. docs/search.md gives the method.

mod confirm;
mod draw;
mod evolve;
mod goal;
mod judge;
mod mutate;
mod report;
mod shape;
mod simplify;

pub(crate) use goal::Goal;
use judge::Judge;
pub(crate) use judge::Target;
pub(crate) use report::{Aside, Finding};

use crate::{
    Op, Result,
    message::bad_input,
    run::pool::Pool,
    system::limits,
    workload::{Program, Workload},
};

/// Small enough for thousands of runs in minutes, and large enough for a dozen levels of any structure.
pub(crate) const DEFAULT_CAPACITY: u64 = 1 << 14;
/// Below this, N/4 and √N are too close to tell workloads apart.
const LEAST_CAPACITY: usize = 16;
/// The shares of the budget after which evolution, and then the race between its best, end. The rest simplifies.
const EVOLUTION_END: f64 = 0.8;
const RACE_END: f64 = 0.88;

pub(crate) struct Search {
    pub target: Target,
    /// The runs that may choose the workload. Those that then measure it come on top.
    pub budget: u64,
    /// The fresh seeds of each reported figure.
    pub seeds: u64,
    pub starts: Vec<Workload>,
}

impl Search {
    /// A search that is cut short gives what it has, with the cause in [`Finding::failure`].
    pub(crate) fn run(&self, pool: &Pool) -> Result<Finding> {
        let capacity = self.target.capacity();
        if capacity < LEAST_CAPACITY {
            return Err(bad_input!("a search needs an n of {LEAST_CAPACITY} or more, but it is {capacity}"));
        }
        let least_budget = self.target.contenders().count() as u64;
        if self.budget < least_budget {
            return Err(bad_input!("--budget must be {least_budget} or more with --against"));
        }
        let starts = self.starting_programs()?;
        confirm::ensure_possible(self, pool, &starts[0])?;

        let mut judge = Judge::new(&self.target, pool, self.budget);
        let mut finding = Finding::new(self);
        let stopped = self.find(starts, &mut judge, &mut finding).and_then(|()| judge.ensure_going()).err();
        let (runs, failures) = judge.finish();
        finding.end(runs, failures, stopped)
    }

    fn find(&self, starts: Vec<Program>, judge: &mut Judge, finding: &mut Finding) -> Result<()> {
        let share = |share: f64| (self.budget as f64 * share).ceil() as u64;
        let best = &mut finding.program;
        let finalists = evolve::evolve(starts, judge, share(EVOLUTION_END), best)?;
        let winner = best.insert(evolve::race(finalists, judge, share(RACE_END))?);
        simplify::simplify(winner, judge, self.budget)?;
        judge.end_search();
        confirm::confirm(winner, self.seeds, judge, &mut finding.sizes)
    }

    /// The most runs that it has under way, or waiting, at once.
    pub(crate) fn most_at_once(&self) -> usize {
        let trials =
            Workload::names().count().max(evolve::GENERATION).max(self.seeds.min(limits::RUNS as u64) as usize);
        trials * self.target.contenders().count()
    }

    /// Those of `--start` come first, so that the smallest budget tries them.
    fn starting_programs(&self) -> Result<Vec<Program>> {
        let capacity = self.target.capacity();
        let mut programs = Vec::new();
        for start in &self.starts {
            if !start.is_oblivious() {
                return Err(bad_input!("{} reads the layout, and a search is for oblivious workloads", start.name));
            }
            if self.target.is_inserts_only && start.program.has(Op::Delete) {
                return Err(bad_input!("{} has a delete, so it is no start for --inserts-only", start.name));
            }
            let shaped = shape::shaped(start.program.clone(), capacity).ok_or_else(|| {
                bad_input!("{}: a search starts from a workload that has an insert, and runs at any n", start.name)
            })?;
            programs.push(shaped);
        }
        programs.extend(
            confirm::built_ins(&self.target).into_iter().filter_map(|known| shape::shaped(known.program, capacity)),
        );
        Ok(programs)
    }
}
