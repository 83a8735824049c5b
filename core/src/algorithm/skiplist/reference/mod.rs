//! The reference engine: the paper's interval tree, node for node. It is the fast engine's oracle.

mod allocation;
mod describe;
mod interval;

use std::ops::Range;

use allocation::{Reallocation, Span, allocate, least_of};
use describe::PendingUpdate;
use interval::{Budget, Interval, Place};

use super::{
    Anatomy, Tree,
    levels::Stop,
    phases::{Arrival, Phases, TALLIED},
    rules::{Cause, ONE, Rules},
};
use crate::{Layout, Op, SlotArray, Update, algorithm::Slacks, model::error::require};

pub(super) struct Reference {
    root: Interval,
    rules: Rules,
    phases: Phases,
    /// What the last update did. `None` unless it is watched.
    last: Option<Anatomy>,
}

impl Reference {
    pub(super) fn new(rules: Rules) -> Self {
        Self { root: Interval::empty(), rules, phases: Phases::default(), last: None }
    }

    pub(super) fn watched(self, is_watched: bool) -> Self {
        Self { last: is_watched.then(Anatomy::default), ..self }
    }

    /// The allocated intervals that contain the updated key, from the root down, each with its
    /// index in its parent. The lowest holds a run, or has the key as a separator.
    fn path(&self, mut update: Update, level: u8) -> Vec<(usize, &Interval)> {
        let mut interval = &self.root;
        let mut path = vec![(0, &self.root)];
        while interval.level > level + 1 && interval.is_split() {
            let Place { child, rank } = interval.locate(update.rank);
            interval = &interval.children[child];
            update.rank = rank;
            path.push((child, interval));
        }
        path
    }

    /// The highest interval of the path that is due for reallocation once δ has grown by `charge`.
    fn due(&self, path: &[(usize, &Interval)], charge: u64) -> Option<(usize, Cause)> {
        let grown = |interval: &Interval| interval.budget().delta + charge;
        let triggered = |interval: &Interval| self.rules.triggered(interval.budget().granted, grown(interval));
        let round_due = |interval: &Interval| {
            let Budget { granted, split_at, .. } = *interval.budget();
            let round = self.rules.round(granted, grown(interval));
            let resplit_after = self.rules.resplit_after(round, granted, interval.children.len());
            round != self.rules.round(granted, split_at)
                || resplit_after.is_some_and(|growth| grown(interval) - split_at >= growth)
        };
        if triggered(&self.root) {
            return None;
        }
        (0..path.len() - 1).find_map(|depth| {
            let interval = path[depth].1;
            let child = path[depth + 1].1;
            let stays_local = || self.rules.stays_local() && !triggered(child) && !round_due(interval);
            let cause = if depth + 2 == path.len() && stays_local() {
                return Some((depth + 1, Cause::Local));
            } else if depth + 2 == path.len() {
                Cause::Parent
            } else if triggered(child) {
                Cause::Proactive
            } else if round_due(interval) {
                Cause::Round
            } else {
                return None;
            };
            Some((depth, cause))
        })
    }
}

impl Tree for Reference {
    fn load(&mut self, levels: impl Iterator<Item = u8>) {
        for (rank, level) in levels.enumerate() {
            self.edit(Update::insert(rank), level);
        }
    }

    fn level_of(&self, rank: usize) -> u8 {
        self.root.level_of(rank)
    }

    fn reallocate(&mut self, update: Update, level: u8, _: &SlotArray, layout: &mut Layout) -> Option<(Cause, u8)> {
        let path = self.path(update, level);
        let charge = self.rules.charge(update.op, level);
        let mut phases = self.phases;
        let (depth, cause) = self.due(&path, charge.into())?;
        let interval = path[depth].1;
        let child = path.get(depth + 1).map(|&(child, _)| child);
        let rank = path[..depth].iter().fold(update.rank, |rank, (_, above)| above.locate(rank).rank);
        let span = (cause == Cause::Local && self.rules.steering.is_some())
            .then(|| Span::beside(interval, Update { rank, ..update }, self.rules))
            .flatten();
        let renewed = span.as_ref().map_or(&interval.children[..], |span| &interval.children[span.before.clone()]);
        end_phases(renewed, child.map(|_| Arrival { rank, key_level: level, charge }), self.rules, &mut phases);
        let laid_out = interval.level - u8::from(span.is_some());
        let children: Vec<usize> = path[1..=depth].iter().map(|&(child, _)| child).collect();
        let pending = PendingUpdate { path: &path, charge: charge.into(), rules: self.rules };
        self.last = self.last.as_ref().map(|_| pending.of_reallocation(depth, cause, renewed));
        self.phases = phases;
        self.edit(update, level);
        Reallocation { cause, child, span, charge: charge.into(), rules: self.rules }.below(
            &mut self.root,
            &children,
            layout,
        );
        Some((cause, laid_out))
    }

    fn end_all_phases(&mut self, update: Update, level: u8) {
        let arrival = Arrival { rank: update.rank, key_level: level, charge: self.rules.charge(update.op, level) };
        if self.last.is_some() {
            let path = self.path(update, level);
            let charge = arrival.charge.into();
            self.last = Some(PendingUpdate { path: &path, charge, rules: self.rules }.of_rebuild());
        }
        self.phases.end_root(self.rules, &self.root.ending());
        end_phases(&self.root.children, Some(arrival), self.rules, &mut self.phases);
    }

    fn edit(&mut self, update: Update, level: u8) {
        match update.op {
            Op::Insert => {
                while self.root.level <= level {
                    self.root = Interval::over(vec![std::mem::replace(&mut self.root, Interval::empty())]);
                }
                self.root.insert(update.rank, level);
            }
            Op::Delete => {
                self.root.delete(update.rank, level);
                while self.root.children.len() == 1 {
                    self.root = self.root.children.remove(0);
                }
            }
        }
    }

    fn rebuild(&mut self, extent: u64, layout: &mut Layout) -> u8 {
        self.root.grant(0, (extent - self.root.count) * ONE);
        allocate(&mut self.root, self.rules.rebuild_bonus(), self.rules, layout);
        self.root.level
    }

    fn trace_path(&mut self, update: Update, level: u8, path: &mut Vec<Stop>) {
        path.extend(self.path(update, level).into_iter().map(|(_, interval)| Stop {
            level: interval.level,
            keys: interval.count as usize,
            slack: interval.slack(),
            weight: interval.weight,
        }));
    }

    fn is_needed(&self) -> bool {
        self.rules.reading.carries_phases
    }

    fn phases(&self) -> Phases {
        self.phases
    }

    fn anatomy(&self, slots: Range<u64>) -> Option<Anatomy> {
        let mut anatomy = self.last.clone()?;
        describe::survey(&self.root, &slots, self.rules, &mut anatomy.intervals);
        Some(anatomy)
    }

    fn slacks(&self) -> Slacks {
        self.root.least.under_root(self.root.slack() / self.root.weight)
    }

    fn check(&self, array: &SlotArray) -> Result<(), String> {
        require!(
            self.root.count == array.len() as u64,
            "the tree has {} keys, the array {}",
            self.root.count,
            array.len()
        );
        check(&self.root, 0, self.rules, array)
    }
}

/// Tallies the phases of some siblings and of all below them, which are about to end.
fn end_phases(children: &[Interval], arrival: Option<Arrival>, rules: Rules, phases: &mut Phases) {
    let mut first = 0;
    for child in children {
        let arrival = arrival.and_then(|arrival| arrival.within(child.level, first..=first + child.count as usize));
        if child.weight >= TALLIED && child.budget.is_some_and(|budget| budget.delta > 0) {
            phases.end(rules, &child.ending(), arrival);
            end_phases(&child.children, arrival, rules, phases);
        }
        first += child.count as usize + 1;
    }
}

/// The invariants of an allocated interval whose first key has this rank, and of those below it.
fn check(interval: &Interval, mut rank: usize, rules: Rules, array: &SlotArray) -> Result<(), String> {
    let budget = interval.budget();
    super::invariants::check_budget(budget.start..budget.end, rank..rank + interval.count as usize, array)?;
    require!(budget.delta == 0 || !rules.triggered(budget.granted, budget.delta), "an interval has passed its trigger");
    require!(interval.least == least_of(interval), "an interval's least slack is stale");
    let weight = 1 + interval.children.iter().map(|child| child.weight).sum::<u64>();
    require!(interval.weight == weight, "an interval's weight is not one more than its children's");
    if interval.is_split() {
        for child in &interval.children {
            require!(
                budget.start <= child.budget().start && child.budget().end + ONE <= budget.end,
                "a budget is not within its parent's"
            );
            check(child, rank, rules, array)?;
            rank += child.count as usize + 1;
        }
    }
    Ok(())
}
