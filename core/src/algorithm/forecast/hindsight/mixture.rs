//! Weighing the experts by how well they foretell a window's newest keys from its older ones.

use super::{
    ages::Ages,
    experts::{self, EXPERTS, Weights},
};

/// A smaller window has too little history, and takes the weights of its size as they are.
const LEAST_KEYS: usize = 48;
/// A window of so many keys is always weighed. A smaller one is only at first, and then one time in `SELDOM`.
const ALWAYS: usize = 2048;
const AT_FIRST: u32 = 8;
const SELDOM: u32 = 4;
/// The most hidden keys that are looked at.
const SAMPLE: usize = 128;
/// The weights of earlier windows count as so many hidden keys, so that a few of those cannot overturn them.
const PRIOR_KEYS: f32 = 4.0;
/// They move by this part towards each new fit, and so remember about seven windows.
const LEARNING_RATE: f32 = 0.15;
/// No expert's prior falls under this, so that it can come back.
const LEAST_PRIOR: f32 = 0.002;
/// The uniform expert starts with this weight, since it is never far wrong. The others share the rest.
const FIRST_UNIFORM: f32 = 0.5;
/// The rounds of expectation–maximization. They start from the prior, which is already close.
const ROUNDS: usize = 4;

/// What is known of the windows of one power of two of keys.
#[derive(Clone, Copy)]
struct History {
    prior: Weights,
    windows: u32,
}

/// A gap in which hidden keys lie.
struct Landing {
    gap: usize,
    keys: f32,
    /// The chance that each expert gave it.
    chances: Weights,
}

pub(super) struct Mixture {
    by_size: [History; u32::BITS as usize],
    landings: Vec<Landing>,
}

impl Default for Mixture {
    fn default() -> Self {
        let mut prior = [(1.0 - FIRST_UNIFORM) / (EXPERTS - 1) as f32; EXPERTS];
        prior[0] = FIRST_UNIFORM;
        Self { by_size: [History { prior, windows: 0 }; _], landings: Vec::new() }
    }
}

impl History {
    fn is_worth_weighing(&self, keys: usize) -> bool {
        let has_turn = self.windows < AT_FIRST || self.windows.is_multiple_of(SELDOM);
        keys >= LEAST_KEYS && (keys >= ALWAYS || has_turn)
    }

    fn learn(&mut self, weights: Weights) {
        for (prior, weight) in self.prior.iter_mut().zip(weights) {
            let floored = weight * (1.0 - EXPERTS as f32 * LEAST_PRIOR) + LEAST_PRIOR;
            *prior += LEARNING_RATE * (floored - *prior);
        }
    }
}

impl Mixture {
    /// The weights for a window. It may leave some of `ages` hidden.
    pub(super) fn weights(&mut self, ages: &mut Ages, rising: f32, scratch: &mut Vec<f32>) -> Weights {
        let keys = ages.each.len();
        let history = &mut self.by_size[keys.ilog2() as usize];
        history.windows = history.windows.wrapping_add(1);
        if !history.is_worth_weighing(keys) {
            return history.prior;
        }
        let landings = &mut self.landings;
        landings.clear();
        ages.hide(SAMPLE, |gap| match landings.last_mut() {
            Some(last) if last.gap == gap => last.keys += 1.0,
            _ => landings.push(Landing { gap, keys: 1.0, chances: [0.0; EXPERTS] }),
        });
        // Each expert forecasts from the keys that are left.
        for (index, expert) in experts::panel(ages.each.len(), rising).into_iter().enumerate() {
            experts::clear(ages, scratch);
            expert.add(ages, 1.0, scratch);
            for landing in landings.iter_mut() {
                landing.chances[index] = scratch[landing.gap];
            }
        }
        let weights = fit(history.prior, landings);
        history.learn(weights);
        weights
    }
}

/// Expectation–maximization: each hidden key is credited to the experts by how likely each made it.
fn fit(prior: Weights, landings: &[Landing]) -> Weights {
    let mut weights = prior;
    for _ in 0..ROUNDS {
        let mut credits = prior.map(|weight| weight * PRIOR_KEYS);
        for landing in landings {
            let joint: Weights = std::array::from_fn(|index| landing.chances[index] * weights[index]);
            let scale = landing.keys / joint.iter().sum::<f32>();
            for (credit, joint) in credits.iter_mut().zip(joint) {
                *credit += scale * joint;
            }
        }
        let total: f32 = credits.iter().sum();
        weights = credits.map(|credit| credit / total);
    }
    weights
}
