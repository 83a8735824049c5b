//! The layout of a fresh build: a function of the keys and the seed alone.

use std::ops::Range;

use crate::{
    Layout, Setup,
    algorithm::pma::{halves, length},
    model::random::mix,
};

/// A node of the halving tree, with the keys that it holds.
#[derive(Clone)]
pub(super) struct Node {
    /// 1 for the root; the children of i are 2i and 2i + 1.
    pub index: usize,
    pub slots: Range<u64>,
    pub count: usize,
}

impl Node {
    pub(super) fn children(&self, left_count: usize) -> [Self; 2] {
        let [left, right] = halves(&self.slots);
        [
            Self { index: 2 * self.index, slots: left, count: left_count },
            Self { index: 2 * self.index + 1, slots: right, count: self.count - left_count },
        ]
    }
}

/// The largest key of a node's left half.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Pivot {
    pub key: u32,
    /// Within the node.
    pub rank: u32,
}

#[derive(Clone)]
pub(super) struct Rules {
    seed: u64,
    epsilon: f64,
    window: f64,
    leaf: usize,
    /// The logarithm of the grid's ratio.
    grid_step: f64,
    /// n₀/m.
    pub expected_density: f64,
}

impl Rules {
    pub(super) fn new(setup: &Setup) -> Self {
        Self {
            seed: setup.seed(),
            epsilon: setup.epsilon(),
            window: setup.param("window") / libm::log2(setup.slots() as f64).sqrt(),
            leaf: setup.param("leaf") as usize,
            grid_step: libm::log1p(setup.param("grid") * setup.epsilon()).max(1e-12),
            expected_density: 0.0,
        }
    }

    /// n₀/m, for the n₀ on the shifted grid that is nearest to `count`.
    pub(super) fn density_for(&self, count: usize, slots: u64) -> f64 {
        let shift = (self.seed >> 11) as f64 / (1u64 << 53) as f64;
        let point = libm::round(libm::log(count.max(1) as f64) / self.grid_step - shift);
        libm::exp((point + shift) * self.grid_step) / slots as f64
    }

    /// The ranks that may be a node's pivot, or `None` if it spreads its keys evenly.
    #[inline]
    pub(super) fn candidates(&self, node: &Node) -> Option<Range<usize>> {
        let slots = length(&node.slots) as i64;
        let count = node.count as i64;
        let expected = self.expected_density * slots as f64;
        // eα, with α = ε/2 − |1 − s/e|.
        let room = expected * self.epsilon / 2.0 - (expected - count as f64).abs();
        let diameter = (2.0 * room * self.window) as i64;
        // The pivot of rank r sends r + 1 keys left. Both halves must hold what they get.
        let fewest = ((count - diameter + 1) / 2).max(1).max(count - (slots - slots / 2));
        let most = ((count + diameter) / 2).min(count).min(slots / 2);
        (most - fewest >= self.leaf as i64).then(|| fewest as usize - 1..most as usize)
    }

    /// A key's priority at a node. Distinct keys have distinct ones.
    #[inline]
    pub(super) fn hasher(&self, node: &Node) -> impl Fn(u32) -> u64 + use<> {
        let salt = self.seed.wrapping_add(u64::from(node.index.ilog2()) << 32);
        move |key| mix(salt.wrapping_add(key.into()))
    }

    pub(super) fn pivot(&self, node: &Node, keys: &[u32]) -> Option<Pivot> {
        let candidates = self.candidates(node)?;
        let hash = self.hasher(node);
        let mut least = u64::MAX;
        let mut rank = candidates.start;
        for (candidate, &key) in candidates.clone().zip(&keys[candidates]) {
            (least, rank) = std::hint::select_unpredictable(hash(key) < least, (hash(key), candidate), (least, rank));
        }
        Some(Pivot { key: keys[rank], rank: rank as u32 })
    }

    pub(super) fn build(&self, node: Node, keys: &[u32], pivots: &mut Vec<Pivot>, layout: &mut Layout) {
        let Some(pivot) = self.pivot(&node, keys) else { return layout.spread(node.slots, node.count) };
        if pivots.len() <= node.index {
            pivots.resize((node.index + 1).next_power_of_two(), Pivot::default());
        }
        pivots[node.index] = pivot;
        let [left, right] = node.children(pivot.rank as usize + 1);
        let (left_keys, right_keys) = keys.split_at(pivot.rank as usize + 1);
        self.build(left, left_keys, pivots, layout);
        self.build(right, right_keys, pivots, layout);
    }
}
