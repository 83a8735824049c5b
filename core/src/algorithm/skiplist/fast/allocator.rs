//! The top-down allocation: scalar splits down to small subtrees, and vector passes within those.

use std::ops::Range;

use super::{
    super::rules::{Bonus, HEAVY, ONE, Split, slot_after},
    build_nodes::build_children,
    descent::descend,
    hints::{Hints, Stale},
    leaves::{place_leaf, place_leaves},
    measure::measure,
    node::Node,
    plain,
    plan::{MAX_SPREAD, Plan},
    shape::{KeptShape, MAX_WEIGHT, Shape},
    size::Size,
    spare::Spare,
};
use crate::{
    Layout,
    array::rank_list::RankList,
    cpu::{Cpu, Kernel, Lanes, MAX_LANES},
};

/// One allocation keeps new shapes for so many keys, and for one in so many more. So memory grows in small steps.
const KEPT_KEYS: u32 = 1 << 16;
const KEPT_ONE_IN: u32 = 32;
/// A shape's fixed part takes as much memory as so many keys.
const SHAPE_KEYS: u32 = 64;

pub(super) struct Allocator {
    /// The levels of the range to allocate, padded for vector loads.
    levels: Vec<u8>,
    scratch: Scratch,
    cpu: Cpu,
}

/// Room to work on one small subtree at a time.
struct Scratch {
    shape: Shape,
    plan: Box<Plan>,
    spare: Spare,
    /// The keys whose shapes this allocation may still keep.
    keepable: u32,
}

impl Allocator {
    pub(super) fn new(cpu: Cpu) -> Self {
        Self {
            levels: Vec::new(),
            scratch: Scratch { shape: Shape::blank(), plan: Plan::new(), spare: Spare::default(), keepable: 0 },
            cpu,
        }
    }

    /// Copies the levels of the range that the next `allocate` is for.
    pub(super) fn read(&mut self, levels: &RankList<u8>, ranks: Range<usize>) -> &[u8] {
        self.levels.clear();
        levels.visit(ranks.clone(), |part| self.levels.extend_from_slice(part));
        self.levels.extend_from_slice(&[0; MAX_LANES]);
        &self.levels[..ranks.len()]
    }

    /// Allocates everything below a node within its budget, and marks the keys' slots in any layout.
    pub(super) fn allocate(
        &mut self,
        node: &mut Node,
        level: u8,
        bonus: Bonus,
        hints: Hints,
        layout: Option<&mut Layout>,
    ) {
        if node.count <= plain::MOST_KEYS && u64::from(node.weight) < HEAVY {
            return plain::allocate(node, level, bonus, hints.focus, &self.levels, &mut self.scratch.spare, layout);
        }
        self.scratch.keepable = KEPT_KEYS + node.count / KEPT_ONE_IN;
        self.cpu.run(Allocate {
            node,
            level: level.into(),
            bonus,
            hints,
            levels: &self.levels,
            scratch: &mut self.scratch,
            layout,
        });
    }
}

struct Allocate<'a> {
    node: &'a mut Node,
    level: usize,
    bonus: Bonus<'a>,
    hints: Hints,
    /// From the node's first key to past its last.
    levels: &'a [u8],
    scratch: &'a mut Scratch,
    layout: Option<&'a mut Layout>,
}

impl Kernel for Allocate<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { node, level, bonus, mut hints, levels, scratch, mut layout } = self;
        let mut kept = node.kept.take();
        if level <= 2 {
            if let Some(layout) = layout {
                place_leaf(node.start, node.count, node.slack, layout);
            }
            return node.make_lowest(node.relative_slack(), &mut scratch.spare);
        }
        node.prefetch_below();
        // A small subtree is measured whole, by vectors. A large one only finds its own children.
        let shape = if level > 3 && node.weight <= MAX_WEIGHT {
            let shape = shape_of(lanes, node, level, levels, &mut kept, &mut scratch.shape, &mut scratch.keepable);
            let cells = shape.stretches[level - 1].clone();
            hints.stale = Stale::Anywhere;
            scratch.spare.resize(&mut node.children, cells.len());
            for (child, cell) in node.children.iter_mut().zip(cells) {
                child.resize(shape.size(cell));
            }
            Some(shape)
        } else {
            let fan_out = node.children.len();
            if fan_out == 0 || hints.stale != Stale::Nowhere {
                find_children(node, level as u8, levels, &mut scratch.spare);
                hints.stale = if node.children.len() == fan_out { hints.stale } else { Stale::Anywhere };
            }
            None
        };

        let split = Split::new(node.slack, node.weight.into(), bonus, node.children.len());
        let lightest = node.children.iter().fold(u32::MAX, |lightest, child| lightest.min(child.weight)).into();
        if split.terminates(lightest) {
            // Its keys become one run.
            let first = slot_after(node.start);
            if let Some(layout) = layout {
                layout.fill(first..first + u64::from(node.count));
            }
            return node.make_lowest(node.relative_slack(), &mut scratch.spare);
        }
        let mut start = node.start;
        let mut fits_plan = true;
        for (index, child) in node.children.iter_mut().enumerate() {
            start = child.grant(start, split.slack_for(child.weight.into()) + bonus.steered_to(index));
            // Past this spread, doubles would no longer hold the products exactly.
            fits_plan &= (child.slack / ONE + 1) * u64::from(node.weight) <= MAX_SPREAD * u64::from(child.weight);
        }

        if let Some(shape) = shape.filter(|_| fits_plan) {
            let plan = &mut *scratch.plan;
            descend(lanes, shape, plan, node, level);
            if let Some(layout) = layout {
                place_leaves(lanes, shape, plan, node, levels, layout);
            }
            build_children(lanes, shape, plan, node, level, hints.focus, &mut scratch.spare);
            node.kept = kept;
        } else {
            let mut first = 0;
            for child in &mut node.children {
                if let Some(layout) = layout.as_mut().filter(|_| first > 0) {
                    // The separator before this child.
                    layout.place_bit(slot_after(child.start) - 1);
                }
                let levels = &levels[first..];
                let layout = layout.as_deref_mut();
                let hints = hints.within(first, child.count);
                first += child.count as usize + 1;
                lanes.run(Allocate {
                    node: child,
                    level: level - 1,
                    bonus: Bonus::NONE,
                    hints,
                    levels,
                    scratch,
                    layout,
                });
            }
        }
        node.least = node.least_with_children();
        node.lowest = false;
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

/// Sets the number, counts and weights of a node's children by a scan for its separators.
#[inline(always)]
fn find_children(node: &mut Node, level: u8, levels: &[u8], spare: &mut Spare) {
    let levels = &levels[..node.count as usize];
    let mut first = 0;
    let mut children = 0;
    for end in memchr::memchr_iter(level - 1, levels).chain([levels.len()]) {
        if node.children.len() == children {
            spare.resize(&mut node.children, children + 1);
        }
        node.children[children].resize(Size::of(&levels[first..end], level - 1));
        first = end + 1;
        children += 1;
    }
    spare.truncate(&mut node.children, children);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::random::Stream;

    /// The marks of 20,000 keys whose budget starts just past this slot, from that slot's word on.
    fn marks(first_slot: u64, cpu: Cpu) -> Vec<u64> {
        let levels: RankList<u8> = Stream::levels(3).take(20_000).map(|level| level.min(19)).collect();
        let (mut allocator, mut node, mut layout) = (Allocator::new(cpu), Node::BLANK, Layout::dense(2_000_000_000));
        node.resize(Size::of(allocator.read(&levels, 0..20_000), 20));
        node.grant(first_slot * ONE + 12_345, 23_456 * ONE + 789);
        layout.begin(slot_after(node.start)..slot_after(node.budget().end));
        allocator.allocate(&mut node, 20, Bonus::Even(999 * ONE), Hints::NONE, Some(&mut layout));
        std::mem::take(layout.words())
    }

    #[test]
    fn the_far_end_of_the_largest_array_is_laid_out_like_its_start() {
        for cpu in Cpu::available() {
            let far = marks(1_999_950_016, cpu);
            assert_eq!(far.iter().map(|word| word.count_ones()).sum::<u32>(), 20_000);
            assert_eq!(far, marks(0, cpu));
        }
    }
}
