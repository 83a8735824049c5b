//! The fast engine. It gives the reference engine's slots from flat arrays of levels.
//!
//! A reallocation reads the levels of its range and makes the subtree anew from them, so no code
//! here splits or merges intervals.

mod adoption;
mod allocator;
mod checker;
mod descent;
mod leaves;
mod measure;
mod node;
mod plan;
mod shape;

use allocator::Allocator;
use node::{Node, Size};

use super::{
    Tree,
    rules::{Cause, ONE, Rules, slot_after},
};
use crate::{
    Layout, Op, SlotArray, Update,
    algorithm::Slacks,
    cpu::{Cpu, prefetch},
    error::require,
    rank_list::RankList,
    upcoming::Upcoming,
};

pub(super) struct Fast {
    root: Node,
    root_level: u8,
    keys: Keys,
}

/// All but the nodes, so that the two can be borrowed apart.
struct Keys {
    /// Every key's level, by rank.
    levels: RankList<u8>,
    allocator: Allocator,
    rules: Rules,
}

/// Where a node stands in the tree.
#[derive(Clone, Copy)]
struct Position {
    level: u8,
    /// The rank of its first key.
    first: usize,
}

impl Position {
    fn child(self, keys_before: usize) -> Self {
        Self { level: self.level - 1, first: self.first + keys_before }
    }
}

impl Fast {
    pub(super) fn new(rules: Rules, cpu: Cpu) -> Self {
        let keys = Keys { levels: RankList::new(), allocator: Allocator::new(cpu), rules };
        Self { root: Node::BLANK, root_level: 1, keys }
    }

    fn top(&self) -> Position {
        Position { level: self.root_level, first: 0 }
    }
}

/// Whether a node is the lowest allocated interval that contains a key of level `key_level`.
fn is_lowest(node: &Node, level: u8, key_level: u8) -> bool {
    node.lowest || level <= key_level + 1
}

impl Keys {
    fn edit(&mut self, update: Update, level: u8) {
        match update.op {
            Op::Insert => self.levels.insert(update.rank, level),
            Op::Delete => _ = self.levels.remove(update.rank),
        }
    }

    /// Gives a node that is not lowest its children. If it has none, nothing has changed in it since
    /// it was allocated, so a smooth split finds them again.
    #[inline]
    fn open(&mut self, node: &mut Node, at: Position) {
        if node.children.is_empty() {
            self.allocator.read(&self.levels, at.first..at.first + node.count as usize);
            self.allocator.allocate(node, at.level, 0, None);
        }
    }

    /// Charges an update to a node that is neither triggered nor the lowest to contain it, and goes
    /// down until an interval is due.
    fn descend(
        &mut self,
        node: &mut Node,
        at: Position,
        update: Update,
        key_level: u8,
        array: &SlotArray,
        layout: &mut Layout,
    ) -> Cause {
        self.open(node, at);
        let (index, before) = node.locate(update.rank - at.first);
        if node.delta == 0 {
            node.next_split = self.rules.round(node.granted, 0).end.div_ceil(ONE) as u32;
        }
        node.delta += u32::from(key_level);
        (node.count, node.weight, node.slack) = match update.op {
            Op::Insert => (node.count + 1, node.weight + u32::from(key_level), node.slack - ONE),
            Op::Delete => (node.count - 1, node.weight - u32::from(key_level), node.slack + ONE),
        };
        let child = &mut node.children[index];
        child.idle = 0;
        let cause = if is_lowest(child, at.level - 1, key_level) {
            Cause::Parent
        } else if self.triggered(child, key_level) {
            Cause::Proactive
        } else if node.delta >= node.next_split {
            Cause::Round
        } else {
            let cause = self.descend(child, at.child(before), update, key_level, array, layout);
            node.least = node.least_with_children();
            return cause;
        };
        array.prefetch(slot_after(node.start)..slot_after(node.budget().end));
        self.edit(update, key_level);
        self.split_again(node, at, layout);
        cause
    }

    fn triggered(&self, node: &Node, key_level: u8) -> bool {
        self.rules.triggered(node.granted, u64::from(node.delta) + u64::from(key_level))
    }

    fn split_again(&mut self, node: &mut Node, at: Position, layout: &mut Layout) {
        let (budget, delta) = (node.budget(), u64::from(node.delta));
        let round = self.rules.round(node.granted, delta);
        let bonus = Rules::bonus(round, node.granted, node.slack);
        layout.begin(slot_after(budget.start)..slot_after(budget.end));
        self.allocator.read(&self.levels, at.first..at.first + node.count as usize);
        self.allocator.allocate(node, at.level, bonus, Some(layout));
        // A run has no children here, and no rounds: any update in it reallocates its parent.
        let resplit = self.rules.resplit_after(round, node.granted, node.children.len().max(1));
        node.next_split = round.end.div_ceil(ONE).min(resplit.map_or(u64::MAX, |growth| delta + growth)) as u32;
    }
}

impl Tree for Fast {
    fn load(&mut self, levels: impl Iterator<Item = u8>) {
        self.keys.levels = levels.collect();
    }

    fn level_of(&self, rank: usize) -> u8 {
        self.keys.levels.get(rank)
    }

    fn reallocate(&mut self, update: Update, level: u8, array: &SlotArray, layout: &mut Layout) -> Option<Cause> {
        let top = self.top();
        self.root.idle = 0;
        let needs_rebuild = is_lowest(&self.root, top.level, level) || self.keys.triggered(&self.root, level);
        (!needs_rebuild).then(|| self.keys.descend(&mut self.root, top, update, level, array, layout))
    }

    fn edit(&mut self, update: Update, level: u8) {
        self.keys.edit(update, level);
    }

    fn rebuild(&mut self, extent: u64, layout: &mut Layout) {
        let Keys { levels, allocator, .. } = &mut self.keys;
        let levels = allocator.read(levels, 0..levels.len());
        self.root_level = levels.iter().copied().fold(0, u8::max) + 1;
        self.root.resize(Size::of(levels, self.root_level));
        self.root.grant(0, (extent - u64::from(self.root.count)) * ONE);
        allocator.allocate(&mut self.root, self.root_level, 0, Some(layout));
    }

    fn parent_keys(&mut self, update: Update, level: u8) -> usize {
        let (mut at, mut node) = (self.top(), &mut self.root);
        let mut parent_keys = node.count;
        while !is_lowest(node, at.level, level) {
            self.keys.open(node, at);
            let (index, before) = node.locate(update.rank - at.first);
            (parent_keys, at) = (node.count, at.child(before));
            node = &mut node.children[index];
        }
        parent_keys as usize
    }

    /// The descents go down side by side, so that they wait for memory together.
    fn prefetch(&self, upcoming: Upcoming) {
        self.keys.levels.prefetch(upcoming);
        let mut descents = upcoming.ranks.map(|rank| (&self.root, rank));
        while descents.iter().any(|(node, _)| !node.children.is_empty()) {
            for (node, rank) in descents.iter_mut().filter(|(node, _)| !node.children.is_empty()) {
                let (index, before) = node.locate(*rank);
                (*node, *rank) = (&node.children[index], *rank - before);
                prefetch(&node.children);
            }
        }
    }

    fn slacks(&self) -> Slacks {
        self.root.least.under_root(self.root.relative_slack())
    }

    fn check(&self, array: &SlotArray) -> Result<(), String> {
        let mut levels = Vec::with_capacity(self.keys.levels.len());
        self.keys.levels.visit(0..self.keys.levels.len(), |part| levels.extend_from_slice(part));
        require!(levels.len() == array.len(), "the tree has {} keys, the array {}", levels.len(), array.len());
        checker::check(&self.root, self.top(), &levels, self.keys.rules, array)
    }
}
