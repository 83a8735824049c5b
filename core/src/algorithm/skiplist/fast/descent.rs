//! The way down a subtree: one vector pass per level splits the slack.

use super::{
    super::rules::{HEAVY, ONE, Split},
    node::Node,
    plan::{NO_FLOOR, Plan, SLOT, smooth_shares},
    shape::{Field, Shape, Vector},
};
use crate::cpu::Lanes;

/// Splits all that lies below the children of the measured root, which have their budgets.
#[inline(always)]
pub(super) fn descend<L: Lanes>(lanes: L, shape: &Shape, plan: &mut Plan, root: &Node, level: usize) {
    // Positions count from the root's whole slot, which keeps them small.
    let first_slot = root.start / ONE;
    for (cell, child) in shape.stretches[level - 1].clone().zip(&root.children) {
        let mark = shape.marks[cell];
        let split = Split::smooth(child.slack, child.weight.into());
        let is_run = split.terminates(Field::LIGHTEST.of(shape.families[cell]).into());
        let share = if is_run { 0 } else { split.share as i64 };
        let slack_before = (child.start - (first_slot + u64::from(Field::KEYS.of(mark))) * ONE) as i64;
        plan.shares.0[cell] = share as f64;
        plan.intercepts.0[cell] = (slack_before - share * i64::from(Field::LEVEL_SUM.of(mark))) as f64;
        plan.floors.0[cell] = if is_run { NO_FLOOR } else { share as f64 };
    }
    for level in (3..level - 1).rev() {
        split_level(lanes, shape, plan, level);
    }
}

/// Gives the intervals of a level their slack from their parents', and splits it in turn.
#[inline(always)]
fn split_level<L: Lanes>(lanes: L, shape: &Shape, plan: &mut Plan, level: usize) {
    let mut parent = shape.stretches[level + 1].start;
    for Vector { cell, last, marks, weights, families } in shape.vectors::<L>(shape.stretches[level].clone()) {
        let given = lanes.load_spread(&plan.shares.0, parent, last);
        let intercept = lanes.load_spread(&plan.intercepts.0, parent, last);
        let floor = lanes.load_spread(&plan.floors.0, parent, last);
        parent += last.count_ones() as usize;

        let weights = Field::WEIGHT.load(lanes, weights);
        if level > 3 {
            let allocated = lanes.if_at_least(given, lanes.splat(1.0), given, lanes.splat(NO_FLOOR));
            let heavy = lanes.if_at_least(weights, lanes.splat(HEAVY as f64), allocated, lanes.splat(NO_FLOOR));
            lanes.store(&mut plan.heavy_slacks.0, cell, heavy);
        }
        let share = smooth_shares(lanes, given, weights);
        // An interval is split if its lightest child would get a slot.
        let for_lightest = lanes.mul(share, Field::LIGHTEST.load(lanes, families));
        let floor = lanes.if_at_least(for_lightest, lanes.splat(SLOT), share, floor);
        let share = lanes.if_at_least(for_lightest, lanes.splat(SLOT), share, lanes.splat(0.0));

        let sum_before = Field::LEVEL_SUM.load(lanes, marks);
        lanes.store(&mut plan.shares.0, cell, share);
        lanes.store(&mut plan.intercepts.0, cell, lanes.mul_add(lanes.sub(given, share), sum_before, intercept));
        lanes.store(&mut plan.floors.0, cell, floor);
    }
}
