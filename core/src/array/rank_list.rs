//! A sequence with inserts and deletes by rank, whose ranges are a few flat slices.

use std::ops::Range;

use crate::{array::upcoming::Upcoming, cpu::prefetch};

const FAN_OUT: usize = 32;
const LEAF_BYTES: usize = 1024;

/// A counted B-tree. Everything costs O(log n), and a visit also the leaves that it shows.
pub struct RankList<T> {
    root: Node<T>,
    len: usize,
}

enum Node<T> {
    Leaf(Vec<T>),
    /// Each child with the number of items under it. None is empty.
    Inner(Vec<(usize, Node<T>)>),
}

impl<T: Copy> RankList<T> {
    pub(crate) fn new() -> Self {
        Self { root: Node::Leaf(Vec::new()), len: 0 }
    }

    #[expect(clippy::len_without_is_empty, reason = "nothing asks")]
    /// The number of items. O(1).
    pub fn len(&self) -> usize {
        self.len
    }

    /// The item of a rank, which must be in range.
    pub fn get(&self, rank: usize) -> T {
        self.leaf_from(rank)[0]
    }

    /// The item of this rank, and those after it in its leaf.
    #[inline]
    pub(crate) fn leaf_from(&self, mut rank: usize) -> &[T] {
        let mut node = &self.root;
        loop {
            match node {
                Node::Leaf(items) => return &items[rank..],
                Node::Inner(children) => node = &children[locate(children, &mut rank)].1,
            }
        }
    }

    #[inline]
    fn leaf_from_mut(&mut self, mut rank: usize) -> &mut [T] {
        let mut node = &mut self.root;
        loop {
            match node {
                Node::Leaf(items) => return &mut items[rank..],
                Node::Inner(children) => {
                    let index = locate(children, &mut rank);
                    node = &mut children[index].1;
                }
            }
        }
    }

    /// Starts to load the leaves of some ranks. Their searches go down side by side.
    pub(crate) fn prefetch(&self, upcoming: Upcoming) {
        let mut searches = upcoming.ranks.map(|rank| (&self.root, rank));
        // Every leaf is at the same depth.
        while matches!(searches[0].0, Node::Inner(_)) {
            for (node, rank) in &mut searches {
                let Node::Inner(children) = node else { continue };
                *node = &children[locate(children, rank)].1;
                match node {
                    Node::Leaf(items) => prefetch(items),
                    Node::Inner(children) => prefetch(children),
                }
            }
        }
    }

    /// Adds an item after `rank` others. O(log n).
    pub fn insert(&mut self, rank: usize, item: T) {
        self.len += 1;
        let mut node = &mut self.root;
        let mut within = rank;
        let is_full = loop {
            match node {
                Node::Leaf(items) => {
                    if items.len() == items.capacity() {
                        items.reserve_exact(Node::<T>::LEAF - items.len());
                    }
                    items.insert(within, item);
                    break items.len() == Node::<T>::LEAF;
                }
                Node::Inner(children) => {
                    let index = locate(children, &mut within);
                    children[index].0 += 1;
                    node = &mut children[index].1;
                }
            }
        };
        if is_full && let Some(right) = self.root.split_around(rank) {
            let left = std::mem::replace(&mut self.root, Node::Leaf(Vec::new()));
            self.root = Node::Inner(vec![(self.len - right.0, left), right]);
        }
    }

    /// Takes out the item after `rank` others. O(log n).
    pub fn remove(&mut self, rank: usize) -> T {
        self.len -= 1;
        let item = self.root.remove(rank);
        while let Node::Inner(children) = &mut self.root
            && children.len() < 2
        {
            self.root = children.pop().map_or(Node::Leaf(Vec::new()), |(_, only)| only);
        }
        item
    }

    /// Shows the items of a range to `visit`, a slice at a time, in order.
    #[inline]
    pub fn visit(&self, ranks: Range<usize>, mut visit: impl FnMut(&[T])) {
        assert!(ranks.end <= self.len || ranks.is_empty(), "the range goes past the list's end");
        if !ranks.is_empty() {
            self.root.visit(ranks, &mut visit);
        }
    }

    #[inline]
    /// As [`Self::visit`], to change them.
    pub fn visit_mut(&mut self, mut ranks: Range<usize>, mut visit: impl FnMut(&mut [T])) {
        while !ranks.is_empty() {
            let items = self.leaf_from_mut(ranks.start);
            let taken = advance(&mut ranks, items.len());
            visit(&mut items[..taken]);
        }
    }

    /// The number of leading items that `precedes` holds for, if it holds for no later one.
    pub(crate) fn partition_point(&self, precedes: impl Fn(&T) -> bool) -> usize {
        let mut node = &self.root;
        let mut skipped = 0;
        loop {
            match node {
                Node::Leaf(items) => return skipped + items.partition_point(precedes),
                Node::Inner(children) => {
                    let index = children[1..].partition_point(|(_, child)| precedes(child.first()));
                    skipped += children[..index].iter().map(|(count, _)| count).sum::<usize>();
                    node = &children[index].1;
                }
            }
        }
    }
}

impl<T: Copy> FromIterator<T> for RankList<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut list = Self::new();
        for item in items {
            list.insert(list.len, item);
        }
        list
    }
}

/// The child that holds `rank`, or the last. Leaves `rank` relative to that child.
fn locate<T>(children: &[(usize, Node<T>)], rank: &mut usize) -> usize {
    let mut index = 0;
    while index + 1 < children.len() && *rank >= children[index].0 {
        *rank -= children[index].0;
        index += 1;
    }
    index
}

/// Takes up to `available` ranks off the start of a range, and returns how many.
fn advance(ranks: &mut Range<usize>, available: usize) -> usize {
    assert!(available > 0, "the range goes past the list's end");
    let taken = available.min(ranks.len());
    ranks.start += taken;
    taken
}

impl<T: Copy> Node<T> {
    const LEAF: usize = LEAF_BYTES / size_of::<T>();

    fn first(&self) -> &T {
        match self {
            Self::Leaf(items) => &items[0],
            Self::Inner(children) => children[0].1.first(),
        }
    }

    fn visit(&self, Range { mut start, end }: Range<usize>, visit: &mut impl FnMut(&[T])) {
        let children = match self {
            Self::Leaf(items) => return visit(&items[start..end]),
            Self::Inner(children) => children,
        };
        let mut left = end - start;
        for (count, child) in &children[locate(children, &mut start)..] {
            let taken = left.min(count - start);
            child.visit(start..start + taken, visit);
            start = 0;
            left -= taken;
            if left == 0 {
                break;
            }
        }
    }

    /// Splits the leaf that holds a rank, and each node above it that this fills. Returns the right half if this is one.
    #[cold]
    fn split_around(&mut self, mut rank: usize) -> Option<(usize, Self)> {
        match self {
            Self::Leaf(items) => {
                let right = items.split_off(Self::LEAF / 2);
                Some((right.len(), Self::Leaf(right)))
            }
            Self::Inner(children) => {
                let index = locate(children, &mut rank);
                let sibling = children[index].1.split_around(rank)?;
                children[index].0 -= sibling.0;
                children.insert(index + 1, sibling);
                let right = (children.len() == FAN_OUT).then(|| children.split_off(FAN_OUT / 2))?;
                Some((right.iter().map(|(count, _)| count).sum(), Self::Inner(right)))
            }
        }
    }

    fn remove(&mut self, mut rank: usize) -> T {
        let children = match self {
            Self::Leaf(items) => return items.remove(rank),
            Self::Inner(children) => children,
        };
        let index = locate(children, &mut rank);
        children[index].0 -= 1;
        let item = children[index].1.remove(rank);
        if children[index].0 == 0 {
            children.remove(index);
        } else if children.len() > 1 {
            Self::join_if_small(children, index.saturating_sub(1));
        }
        item
    }

    /// Joining small neighbours keeps memory in step with the length after many deletes.
    fn join_if_small(children: &mut Vec<(usize, Self)>, left: usize) {
        match &mut children[left..left + 2] {
            [(_, Self::Leaf(a)), (_, Self::Leaf(b))] if a.len() + b.len() < Self::LEAF * 3 / 4 => {
                a.reserve_exact(b.len());
                a.append(b);
            }
            [(_, Self::Inner(a)), (_, Self::Inner(b))] if a.len() + b.len() < FAN_OUT * 3 / 4 => a.append(b),
            _ => return,
        }
        children[left].0 += children.remove(left + 1).0;
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::model::random::Stream;

    #[test]
    fn follows_a_vector_up_and_down_through_three_levels() {
        let mut rng = Stream::WorkloadRanks.generator(1);
        let (mut list, mut model) = (RankList::new(), Vec::new());
        for step in 0..60_000u128 {
            let insert_share = if step < 25_000 { 0.8 } else { 0.2 };
            if model.is_empty() || rng.random_bool(insert_share) {
                let rank = rng.random_range(0..=model.len());
                list.insert(rank, step);
                model.insert(rank, step);
            } else {
                let rank = rng.random_range(0..model.len());
                assert_eq!(list.get(rank), model[rank]);
                assert_eq!(list.remove(rank), model.remove(rank));
            }
            let start = rng.random_range(0..=model.len());
            let ranks = start..model.len().min(start + 200);
            let mut seen = Vec::new();
            list.visit(ranks.clone(), |items| seen.extend_from_slice(items));
            assert_eq!(seen, model[ranks]);
        }
    }

    #[test]
    fn searches_a_sorted_list() {
        let list: RankList<u64> = (0..20_000).map(|item| 2 * item).collect();
        for bound in (0..40_010).step_by(7) {
            assert_eq!(list.partition_point(|&item| item < bound), bound.div_ceil(2).min(20_000) as usize);
        }
    }
}
