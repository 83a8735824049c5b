//! An allocated interval, as the fast engine keeps it.

use std::ops::Range;

use super::{
    super::{
        phases::{Arrival, Ending},
        rules::{Least, ONE, Rules},
    },
    shape::KeptShape,
    size::Size,
    spare::Spare,
};
use crate::cpu::prefetch;

/// A node that no update has reached in so many allocations is not expected to see one soon.
const PATIENCE: u8 = 16;

/// The fast engine has nodes for the root, and for the children of intervals that are large or see updates.
/// Any other interval follows from its nearest node's budget and the keys' levels.
pub(super) struct Node {
    /// Where the budget starts.
    pub start: u64,
    /// Δ(U).
    pub slack: u64,
    /// Δ̄(U).
    pub granted: u64,
    /// Over this interval and the allocated ones below it.
    pub least: Least,
    pub count: u32,
    /// About 2n, so 32 bits hold it at N = 10⁹ with 2 × 10⁹ to spare.
    pub weight: u32,
    /// δ(U).
    pub delta: u32,
    /// The δ at which a round splits it again. It is set when δ first grows.
    pub next_split: u32,
    /// How often its rounds have split it.
    pub splits: u16,
    /// No key has a lower allocated interval: it holds a run, or its children are of level 1.
    pub lowest: bool,
    /// How often it has been allocated since an update last reached it.
    pub idle: u8,
    /// Empty if it is lowest, or has not been opened since it was allocated.
    pub children: Vec<Node>,
    /// Only an idle node has one. It is checked against the keys before each use.
    pub kept: Option<Box<KeptShape>>,
}

/// Where a node stands in the tree.
#[derive(Clone, Copy)]
pub(super) struct Position {
    pub level: u8,
    /// The rank of its first key.
    pub first: usize,
}

impl Position {
    pub(super) fn child(self, keys_before: usize) -> Self {
        Self { level: self.level - 1, first: self.first + keys_before }
    }
}

/// What an update does to each interval that contains its key.
#[derive(Clone, Copy)]
pub(super) struct Change {
    /// 1 or −1.
    pub keys: i32,
    pub key_level: u8,
    /// What it adds to δ.
    pub charge: u32,
}

impl Change {
    pub(super) fn arrival(self, rank: usize) -> Arrival {
        Arrival { rank, key_level: self.key_level, charge: self.charge }
    }
}

impl Node {
    pub(super) const BLANK: Self = Self {
        start: 0,
        slack: 0,
        granted: 0,
        least: Least::NONE,
        count: 0,
        weight: 1,
        delta: 0,
        next_split: 0,
        splits: 0,
        lowest: true,
        idle: 0,
        children: Vec::new(),
        kept: None,
    };

    pub(super) fn size(&self) -> Size {
        Size { count: self.count, weight: self.weight }
    }

    pub(super) fn resize(&mut self, size: Size) {
        self.count = size.count;
        self.weight = size.weight;
    }

    /// Gives the node a new budget, and returns where its next sibling's starts. What lies below it
    /// must be allocated next.
    #[inline]
    pub(super) fn grant(&mut self, start: u64, slack: u64) -> u64 {
        self.start = start;
        self.slack = slack;
        self.granted = slack;
        self.delta = 0;
        self.splits = 0;
        self.idle = self.idle.saturating_add(1);
        self.budget().end + ONE
    }

    /// Takes an update that lands in it.
    #[inline]
    pub(super) fn take(&mut self, change: Change, rules: &Rules) {
        if self.delta == 0 {
            self.next_split = rules.first_split(self.granted);
        }
        self.delta += change.charge;
        self.count = self.count.wrapping_add_signed(change.keys);
        self.weight = self.weight.wrapping_add_signed(change.keys * i32::from(change.key_level));
        self.slack = self.slack.wrapping_add_signed(-i64::from(change.keys) * ONE as i64);
    }

    /// Whether it is the lowest allocated interval that contains a key of level `key_level`.
    pub(super) fn is_lowest(&self, level: u8, key_level: u8) -> bool {
        self.lowest || level <= key_level + 1
    }

    pub(super) fn ending(&self) -> Ending {
        let Self { granted, splits, .. } = *self;
        Ending { weight: self.weight.into(), granted, delta: self.delta.into(), children: self.children.len(), splits }
    }

    pub(super) fn is_idle(&self) -> bool {
        self.idle > PATIENCE
    }

    /// The children of a level-2 node, if allocated, have no less relative slack than it has, and no update
    /// lands in one. So it needs no nodes below it, any more than a run does.
    #[inline(always)]
    pub(super) fn make_lowest(&mut self, relative_slack: u64, spare: &mut Spare) {
        spare.truncate(&mut self.children, 0);
        self.lowest = true;
        self.least = Least::of(relative_slack, self.weight.into());
    }

    /// Starts to load its children's children.
    #[inline]
    pub(super) fn prefetch_below(&self) {
        for child in &self.children {
            prefetch(&child.children);
        }
    }

    pub(super) fn budget(&self) -> Range<u64> {
        self.start..self.start + u64::from(self.count) * ONE + self.slack
    }

    pub(super) fn relative_slack(&self) -> u64 {
        self.slack / u64::from(self.weight)
    }

    /// The least slacks of the node itself and of its children's subtrees.
    #[inline]
    pub(super) fn least_with_children(&self) -> Least {
        let below = self.children.iter().fold(Least::NONE, |least, child| least.with(child.least));
        below.with_interval(self.slack, self.weight.into())
    }

    /// The child that contains a rank, and the keys before that child.
    #[inline]
    pub(super) fn locate(&self, rank: usize) -> (usize, usize) {
        let mut child = 0;
        let mut before = 0;
        while rank > before + self.children[child].count as usize {
            before += self.children[child].count as usize + 1;
            child += 1;
        }
        (child, before)
    }
}
