//! The last pass over a subtree: it marks the slots of the leaves' keys and of the separators between them.

use std::ops::Range;

use super::{
    super::rules::ONE,
    node::Node,
    plan::{Drawing, Plan, Row, SLOT, smooth_shares},
    shape::{Field, Shape, Vector, live},
};
use crate::{
    array::Pen,
    cpu::{Lanes, MAX_LANES},
};

/// `levels` are those of the keys of the subtree's root.
#[inline(always)]
pub(super) fn place_leaves<L: Lanes>(
    lanes: L,
    shape: &mut Shape,
    plan: &mut Plan,
    root: &Node,
    levels: &[u8],
    pen: &mut Pen,
) {
    let leaves = shape.stretches[2].end;
    let mut pen = pen.counting_from(root.start / ONE);
    let vectors = leaves.div_ceil(L::DOUBLES);
    if root.slack >= u64::from(root.weight) * ONE {
        // Few leaves are runs here, if any.
        find_lines(lanes, shape, plan, 0..vectors, shape.stretches[3].start);
        return place_keys(lanes, plan, 0, levels, 1..root.count as usize + 1, &mut pen);
    }

    // The first leaf has no separator before it. While it is drawn, its first key stands in for one.
    shape.marks[0] += 1 << Field::KEYS.0;
    shape.weights[0] -= 1;
    draw_runs(lanes, shape, plan);
    shape.marks[0] -= 1 << Field::KEYS.0;
    shape.weights[0] += 1;

    // In a loop of its own, so that the scalar work does not queue up behind the vectors' long chains.
    let mut lacking = root.count;
    for drawing in &plan.drawings.0[..vectors] {
        pen.mark(drawing.first, drawing.bits);
        lacking -= drawing.bits.count_ones();
    }

    // The drawings that lack bits come in stretches, which are laid out key by key.
    let end_key = |vector: usize| Field::KEYS.of(shape.marks[leaves.min((vector + 1) * L::DOUBLES)]);
    let mut vector = 0;
    let mut first_key = 1;
    while lacking > 0 {
        let start = vector;
        let key = first_key as usize;
        while vector < vectors && plan.drawings.0[vector].bits.count_ones() != end_key(vector) - first_key {
            lacking -= end_key(vector) - first_key - plan.drawings.0[vector].bits.count_ones();
            first_key = end_key(vector);
            vector += 1;
        }
        if start < vector {
            find_lines(lanes, shape, plan, start..vector, plan.drawings.0[start].parent as usize);
            place_keys(lanes, plan, start * L::DOUBLES, levels, key..first_key as usize, &mut pen);
        }
        first_key = end_key(vector);
        vector += 1;
    }
}

/// With a relative slack under 1 a leaf is a run, so it and the separator before it fill adjacent slots.
/// A vector's drawing lacks bits if a leaf is split, or if the leaves are too far apart for one word.
#[inline(always)]
fn draw_runs<L: Lanes>(lanes: L, shape: &Shape, plan: &mut Plan) {
    let leaves = shape.stretches[2].end;
    let mut parent = shape.stretches[3].start;
    for (vector, drawing) in shape.vectors::<L>(0..leaves).zip(&mut plan.drawings.0) {
        let (given, slack_before) = slacks_of(lanes, vector, &plan.shares, &plan.intercepts, parent);
        // ⌈slack⌉ + rank = ⌊slack − 2⁻³² + (rank + 1)⌋.
        let keys = lanes.sub(Field::KEYS.load(lanes, vector.marks), lanes.splat(1.0 / SLOT));
        let starts = lanes.mul_add(slack_before, lanes.splat(1.0 / SLOT), keys);
        let runs = !lanes.at_least(given, lanes.splat(SLOT));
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

/// Gives the leaves of some vectors the slope and intercept by which a key's number gives the slack before it.
/// `parent` is the first leaf's.
#[inline(always)]
fn find_lines<L: Lanes>(lanes: L, shape: &Shape, plan: &mut Plan, vectors: Range<usize>, mut parent: usize) {
    for vector in shape.vectors::<L>(vectors.start * L::DOUBLES..vectors.end * L::DOUBLES) {
        let (given, slack_before) = slacks_of(lanes, vector, &plan.shares, &plan.intercepts, parent);
        parent += vector.last.count_ones() as usize;
        let share = smooth_shares(lanes, given, Field::WEIGHT.load(lanes, vector.weights));
        // A leaf's children weigh 1, so they get a slot each exactly if its relative slack is 1 or more.
        let share = lanes.if_at_least(given, lanes.splat(SLOT), share, lanes.splat(0.0));
        let intercept = lanes.sub(slack_before, lanes.mul(share, Field::KEYS.load(lanes, vector.marks)));
        lanes.store(&mut plan.shares.0, vector.cell, share);
        lanes.store(&mut plan.intercepts.0, vector.cell, intercept);
    }
}

/// Marks the slots of some keys, numbered from 1, by their leaves' lines. A separator is on the line of the leaf after it.
#[inline(always)]
fn place_keys<L: Lanes>(lanes: L, plan: &Plan, mut leaf: usize, levels: &[u8], keys: Range<usize>, pen: &mut Pen) {
    const COUNTING: [f64; MAX_LANES] = [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];
    // The subtree's first leaf has no separator, and is passed over if it has no key either.
    leaf += usize::from(leaf == 0 && levels[0] > 1);
    let mut numbers = lanes.sub(lanes.load(&COUNTING, 0), lanes.splat(-(keys.start as f64)));
    for key in keys.clone().step_by(L::DOUBLES) {
        let last =
            lanes.greater(lanes.load_bytes_and_sums(levels, key).0, lanes.word(1)) & live(L::DOUBLES, L::DOUBLES);
        let [share, intercept] = [&plan.shares.0, &plan.intercepts.0];
        let slack =
            lanes.mul_add(lanes.load_spread(share, leaf, last), numbers, lanes.load_spread(intercept, leaf, last));
        let starts = lanes.mul_add(slack, lanes.splat(1.0 / SLOT), lanes.sub(numbers, lanes.splat(1.0 / SLOT)));
        let wanted = live(L::DOUBLES, keys.end - key);
        let (first, bits) = lanes.draw_runs(starts, &[2; MAX_LANES], 0, wanted);
        // Keys that lie too far apart for one word are marked one by one.
        if bits.count_ones() == wanted.count_ones() {
            pen.mark(first, bits);
        } else {
            let mut slots = [0.0; MAX_LANES];
            lanes.store(&mut slots, 0, starts);
            for &slot in slots[..wanted.count_ones() as usize].iter() {
                pen.mark(slot as u32, 1);
            }
        }
        leaf += last.count_ones() as usize;
        numbers = lanes.sub(numbers, lanes.splat(-(L::DOUBLES as f64)));
    }
}
