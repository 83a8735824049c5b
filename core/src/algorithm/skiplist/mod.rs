//! Seybold's skip-list algorithm (arXiv:2405.04467). docs/skiplist.md gives its rules.
//!
//! This file holds what surrounds the interval tree: the coin tosses and the periodic rebuilds.

mod anatomy;
mod fast;
mod fixed_point;
mod invariants;
mod levels;
mod phases;
mod reference;
mod rules;
mod steering;
#[cfg(test)]
mod tests;

use std::{collections::BTreeMap, ops::Range, sync::Arc};

pub use anatomy::{Anatomy, IntervalState, Reason};
use levels::{SlackByLevel, Stop};
pub use phases::Phases;
use rules::{Cause, Reading, Rules};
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
const STEERED_BYTES: u64 = 72;
/// What the steered variant takes beyond that, for as many keys as it keeps light nodes for.
const LIGHT_NODE_BYTES: u64 = 56;
const REFERENCE_BYTES: u64 = 450;
/// What the fast engine needs on any workload: each key's level, and a copy for a rebuild.
const LEVEL_BYTES: u64 = 2;

pub(crate) fn adaptive() -> Descriptor {
    describe("skiplist", "Seybold 2024, §2.3: the adaptive split, in rounds", adaptive_rules)
        .parameter(gamma())
        .parameter(kappa("the first and last round are at most slack/(kappa log2 N) wide"))
        .parameter(reading(
            "carry",
            2.0,
            "1: a phase goes on when an ancestor is split; 2: and keeps its round's bonus",
        ))
        .parameter(reading("resplit", 1.0, "1: a round splits again every B/2d, not every width/2d"))
        .parameter(reading("inner", 1.0, "1: an update lays out the lowest allocated interval, not its parent"))
        .parameter(reading("count", 1.0, "1: δ counts updates, not the levels of their keys"))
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

fn adaptive_rules(setup: &Setup) -> Rules {
    let mut rules = Rules::adaptive(setup.param("gamma"), setup.param("kappa"), setup.capacity());
    rules.reading = Reading {
        carries_phases: setup.param("carry") >= 1.0,
        carries_bonus: setup.param("carry") == 2.0,
        resplits_by_bonus: setup.param("resplit") == 1.0,
        stays_inner: setup.param("inner") == 1.0,
        counts_updates: setup.param("count") == 1.0,
    };
    rules
}

/// Another way to read the paper, numbered from 1 up to `most`.
fn reading(name: &'static str, most: f64, about: &'static str) -> Parameter {
    Parameter::new(name, 0.0, about).whole().within(0.0, most).optional()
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
        if !setup.options.is_reference && !rules.reading.carries_phases {
            Instance::SkipList(Box::new(SkipList::new(fast::Fast::new(rules, setup.options.cpu), levels, setup)))
        } else {
            let tree = reference::Reference::new(rules).watched(setup.options.watch);
            Instance::SkipList(Box::new(SkipList::new(tree, levels, setup)))
        }
    };
    let mut descriptor = Descriptor::with_instance(name, about, build);
    descriptor.needs_keys = false;
    let fast_bytes = move |setup: &Setup| match rules(setup) {
        rules if setup.options.is_reference || rules.reading.carries_phases => None,
        rules if rules.steering.is_some() => {
            let keys = setup.capacity() as u64;
            Some(STEERED_BYTES + LIGHT_NODE_BYTES * keys.min(fast::LIGHT_NODES_UP_TO as u64) / keys)
        }
        _ => Some(FAST_BYTES),
    };
    descriptor.bytes_per_key = Arc::new(move |setup| fast_bytes(setup).unwrap_or(REFERENCE_BYTES));
    descriptor.gradual_bytes_per_key = Arc::new(move |setup| fast_bytes(setup).map_or(0, |most| most - LEVEL_BYTES));
    descriptor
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

    /// Adds the allocated intervals that an update would pass if its key had this level, from the root down.
    fn trace_path(&mut self, update: Update, level: u8, path: &mut Vec<Stop>);

    /// Whether the other engine cannot run its rules.
    fn is_needed(&self) -> bool {
        false
    }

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
    slack_by_level: Option<SlackByLevel>,
    path: Vec<Stop>,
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
            slack_by_level: setup.options.by_level.then(SlackByLevel::default),
            path: Vec::new(),
        }
    }

    /// Measures the tree as the update finds it.
    #[inline]
    fn observe(&mut self, update: Update, level: u8) {
        if self.probe {
            self.path.clear();
            self.tree.trace_path(update, level, &mut self.path);
            let parent = self.path[self.path.len().saturating_sub(2)];
            self.parent_keys = Some(update.op.applied_to(parent.keys) as u32);
        }
        if let Some(slack_by_level) = &mut self.slack_by_level {
            self.path.clear();
            // All the way down, so that what is measured does not hang on the key's own coins.
            self.tree.trace_path(update, 1, &mut self.path);
            slack_by_level.record(&self.path);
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
        self.observe(update, level);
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

    fn slack_by_level(&self) -> Option<BTreeMap<u8, f64>> {
        self.slack_by_level.as_ref().map(SlackByLevel::means)
    }

    fn needs_reference(&self) -> bool {
        self.tree.is_needed()
    }

    fn prefetch(&self, upcoming: Upcoming) {
        self.tree.prefetch(upcoming);
    }
}
