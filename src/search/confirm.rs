//! Measures a winner on seeds that had no part in choosing it, beside the worst built-in workload.

use std::path::Path;

use super::{
    Search,
    judge::{Judge, Target, Trial, estimate, score},
};
use crate::{
    Op, Result,
    message::bad_input,
    output::stats::Estimate,
    run::pool::Pool,
    system::limits,
    workload::{Program, Workload},
};

/// The multiples of N that are reported.
const GROWTH: [usize; 3] = [1, 4, 16];
/// Each built-in workload is scored once. The best so many are then scored on so many more seeds, to choose the worst.
const BUILT_IN_FINALISTS: usize = 3;
const BUILT_IN_SEEDS: usize = 3;

/// The figures at one N. One is `None` if an algorithm has failed on its workload.
pub(super) struct Size {
    pub capacity: usize,
    pub found: Option<Estimate>,
    pub built_in_name: String,
    pub built_in: Option<Estimate>,
}

pub(super) fn built_ins(target: &Target) -> Vec<Workload> {
    let find = |name| Workload::find(Path::new(name), []).expect("a built-in workload is valid");
    let suits =
        |workload: &Workload| workload.is_oblivious() && !(target.is_inserts_only && workload.program.has(Op::Delete));
    Workload::names().map(find).filter(suits).collect()
}

/// Refuses, before any work, a search whose report could not be made.
pub(super) fn ensure_possible(search: &Search, pool: &Pool, program: &Program) -> Result<()> {
    let target = &search.target;
    let seed = target.settings.seed().0;
    if search.seeds > limits::RUNS as u64 || seed.checked_add(search.seeds).is_none() {
        return Err(bad_input!(
            "{} seeds from {seed} up are past the limit of {}, or of 2^64",
            search.seeds,
            limits::RUNS
        ));
    }
    for growth in GROWTH {
        let runs = target.runs(&Trial { program, capacity: growth * target.capacity(), seed });
        let admitted = runs.and_then(|runs| runs.iter().try_for_each(|run| pool.admit(run)));
        admitted.map_err(
            |error| if growth > 1 { error.at(format_args!("the report goes to {growth} n")) } else { error },
        )?;
    }
    Ok(())
}

/// Adds to `sizes` as each is measured.
pub(super) fn confirm(winner: &Program, seeds: u64, judge: &mut Judge, sizes: &mut Vec<Size>) -> Result<()> {
    let built_ins = built_ins(judge.target);
    let first_seed = judge.target.settings.seed().0;
    for growth in GROWTH {
        let capacity = growth * judge.target.capacity();
        let worst = worst_of(&built_ins, capacity, judge)?;
        let mut measure = |program| {
            let trials: Vec<Trial> =
                (0..seeds).map(|offset| Trial { program, capacity, seed: first_seed + offset }).collect();
            judge.figures(&trials).map(|figures| estimate(&figures))
        };
        let found = measure(winner)?;
        sizes.push(Size { capacity, found, built_in_name: worst.name.clone(), built_in: measure(&worst.program)? });
    }
    Ok(())
}

fn worst_of<'a>(workloads: &'a [Workload], capacity: usize, judge: &mut Judge) -> Result<&'a Workload> {
    let mut ranked: Vec<&Workload> = workloads.iter().collect();
    for (seeds, kept) in [(1, BUILT_IN_FINALISTS), (BUILT_IN_SEEDS, 1)] {
        let seeds: Vec<u64> = (0..seeds).map(|_| judge.new_seed()).collect();
        let trials =
            ranked.iter().flat_map(|own| seeds.iter().map(|&seed| Trial { program: &own.program, capacity, seed }));
        let figures = judge.figures(&trials.collect::<Vec<_>>())?;
        let scores = figures.chunks(seeds.len()).map(score);
        let mut scored: Vec<(&Workload, f64)> = ranked.into_iter().zip(scores).collect();
        scored.sort_by(|left, right| right.1.total_cmp(&left.1));
        ranked = scored.into_iter().take(kept).map(|(workload, _)| workload).collect();
    }
    Ok(ranked[0])
}
