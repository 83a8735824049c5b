//! Seybold's skip-list algorithm (arXiv:2405.04467). docs/skiplist.md gives its rules.
//!
//! This file holds what surrounds the interval tree: the coin tosses and the periodic rebuilds.

mod anatomy;
mod fast;
mod fixed_point;
mod invariants;
mod phases;
mod reference;
mod rules;
mod steering;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use anatomy::{Anatomy, IntervalState, Reason};
pub use phases::Phases;
use rules::{Cause, Rules};
use steering::Steering;

use super::{Algorithm, Descriptor, Instance, Parameter, Report, Setup, SkipListHooks, Slacks};
use crate::{
    Layout, Op, SlotArray, Update,
    array::upcoming::Upcoming,
    model::{Epsilon, random::Stream},
};

const NO_ROUNDS: &str = "no effect: this variant has no rounds";
/// The most memory per key, in each engine.
const FAST_BYTES: u64 = 30;
const REFERENCE_BYTES: u64 = 450;

pub(crate) fn adaptive() -> Descriptor {
    describe("skiplist", "Seybold 2024, §2.3: the adaptive split, in rounds", adaptive_rules)
        .parameter(gamma())
        .parameter(kappa("the first and last round are at most slack/(kappa log2 N) wide"))
}

pub(crate) fn smooth() -> Descriptor {
    describe("skiplist-smooth", "Seybold 2024, §2.2: the smooth split at γ = 1/log N", smooth_rules)
        .parameter(gamma().derived("min(0.5, 1/log2 N)", |capacity| 1.0 / libm::log2(capacity as f64).max(2.0)))
        .parameter(kappa(NO_ROUNDS).idle())
}

pub(crate) fn drift() -> Descriptor {
    describe("skiplist-drift", "Seybold 2024, §2.2: the smooth split at constant γ, whose slack drifts", smooth_rules)
        .parameter(gamma())
        .parameter(kappa(NO_ROUNDS).idle())
}

pub(crate) fn steered() -> Descriptor {
    let rules = |setup: &Setup| {
        let mut rules = smooth_rules(setup);
        rules.steering = Steering::new(setup.param("steer"));
        rules
    };
    let steer =
        "the most of an interval's slack that goes to the children that took its inserts; 0 gives skiplist-drift";
    describe(
        "skiplist-steered",
        "ours, not the paper's: its tree without rounds, whose slack follows the inserts",
        rules,
    )
    .parameter(gamma())
    .parameter(Parameter::new("steer", 0.8, steer).within(0.0, 1.0))
}

/// Another reading of §2.3, which only `oll claims` runs: an ancestor's split does not start a phase again.
pub fn carried() -> Descriptor {
    let rules = |setup: &Setup| {
        let mut rules = adaptive_rules(setup);
        rules.carries_phases = true;
        rules
    };
    describe("skiplist-carried", "", rules).parameter(gamma()).parameter(kappa("")).bytes_per_key(|_| REFERENCE_BYTES)
}

fn adaptive_rules(setup: &Setup) -> Rules {
    Rules::adaptive(setup.param("gamma"), setup.param("kappa"), setup.capacity())
}

fn smooth_rules(setup: &Setup) -> Rules {
    Rules::smooth(setup.param("gamma"))
}

fn gamma() -> Parameter {
    Parameter::new("gamma", 0.5, "the share of its slack that an interval takes in updates before it is renewed")
        .above(0.0, 0.5)
}

fn kappa(about: &'static str) -> Parameter {
    Parameter::new("kappa", 4.0, about).above(0.0, 1e6)
}

fn describe(name: &'static str, about: &'static str, rules: fn(&Setup) -> Rules) -> Descriptor {
    let build = move |setup: &Setup| -> Instance {
        let rules = rules(setup);
        let levels = Stream::levels(setup.run_seed);
        if !setup.options.is_reference && !rules.carries_phases {
            Instance::SkipList(Box::new(SkipList::new(fast::Fast::new(rules, setup.options.cpu), levels, setup)))
        } else {
            let tree = reference::Reference::new(rules).watched(setup.options.watch);
            Instance::SkipList(Box::new(SkipList::new(tree, levels, setup)))
        }
    };
    let mut descriptor = Descriptor::with_instance(name, about, build);
    descriptor.needs_keys = false;
    descriptor.bytes_per_key(|setup| if setup.options.is_reference { REFERENCE_BYTES } else { FAST_BYTES })
}

/// A skip list's interval tree with its allocation. Each engine is one.
trait Tree: Send {
    /// Takes the keys of the prefill. A rebuild follows.
    fn load(&mut self, levels: impl Iterator<Item = u8>);

    fn level_of(&self, rank: usize) -> u8;

    /// Applies an update and lays out the one reallocation that it causes. Returns why, and the level of
    /// the interval. If it would be a full rebuild, it changes nothing and returns `None`.
    fn reallocate(&mut self, update: Update, level: u8, array: &SlotArray, layout: &mut Layout) -> Option<(Cause, u8)>;

    /// Tallies every phase as ended by this update. A rebuild follows.
    fn end_all_phases(&mut self, update: Update, level: u8);

    /// Applies an update to the keys alone. A rebuild follows.
    fn edit(&mut self, update: Update, level: u8);

    /// Allocates everything anew in the first `extent` slots of a layout that has been begun. Returns the root's level.
    fn rebuild(&mut self, extent: u64, layout: &mut Layout) -> u8;

    /// The keys, before an update, in the parent of the lowest allocated interval that contains it.
    fn parent_keys(&mut self, update: Update, level: u8) -> usize;

    fn phases(&self) -> Phases;

    fn anatomy(&self, _slots: Range<u64>) -> Option<Anatomy> {
        None
    }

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
    /// What the probe found in the last update.
    parent_keys: Option<u32>,
}

impl<T: Tree, L> SkipList<T, L> {
    fn new(tree: T, levels: L, setup: &Setup) -> Self {
        Self {
            tree,
            levels,
            epsilon: setup.exact_epsilon,
            extent: 0,
            countdown: 0,
            probe: setup.options.probe,
            parent_keys: None,
        }
    }

    /// The full rebuild at the start of §2. Returns the root's level.
    fn rebuild(&mut self, count: usize, slots: u64, layout: &mut Layout) -> u8 {
        let extent = self.epsilon.padded(count).max(count as u64 + 1).min(slots);
        layout.begin(0..extent.max(self.extent));
        self.extent = extent;
        self.countdown = self.epsilon.quarter_of(count).max(1);
        self.tree.rebuild(extent, layout)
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
        self.parent_keys = self.probe.then(|| update.op.applied_to(self.tree.parent_keys(update, level)) as u32);
        self.countdown -= 1;
        let due = (self.countdown > 0).then(|| self.tree.reallocate(update, level, array, layout)).flatten();
        let (cause, laid_out) = due.map(|(cause, level)| (cause.name(), level)).unwrap_or_else(|| {
            self.tree.end_all_phases(update, level);
            self.tree.edit(update, level);
            ("rebuild", self.rebuild(update.op.applied_to(array.len()), array.slots(), layout))
        });
        Report { cause, level: Some(level), interval_level: Some(laid_out), slacks: Some(self.tree.slacks()) }
    }

    fn check(&self, array: &SlotArray) -> Result<(), String> {
        self.tree.check(array)
    }
}

impl<T: Tree, L: Iterator<Item = u8> + Send> SkipListHooks for SkipList<T, L> {
    fn phases(&self) -> Phases {
        self.tree.phases()
    }

    fn anatomy(&self, slots: Range<u64>) -> Option<Anatomy> {
        self.tree.anatomy(slots)
    }

    fn parent_keys(&self) -> Option<u32> {
        self.parent_keys
    }

    fn prefetch(&self, upcoming: Upcoming) {
        self.tree.prefetch(upcoming);
    }
}
