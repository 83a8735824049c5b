//! An update's effect on the nodes below one that is about to be laid out. They are changed in place, and then lack
//! only their budgets.

use super::{
    node::{Change, Node},
    size::Size,
};

/// Makes an update in the descendants of a node. `levels` reach from the node's first key at least up to `rank`.
#[inline]
pub(super) fn edit_below(mut node: &mut Node, mut level: u8, mut rank: usize, change: Change, mut levels: &[u8]) {
    while !node.children.is_empty() {
        let (index, before) = node.locate(rank);
        level -= 1;
        rank -= before;
        levels = &levels[before..];
        if level == change.key_level {
            return edit_separator(&mut node.children, index, rank, change, levels);
        }
        node = &mut node.children[index];
        node.count_in(change);
    }
}

/// Cuts one of these intervals in two, or joins it with the next. `rank` and `levels` count from its first key.
pub(super) fn edit_separator(intervals: &mut Vec<Node>, index: usize, rank: usize, change: Change, levels: &[u8]) {
    let level = change.key_level;
    if change.keys > 0 {
        intervals.reserve_exact(1);
        intervals.insert(index, Node::BLANK);
        let [left, right, ..] = &mut intervals[index..] else { unreachable!("the key lies in an interval") };
        cut(left, right, level, &levels[..rank]);
    } else {
        let right = intervals.remove(index + 1);
        join(&mut intervals[index], right, level);
    }
}

/// Moves the first keys of `right`, which have these levels, to the blank node `left`.
fn cut(mut left: &mut Node, mut right: &mut Node, mut level: u8, mut levels: &[u8]) {
    loop {
        let size = Size::of(levels, level);
        left.resize(size);
        left.idle = right.idle;
        right.count -= size.count;
        right.weight -= size.weight - u32::from(level);
        if right.children.is_empty() {
            return;
        }
        let (index, before) = right.locate(levels.len());
        let from_the_cut = right.children.split_off(index);
        left.children = std::mem::replace(&mut right.children, from_the_cut);
        left = left.children.push_mut(Node::BLANK);
        right = &mut right.children[0];
        level -= 1;
        levels = &levels[before..];
    }
}

fn join(left: &mut Node, right: Node, level: u8) {
    left.resize(Size { count: left.count + right.count, weight: left.weight + right.weight - u32::from(level) });
    let mut others = right.children.into_iter();
    if let (Some(last), Some(first)) = (left.children.last_mut(), others.next()) {
        join(last, first, level - 1);
        left.children.reserve_exact(others.len());
        left.children.extend(others);
    } else {
        left.close();
    }
}
