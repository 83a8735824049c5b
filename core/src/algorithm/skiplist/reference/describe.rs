//! Describing the explicit tree and its decisions. Nothing here changes either.

use std::ops::Range;

use super::{
    super::{
        anatomy::{Anatomy, IntervalState, Reason},
        rules::{Cause, ONE, Rules, slot_after},
    },
    interval::Interval,
};

/// An allocated interval, with so much more in its δ.
fn state(interval: &Interval, charge: u64, rules: Rules) -> IntervalState {
    let budget = interval.budget();
    let slots = |fixed: u64| fixed as f64 / ONE as f64;
    let delta = budget.delta + charge;
    IntervalState {
        level: interval.level,
        budget: slots(budget.start)..slots(budget.end),
        slots: slot_after(budget.start)..slot_after(budget.end),
        keys: interval.count,
        slack: slots(interval.slack()),
        delta,
        phase: slots(rules.phase(budget.granted)),
        is_due: rules.triggered(budget.granted, delta),
        round: rules.round_number(budget.granted, delta),
        is_run: interval.count > 0 && !interval.is_split(),
    }
}

/// Adds the allocated intervals of a subtree that own any of these slots.
pub(super) fn survey(interval: &Interval, slots: &Range<u64>, rules: Rules, found: &mut Vec<IntervalState>) {
    let own = state(interval, 0, rules);
    if own.slots.start < slots.end && slots.start < own.slots.end {
        found.push(own);
        if interval.is_split() {
            for child in interval.children.iter() {
                survey(child, slots, rules, found);
            }
        }
    }
}

/// An update that is about to be carried out.
pub(super) struct PendingUpdate<'a> {
    /// The allocated intervals that contain the key, from the root down.
    pub path: &'a [(usize, &'a Interval)],
    pub charge: u64,
    pub rules: Rules,
}

impl PendingUpdate<'_> {
    fn charged(&self, interval: &Interval) -> IntervalState {
        let has_key = self.path.iter().any(|&(_, holder)| std::ptr::eq(holder, interval));
        state(interval, if has_key { self.charge } else { 0 }, self.rules)
    }

    fn add_ended(&self, renewed: &[Interval], ended: &mut Vec<IntervalState>) {
        for interval in renewed.iter().filter(|interval| interval.budget.is_some_and(|budget| budget.delta > 0)) {
            ended.push(self.charged(interval));
            self.add_ended(&interval.children, ended);
        }
    }

    fn anatomy(&self, reason: Reason, subject: IntervalState, renewed: &[Interval]) -> Anatomy {
        let mut ended = Vec::new();
        if !self.rules.reading.carries_phases {
            self.add_ended(renewed, &mut ended);
        }
        Anatomy { intervals: Vec::new(), ended, reason: Some((reason, subject)) }
    }

    pub(super) fn of_reallocation(&self, depth: usize, cause: Cause, renewed: &[Interval]) -> Anatomy {
        let interval = self.path[depth].1;
        let own = self.charged(interval);
        let budget = interval.budget();
        let reason = match cause {
            Cause::Local => Reason::HadRoom,
            Cause::Parent if self.rules.steering.is_none() => Reason::NothingHigherDue,
            Cause::Round if self.rules.round_number(budget.granted, budget.split_at) == own.round => Reason::SameRound,
            Cause::Round => Reason::NewRound,
            Cause::Parent | Cause::Proactive => {
                return self.anatomy(Reason::PhaseEnded, self.charged(self.path[depth + 1].1), renewed);
            }
        };
        self.anatomy(reason, own, renewed)
    }

    pub(super) fn of_rebuild(&self) -> Anatomy {
        let root = self.path[0].1;
        let state = self.charged(root);
        let reason = match self.path.len() {
            _ if state.is_due => Reason::RootPhaseEnded,
            1 => Reason::OnlyRoot,
            _ => Reason::Periodic,
        };
        self.anatomy(reason, state, &root.children)
    }
}
