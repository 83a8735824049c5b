//! All of the engine but the nodes, so that the two can be borrowed apart.

use super::{
    super::{
        phases::{Arrival, Phases, TALLIED},
        rules::{Bonus, Rules},
    },
    allocator::Allocator,
    node::{Change, Node, Position},
    reader::Reader,
};
use crate::{
    Op, Update,
    array::{Pen, rank_list::RankList},
};

pub(super) struct Keys {
    /// Every key's level, by rank.
    pub levels: RankList<u8>,
    pub reader: Reader,
    pub allocator: Allocator,
    pub rules: Rules,
    pub phases: Phases,
    /// Room for the bonuses of a steered split.
    pub steered: Vec<u64>,
}

impl Keys {
    pub(super) fn change(&self, update: Update, key_level: u8) -> Change {
        let keys = if update.op == Op::Insert { 1 } else { -1 };
        Change { keys, key_level, charge: self.rules.charge(update.op, key_level) }
    }

    pub(super) fn edit(&mut self, update: Update, level: u8) {
        match update.op {
            Op::Insert => self.levels.insert(update.rank, level),
            Op::Delete => _ = self.levels.remove(update.rank),
        }
    }

    pub(super) fn triggered(&self, node: &Node, change: Change) -> bool {
        self.rules.triggered(node.granted, u64::from(node.delta) + u64::from(change.charge))
    }

    /// Gives a node that is not lowest its children. If it has none, nothing has changed in it since
    /// it was allocated, so a smooth split finds them again.
    #[inline]
    pub(super) fn open(&mut self, node: &mut Node, at: Position, update: Update) {
        if node.children.is_empty() {
            self.find_children(node, at, update);
        }
    }

    #[inline(never)]
    fn find_children(&mut self, node: &mut Node, at: Position, update: Update) {
        let levels = self.reader.read(&self.levels, at.ranks(node));
        self.allocator.pass(levels, update.rank - at.first, Pen::dry()).allocate(node, at.level, Bonus::NONE);
    }

    /// Tallies the phases of some children of a node of this level, and of all below them, which are about to end.
    #[inline(always)]
    pub(super) fn end_phases(&mut self, children: &[Node], level: u8, arrival: Option<Arrival>) {
        let mut first = 0;
        for child in children {
            if u64::from(child.weight) >= TALLIED && child.delta > 0 {
                let ranks = first..=first + child.count as usize;
                self.end_phase(child, level - 1, arrival.and_then(|arrival| arrival.within(level - 1, ranks)));
            }
            first += child.count as usize + 1;
        }
    }

    #[inline(never)]
    fn end_phase(&mut self, node: &Node, level: u8, arrival: Option<Arrival>) {
        self.phases.end(self.rules, &node.ending(), arrival);
        self.end_phases(&node.children, level, arrival);
    }
}
