//! How far the experiments go.

use crate::{config::Values, run::upper_levels};

/// The smallest N tried, if the largest leaves room for three sizes from it.
const SMALLEST_N: u64 = 1 << 10;
/// The workloads on which costs are measured: the paper's three, and one that stays inside the list.
pub(super) const WORKLOADS: [&str; 4] = ["front", "middle", "random", "delete-max"];
pub(super) const EPSILONS: [&str; 4] = ["0.5", "0.25", "0.125", "0.0625"];
/// The κ that stand in for a huge N, and the workloads that they run on.
pub(super) const RAISED_KAPPAS: [f64; 4] = [1.0, 4.0, 16.0, 64.0];
pub(super) const KAPPA_WORKLOADS: [&str; 2] = ["middle", "random"];
/// A place inside the list lies in a child with a chance in proportion to its weight, so it mostly hits the heavier one.
pub(super) const LEVEL_WORKLOADS: [&str; 1] = ["middle"];
/// Some readings need the reference engine, which is slow. So beside the other claims, those on levels get this part of
/// the largest N, up to a limit, and of the seeds.
const LEVEL_N_DIVISOR: u64 = 4;
const MOST_LEVEL_N: u64 = 1 << 16;
const MOST_LEVEL_SEEDS: u64 = 4;
/// Those of inserts alone, which the bound for predictions is about.
pub(super) const ERROR_WORKLOADS: [&str; 3] = ["front", "middle", "random"];

#[derive(serde::Serialize)]
pub(crate) struct Scope {
    /// Doubling up to the largest.
    pub sizes: Vec<u64>,
    pub seeds: u64,
    pub kappas: Vec<f64>,
    /// Of the claims on levels.
    pub level_n: u64,
    pub level_seeds: u64,
    /// Where these are empty, each claim has its own.
    pub gammas: Vec<f64>,
    pub workloads: Vec<String>,
    /// Of `skiplist`, unless a claim varies them.
    pub params: Values,
}

impl Scope {
    pub(crate) fn new(max_n: u64, seeds: u64, kappas: Vec<f64>) -> Self {
        let smallest = SMALLEST_N.min(max_n / 4).max(1);
        let mut sizes: Vec<u64> =
            std::iter::successors(Some(max_n), |n| Some(n / 2)).take_while(|&n| n >= smallest).collect();
        sizes.reverse();
        Self {
            level_n: (max_n / LEVEL_N_DIVISOR).clamp(sizes[0], MOST_LEVEL_N),
            level_seeds: seeds.min(MOST_LEVEL_SEEDS),
            sizes,
            seeds,
            kappas,
            gammas: Vec::new(),
            workloads: Vec::new(),
            params: Values::new(),
        }
    }

    /// For claims that were asked for by number, which get the whole size and all of the seeds.
    pub(crate) fn for_chosen(self) -> Self {
        Self { level_n: self.largest(), level_seeds: self.seeds, ..self }
    }

    pub(super) fn workloads_or<'a>(&'a self, own: &[&'a str]) -> Vec<&'a str> {
        if self.workloads.is_empty() { own.to_vec() } else { self.workloads.iter().map(String::as_str).collect() }
    }

    pub(super) fn largest(&self) -> u64 {
        self.sizes[self.sizes.len() - 1]
    }

    /// The N of the experiments that vary something else, and cost more per key.
    pub(super) fn side_n(&self) -> u64 {
        (self.largest() / 8).max(self.sizes[0])
    }

    /// The N at which κ is raised. Under 2¹⁶ few intervals have room for the rounds of the largest κ.
    pub(super) fn kappa_n(&self) -> u64 {
        self.side_n().max(self.largest().min(1 << 16))
    }

    /// Those whose κ log N is within the weight of the lowest level measured, and always the first. Beyond that an
    /// interval is split on almost every update, so that its cost can grow no further and any bound would seem to hold.
    pub(super) fn level_kappas(&self) -> Vec<f64> {
        let weight = f64::from(1u32 << upper_levels(self.level_n).start());
        let most = (weight / libm::log2(self.level_n as f64)).max(RAISED_KAPPAS[0]);
        RAISED_KAPPAS.into_iter().filter(|&kappa| kappa <= most).collect()
    }

    /// The errors of predictions: 4, 16, 64, … up to an eighth of the largest N, past which they say little.
    pub(super) fn errors(&self) -> impl Iterator<Item = u64> + use<> {
        let most = (self.largest() / 8).max(4);
        std::iter::successors(Some(4), |error| Some(4 * error)).take_while(move |&error| error <= most)
    }
}
