//! The fast engine. It gives the reference engine's slots from flat arrays of levels.
//!
//! Only the intervals that are large or see updates have nodes. A reallocation gives those new budgets, and works out
//! all others from the levels of its range.

mod allocator;
mod build_nodes;
mod checker;
mod descent;
mod edit;
mod job;
mod keys;
mod leaves;
mod marks;
mod measure;
mod node;
mod one_child;
mod plain;
mod plan;
mod reader;
mod shape;
mod size;
mod subtree;
mod walk;

pub(super) use allocator::LIGHT_NODES_UP_TO;
use allocator::{Allocator, NO_FOCUS};
use job::Job;
use keys::Keys;
use node::{Node, Position};
use reader::Reader;
use size::Size;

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
            allocator: Allocator::new(cpu, rules),
            reader: Reader::default(),
            rules,
            phases: Phases::default(),
            steered: Vec::new(),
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
        let job = Job { keys: &mut self.keys, update, change, array, layout };
        (!needs_rebuild).then(|| walk::walk(job, &mut self.root, top.level))
    }

    fn end_all_phases(&mut self, update: Update, level: u8) {
        let arrival = self.keys.change(update, level).arrival(update.rank);
        self.keys.phases.end_root(self.keys.rules, &self.root.ending());
        self.keys.end_phases(&self.root.children, self.root_level, Some(arrival));
    }

    fn edit(&mut self, update: Update, level: u8) {
        let change = self.keys.change(update, level);
        self.keys.edit(update, level);
        if level >= self.root_level {
            // The key is above the whole tree, which gets a higher root.
            self.root.close();
        }
        let levels = self.keys.reader.read(&self.keys.levels, 0..update.rank);
        edit::edit_below(&mut self.root, self.root_level, update.rank, change, levels);
    }

    fn rebuild(&mut self, extent: u64, layout: &mut Layout) -> u8 {
        let Keys { levels, reader, allocator, rules, .. } = &mut self.keys;
        let padded = reader.read(levels, 0..levels.len());
        let levels = &padded[..levels.len()];
        let root_level = levels.iter().copied().fold(0, u8::max) + 1;
        if root_level != self.root_level {
            self.root = Node::BLANK;
            self.root_level = root_level;
        }
        self.root.resize(Size::of(levels, self.root_level));
        self.root.grant(0, (extent - u64::from(self.root.count)) * ONE);
        allocator.suit(levels.len());
        allocator.pass(padded, NO_FOCUS, layout.pen()).allocate(&mut self.root, root_level, rules.rebuild_bonus());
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
        checker::check_sizes(&self.root, self.root_level, &levels)?;
        checker::check(&self.root, self.top(), &levels, self.keys.rules, array)
    }
}
