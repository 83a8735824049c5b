//! From a plan to nodes. A node gets its children only if opening it later is likely to cost more:
//! if it is heavy and updates have been coming its way, or the next one is expected in it.

use super::{
    super::rules::{HEAVY, Least},
    node::Node,
    plan::Plan,
    shape::Shape,
};
use crate::cpu::{Kernel, Lanes};

/// A lighter node is split by nearly every update that reaches it, which needs no children.
const SETTLED: u32 = 400;

/// Completes the children of a plan's root, which have their sizes and budgets.
#[inline(always)]
pub(super) fn build_children<L: Lanes>(
    lanes: L,
    shape: &Shape,
    plan: &Plan,
    root: &mut Node,
    level: usize,
    focus: Option<usize>,
) {
    for (node, cell) in root.children.iter_mut().zip(shape.stretches[level - 1].clone()) {
        BuildNode { relative_slack: node.relative_slack(), node, level: level - 1, cell, focus, shape, plan }
            .complete(lanes);
    }
}

struct BuildNode<'a> {
    node: &'a mut Node,
    level: usize,
    cell: usize,
    relative_slack: u64,
    focus: Option<usize>,
    shape: &'a Shape,
    plan: &'a Plan,
}

impl BuildNode<'_> {
    #[inline(always)]
    fn complete<L: Lanes>(self, lanes: L) {
        let Self { level, cell, relative_slack, shape, plan, .. } = self;
        self.node.kept = None;
        if level <= 2 || plan.shares.0[cell] == 0.0 {
            // A leaf or a run.
            self.node.make_lowest(relative_slack);
        } else if self.focus.is_some_and(|rank| shape.ranks(cell).contains(&rank)) {
            // The next update is expected here, and would only open it again.
            lanes.run(self);
        } else if u64::from(self.node.weight) < HEAVY {
            self.close(lanes, Least::NONE.heavy);
        } else if (self.node.is_idle() || self.node.weight < SETTLED)
            && let Some(below) = plan.least_heavy_below(lanes, shape, level, cell)
        {
            self.close(lanes, relative_slack.min(below));
        } else {
            lanes.run(self);
        }
    }

    /// Leaves a split node without children.
    #[inline(always)]
    fn close<L: Lanes>(self, lanes: L, heavy: u64) {
        let any = self.relative_slack.min(self.plan.least_below(lanes, self.shape, self.level, self.cell));
        self.node.close();
        self.node.lowest = false;
        self.node.least = Least { any, heavy };
    }
}

/// Gives a node that is split its children.
impl Kernel for BuildNode<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { node, level, cell, relative_slack, focus, shape, plan } = self;
        let share = plan.shares.0[cell] as i64 as u64;
        let cells = shape.children(level, cell..cell + 1);
        let mut start = node.start;
        let mut least = Least::of(relative_slack, node.weight.into());
        node.prefetch_below();
        node.open_as(shape, cells.clone());
        for (child, cell) in node.children.iter_mut().zip(cells) {
            start = child.grant(start, share * u64::from(child.weight));
            BuildNode { node: child, level: level - 1, cell, relative_slack: share, focus, shape, plan }
                .complete(lanes);
            least = least.with(child.least);
        }
        node.lowest = false;
        node.least = least;
    }
}
