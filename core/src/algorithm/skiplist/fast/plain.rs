//! The allocation of a few keys that need no nodes, one interval at a time.

use super::{
    super::rules::{ONE, Split},
    marks,
    size::Size,
};
use crate::array::Pen;

/// It is not heavy.
pub(super) struct Interval {
    pub start: u64,
    pub slack: u64,
    pub size: Size,
    pub level: u8,
}

impl Interval {
    /// Places the keys of one of level 3 or more. Returns the least relative slack of the allocated intervals under
    /// it, if there are any.
    #[inline(always)]
    pub(super) fn split(self, levels: &[u8], pen: &mut Pen) -> Option<u64> {
        let split = Split::smooth(self.slack, self.size.weight.into());
        // No child weighs less than its level, which settles many cases without a scan.
        if split.terminates(u64::from(self.level) - 1)
            && children(levels, self.level).any(|child| split.terminates(child.weight.into()))
        {
            marks::run(pen, self.start, self.size.count);
            return None;
        }
        // Shares of 1 or more only rise on the way down.
        if pen.is_dry() && (self.level == 3 || split.share >= ONE) {
            return Some(split.share);
        }
        Some(share_out(self.start, split.share, self.level, levels, pen))
    }
}

/// Allocates the children of an interval, and returns the least relative slack among them and under them.
fn share_out(mut start: u64, share: u64, level: u8, levels: &[u8], pen: &mut Pen) -> u64 {
    let mut first = 0;
    let mut least = share;
    for size in children(levels, level) {
        if first > 0 {
            marks::separator(pen, start);
        }
        let slack = share * u64::from(size.weight);
        if level > 3 {
            let child = Interval { start, slack, size, level: level - 1 };
            let below = child.split(&levels[first..first + size.count as usize], pen);
            least = least.min(below.unwrap_or(least));
        } else {
            marks::leaf(pen, start, size.count, slack, false);
        }
        start += (u64::from(size.count) + 1) * ONE + slack;
        first += size.count as usize + 1;
    }
    least
}

/// Of an interval of this level: how many children it has, and the weight of the lightest.
#[inline(always)]
pub(super) fn survey(levels: &[u8], level: u8) -> (usize, u64) {
    children(levels, level)
        .fold((0, u64::MAX), |(count, lightest), child| (count + 1, lightest.min(child.weight.into())))
}

/// The sizes of the children of an interval of this level.
#[inline(always)]
pub(super) fn children(levels: &[u8], level: u8) -> impl Iterator<Item = Size> {
    let mut first = 0;
    std::iter::from_fn(move || {
        let mut size = Size { count: 0, weight: u32::from(level) - 1 };
        for &key in levels.get(first..)?.iter().take_while(|&&key| key != level - 1) {
            size.count += 1;
            size.weight += u32::from(key);
        }
        first += size.count as usize + 1;
        Some(size)
    })
}
