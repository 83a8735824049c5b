//! The one reallocation that an update causes, once the interval that is due has been found.

use std::ops::Range;

use super::{
    super::{
        rules::{Bonus, Cause, ONE, Rules, Split, slot_after},
        steering::Child,
    },
    edit::{edit_below, edit_separator},
    keys::Keys,
    node::{Change, Node, Position},
    one_child,
};
use crate::{Layout, Op, SlotArray, Update};

pub(super) struct Job<'a> {
    pub keys: &'a mut Keys,
    pub update: Update,
    pub change: Change,
    pub array: &'a SlotArray,
    pub layout: &'a mut Layout,
}

/// The children that a separator cuts or joins.
struct Beside {
    children: Range<usize>,
    /// The rank of their first key.
    first: usize,
}

impl Job<'_> {
    /// Splits a node whose round this update ends.
    #[inline(never)]
    pub(super) fn end_round(&mut self, node: &mut Node, at: Position) -> Cause {
        if node.children.is_empty() {
            return self.split_unopened(node, at);
        }
        node.take(self.change);
        let (index, _) = node.locate(self.update.rank - at.first);
        let child = &node.children[index];
        let is_lowest = child.is_lowest(at.level - 1, self.change.key_level);
        let cause = Cause::of(is_lowest, self.keys.triggered(child, self.change));
        node.splits = node.splits.saturating_add((cause == Cause::Round).into());
        self.split_for(node, at, index);
        cause
    }

    /// Splits a node that has taken the update, which lands in the child of this index.
    #[inline]
    pub(super) fn split_for(&mut self, node: &mut Node, at: Position, child: usize) {
        self.keys.end_phases(&node.children, at.level, Some(self.change.arrival(self.update.rank - at.first)));
        self.split_again(node, at, Some(child));
    }

    /// For a node whose first round this one update ends. Its child only decides which cause is reported.
    fn split_unopened(&mut self, node: &mut Node, at: Position) -> Cause {
        let levels = &self.keys.reader.read(&self.keys.levels, at.ranks(node))[..node.count as usize];
        let child = one_child::child(node, at.level, levels, self.update.rank - at.first);
        let is_lowest = child.is_lowest || at.level <= self.change.key_level + 2;
        let cause = Cause::of(is_lowest, self.keys.rules.triggered(child.slack, self.change.charge.into()));
        node.splits += u16::from(cause == Cause::Round);
        node.take(self.change);
        self.split_again(node, at, None);
        cause
    }

    /// Lays out within the lowest allocated interval around the key, and returns the level of what it laid out.
    #[inline(always)]
    pub(super) fn lay_out_locally(&mut self, node: &mut Node, at: Position) -> u8 {
        let beside = self.children_beside(node, at);
        node.find_next_split(&self.keys.rules);
        node.take(self.change);
        if let Some(beside) = beside {
            self.split_beside(node, at.level, beside);
            return at.level - 1;
        }
        self.keys.end_phases(&node.children, at.level, None);
        self.split_again(node, at, None);
        at.level
    }

    /// If the key is a separator: the child that it cuts in two or the two that it joins.
    /// `None` if there are no such nodes, or they have too little room.
    fn children_beside(&mut self, node: &mut Node, at: Position) -> Option<Beside> {
        if node.lowest || self.keys.rules.steering.is_none() {
            return None;
        }
        self.keys.open(node, at, self.update);
        let (index, before) = node.locate(self.update.rank - at.first);
        let child = &node.children[index];
        let count = match self.update.op {
            Op::Delete => 2,
            Op::Insert if self.keys.rules.can_be_cut(child.granted, child.delta.into(), child.slack) => 1,
            Op::Insert => return None,
        };
        Some(Beside { children: index..index + count, first: at.first + before })
    }

    /// They are split as if they were an interval of their own, whose last slot is the one after their budgets.
    #[inline(always)]
    fn split_beside(&mut self, node: &mut Node, level: u8, Beside { children, first }: Beside) {
        let Self { keys, update, change, layout, .. } = self;
        let span = &node.children[children.clone()];
        keys.end_phases(span, level, None);
        let (head, tail) = (&span[0], &span[span.len() - 1]);
        let budget = head.start..tail.budget().end;
        let count = if update.op == Op::Insert { head.count + 1 } else { head.count + tail.count };

        keys.edit(*update, change.key_level);
        let levels = keys.reader.read(&keys.levels, first..first + count as usize);
        let rank = update.rank - first;
        edit_separator(&mut node.children, children.start, rank, *change, levels);

        let span = &mut node.children[children.start..][..update.op.applied_to(children.len())];
        let weight = u64::from(span[0].weight + span.get(1).map_or(0, |right| right.weight)) + 1;
        let slack = budget.end + ONE - budget.start - u64::from(count) * ONE;
        let bonus = Bonus::Steered(&[]);
        let split = Split::new(slack, weight, bonus, span.len());
        layout.begin(slot_after(budget.start)..slot_after(budget.end));
        keys.allocator.pass(levels, rank, layout.pen()).share_out(span, level - 1, 0, budget.start, split, bonus);
        node.least = node.least_with_children();
    }

    /// Edits the keys, and lays out a node that has taken the update. It can steer only if a child is `charged` too.
    fn split_again(&mut self, node: &mut Node, at: Position, charged: Option<usize>) {
        let Self { keys, update, change, array, layout } = self;
        let slots = slot_after(node.start)..slot_after(node.budget().end);
        array.prefetch(slots.clone());
        keys.edit(*update, change.key_level);
        let Keys { levels, reader, allocator, rules, steered, .. } = keys;
        let delta = u64::from(node.delta);
        let round = rules.has_rounds().then(|| rules.round(node.granted, delta));
        let bonus = match (rules.steering, charged) {
            (None, _) => Bonus::Even(round.map_or(0, |round| Rules::bonus(round, node.granted, node.slack))),
            (Some(_), None) => Bonus::Steered(&[]),
            (Some(steering), Some(charged)) => {
                let children = node.children.iter().enumerate().map(|(index, child)| {
                    let change = if index == charged { *change } else { Change::NONE };
                    Child { weight: child.weight_after(change).into(), delta: (child.delta + change.charge).into() }
                });
                steering.bonuses(node.slack, children, steered);
                Bonus::Steered(steered)
            }
        };

        // A leaf's keys all have level 1.
        let levels = if at.level > 2 { reader.read(levels, at.ranks(node)) } else { &[] };
        let rank = update.rank - at.first;
        edit_below(node, at.level, rank, *change, levels);
        layout.begin(slots);
        allocator.pass(levels, rank, layout.pen()).allocate(node, at.level, bonus);
        if let Some(round) = round {
            // A run has no children here, and no rounds: any update in it reallocates its parent.
            let resplit = rules.resplit_after(round, node.granted, node.children.len().max(1));
            node.next_split = round.end.div_ceil(ONE).min(resplit.map_or(u64::MAX, |growth| delta + growth)) as u32;
        }
        node.find_clearance(rules);
    }
}
