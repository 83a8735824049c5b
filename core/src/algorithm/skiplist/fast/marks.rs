//! Marking the slots of keys, by the positions of their budgets.

use super::super::rules::{ONE, Split, slot_after};
use crate::array::Pen;

/// The separator before a budget that starts there.
#[inline(always)]
pub(super) fn separator(pen: &mut Pen, start: u64) {
    pen.dot(slot_after(start) - 1);
}

/// A run whose budget starts there.
#[inline(always)]
pub(super) fn run(pen: &mut Pen, start: u64, count: u32) {
    pen.fill(slot_after(start), count.into());
}

/// An interval of level 1 or 2, and the separator before it if there is one.
#[inline(always)]
pub(super) fn leaf(pen: &mut Pen, start: u64, count: u32, slack: u64, has_separator: bool) {
    let count = u64::from(count);
    let weight = count + 2;
    let before = u64::from(has_separator);
    // Its children weigh 1, so they get a slot each exactly if its relative slack is 1 or more.
    if slack < weight * ONE {
        return pen.fill(slot_after(start) - before, count + before);
    }
    let share = Split::smooth(slack, weight).share;
    for key in 1 - before..count + 1 {
        pen.dot(slot_after(start + share * key) + key - 1);
    }
}
