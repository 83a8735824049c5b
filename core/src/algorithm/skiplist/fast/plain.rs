//! The allocation of a few keys, one interval at a time. For those, the vector passes cost more to start than they save.

use super::{
    super::rules::{Bonus, Least, ONE, Split, slot_after},
    leaves::place_leaf,
    node::Node,
    size::Size,
    spare::Spare,
};
use crate::Layout;

/// On `random`, the run's instructions are fewest near this. Over it, the vector passes win.
pub(super) const MOST_KEYS: u32 = 28;

/// Allocates everything below a node that is not heavy. `levels` start with its first key, and may be stale for a leaf.
pub(super) fn allocate(
    node: &mut Node,
    level: u8,
    bonus: Bonus,
    focus: Option<usize>,
    levels: &[u8],
    spare: &mut Spare,
    mut layout: Option<&mut Layout>,
) {
    node.kept = None;
    let relative_slack = node.relative_slack();
    if level <= 2 {
        if let Some(layout) = layout {
            place_leaf(node.start, node.count, node.slack, layout);
        }
        return node.make_lowest(relative_slack, spare);
    }
    let levels = &levels[..node.count as usize];
    let (fan_out, lightest) = survey(levels, level);
    let split = Split::new(node.slack, node.weight.into(), bonus, fan_out);
    if split.terminates(lightest) {
        place_run(node.start, levels, layout);
        return node.make_lowest(relative_slack, spare);
    }

    spare.resize(&mut node.children, fan_out);
    let (mut start, mut first, mut least) = (node.start, 0, relative_slack);
    for (index, child) in node.children.iter_mut().enumerate() {
        let size = first_child(&levels[first..], level);
        let own = &levels[first..first + size.count as usize];
        place_separator(start, first, layout.as_deref_mut());
        child.resize(size);
        start = child.grant(start, split.slack_for(size.weight.into()) + bonus.steered_to(index));
        let focus = focus.and_then(|rank| rank.checked_sub(first)).filter(|&rank| rank <= own.len());
        if focus.is_some() && level > 3 {
            allocate(child, level - 1, Bonus::NONE, focus, own, spare, layout.as_deref_mut());
        } else {
            let interval = Interval { start: child.start, slack: child.slack, size, level: level - 1 };
            let below = interval.least_below(own, layout.as_deref_mut());
            child.kept = None;
            child.make_lowest(child.relative_slack().min(below.unwrap_or(u64::MAX)), spare);
            child.lowest = below.is_none();
        }
        least = least.min(child.least.any);
        first += own.len() + 1;
    }
    node.least = Least { any: least, ..Least::NONE };
    node.lowest = false;
}

/// One that gets no node.
struct Interval {
    start: u64,
    slack: u64,
    size: Size,
    level: u8,
}

impl Interval {
    /// Places its keys, and returns the least relative slack of the allocated intervals under it, if there are any.
    #[inline(always)]
    fn least_below(self, levels: &[u8], layout: Option<&mut Layout>) -> Option<u64> {
        if self.level > 2 {
            return self.split(levels, layout);
        }
        if let Some(layout) = layout {
            place_leaf(self.start, self.size.count, self.slack, layout);
        }
        None
    }

    fn split(self, levels: &[u8], mut layout: Option<&mut Layout>) -> Option<u64> {
        let Self { mut start, slack, size, level } = self;
        let split = Split::smooth(slack, size.weight.into());
        // No child weighs less than its level, which settles most cases without a scan.
        if split.terminates(u64::from(level) - 1) && split.terminates(survey(levels, level).1) {
            place_run(start, levels, layout);
            return None;
        }
        // Shares of 1 or more only rise on the way down.
        if layout.is_none() && (level == 3 || split.share >= ONE) {
            return Some(split.share);
        }
        let (mut first, mut least) = (0, split.share);
        while first <= levels.len() {
            let size = first_child(&levels[first..], level);
            let child = Self { start, slack: split.slack_for(size.weight.into()), size, level: level - 1 };
            place_separator(start, first, layout.as_deref_mut());
            start += (u64::from(size.count) + 1) * ONE + child.slack;
            let below = child.least_below(&levels[first..first + size.count as usize], layout.as_deref_mut());
            least = least.min(below.unwrap_or(least));
            first += size.count as usize + 1;
        }
        Some(least)
    }
}

/// Of an interval of this level: how many children it has, and the weight of the lightest.
#[inline(always)]
fn survey(levels: &[u8], level: u8) -> (usize, u64) {
    let (mut children, mut lightest, mut sum) = (1, u64::MAX, 0);
    for &key in levels {
        if key == level - 1 {
            children += 1;
            lightest = lightest.min(std::mem::take(&mut sum));
        } else {
            sum += u64::from(key);
        }
    }
    (children, lightest.min(sum) + u64::from(level) - 1)
}

#[inline(always)]
fn first_child(levels: &[u8], level: u8) -> Size {
    let mut size = Size { count: 0, weight: u32::from(level) - 1 };
    for &key in levels.iter().take_while(|&&key| key != level - 1) {
        size.count += 1;
        size.weight += u32::from(key);
    }
    size
}

/// The one before a child that starts there, with so many keys before it.
#[inline(always)]
fn place_separator(start: u64, keys_before: usize, layout: Option<&mut Layout>) {
    if let Some(layout) = layout.filter(|_| keys_before > 0) {
        layout.place_bit(slot_after(start) - 1);
    }
}

#[inline(always)]
fn place_run(start: u64, levels: &[u8], layout: Option<&mut Layout>) {
    if let Some(layout) = layout {
        layout.fill(slot_after(start)..slot_after(start) + levels.len() as u64);
    }
}
