//! The top-down allocation. It follows the nodes that are in use, and works out the rest from the keys' levels.

use super::{
    super::rules::{Bonus, HEAVY, Least, Rules, Split},
    marks,
    node::Node,
    plain::{self, Interval},
    shape::MAX_WEIGHT,
    size::Size,
    subtree::{Scratch, Subtree},
};
use crate::{array::Pen, cpu::Cpu};

/// The most weight of a small node, which has about half as many keys. For those, the vector passes cost more to
/// start than they save.
const SMALL: u32 = 96;
const _: () = assert!((SMALL as u64) < HEAVY, "no small node is heavy");

/// Up to so many keys, all nodes together take at most about 15 MB.
pub(in super::super) const LIGHT_NODES_UP_TO: usize = 1 << 17;

/// A rank that no key has.
pub(super) const NO_FOCUS: usize = usize::MAX;

pub(super) struct Allocator {
    scratch: Scratch,
    cpu: Cpu,
    rules: Rules,
    /// Whether the light nodes that updates have reached are kept, besides those around the focus.
    keeps_light_nodes: bool,
}

/// One allocation. Its ranks count from the first of its levels.
pub(super) struct Pass<'a> {
    allocator: &'a mut Allocator,
    /// They go on past the last key, for vector loads.
    levels: &'a [u8],
    /// Where an update is expected. The intervals around it get nodes, however light they are.
    focus: usize,
    pen: Pen<'a>,
}

impl Allocator {
    pub(super) fn new(cpu: Cpu, rules: Rules) -> Self {
        Self { scratch: Scratch::new(), cpu, rules, keeps_light_nodes: false }
    }

    /// For a list of about so many keys. Light nodes save work only if updates get down to them, and time only as long
    /// as they stay in the cache.
    pub(super) fn suit(&mut self, len: usize) {
        self.keeps_light_nodes = self.rules.steering.is_some() && len <= LIGHT_NODES_UP_TO;
    }

    #[inline]
    pub(super) fn pass<'a>(&'a mut self, levels: &'a [u8], focus: usize, pen: Pen<'a>) -> Pass<'a> {
        let is_steered = self.rules.steering.is_some();
        // A steered list lays its idle parts out too seldom for their shapes to be worth 14 bytes per key.
        if !is_steered {
            self.scratch.keep_shapes_for(levels.len());
        }
        // Rounds stop nearly every update high up. A steered one goes all the way down, and the next often follows it.
        let focus = if is_steered { focus } else { NO_FOCUS };
        Pass { allocator: self, levels, focus, pen }
    }
}

impl Pass<'_> {
    /// Allocates everything below a node within its budget. The levels start with its first key.
    #[inline(always)]
    pub(super) fn allocate(&mut self, node: &mut Node, level: u8, bonus: Bonus) {
        if level <= 2 {
            marks::leaf(&mut self.pen, node.start, node.count, node.slack, false);
            node.least = Least::of(node.relative_slack(), node.weight.into());
        } else {
            self.branch(node, level, 0, bonus);
        }
    }

    /// For a node of level 3 or more, whose first key has the rank `first`. It gets children unless it is a run.
    #[inline(never)]
    fn branch(&mut self, node: &mut Node, level: u8, first: usize, bonus: Bonus) {
        if node.weight > SMALL && self.allocate_large(node, level, first, bonus) {
            return;
        }
        let levels = &self.levels[first..first + node.count as usize];
        let (fan_out, lightest) = if node.children.is_empty() {
            plain::survey(levels, level)
        } else {
            (node.children.len(), node.lightest_child())
        };
        let split = Split::new(node.slack, node.weight.into(), bonus, fan_out);
        if split.terminates(lightest) {
            return self.run(node, node.relative_slack());
        }
        if node.children.is_empty() {
            node.children = Vec::with_capacity(fan_out);
            node.children.extend(plain::children(levels, level).map(Node::of));
        }
        let below = self.share_out(&mut node.children, level - 1, first, node.start, split, bonus);
        node.least = below.with_interval(node.slack, node.weight.into());
        node.lowest = false;
    }

    /// The same for the commonest case: the node has children, sees updates, and has no bonus.
    #[inline(never)]
    fn smooth_branch<const IS_SMALL: bool>(&mut self, node: &mut Node, level: u8, first: usize, relative_slack: u64) {
        if !IS_SMALL && self.allocate_large(node, level, first, Bonus::NONE) {
            return;
        }
        let split = Split::smooth(node.slack, node.weight.into());
        // No child weighs less than its level, which settles most cases.
        if split.terminates(u64::from(level) - 1)
            && node.children.iter().any(|child| split.terminates(child.weight.into()))
        {
            return self.run(node, relative_slack);
        }
        node.lowest = false;
        node.find_next_split(&self.allocator.rules);
        node.find_clearance(&self.allocator.rules);
        node.least = own_least::<IS_SMALL>(node, relative_slack);
        let slacks = |_, weight| (split.slack_for(weight), split.share);
        let below = self.share_out_with::<IS_SMALL>(&mut node.children, level - 1, first, node.start, slacks);
        node.least = with::<IS_SMALL>(node.least, below);
    }

    /// A small run often gets enough slack to be split again, so it keeps any children that it has.
    #[inline(always)]
    fn run(&mut self, node: &mut Node, relative_slack: u64) {
        marks::run(&mut self.pen, node.start, node.count);
        node.lowest = true;
        node.least = Least::of(relative_slack, node.weight.into());
        if node.weight > SMALL || !self.allocator.keeps_light_nodes {
            node.close();
        }
    }

    /// Gives some siblings of this level their budgets, from `start` on, and allocates them. Returns their least slacks.
    #[inline(always)]
    pub(super) fn share_out(
        &mut self,
        siblings: &mut [Node],
        level: u8,
        first: usize,
        start: u64,
        split: Split,
        bonus: Bonus,
    ) -> Least {
        self.share_out_with::<false>(siblings, level, first, start, |index, weight| {
            let slack = split.slack_for(weight) + bonus.steered_to(index);
            (slack, slack / weight)
        })
    }

    /// `slacks` gives the slack and the relative slack of each by its index and weight.
    #[inline(always)]
    fn share_out_with<const IS_SMALL: bool>(
        &mut self,
        siblings: &mut [Node],
        level: u8,
        mut first: usize,
        mut start: u64,
        slacks: impl Fn(usize, u64) -> (u64, u64),
    ) -> Least {
        let mut least = Least::NONE;
        if level == 2 {
            for (index, leaf) in siblings.iter_mut().enumerate() {
                let (slack, relative_slack) = slacks(index, leaf.weight.into());
                leaf.least = own_least::<IS_SMALL>(leaf, relative_slack);
                least = with::<IS_SMALL>(least, leaf.least);
                start = leaf.grant(start, slack);
                marks::leaf(&mut self.pen, leaf.start, leaf.count, slack, index > 0);
            }
            return least;
        }
        for (index, node) in siblings.iter_mut().enumerate() {
            if index > 0 {
                marks::separator(&mut self.pen, start);
            }
            let (slack, relative_slack) = slacks(index, node.weight.into());
            node.grant(start, slack);
            if node.children.is_empty() || node.is_idle() || !(IS_SMALL || self.allocator.keeps_light_nodes) {
                self.unused(node, level, first, relative_slack);
            } else if IS_SMALL || node.weight <= SMALL {
                self.smooth_branch::<true>(node, level, first, relative_slack);
            } else {
                self.smooth_branch::<false>(node, level, first, relative_slack);
            }
            least = with::<IS_SMALL>(least, node.least);
            first += node.count as usize + 1;
            start = node.next_start();
        }
        least
    }

    /// For a node whose children, if it has any, are not worth keeping. A small one is left with none.
    #[inline(never)]
    fn unused(&mut self, node: &mut Node, level: u8, first: usize, relative_slack: u64) {
        let end = first + node.count as usize;
        if node.weight > SMALL || (first..=end).contains(&self.focus) {
            return self.branch(node, level, first, Bonus::NONE);
        }
        let interval = Interval { start: node.start, slack: node.slack, size: node.size(), level };
        let below = interval.split(&self.levels[first..end], &mut self.pen);
        node.close();
        node.lowest = below.is_none();
        node.least = Least::light(relative_slack.min(below.unwrap_or(u64::MAX)));
    }

    /// Returns whether vectors have done it. If not, the node has its children, which are still to be allocated.
    #[inline(never)]
    fn allocate_large(&mut self, node: &mut Node, level: u8, first: usize, bonus: Bonus) -> bool {
        if self.suits_vectors(node, level) {
            return self.allocator.cpu.run(Subtree {
                node,
                level: level.into(),
                bonus,
                focus: self.focus.checked_sub(first),
                levels: &self.levels[first..],
                scratch: &mut self.allocator.scratch,
                pen: self.pen.counting_from(0),
            });
        }
        node.kept = None;
        if !self.allocator.keeps_light_nodes {
            node.prefetch_below();
        }
        if node.children.is_empty() {
            find_children(node, level, &self.levels[first..first + node.count as usize]);
        }
        false
    }

    /// Vectors are faster, but drop the light nodes. Where updates keep coming, making those again costs more.
    #[inline(always)]
    fn suits_vectors(&self, node: &Node, level: u8) -> bool {
        if level <= 3 || node.weight > MAX_WEIGHT {
            return false;
        }
        let in_use = node.children.iter().filter(|child| !child.is_idle()).map(|child| child.weight);
        !self.allocator.keeps_light_nodes || 2 * in_use.sum::<u32>() < node.weight
    }
}

/// Nothing in a small node is heavy, which spares it and [`with`] half of their work.
#[inline(always)]
fn own_least<const IS_SMALL: bool>(node: &Node, relative_slack: u64) -> Least {
    if IS_SMALL { Least::light(relative_slack) } else { Least::of(relative_slack, node.weight.into()) }
}

#[inline(always)]
fn with<const IS_SMALL: bool>(one: Least, other: Least) -> Least {
    if IS_SMALL { Least::light(one.any.min(other.any)) } else { one.with(other) }
}

/// Gives a large node its children, by a scan for its separators.
#[inline(never)]
fn find_children(node: &mut Node, level: u8, levels: &[u8]) {
    let mut first = 0;
    for end in memchr::memchr_iter(level - 1, levels).chain([levels.len()]) {
        node.children.push(Node::of(Size::of(&levels[first..end], level - 1)));
        first = end + 1;
    }
}

#[cfg(test)]
mod tests {
    use super::{
        super::super::rules::{ONE, slot_after},
        *,
    };
    use crate::{Layout, cpu::MAX_LANES, model::random::Stream};

    /// The marks of 20,000 keys whose budget starts just past this slot, from that slot's word on.
    fn marks(first_slot: u64, cpu: Cpu) -> Vec<u64> {
        let levels: Vec<u8> = Stream::levels(3).take(20_000 + MAX_LANES).map(|level| level.min(19)).collect();
        let (mut allocator, mut node, mut layout) =
            (Allocator::new(cpu, Rules::smooth(0.5)), Node::BLANK, Layout::dense(2_000_000_000));
        node.resize(Size::of(&levels[..20_000], 20));
        node.grant(first_slot * ONE + 12_345, 23_456 * ONE + 789);
        layout.begin(slot_after(node.start)..slot_after(node.budget().end));
        allocator.pass(&levels, NO_FOCUS, layout.pen()).allocate(&mut node, 20, Bonus::Even(999 * ONE));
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
