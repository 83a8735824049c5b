//! The reference engine: the paper's interval tree, node for node. It is the fast engine's oracle.

use super::{
    Tree,
    interval::{Budget, Interval, Place},
    rules::{Cause, Least, ONE, Rules, Split, slot_after},
};
use crate::{Layout, Op, SlotArray, Update, algorithm::Slacks, error::require};

pub(super) struct Reference {
    root: Interval,
    rules: Rules,
}

impl Reference {
    pub(super) fn new(rules: Rules) -> Self {
        Self { root: Interval::empty(), rules }
    }

    /// The allocated intervals that contain the updated key, from the root down, each with its
    /// index in its parent. The lowest holds a run, or has the key as a separator.
    fn path(&self, mut update: Update, level: u8) -> Vec<(usize, &Interval)> {
        let (mut interval, mut path) = (&self.root, vec![(0, &self.root)]);
        while interval.level > level + 1 && interval.is_split() {
            let Place { child, rank } = interval.locate(update.rank);
            (interval, update.rank) = (&interval.children[child], rank);
            path.push((child, interval));
        }
        path
    }

    /// The highest interval of the path that is due for reallocation once δ has grown by `level`.
    fn due(&self, path: &[(usize, &Interval)], level: u8) -> Option<(usize, Cause)> {
        let grown = |interval: &Interval| interval.budget().delta + u64::from(level);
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
            let (interval, child) = (path[depth].1, path[depth + 1].1);
            let cause = if depth + 2 == path.len() {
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

    fn reallocate(&mut self, update: Update, level: u8, _array: &SlotArray, layout: &mut Layout) -> Option<Cause> {
        let path = self.path(update, level);
        let (depth, cause) = self.due(&path, level)?;
        let children: Vec<usize> = path[1..=depth].iter().map(|&(child, _)| child).collect();
        self.edit(update, level);
        reallocate_below(&mut self.root, &children, level, self.rules, layout);
        Some(cause)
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

    fn rebuild(&mut self, extent: u64, layout: &mut Layout) {
        self.root.grant(0, (extent - self.root.count) * ONE);
        allocate(&mut self.root, 0, layout);
    }

    fn parent_keys(&mut self, update: Update, level: u8) -> usize {
        let path = self.path(update, level);
        path[path.len().saturating_sub(2)].1.count as usize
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

/// Charges the update to the intervals along `children`, and reallocates from the last of them.
fn reallocate_below(interval: &mut Interval, children: &[usize], level: u8, rules: Rules, layout: &mut Layout) {
    let slack = interval.slack();
    let budget = interval.budget_mut();
    budget.delta += u64::from(level);
    if let Some((&child, rest)) = children.split_first() {
        reallocate_below(&mut interval.children[child], rest, level, rules, layout);
        update_least(interval);
    } else {
        budget.split_at = budget.delta;
        let bonus = Rules::bonus(rules.round(budget.granted, budget.delta), budget.granted, slack);
        layout.begin(slot_after(budget.start)..slot_after(budget.end));
        allocate(interval, bonus, layout);
    }
}

/// The top-down allocation of §2.1, within the interval's own budget.
fn allocate(interval: &mut Interval, bonus: u64, layout: &mut Layout) {
    let mut position = interval.budget().start;
    if let Some(lightest) = interval.children.iter().map(|child| child.weight).min() {
        let split = Split::new(interval.slack(), interval.weight, bonus, interval.children.len());
        if split.terminates(lightest) {
            // All that lies below a child without a budget counts as not allocated.
            interval.children.iter_mut().for_each(|child| child.budget = None);
            layout.fill(slot_after(position)..slot_after(position) + interval.count);
        } else {
            for (index, child) in interval.children.iter_mut().enumerate() {
                if index > 0 {
                    layout.place(slot_after(position));
                    position += ONE;
                }
                child.grant(position, split.slack_for(child.weight));
                position = child.budget().end;
                allocate(child, 0, layout);
            }
        }
    }
    update_least(interval);
}

fn least_of(interval: &Interval) -> Least {
    let allocated = interval.children.iter().filter(|child| child.budget.is_some());
    allocated
        .fold(Least::of(interval.slack() / interval.weight, interval.weight), |least, child| least.with(child.least))
}

fn update_least(interval: &mut Interval) {
    interval.least = least_of(interval);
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
