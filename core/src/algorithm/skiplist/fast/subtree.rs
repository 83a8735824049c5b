//! The allocation of one subtree of moderate weight, by vector passes over its keys' levels.

use super::{
    super::rules::{Bonus, ONE, Split},
    build_nodes::build_children,
    descent::descend,
    leaves::place_leaves,
    marks,
    measure::measure,
    node::Node,
    plan::{MAX_SPREAD, Plan},
    shape::{KeptShape, Shape},
};
use crate::{
    array::Pen,
    cpu::{Kernel, Lanes},
};

/// One allocation keeps new shapes for so many keys, and for one in so many more. So memory grows in small steps.
const KEPT_KEYS: u32 = 1 << 16;
const KEPT_ONE_IN: u32 = 32;
/// A shape's fixed part takes as much memory as so many keys.
const SHAPE_KEYS: u32 = 64;

/// Room to work on one subtree at a time.
pub(super) struct Scratch {
    shape: Shape,
    plan: Box<Plan>,
    /// The keys whose shapes this allocation may still keep.
    keepable: u32,
}

impl Scratch {
    pub(super) fn new() -> Self {
        Self { shape: Shape::blank(), plan: Plan::new(), keepable: 0 }
    }

    /// Lets the next allocation, which is of so many keys, keep some shapes.
    pub(super) fn keep_shapes_for(&mut self, keys: usize) {
        self.keepable = KEPT_KEYS + keys as u32 / KEPT_ONE_IN;
    }
}

/// Its root is of level 4 or more, and a [`Shape`] holds it.
pub(super) struct Subtree<'a> {
    pub node: &'a mut Node,
    pub level: usize,
    pub bonus: Bonus<'a>,
    pub focus: Option<usize>,
    /// From the node's first key to past its last.
    pub levels: &'a [u8],
    pub scratch: &'a mut Scratch,
    pub pen: Pen<'a>,
}

impl Kernel for Subtree<'_> {
    /// Whether doubles could do it. If not, the root has only got its children.
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> bool {
        let Self { node, level, bonus, focus, levels, scratch, mut pen } = self;
        let mut kept = node.kept.take();
        node.prefetch_below();
        let shape = shape_of(lanes, node, level, levels, &mut kept, &mut scratch.shape, &mut scratch.keepable);
        node.open_as(shape, shape.stretches[level - 1].clone());

        let split = Split::new(node.slack, node.weight.into(), bonus, node.children.len());
        if split.terminates(node.lightest_child()) {
            marks::run(&mut pen, node.start, node.count);
            node.make_lowest(node.relative_slack());
            return true;
        }
        let mut start = node.start;
        for (index, child) in node.children.iter_mut().enumerate() {
            start = child.grant(start, split.slack_for(child.weight.into()) + bonus.steered_to(index));
            // Past this spread, doubles would no longer hold the products exactly.
            if (child.slack / ONE + 1) * u64::from(node.weight) > MAX_SPREAD * u64::from(child.weight) {
                return false;
            }
        }

        let plan = &mut *scratch.plan;
        descend(lanes, shape, plan, node, level);
        if !pen.is_dry() {
            place_leaves(lanes, shape, plan, node, levels, &mut pen);
        }
        build_children(lanes, shape, plan, node, level, focus);
        node.kept = kept;
        node.least = node.least_with_children();
        node.lowest = false;
        true
    }
}

/// The shape of a small subtree: the kept one if it is still true, and otherwise a new one, which an idle node keeps.
#[inline(always)]
fn shape_of<'a, L: Lanes>(
    lanes: L,
    node: &Node,
    level: usize,
    levels: &[u8],
    kept: &'a mut Option<Box<KeptShape>>,
    scratch: &'a mut Shape,
    keepable: &mut u32,
) -> &'a mut Shape {
    let own = &levels[..node.count as usize];
    kept.take_if(|kept| !kept.is_of(level, own));
    if kept.is_none() {
        measure(lanes, scratch, levels, node.size(), level);
        if node.is_idle()
            && let Some(left) = keepable.checked_sub(node.count + SHAPE_KEYS)
        {
            *keepable = left;
            *kept = Some(KeptShape::new::<L>(scratch, level, own));
        }
    }
    kept.as_mut().map_or(scratch, |kept| &mut kept.shape)
}
