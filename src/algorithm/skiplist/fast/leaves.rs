//! The last pass over a subtree: it marks the slots of the leaves' keys and of the separators between them.

use super::{
    super::rules::{ONE, Split, slot_after},
    plan::{Drawing, Plan, Row, SLOT, smooth_shares},
    shape::{Field, Shape, Vector, live},
};
use crate::{
    Layout,
    cpu::{Lanes, MAX_LANES},
};

/// `levels` are those of the subtree's keys, and `first_slot` is the slot that its positions count from.
#[inline(always)]
pub(super) fn place_leaves<L: Lanes>(
    lanes: L,
    shape: &mut Shape,
    plan: &mut Plan,
    levels: &[u8],
    first_slot: u64,
    layout: &mut Layout,
) {
    // The first leaf has no separator before it. While it is drawn, its first key stands in for one.
    shape.marks[0] += 1 << Field::KEYS.0;
    shape.weights[0] -= 1;
    draw_runs(lanes, shape, plan);
    shape.marks[0] -= 1 << Field::KEYS.0;
    shape.weights[0] += 1;

    // In a loop of its own, so that the scalar work does not queue up behind the vectors' long chains.
    let (leaves, mut first_key) = (shape.stretches[2].end, 1);
    for (vector, drawing) in plan.drawings.0[..leaves.div_ceil(L::DOUBLES)].iter().enumerate() {
        let end_key = Field::KEYS.of(shape.marks[leaves.min((vector + 1) * L::DOUBLES)]);
        if drawing.bits.count_ones() == end_key - first_key {
            layout.place_bits(first_slot + u64::from(drawing.first), drawing.bits);
        } else {
            let lines = lines_of(lanes, shape, plan, vector * L::DOUBLES, drawing.parent as usize);
            // A separator moves on to the next line, unless it is the one that the vector starts with.
            let mut leaf = usize::from(vector == 0);
            for (key, &level) in (first_key..).zip(&levels[first_key as usize - 1..end_key as usize - 1]) {
                leaf += usize::from(level > 1);
                let [share, intercept] = lines.each_ref().map(|line| line[(leaf - 1) % MAX_LANES]);
                let slack = whole(share * f64::from(key) + intercept);
                layout.place_bit(first_slot + slot_after(slack) + u64::from(key) - 1);
            }
        }
        first_key = end_key;
    }
}

/// With a relative slack under 1 a leaf is a run, so it and the separator before it fill adjacent slots.
/// A vector's drawing lacks bits if a leaf is split, or if the leaves are too far apart for one word.
#[inline(always)]
fn draw_runs<L: Lanes>(lanes: L, shape: &Shape, plan: &mut Plan) {
    let (leaves, mut parent) = (shape.stretches[2].end, shape.stretches[3].start);
    for (vector, drawing) in shape.vectors::<L>(0..leaves).zip(&mut plan.drawings.0) {
        let (given, slack_before) = slacks_of(lanes, vector, &plan.shares, &plan.intercepts, parent);
        // ⌈slack⌉ + rank = ⌊slack − 2⁻³² + (rank + 1)⌋.
        let keys = lanes.sub(Field::KEYS.load(lanes, vector.marks), lanes.splat(1.0 / SLOT));
        let starts = lanes.mul_add(slack_before, lanes.splat(1.0 / SLOT), keys);
        let runs = live(L::DOUBLES, leaves - vector.cell) & !lanes.at_least(given, lanes.splat(SLOT));
        let (first, bits) = lanes.draw_runs(starts, vector.weights, 0, runs);
        *drawing = Drawing { bits, first, parent: parent as u32 };
        parent += vector.last.count_ones() as usize;
    }
}

/// For a vector of leaves, the first of which has this parent: their relative slacks, and the slack before each.
#[inline(always)]
fn slacks_of<L: Lanes>(
    lanes: L,
    vector: Vector,
    shares: &Row<f64>,
    intercepts: &Row<f64>,
    parent: usize,
) -> (L::Doubles, L::Doubles) {
    let given = lanes.load_spread(&shares.0, parent, vector.last);
    let intercept = lanes.load_spread(&intercepts.0, parent, vector.last);
    (given, lanes.mul_add(given, Field::LEVEL_SUM.load(lanes, vector.marks), intercept))
}

/// For a vector of leaves, the slopes and intercepts that give the slack before a key from its number.
#[inline(always)]
fn lines_of<L: Lanes>(lanes: L, shape: &Shape, plan: &Plan, cell: usize, parent: usize) -> [[f64; MAX_LANES]; 2] {
    let vector = shape.vectors::<L>(cell..cell + 1).next().expect("the cell is in a vector");
    let (given, slack_before) = slacks_of(lanes, vector, &plan.shares, &plan.intercepts, parent);
    let share = smooth_shares(lanes, given, Field::WEIGHT.load(lanes, vector.weights));
    // A leaf's children weigh 1, so they get a slot each exactly if its relative slack is 1 or more.
    let share = lanes.if_at_least(given, lanes.splat(SLOT), share, lanes.splat(0.0));
    let intercept = lanes.sub(slack_before, lanes.mul(share, Field::KEYS.load(lanes, vector.marks)));
    let mut lines = [[0.0; MAX_LANES]; 2];
    lanes.store(&mut lines[0], 0, share);
    lanes.store(&mut lines[1], 0, intercept);
    lines
}

/// A whole double in [0, 2⁵²) as an integer. A cast would also test for the values outside.
#[inline(always)]
fn whole(value: f64) -> u64 {
    const SHIFT: f64 = (1u64 << 52) as f64;
    (value + SHIFT).to_bits() - SHIFT.to_bits()
}

/// Marks the slots of an interval of level 1 or 2. One with no slack is part of a run.
#[inline(always)]
pub(super) fn place_leaf(start: u64, count: u32, slack: u64, layout: &mut Layout) {
    let (count, weight) = (u64::from(count), u64::from(count) + 2);
    // Its children weigh 1, so they get a slot each exactly if its relative slack is 1 or more.
    let share = if slack < weight * ONE { 0 } else { Split::new(slack, weight, 0, 1).share };
    for key in 0..count {
        layout.place_bit(slot_after(start + share * (key + 1)) + key);
    }
}
