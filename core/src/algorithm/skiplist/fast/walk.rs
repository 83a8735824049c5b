//! An update's way down the tree to the interval that is due, and back up to the root with the least slacks.

use super::{
    super::rules::{Cause, Least},
    job::Job,
    node::{Change, Node, Position},
};
use crate::Op;

/// What an update has done to the least slacks of a subtree.
#[derive(Clone, Copy, PartialEq)]
enum Effect {
    Same,
    /// Neither has risen.
    Lower,
    Other,
}

/// Below, `rank` is the update's, and counts from the node's first key.
struct Walk<'a> {
    job: Job<'a>,
    /// Why an interval has been laid out, and its level.
    due: Option<(Cause, u8)>,
    /// The least slacks of the last node whose effect was worked out.
    below: Least,
}

/// Carries out a job under a root that is neither triggered nor the lowest to contain the key. Returns why an interval
/// was laid out, and its level.
#[inline]
pub(super) fn walk(job: Job, root: &mut Node, level: u8) -> (Cause, u8) {
    let rank = job.update.rank;
    let mut walk = Walk { job, due: None, below: Least::NONE };
    walk.enter(root, level, rank);
    walk.due.expect("a walk ends at an interval that is due")
}

impl Walk<'_> {
    /// For a node that is neither triggered nor the lowest to contain the key.
    fn enter(&mut self, node: &mut Node, level: u8, rank: usize) {
        let at = self.position(level, rank);
        let job = &mut self.job;
        node.find_next_split(&job.keys.rules);
        if node.delta + job.change.charge >= node.next_split {
            self.due = Some((job.end_round(node, at), level));
            return;
        }
        job.keys.open(node, at, job.update);
        node.find_clearance(&job.keys.rules);
        let above = (level - job.change.key_level - 1).into();
        match job.update.op {
            Op::Insert => self.descend::<1>(node, above, rank),
            Op::Delete => self.descend::<-1>(node, above, rank),
        };
    }

    /// Charges the update to a node that lets it pass. Nearly all do, so this does the least that it can.
    /// `KEYS` is what the update adds to the keys. The node lies so many levels `above` the lowest that could contain
    /// the key.
    #[inline(never)]
    fn descend<const KEYS: i32>(&mut self, node: &mut Node, above: u32, rank: usize) -> Effect {
        let change = Change { keys: KEYS, ..self.job.change };
        node.take(change);
        let (child, within) = node.child_at(rank);
        if child.delta + change.charge >= child.clearance || above == 1 {
            return self.examine(node, change.key_level + 1 + above as u8, rank);
        }
        let effect = self.descend::<KEYS>(child, above - 1, within);
        if KEYS > 0 && effect == Effect::Same && !node.least.is_over(node.slack, node.weight.into()) {
            return Effect::Same;
        }
        self.follow(node, effect, KEYS)
    }

    /// Goes on from a node that has taken the update, to a child that may be due.
    #[inline(never)]
    fn examine(&mut self, node: &mut Node, level: u8, rank: usize) -> Effect {
        let at = self.position(level, rank);
        let job = &mut self.job;
        let (index, before) = node.locate(rank);
        let child = &mut node.children[index];
        let is_lowest = child.is_lowest(level - 1, job.change.key_level);
        let triggered = job.keys.triggered(child, job.change);
        if triggered || (is_lowest && !job.keys.rules.stays_local()) {
            let least = node.least;
            job.split_for(node, at, index);
            self.due = Some((Cause::of(is_lowest, triggered), level));
            return self.effect_on(node, least);
        }
        let least = child.least;
        if is_lowest {
            self.due = Some((Cause::Local, job.lay_out_locally(child, at.child(before))));
        } else {
            self.enter(child, level - 1, rank - before);
        }
        let effect = self.effect_on(child, least);
        self.follow(node, effect, self.job.change.keys)
    }

    /// Brings a node's least slacks up to date, once the update has had this effect on its child's.
    #[inline(always)]
    fn follow(&mut self, node: &mut Node, effect: Effect, keys: i32) -> Effect {
        // An insert lowers the node's own relative slack too, so the other children need not be looked at.
        if keys > 0 && effect != Effect::Other { self.lower(node) } else { self.renew(node) }
    }

    #[inline(never)]
    fn lower(&mut self, node: &mut Node) -> Effect {
        let before = node.least;
        node.least = before.with(self.below).with_interval(node.slack, node.weight.into());
        self.below = node.least;
        if node.least == before { Effect::Same } else { Effect::Lower }
    }

    #[inline(never)]
    fn renew(&mut self, node: &mut Node) -> Effect {
        let before = node.least;
        node.least = node.least_with_children();
        self.effect_on(node, before)
    }

    /// For a node that had these least slacks.
    #[inline(always)]
    fn effect_on(&mut self, node: &Node, before: Least) -> Effect {
        self.below = node.least;
        match node.least {
            after if after == before => Effect::Same,
            after if after.with(before) == after => Effect::Lower,
            _ => Effect::Other,
        }
    }

    fn position(&self, level: u8, rank: usize) -> Position {
        Position { level, first: self.job.update.rank - rank }
    }
}
