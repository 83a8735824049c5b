//! One child of a node that has not been opened, by a scan. A node that is about to be split again needs no more.

use super::{super::rules::Split, node::Node, size::Size};

pub(super) struct Child {
    pub slack: u64,
    pub is_lowest: bool,
}

/// The child around a rank, as the node's smooth split left it.
pub(super) fn child(node: &Node, level: u8, levels: &[u8], rank: usize) -> Child {
    let first = memchr::memrchr(level - 1, &levels[..rank]).map_or(0, |separator| separator + 1);
    let end = memchr::memchr(level - 1, &levels[rank..]).map_or(levels.len(), |separator| rank + separator);
    let levels = &levels[first..end];
    let level = level - 1;
    let weight = Size::of(levels, level).weight.into();
    let slack = Split::smooth(node.slack, node.weight.into()).slack_for(weight);
    let split = Split::smooth(slack, weight);
    // No child weighs less than its level, which settles most cases without a scan.
    let is_run = || {
        split.terminates(u64::from(level) - 1)
            && levels
                .split(|&key| key + 1 == level)
                .any(|part| split.terminates(Size::of(part, level - 1).weight.into()))
    };
    Child { slack, is_lowest: level <= 2 || is_run() }
}
