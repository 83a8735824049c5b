//! An allocated interval, as the fast engine keeps it.

use std::ops::Range;

use super::{
    super::{
        phases::{Arrival, Ending},
        rules::{Least, ONE, Rules},
    },
    shape::{KeptShape, Shape},
    size::Size,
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
    /// The δ at which a round splits it again. It is set before δ first grows.
    pub next_split: u32,
    /// An update that leaves δ under this finds it open, and ends neither its round nor its phase. 0 if that is not known.
    pub clearance: u32,
    /// How often its rounds have split it.
    pub splits: u16,
    /// No key has a lower allocated interval: it holds a run, or its children are of level 1.
    pub lowest: bool,
    /// How often it has been allocated since an update last reached it.
    pub idle: u8,
    /// All or none. Without them, a node that is not lowest has not changed since it was allocated. Those that a
    /// run has kept have their sizes, but no budgets.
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

    /// Those of the keys of the node that stands here.
    pub(super) fn ranks(self, node: &Node) -> Range<usize> {
        self.first..self.first + node.count as usize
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
    pub(super) const NONE: Self = Self { keys: 0, key_level: 0, charge: 0 };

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
        clearance: 0,
        splits: 0,
        lowest: true,
        idle: 0,
        children: Vec::new(),
        kept: None,
    };

    /// One that still needs its budget.
    pub(super) fn of(size: Size) -> Self {
        Self { count: size.count, weight: size.weight, ..Self::BLANK }
    }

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
        self.clearance = 0;
        self.idle += u8::from(!self.is_idle());
        self.next_start()
    }

    /// Where its next sibling's budget starts.
    #[inline]
    pub(super) fn next_start(&self) -> u64 {
        self.budget().end + ONE
    }

    /// Takes an update that lands in it.
    #[inline]
    pub(super) fn take(&mut self, change: Change) {
        self.delta += change.charge;
        self.slack = self.slack.wrapping_add_signed(-i64::from(change.keys) * ONE as i64);
        self.count_in(change);
    }

    /// Counts the key of an update that lands in it.
    #[inline]
    pub(super) fn count_in(&mut self, change: Change) {
        self.count = self.count.wrapping_add_signed(change.keys);
        self.weight = self.weight_after(change);
        self.idle = 0;
    }

    #[inline]
    pub(super) fn weight_after(&self, change: Change) -> u32 {
        self.weight.wrapping_add_signed(change.keys * i32::from(change.key_level))
    }

    /// If it has no children, it gets those of some cells.
    #[inline(always)]
    pub(super) fn open_as(&mut self, shape: &Shape, cells: Range<usize>) {
        if self.children.is_empty() {
            self.children.reserve_exact(cells.len());
            self.children.extend(cells.map(|cell| Self::of(shape.size(cell))));
        }
    }

    #[inline(always)]
    pub(super) fn close(&mut self) {
        if !self.children.is_empty() {
            self.children = Vec::new();
        }
    }

    #[inline(always)]
    pub(super) fn lightest_child(&self) -> u64 {
        self.children.iter().fold(u32::MAX, |lightest, child| lightest.min(child.weight)).into()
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
    pub(super) fn make_lowest(&mut self, relative_slack: u64) {
        self.close();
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

    /// Before it takes an update.
    #[inline(always)]
    pub(super) fn find_next_split(&mut self, rules: &Rules) {
        if self.delta == 0 {
            self.next_split = rules.first_split(self.granted);
        }
    }

    /// For one whose next split is known, and that is open or lowest.
    #[inline(always)]
    pub(super) fn find_clearance(&mut self, rules: &Rules) {
        self.clearance = if self.lowest { 0 } else { self.next_split.min(rules.trigger(self.granted)) };
    }

    /// The child that contains a rank, and the rank within it.
    #[inline(always)]
    pub(super) fn child_at(&mut self, mut rank: usize) -> (&mut Self, usize) {
        for child in &mut self.children {
            match rank.checked_sub(child.count as usize + 1) {
                Some(beyond) => rank = beyond,
                None => return (child, rank),
            }
        }
        unreachable!("the children hold all keys")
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
