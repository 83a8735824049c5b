//! An update's way down the tree, to the interval that it lays out.

use std::ops::Range;

use super::{
    super::{
        phases::{Arrival, Phases, TALLIED},
        rules::{Bonus, Cause, ONE, Rules, slot_after},
        steering::Child,
    },
    allocator::Allocator,
    hints::{Hints, Stale},
    node::{Change, Node, Position},
    one_child,
    size::Size,
};
use crate::{Layout, Op, SlotArray, Update, array::rank_list::RankList};

/// All of the engine but the nodes, so that the two can be borrowed apart.
pub(super) struct Keys {
    /// Every key's level, by rank.
    pub levels: RankList<u8>,
    pub allocator: Allocator,
    pub rules: Rules,
    pub phases: Phases,
    /// Room for the bonuses of a steered split, and for the children that a separator cuts or joins.
    pub steered: Vec<u64>,
    pub beside: Vec<Node>,
}

pub(super) struct Job<'a> {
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

    /// Rounds stop nearly every update high up. A steered one goes all the way down, and the next often follows it.
    fn hints(&self, at: Position, update: Update) -> Hints {
        Hints { focus: self.rules.steering.map(|_| update.rank - at.first), ..Hints::NONE }
    }

    /// Gives a node that is not lowest its children. If it has none, nothing has changed in it since
    /// it was allocated, so a smooth split finds them again.
    #[inline(never)]
    pub(super) fn open(&mut self, node: &mut Node, at: Position, update: Update) {
        if node.children.is_empty() {
            self.allocator.read(&self.levels, at.first..at.first + node.count as usize);
            self.allocator.allocate(node, at.level, Bonus::NONE, self.hints(at, update), None);
        }
    }

    /// Charges an update to a node that is neither triggered nor the lowest to contain it, and goes
    /// down until an interval is due. Returns why, and that interval's level.
    pub(super) fn descend(&mut self, node: &mut Node, at: Position, job: &mut Job) -> (Cause, u8) {
        let change = job.change;
        if node.children.is_empty() {
            if change.charge >= self.rules.first_split(node.granted) {
                return (self.split_unopened(node, at, job), at.level);
            }
            self.open(node, at, job.update);
        }
        let (index, before) = node.locate(job.update.rank - at.first);
        node.take(change, &self.rules);
        let child = &mut node.children[index];
        let below = at.child(before);
        child.idle = 0;
        let is_lowest = child.is_lowest(below.level, change.key_level);
        let triggered = self.triggered(child, change);
        let least = child.least;
        // The highest interval that is due is laid out, so the descent goes on only while this one is not.
        let due = if !is_lowest && !triggered && node.delta < node.next_split {
            self.descend(child, below, job)
        } else if is_lowest
            && node.delta < node.next_split
            && self.rules.stays_local(child.granted, u64::from(child.delta + change.charge))
        {
            (Cause::Local, self.lay_out_locally(child, below, job))
        } else {
            return (self.split_for(node, at, index, Cause::of(is_lowest, triggered), job), at.level);
        };
        // If no slack has risen, the other children need not be looked at.
        node.least = if change.keys < 0 || child.least.with(least) != child.least {
            node.least_with_children()
        } else {
            node.least.with(child.least).with_interval(node.slack, node.weight.into())
        };
        due
    }

    /// Splits a node that has taken an update, which lands in the child of this index.
    #[inline(never)]
    fn split_for(&mut self, node: &mut Node, at: Position, child: usize, cause: Cause, job: &mut Job) -> Cause {
        node.splits = node.splits.saturating_add((cause == Cause::Round).into());
        self.end_phases(node, at.level, Some(job.change.arrival(job.update.rank - at.first)));
        node.children[child].take(job.change, &self.rules);
        self.split_again(node, at, true, job);
        cause
    }

    /// For a node whose first round this one update ends. Its child only decides which cause is reported.
    #[inline(never)]
    fn split_unopened(&mut self, node: &mut Node, at: Position, job: &mut Job) -> Cause {
        let levels = self.allocator.read(&self.levels, at.first..at.first + node.count as usize);
        let child = one_child::child(node, at.level, levels, job.update.rank - at.first);
        let is_lowest = child.is_lowest || at.level <= job.change.key_level + 2;
        let cause = Cause::of(is_lowest, self.rules.triggered(child.slack, job.change.charge.into()));
        node.splits += u16::from(cause == Cause::Round);
        node.take(job.change, &self.rules);
        self.split_again(node, at, false, job);
        cause
    }

    /// Lays out within the lowest allocated interval around the key, and returns the level of what it laid out.
    #[inline(never)]
    fn lay_out_locally(&mut self, node: &mut Node, at: Position, job: &mut Job) -> u8 {
        let beside = self.children_beside(node, at, job.update);
        node.take(job.change, &self.rules);
        let Some(Beside { children, first }) = beside else {
            self.end_phases(node, at.level, None);
            self.split_again(node, at, false, job);
            return at.level;
        };

        // They are split as if they were an interval of their own, whose last slot is the one after their budgets.
        let mut span = Node { children: std::mem::take(&mut self.beside), ..Node::BLANK };
        let at = Position { first, ..at };
        span.children.extend(node.children.drain(children.clone()));
        self.end_phases(&span, at.level, None);
        self.edit(job.update, job.change.key_level);
        let count =
            job.update.op.applied_to(span.children.iter().map(|child| child.count as usize + 1).sum::<usize>() - 1);
        span.resize(Size::of(self.allocator.read(&self.levels, first..first + count), at.level));
        let start = span.children[0].start;
        let end = span.children[children.len() - 1].budget().end;
        span.grant(start, end + ONE - start - u64::from(span.count) * ONE);
        job.layout.begin(slot_after(start)..slot_after(end));
        self.allocator.allocate(&mut span, at.level, Bonus::Steered(&[]), self.hints(at, job.update), Some(job.layout));
        for (index, child) in (children.start..).zip(span.children.drain(..)) {
            node.children.insert(index, child);
        }
        self.beside = span.children;
        node.least = node.least_with_children();
        at.level - 1
    }

    /// If the key is a separator: the child that it cuts in two or the two that it joins.
    /// `None` if there are no such nodes, or they have too little room.
    fn children_beside(&mut self, node: &mut Node, at: Position, update: Update) -> Option<Beside> {
        if node.lowest || self.rules.steering.is_none() {
            return None;
        }
        self.open(node, at, update);
        let (index, before) = node.locate(update.rank - at.first);
        let child = &node.children[index];
        let count = match update.op {
            Op::Delete => 2,
            Op::Insert if self.rules.can_be_cut(child.granted, child.delta.into(), child.slack) => 1,
            Op::Insert => return None,
        };
        Some(Beside { children: index..index + count, first: at.first + before })
    }

    /// Tallies the phases below a node, which are about to end.
    pub(super) fn end_phases(&mut self, node: &Node, level: u8, arrival: Option<Arrival>) {
        let mut first = 0;
        for child in &node.children {
            if u64::from(child.weight) >= TALLIED && child.delta > 0 {
                let arrival =
                    arrival.and_then(|arrival| arrival.within(level - 1, first..=first + child.count as usize));
                self.phases.end(self.rules, &child.ending(), arrival);
                self.end_phases(child, level - 1, arrival);
            }
            first += child.count as usize + 1;
        }
    }

    /// Edits the keys, and lays out a node that has taken the update. It can steer only if a child has taken it too.
    fn split_again(&mut self, node: &mut Node, at: Position, child_took_it: bool, job: &mut Job) {
        let budget = node.budget();
        let delta = u64::from(node.delta);
        let slots = slot_after(budget.start)..slot_after(budget.end);
        job.array.prefetch(slots.clone());
        self.edit(job.update, job.change.key_level);
        let stale = if child_took_it { Stale::Around(job.update.rank - at.first) } else { Stale::Anywhere };
        let round = self.rules.round(node.granted, delta);
        let hints = Hints { stale, ..self.hints(at, job.update) };
        let bonus = match self.rules.steering {
            None => Bonus::Even(Rules::bonus(round, node.granted, node.slack)),
            Some(_) if !child_took_it => Bonus::Steered(&[]),
            Some(steering) => {
                let children =
                    node.children.iter().map(|child| Child { weight: child.weight.into(), delta: child.delta.into() });
                steering.bonuses(node.slack, children, &mut self.steered);
                Bonus::Steered(&self.steered)
            }
        };
        job.layout.begin(slots);
        // A leaf's keys all have level 1.
        if at.level > 2 {
            self.allocator.read(&self.levels, at.first..at.first + node.count as usize);
        }
        self.allocator.allocate(node, at.level, bonus, hints, Some(job.layout));
        // A run has no children here, and no rounds: any update in it reallocates its parent.
        let resplit = self.rules.resplit_after(round, node.granted, node.children.len().max(1));
        node.next_split = round.end.div_ceil(ONE).min(resplit.map_or(u64::MAX, |growth| delta + growth)) as u32;
    }
}
