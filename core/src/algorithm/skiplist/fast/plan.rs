//! How the slack of one small subtree is shared out, in the cells of its [`Shape`].

use std::ops::Range;

use super::{
    super::rules::ONE,
    shape::{CELLS, Shape, live},
};
use crate::cpu::Lanes;

/// The most that a plan's weight × the relative slack of any child of its root may be, in slots. A share's excess
/// over 1 grows at most 32-fold on the way down, so share × level sum stays under 2⁵ × 2¹⁵ × 2³². Doubles hold
/// that exactly, and their rounded-down quotients equal those of the 64-bit rules.
pub(super) const MAX_SPREAD: u64 = 32_000;
/// One slot, as a double.
pub(super) const SLOT: f64 = ONE as f64;
/// More than any share.
pub(super) const NO_FLOOR: f64 = (1u64 << 52) as f64;

/// So many vectors cover nearly every light interval's twigs, so that the end of a loop over them is predictable.
const VECTORS_PER_TURN: usize = 3;

/// A value for each cell, aligned to a cache line.
#[repr(align(64))]
pub(super) struct Row<T>(pub [T; CELLS]);

/// The slots of a vector of leaves.
#[derive(Clone, Copy, Default)]
pub(super) struct Drawing {
    /// A bit for each slot from `first` on.
    pub bits: u64,
    pub first: u32,
    /// The cell of the first leaf's parent.
    pub parent: u32,
}

pub(super) struct Plan {
    /// From level 3 up, the slack per weight that each interval gives its children: 0 in a run, and below one.
    pub shares: Row<f64>,
    /// The slack before a child is its parent's intercept + its parent's share × the level sum before the child.
    pub intercepts: Row<f64>,
    /// The share of the lowest split interval that is or contains each, not counting the root.
    pub floors: Row<f64>,
    /// From level 4 up, the relative slack of each interval that is heavy and allocated.
    pub heavy_slacks: Row<f64>,
    pub drawings: Row<Drawing>,
}

/// The smooth split, (Δ − 1)/(w − 1), of intervals that have these relative slacks and weights.
#[inline(always)]
pub(super) fn smooth_shares<L: Lanes>(lanes: L, given: L::Doubles, weights: L::Doubles) -> L::Doubles {
    let to_share = lanes.mul_add(given, weights, lanes.splat(-SLOT));
    lanes.trunc(lanes.div(to_share, lanes.sub(weights, lanes.splat(1.0))))
}

impl Plan {
    pub(super) fn new() -> Box<Self> {
        Box::new(Self {
            shares: Row([0.0; CELLS]),
            intercepts: Row([0.0; CELLS]),
            floors: Row([0.0; CELLS]),
            heavy_slacks: Row([0.0; CELLS]),
            drawings: Row([Drawing::default(); CELLS]),
        })
    }

    /// The least relative slack of the lowest allocated intervals under one that is split. Shares
    /// under 1 fall on the way down and others rise, so the least of all is this or the interval's own.
    #[inline(always)]
    pub(super) fn least_below<L: Lanes>(&self, lanes: L, shape: &Shape, level: usize, cell: usize) -> u64 {
        least_of(lanes, &self.floors, shape.twigs(level, cell)) as i64 as u64
    }

    /// The least relative slack of the heavy allocated intervals under one, or more than any share if
    /// there is none. `None` if they reach down to level 4, which is rare.
    #[inline(always)]
    pub(super) fn least_heavy_below<L: Lanes>(
        &self,
        lanes: L,
        shape: &Shape,
        level: usize,
        cell: usize,
    ) -> Option<u64> {
        let mut cells = cell..cell + 1;
        let mut least = NO_FLOOR;
        for level in (5..=level).rev() {
            cells = shape.children(level, cells);
            let on_level = least_of(lanes, &self.heavy_slacks, cells.clone());
            if on_level == NO_FLOOR {
                return Some(least as i64 as u64);
            }
            least = least.min(on_level);
        }
        None
    }
}

#[inline(always)]
fn least_of<L: Lanes>(lanes: L, row: &Row<f64>, cells: Range<usize>) -> f64 {
    let mut least = lanes.splat(NO_FLOOR);
    let mut cell = cells.start;
    while cell < cells.end {
        for _ in 0..VECTORS_PER_TURN {
            let lesser = lanes.min(least, lanes.load(&row.0, cell));
            least = lanes.blend(live(L::DOUBLES, cells.end.saturating_sub(cell)), lesser, least);
            cell += L::DOUBLES;
        }
    }
    lanes.min_lane(least)
}
