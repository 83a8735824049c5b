//! The interval tree of a skip list (§2), as the reference engine keeps it.

use super::super::{
    phases::Ending,
    rules::{Least, ONE},
};

/// An open interval between two keys of its level or higher. Between each two children lies a
/// separator, a key one level below the interval.
pub(super) struct Interval {
    pub level: u8,
    /// |X(U)|.
    pub count: u64,
    /// w(U).
    pub weight: u64,
    pub children: Vec<Interval>,
    pub budget: Option<Budget>,
    /// Over this interval and the allocated ones below it.
    pub least: Least,
}

/// β(U) = (start, end], and what has happened since it was given.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub start: u64,
    pub end: u64,
    /// Δ̄(U).
    pub granted: u64,
    /// δ(U).
    pub delta: u64,
    /// δ(U) when U was last split.
    pub split_at: u64,
    /// How often its rounds have split it.
    pub splits: u16,
}

/// A rank within a child. The rank past the child's last key is that of the separator after it.
pub(super) struct Place {
    pub child: usize,
    pub rank: usize,
}

impl Interval {
    /// An interval of level 1.
    pub(super) fn empty() -> Self {
        Self { level: 1, count: 0, weight: 1, children: Vec::new(), budget: None, least: Least::NONE }
    }

    pub(super) fn over(children: Vec<Self>) -> Self {
        Self {
            level: children[0].level + 1,
            count: children.iter().map(|child| child.count + 1).sum::<u64>() - 1,
            weight: children.iter().map(|child| child.weight).sum::<u64>() + 1,
            children,
            ..Self::empty()
        }
    }

    pub(super) fn grant(&mut self, start: u64, slack: u64) {
        let end = start + self.count * ONE + slack;
        self.budget = Some(Budget { start, end, granted: slack, delta: 0, split_at: 0, splits: 0 });
    }

    pub(super) fn budget(&self) -> &Budget {
        self.budget.as_ref().expect("the interval is allocated")
    }

    pub(super) fn budget_mut(&mut self) -> &mut Budget {
        self.budget.as_mut().expect("the interval is allocated")
    }

    /// Δ(U).
    pub(super) fn slack(&self) -> u64 {
        self.budget().end - self.budget().start - self.count * ONE
    }

    pub(super) fn ending(&self) -> Ending {
        let Budget { granted, delta, splits, .. } = *self.budget();
        Ending { weight: self.weight, granted, delta, children: self.children.len(), splits }
    }

    /// Whether the children of this allocated interval are allocated too.
    pub(super) fn is_split(&self) -> bool {
        self.children.first().is_some_and(|child| child.budget.is_some())
    }

    pub(super) fn locate(&self, rank: usize) -> Place {
        let mut place = Place { child: 0, rank };
        while place.rank > self.children[place.child].count as usize {
            place.rank -= self.children[place.child].count as usize + 1;
            place.child += 1;
        }
        place
    }

    pub(super) fn level_of(&self, rank: usize) -> u8 {
        let Place { child, rank } = self.locate(rank);
        let child = &self.children[child];
        if rank == child.count as usize { child.level } else { child.level_of(rank) }
    }

    /// A new key splits one interval on each level up to its own.
    pub(super) fn insert(&mut self, rank: usize, level: u8) {
        let Place { child, rank } = self.locate(rank);
        if self.level == level + 1 {
            let halves = self.children.remove(child).split(rank);
            self.children.splice(child..child, halves);
        } else {
            self.children[child].insert(rank, level);
        }
        self.count += 1;
        self.weight += u64::from(level);
    }

    /// A deleted key merges the two intervals beside it on each level up to its own.
    pub(super) fn delete(&mut self, rank: usize, level: u8) {
        let Place { child, rank } = self.locate(rank);
        if self.level == level + 1 {
            let left = self.children.remove(child);
            let right = self.children.remove(child);
            self.children.insert(child, left.merge(right));
        } else {
            self.children[child].delete(rank, level);
        }
        self.count -= 1;
        self.weight -= u64::from(level);
    }

    fn split(mut self, rank: usize) -> [Self; 2] {
        if self.level == 1 {
            return [Self::empty(), Self::empty()];
        }
        let Place { child, rank } = self.locate(rank);
        let mut right = self.children.split_off(child);
        let [left_half, right_half] = right.remove(0).split(rank);
        self.children.push(left_half);
        right.insert(0, right_half);
        [Self::over(self.children), Self::over(right)]
    }

    fn merge(mut self, right: Self) -> Self {
        let mut right = right.children.into_iter();
        let (Some(left_edge), Some(right_edge)) = (self.children.pop(), right.next()) else {
            return Self::empty();
        };
        self.children.push(left_edge.merge(right_edge));
        self.children.extend(right);
        Self::over(self.children)
    }
}
