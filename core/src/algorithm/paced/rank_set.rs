//! A set of ranks that follows the list's updates.

use std::ops::Range;

use crate::{Op, Update};

/// Ranges in rising order that do not touch. There are a few for each update of a backlog at most, so a scan is cheap.
#[derive(Clone, Default)]
pub(super) struct RankSet(Vec<Range<usize>>);

impl RankSet {
    pub(super) fn len(&self) -> usize {
        self.0.iter().map(Range::len).sum()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn contains(&self, rank: usize) -> bool {
        self.0.get(self.0.partition_point(|range| range.end <= rank)).is_some_and(|range| range.contains(&rank))
    }

    pub(super) fn add(&mut self, ranks: Range<usize>) {
        if ranks.is_empty() {
            return;
        }
        let first = self.0.partition_point(|range| range.end < ranks.start);
        let end = self.0.partition_point(|range| range.start <= ranks.end);
        let touching = self.0[first..end].iter();
        let joined = touching.fold(ranks, |joined, range| joined.start.min(range.start)..joined.end.max(range.end));
        self.0.splice(first..end, [joined]);
    }

    pub(super) fn add_all(&mut self, other: &Self) {
        for ranks in &other.0 {
            self.add(ranks.clone());
        }
    }

    pub(super) fn pop(&mut self) -> Option<Range<usize>> {
        self.0.pop()
    }

    /// Renumbers the ranks. A new key joins the set.
    pub(super) fn edit(&mut self, update: Update) {
        let shifted = |end: usize| if end > update.rank { update.op.applied_to(end) } else { end };
        for ranks in std::mem::take(&mut self.0) {
            self.add(shifted(ranks.start)..shifted(ranks.end));
        }
        if update.op == Op::Insert {
            self.add(update.rank..update.rank + 1);
        }
    }
}
