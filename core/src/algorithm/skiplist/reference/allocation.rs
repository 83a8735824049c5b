//! Laying out an interval of the explicit tree.

use std::ops::Range;

use super::{
    super::{
        rules::{Bonus, Cause, Least, ONE, Rules, Split, slot_after},
        steering::Child,
    },
    interval::{Budget, Interval},
};
use crate::{Layout, Op, Update};

/// The children of an interval that a separator cuts in two or joins, when only they are laid out.
pub(super) struct Span {
    pub before: Range<usize>,
    after: Range<usize>,
    budget: Range<u64>,
}

impl Span {
    /// `None` if the interval is a run or a leaf, or the child has too little room.
    pub(super) fn beside(interval: &Interval, update: Update, rules: Rules) -> Option<Self> {
        let first = (interval.level > 2 && interval.is_split()).then(|| interval.locate(update.rank).child)?;
        let child = &interval.children[first];
        let (before, after) = match update.op {
            Op::Insert if rules.can_be_cut(child.budget().granted, child.budget().delta, child.slack()) => (1, 2),
            Op::Insert => return None,
            Op::Delete => (2, 1),
        };
        let budget = child.budget().start..interval.children[first + before - 1].budget().end;
        Some(Self { before: first..first + before, after: first..first + after, budget })
    }

    /// They are split as if they were an interval of their own, whose last slot is the one after their budgets.
    fn allocate(&self, interval: &mut Interval, rules: Rules, layout: &mut Layout) {
        let Range { start, end } = self.budget.clone();
        let mut span = Interval::over(interval.children.drain(self.after.clone()).collect());
        span.grant(start, end + ONE - start - span.count * ONE);
        layout.begin(slot_after(start)..slot_after(end));
        allocate(&mut span, Bonus::Steered(&[]), rules, layout);
        interval.children.splice(self.after.start..self.after.start, span.children);
    }
}

pub(super) struct Reallocation {
    pub cause: Cause,
    /// The child, of the interval to lay out, that contains the key. A local one has none.
    pub child: Option<usize>,
    pub span: Option<Span>,
    pub charge: u64,
    pub rules: Rules,
}

impl Reallocation {
    /// Charges the update to the intervals along `children`, and reallocates from the last of them.
    pub(super) fn below(&self, interval: &mut Interval, children: &[usize], layout: &mut Layout) {
        let slack = interval.slack();
        let rules = self.rules;
        let budget = interval.budget_mut();
        budget.delta += self.charge;
        if let Some((&child, rest)) = children.split_first() {
            self.below(&mut interval.children[child], rest, layout);
            return update_least(interval);
        }
        if let Some(span) = &self.span {
            span.allocate(interval, rules, layout);
            return update_least(interval);
        }
        budget.split_at = budget.delta;
        budget.splits = budget.splits.saturating_add((self.cause == Cause::Round).into());
        layout.begin(slot_after(budget.start)..slot_after(budget.end));
        let even = round_bonus(interval, rules);
        let mut steered = Vec::new();
        if let Some(child) = self.child {
            interval.children[child].budget_mut().delta += self.charge;
            let children =
                interval.children.iter().map(|child| Child { weight: child.weight, delta: child.budget().delta });
            rules.steering.inspect(|steering| steering.bonuses(slack, children, &mut steered));
        }
        let bonus = rules.steering.map_or(even, |_| Bonus::Steered(&steered));
        allocate(interval, bonus, rules, layout);
    }
}

/// The children of a level-2 interval all weigh 1, so a bonus would change only the rounding.
fn round_bonus(interval: &Interval, rules: Rules) -> Bonus<'static> {
    let Budget { granted, delta, .. } = *interval.budget();
    if interval.level <= 2 || delta == 0 {
        return Bonus::NONE;
    }
    Bonus::Even(Rules::bonus(rules.round(granted, delta), granted, interval.slack()))
}

/// The top-down allocation of §2.1, within the interval's own budget.
pub(super) fn allocate(interval: &mut Interval, bonus: Bonus, rules: Rules, layout: &mut Layout) {
    let mut position = interval.budget().start;
    if let Some(lightest) = interval.children.iter().map(|child| child.weight).min() {
        let split = Split::new(interval.slack(), interval.weight, bonus, interval.children.len());
        if split.terminates(lightest) {
            // All that lies below a child without a budget counts as not allocated.
            for child in interval.children.iter_mut() {
                child.budget = None;
            }
            layout.fill(slot_after(position)..slot_after(position) + interval.count);
        } else {
            for (index, child) in interval.children.iter_mut().enumerate() {
                if index > 0 {
                    layout.place(slot_after(position));
                    position += ONE;
                }
                let old = child.budget;
                child.grant(position, split.slack_for(child.weight) + bonus.steered_to(index));
                if let Some(old) = old.filter(|_| rules.reading.carries_phases) {
                    carry_phase(&old, child.budget_mut(), rules);
                }
                position = child.budget().end;
                let bonus = if rules.reading.carries_bonus { round_bonus(child, rules) } else { Bonus::NONE };
                allocate(child, bonus, rules, layout);
            }
        }
    }
    update_least(interval);
}

/// Starts a new budget as far through its phase as the old one was, unless that is the end.
/// At most γ of the new slack is then used before the trigger, so the no-overflow lemma still holds.
fn carry_phase(old: &Budget, new: &mut Budget, rules: Rules) {
    let delta = (old.delta as f64 * new.granted as f64 / old.granted as f64).round() as u64;
    if !rules.triggered(old.granted, old.delta) && !rules.triggered(new.granted, delta) {
        new.delta = delta;
        new.split_at = delta;
    }
}

pub(super) fn least_of(interval: &Interval) -> Least {
    let allocated = interval.children.iter().filter(|child| child.budget.is_some());
    allocated
        .fold(Least::of(interval.slack() / interval.weight, interval.weight), |least, child| least.with(child.least))
}

fn update_least(interval: &mut Interval) {
    interval.least = least_of(interval);
}
