//! The fast engine. It gives the reference engine's slots from flat arrays of levels.
//!
//! A reallocation reads the levels of its range and makes the subtree anew from them, so no code
//! here splits or merges intervals.

mod allocator;
mod build_nodes;
mod checker;
mod descent;
mod hints;
mod leaves;
mod measure;
mod node;
mod one_child;
mod plain;
mod plan;
mod shape;
mod size;
mod spare;
mod walk;

use allocator::Allocator;
use hints::Hints;
use node::{Node, Position};
use size::Size;
use walk::{Job, Keys};

use super::{
    Tree,
    levels::Stop,
    phases::Phases,
    rules::{Cause, ONE, Rules},
};
use crate::{
    Layout, SlotArray, Update,
    algorithm::Slacks,
    array::{rank_list::RankList, upcoming::Upcoming},
    cpu::{Cpu, prefetch},
    model::error::require,
};

pub(super) struct Fast {
    root: Node,
    root_level: u8,
    keys: Keys,
}

impl Fast {
    pub(super) fn new(rules: Rules, cpu: Cpu) -> Self {
        let keys = Keys {
            levels: RankList::new(),
            allocator: Allocator::new(cpu),
            rules,
            phases: Phases::default(),
            steered: Vec::new(),
            beside: Vec::new(),
        };
        Self { root: Node::BLANK, root_level: 1, keys }
    }

    fn top(&self) -> Position {
        Position { level: self.root_level, first: 0 }
    }
}

impl Tree for Fast {
    fn load(&mut self, levels: impl Iterator<Item = u8>) {
        self.keys.levels = levels.collect();
    }

    fn level_of(&self, rank: usize) -> u8 {
        self.keys.levels.get(rank)
    }

    fn reallocate(&mut self, update: Update, level: u8, array: &SlotArray, layout: &mut Layout) -> Option<(Cause, u8)> {
        let top = self.top();
        let change = self.keys.change(update, level);
        self.root.idle = 0;
        let needs_rebuild = self.root.is_lowest(top.level, level) || self.keys.triggered(&self.root, change);
        (!needs_rebuild).then(|| self.keys.descend(&mut self.root, top, &mut Job { update, change, array, layout }))
    }

    fn end_all_phases(&mut self, update: Update, level: u8) {
        let arrival = self.keys.change(update, level).arrival(update.rank);
        self.keys.phases.end_root(self.keys.rules, &self.root.ending());
        self.keys.end_phases(&self.root, self.root_level, Some(arrival));
    }

    fn edit(&mut self, update: Update, level: u8) {
        self.keys.edit(update, level);
    }

    fn rebuild(&mut self, extent: u64, layout: &mut Layout) -> u8 {
        let Keys { levels, allocator, rules, .. } = &mut self.keys;
        let levels = allocator.read(levels, 0..levels.len());
        self.root_level = levels.iter().copied().fold(0, u8::max) + 1;
        self.root.resize(Size::of(levels, self.root_level));
        self.root.grant(0, (extent - u64::from(self.root.count)) * ONE);
        allocator.allocate(&mut self.root, self.root_level, rules.rebuild_bonus(), Hints::NONE, Some(layout));
        self.root_level
    }

    fn trace_path(&mut self, update: Update, level: u8, path: &mut Vec<Stop>) {
        let mut at = self.top();
        let mut node = &mut self.root;
        loop {
            path.push(Stop {
                level: at.level,
                keys: node.count as usize,
                slack: node.slack,
                weight: node.weight.into(),
            });
            if node.is_lowest(at.level, level) {
                return;
            }
            self.keys.open(node, at, update);
            let (index, before) = node.locate(update.rank - at.first);
            at = at.child(before);
            node = &mut node.children[index];
        }
    }

    /// The descents go down side by side, so that they wait for memory together.
    fn prefetch(&self, upcoming: Upcoming) {
        self.keys.levels.prefetch(upcoming);
        let mut descents = upcoming.ranks.map(|rank| (&self.root, rank));
        while descents.iter().any(|(node, _)| !node.children.is_empty()) {
            for (node, rank) in descents.iter_mut().filter(|(node, _)| !node.children.is_empty()) {
                let (index, before) = node.locate(*rank);
                *node = &node.children[index];
                *rank -= before;
                prefetch(&node.children);
            }
        }
    }

    fn phases(&self) -> Phases {
        self.keys.phases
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
