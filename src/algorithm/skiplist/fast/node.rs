//! An allocated interval, as the fast engine keeps it.

use std::ops::Range;

use super::{
    super::rules::{Least, ONE},
    shape::KeptShape,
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
    /// No key has a lower allocated interval: it holds a run, or its children are of level 1.
    pub lowest: bool,
    /// How often it has been allocated since an update last reached it.
    pub idle: u8,
    /// Empty if it is lowest, or has not been opened since it was allocated.
    pub children: Vec<Node>,
    /// Only an idle node has one. It is checked against the keys before each use.
    pub kept: Option<Box<KeptShape>>,
}

/// The keys in an interval and its weight.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub count: u32,
    pub weight: u32,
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
        lowest: true,
        idle: 0,
        children: Vec::new(),
        kept: None,
    };

    pub(super) fn size(&self) -> Size {
        Size { count: self.count, weight: self.weight }
    }

    pub(super) fn resize(&mut self, size: Size) {
        (self.count, self.weight) = (size.count, size.weight);
    }

    /// Gives the node a new budget, and returns where its next sibling's starts. What lies below it
    /// must be allocated next.
    #[inline]
    pub(super) fn grant(&mut self, start: u64, slack: u64) -> u64 {
        (self.start, self.slack, self.granted, self.delta) = (start, slack, slack, 0);
        self.idle = self.idle.saturating_add(1);
        self.budget().end + ONE
    }

    pub(super) fn is_idle(&self) -> bool {
        self.idle > PATIENCE
    }

    /// The children of a level-2 node, if allocated, have no less relative slack than it has, and no update
    /// lands in one. So it needs no nodes below it, any more than a run does.
    #[inline(always)]
    pub(super) fn make_lowest(&mut self, relative_slack: u64) {
        self.children.clear();
        (self.lowest, self.least) = (true, Least::of(relative_slack, self.weight.into()));
    }

    /// Starts to load the nodes that lie so many generations below its children. Those above them are read.
    #[inline]
    pub(super) fn prefetch_below(&self, generations: u32) {
        for child in &self.children {
            if generations == 1 {
                prefetch(&child.children);
            } else if !child.children.is_empty() {
                child.prefetch_below(generations - 1);
            }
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
        let own = Least::of(self.relative_slack(), self.weight.into());
        self.children.iter().fold(own, |least, child| least.with(child.least))
    }

    /// The child that contains a rank, and the keys before that child.
    #[inline]
    pub(super) fn locate(&self, rank: usize) -> (usize, usize) {
        let (mut child, mut before) = (0, 0);
        while rank > before + self.children[child].count as usize {
            before += self.children[child].count as usize + 1;
            child += 1;
        }
        (child, before)
    }

    /// Makes room for so many children, and keeps the memory of those that it had.
    #[inline]
    pub(super) fn set_fan_out(&mut self, children: usize) {
        if children != self.children.len() {
            self.children.reserve_exact(children.saturating_sub(self.children.len()));
            self.children.resize_with(children, || Self::BLANK);
        }
    }
}

impl Size {
    /// Of an interval of this level whose keys have these levels.
    #[inline(always)]
    pub(super) fn of(levels: &[u8], level: u8) -> Self {
        // Sums of 16 bits take a quarter of the instructions, and 2,048 levels fit one.
        let mut weight = u32::from(level);
        for part in levels.chunks(2048) {
            weight += u32::from(part.iter().fold(0u16, |sum, &level| sum + u16::from(level)));
        }
        Self { count: levels.len() as u32, weight }
    }
}
