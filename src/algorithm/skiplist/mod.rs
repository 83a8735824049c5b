//! Seybold's skip-list algorithm (arXiv:2405.04467). docs/skiplist.md gives its rules.
//!
//! This file holds what surrounds the interval tree: the coin tosses and the periodic rebuilds.

mod fast;
mod interval;
mod invariants;
mod reference;
mod rules;
#[cfg(test)]
mod tests;

use rand::RngCore;
use rand_pcg::Pcg64Mcg;
use rules::{Cause, MAX_LEVEL, Rules};

use super::{Algorithm, Descriptor, Engine, Parameter, Report, Setup, Slacks};
use crate::{Layout, Op, SlotArray, Update, config::Epsilon, random::Stream, upcoming::Upcoming};

pub(crate) fn adaptive() -> Descriptor {
    describe("skiplist", "Seybold 2024, §2.3: the adaptive split, in rounds", true, gamma())
}

pub(crate) fn smooth() -> Descriptor {
    let gamma = gamma().derived("min(0.5, 1/log2 N)", |capacity| 1.0 / libm::log2(capacity as f64).max(2.0));
    describe("skiplist-smooth", "Seybold 2024, §2.2: the smooth split at γ = 1/log N", false, gamma)
}

pub(crate) fn drift() -> Descriptor {
    describe("skiplist-drift", "Seybold 2024, §2.2: the smooth split at constant γ, whose slack drifts", false, gamma())
}

fn gamma() -> Parameter {
    Parameter::new("gamma", 0.5, "the share of its slack that an interval takes in updates before it is renewed")
        .above(0.0, 0.5)
}

fn describe(name: &'static str, about: &'static str, adaptive: bool, gamma: Parameter) -> Descriptor {
    let kappa = if adaptive {
        "the first and last round are at most slack/(kappa log2 N) wide"
    } else {
        "no effect: this variant has no rounds"
    };
    let build = move |setup: &Setup| -> Box<dyn Algorithm> {
        let rules = Rules::new(setup.param("gamma"), setup.param("kappa"), setup.capacity(), adaptive);
        let levels = random_levels(setup.run_seed);
        match setup.options.engine {
            Engine::Fast => Box::new(SkipList::new(fast::Fast::new(rules, setup.options.cpu), levels, setup)),
            Engine::Reference => Box::new(SkipList::new(reference::Reference::new(rules), levels, setup)),
        }
    };
    Descriptor::boxed(name, about, build)
        .parameter(gamma)
        .parameter(Parameter::new("kappa", 4.0, kappa).above(0.0, 1e6))
        .bytes_per_key(|setup| if setup.options.engine == Engine::Fast { 30 } else { 450 })
}

/// The levels of the keys in order of arrival, without end: ℓ with probability 2^−ℓ.
pub(crate) fn random_levels(run_seed: u64) -> impl Iterator<Item = u8> + Send {
    let mut coins: Pcg64Mcg = Stream::Algorithm.generator(run_seed);
    std::iter::repeat_with(move || (coins.next_u32() | 1 << (MAX_LEVEL - 1)).trailing_zeros() as u8 + 1)
}

/// A skip list's interval tree with its allocation. Each engine is one.
trait Tree: Send {
    /// Takes the keys of the prefill. A rebuild follows.
    fn load(&mut self, levels: impl Iterator<Item = u8>);

    fn level_of(&self, rank: usize) -> u8;

    /// Applies an update and lays out the one reallocation that it causes. If that would be a full
    /// rebuild, it changes nothing and returns `None`.
    fn reallocate(&mut self, update: Update, level: u8, array: &SlotArray, layout: &mut Layout) -> Option<Cause>;

    /// Applies an update to the keys alone. A rebuild follows.
    fn edit(&mut self, update: Update, level: u8);

    /// Allocates everything anew in the first `extent` slots of a layout that has been begun.
    fn rebuild(&mut self, extent: u64, layout: &mut Layout);

    /// The keys, before an update, in the parent of the lowest allocated interval that contains it.
    fn parent_keys(&mut self, update: Update, level: u8) -> usize;

    fn slacks(&self) -> Slacks;

    fn check(&self, array: &SlotArray) -> Result<(), String>;

    fn prefetch(&self, _upcoming: Upcoming) {}
}

struct SkipList<T, L> {
    tree: T,
    levels: L,
    epsilon: Epsilon,
    /// m′, the slots in use since the last full rebuild.
    extent: u64,
    /// Updates left until the periodic rebuild.
    countdown: u64,
    probe: bool,
}

impl<T: Tree, L> SkipList<T, L> {
    fn new(tree: T, levels: L, setup: &Setup) -> Self {
        Self { tree, levels, epsilon: setup.exact_epsilon, extent: 0, countdown: 0, probe: setup.options.probe }
    }

    /// The full rebuild at the start of §2.
    fn rebuild(&mut self, count: usize, slots: u64, layout: &mut Layout) {
        let extent = self.epsilon.padded(count).max(count as u64 + 1).min(slots);
        layout.begin(0..extent.max(self.extent));
        self.tree.rebuild(extent, layout);
        self.extent = extent;
        self.countdown = self.epsilon.quarter_of(count).max(1);
    }
}

impl<T: Tree, L: Iterator<Item = u8> + Send> Algorithm for SkipList<T, L> {
    fn prefill(&mut self, count: usize, array: &SlotArray, layout: &mut Layout) {
        self.tree.load(self.levels.by_ref().take(count));
        self.rebuild(count, array.slots(), layout);
    }

    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        let level = match update.op {
            Op::Insert => self.levels.next().expect("the levels do not end"),
            Op::Delete => self.tree.level_of(update.rank),
        };
        let parent_keys = self.probe.then(|| update.op.applied_to(self.tree.parent_keys(update, level)) as u32);
        self.countdown -= 1;
        let cause = (self.countdown > 0).then(|| self.tree.reallocate(update, level, array, layout)).flatten();
        if cause.is_none() {
            self.tree.edit(update, level);
            self.rebuild(update.op.applied_to(array.len()), array.slots(), layout);
        }
        let cause = cause.map_or("rebuild", Cause::name);
        Report { cause, level: Some(level), slacks: Some(self.tree.slacks()), parent_keys }
    }

    fn check(&self, array: &SlotArray) -> Result<(), String> {
        self.tree.check(array)
    }

    fn prefetch(&self, upcoming: Upcoming, _array: &SlotArray) {
        self.tree.prefetch(upcoming);
    }
}
