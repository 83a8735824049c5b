//! The fast engine's invariants, worked out again without its vector code.

use super::{
    super::{
        invariants::check_budget,
        rules::{Least, ONE, Rules, Split},
    },
    node::{Node, Position},
    size::Size,
};
use crate::{SlotArray, model::error::require};

/// Checks a node whose keys have these levels, and every allocated interval below it.
pub(super) fn check(node: &Node, at: Position, levels: &[u8], rules: Rules, array: &SlotArray) -> Result<(), String> {
    require!(
        node.delta == 0 || !rules.triggered(node.granted, node.delta.into()),
        "an interval has passed its trigger"
    );
    let is_passable = !node.lowest && !node.children.is_empty();
    let clearance = if is_passable { node.next_split.min(rules.trigger(node.granted)) } else { 0 };
    require!(node.clearance <= clearance, "an interval would let an update pass that it must stop");
    let least = if node.lowest {
        check_budget(node.budget(), at.ranks(node), array)?;
        Least::of(node.relative_slack(), node.weight.into())
    } else if node.children.is_empty() {
        check_unopened(node.start, node.slack, at, levels, array)?
    } else {
        check_budget(node.budget(), at.ranks(node), array)?;
        let mut before = 0;
        for (child, part) in node.children.iter().zip(levels.split(|&level| level + 1 == at.level)) {
            require!(
                node.start <= child.start && child.budget().end + ONE <= node.budget().end,
                "a budget is not within its parent's"
            );
            check(child, at.child(before), part, rules, array)?;
            before += part.len() + 1;
        }
        node.least_with_children()
    };
    require!(node.least == least, "an interval's least slacks are {:?}, but should be {least:?}", node.least);
    Ok(())
}

/// Checks that all nodes match the keys, also those that runs have kept.
pub(super) fn check_sizes(node: &Node, level: u8, levels: &[u8]) -> Result<(), String> {
    let size = Size::of(levels, level);
    require!(
        (node.count, node.weight) == (size.count, size.weight),
        "an interval's count or weight is not that of its keys"
    );
    let parts = levels.split(|&key| key + 1 == level);
    require!(
        node.children.is_empty() || node.children.len() == parts.clone().count(),
        "an interval's children do not match its separators"
    );
    node.children.iter().zip(parts).try_for_each(|(child, part)| check_sizes(child, level - 1, part))
}

/// Checks an interval that has not changed since its allocation, and returns its least slacks.
fn check_unopened(mut start: u64, slack: u64, at: Position, levels: &[u8], array: &SlotArray) -> Result<Least, String> {
    check_budget(start..start + levels.len() as u64 * ONE + slack, at.first..at.first + levels.len(), array)?;
    let weight = u64::from(Size::of(levels, at.level).weight);
    let mut least = Least::of(slack / weight, weight);
    if at.level == 1 {
        return Ok(least);
    }
    let split = Split::smooth(slack, weight);
    let parts =
        levels.split(|&level| level + 1 == at.level).map(|part| (part, Size::of(part, at.level - 1).weight.into()));
    if !parts.clone().any(|(_, weight)| split.terminates(weight)) {
        let mut before = 0;
        for (part, weight) in parts {
            least = least.with(check_unopened(start, split.slack_for(weight), at.child(before), part, array)?);
            start += (part.len() as u64 + 1) * ONE + split.slack_for(weight);
            before += part.len() + 1;
        }
    }
    Ok(least)
}
