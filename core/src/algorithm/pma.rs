//! The packed-memory array of Itai, Konheim and Rodeh (1981).

use std::ops::Range;

use super::{Algorithm, Descriptor, Parameter, Report, Setup, free_slot};
use crate::{Layout, Op, SlotArray, Update};

pub(super) const HEADROOM: f64 = 0.2;

pub(super) fn descriptor() -> Descriptor {
    with_parameters(Descriptor::new("pma", "Itai, Konheim, Rodeh 1981: the packed-memory array", Filling::new))
}

/// Declares the parameters that [`Filling::new`] reads.
pub(super) fn with_parameters(algorithm: Descriptor) -> Descriptor {
    let segment =
        Parameter::new("segment", 0.0, "the most slots in a segment; 0 is log2 m, rounded up to a power of two");
    let headroom = Parameter::new("headroom", HEADROOM, "the root's threshold is ρ + headroom × (1 − ρ), for ρ = N/m");
    let grow = Parameter::new(
        "grow",
        0.0,
        "use only a part of the array, made 1 + grow times as long as needed when it is full; 0 uses all",
    );
    let nearest = Parameter::new(
        "nearest",
        0.0,
        "1 takes the middle of a gap, or shifts the shorter way; 0 shifts right if it can",
    );
    let keep =
        Parameter::new("keep", 0.0, "under --growth, 1 leaves the keys where they are if they fit; 0 spreads them");
    algorithm
        .parameter(segment.within(0.0, 65_536.0).whole())
        .parameter(headroom.within(0.0, 1.0))
        .parameter(grow.within(0.0, 100.0).optional())
        .parameter(nearest.within(0.0, 1.0).whole().optional())
        .parameter(keep.within(0.0, 1.0).whole().optional().for_resizes())
}

/// The rules of a packed-memory array. It has no state but the slots themselves.
#[derive(Clone, Copy)]
pub(super) struct Pma {
    /// The most slots in a segment.
    pub segment: u64,
    pub root_threshold: f64,
    /// Whether an insert moves as few keys of its segment as it can.
    pub is_nearest: bool,
}

/// A node of the implicit tree whose keys must be spread.
pub(super) struct Window {
    pub slots: Range<u64>,
    /// With the new key.
    pub count: usize,
    /// The density that it may have.
    pub threshold: f64,
    /// By how much the threshold rises from a node to its children.
    pub rise: f64,
}

/// The two halves of a node. The left one rounds down.
pub(super) fn halves(slots: &Range<u64>) -> [Range<u64>; 2] {
    let middle = slots.start + (slots.end - slots.start) / 2;
    [slots.start..middle, middle..slots.end]
}

pub(super) fn length(slots: &Range<u64>) -> u64 {
    slots.end - slots.start
}

/// The root's threshold, for an array of this density.
pub(super) fn threshold(density: f64, headroom: f64) -> f64 {
    density + (1.0 - density) * headroom
}

impl Pma {
    fn new(setup: &Setup) -> Self {
        let segment = match setup.param("segment") as u64 {
            0 => Self::with_defaults(setup).segment,
            given => given,
        };
        Self {
            segment,
            root_threshold: threshold(setup.full_density(), setup.param("headroom")),
            is_nearest: setup.param("nearest") > 0.0,
        }
    }

    /// For an algorithm that runs one within itself.
    pub(super) fn with_defaults(setup: &Setup) -> Self {
        let segment = u64::from(setup.slots().next_power_of_two().ilog2()).next_power_of_two();
        Self { segment, root_threshold: threshold(setup.full_density(), HEADROOM), is_nearest: false }
    }

    /// Makes room in `root` after the key in slot `predecessor`, or at its start. If a shift within the
    /// segment does that, the layout is complete. If not, returns the window to spread.
    #[inline]
    pub(super) fn shift(
        self,
        root: Range<u64>,
        predecessor: Option<u64>,
        array: &SlotArray,
        layout: &mut Layout,
    ) -> Option<Window> {
        let home = predecessor.unwrap_or(root.start);
        let mut path = [(0u32, 0u32); 32];
        let mut node = root;
        let mut depth = 0;
        while length(&node) > self.segment {
            path[depth] = (node.start as u32, node.end as u32);
            let [left, right] = halves(&node);
            node = std::hint::select_unpredictable(home < left.end, left, right);
            depth += 1;
        }

        let gap = predecessor.map_or(node.start, |slot| slot + 1);
        let rightwards = array.first_free(gap..node.end).map(|free| gap..free + 1);
        let leftwards = || array.last_free(node.start..gap).map(|free| free..gap);
        let shifted = match rightwards {
            Some(free) if self.is_nearest && length(&free) == 1 => {
                let next = array.rank_of(gap);
                let middle =
                    gap.midpoint(if next < array.len() { array.slot_of(next).min(node.end) } else { node.end } - 1);
                Some(middle..middle + 1)
            }
            Some(right) if self.is_nearest => leftwards().filter(|left| length(left) < length(&right)).or(Some(right)),
            _ => rightwards.or_else(leftwards),
        };
        if let Some(shifted) = shifted {
            layout.refill(shifted);
            return None;
        }

        let rise = (1.0 - self.root_threshold) / depth.max(1) as f64;
        let mut window = Window { count: length(&node) as usize + 1, slots: node, threshold: 1.0, rise };
        for (depth, &(start, end)) in path[..depth].iter().enumerate().rev() {
            let slots = u64::from(start)..u64::from(end);
            let sibling = if slots.start < window.slots.start {
                slots.start..window.slots.start
            } else {
                window.slots.end..slots.end
            };
            let count = window.count + array.count(sibling);
            let threshold = self.root_threshold + rise * depth as f64;
            window = Window { slots, count, threshold, rise };
            if count as f64 <= threshold * length(&window.slots) as f64 {
                break;
            }
        }
        Some(window)
    }

    /// Inserts within `root`, which must have a free slot.
    #[inline]
    pub(super) fn insert(
        self,
        root: Range<u64>,
        predecessor: Option<u64>,
        array: &SlotArray,
        layout: &mut Layout,
    ) -> Report {
        let Some(window) = self.shift(root, predecessor, array, layout) else { return Report::new("shift") };
        layout.respread(window.slots, window.count);
        Report::new("rebalance")
    }
}

/// The slot of the key before an insert at this rank.
pub(super) fn predecessor(rank: usize, array: &SlotArray) -> Option<u64> {
    rank.checked_sub(1).map(|rank| array.slot_of(rank))
}

/// A packed-memory array in the part of the array that it has grown to.
pub(super) struct Filling {
    pub pma: Pma,
    /// The slots in use, from the first.
    used: u64,
    /// The slots per key after it has grown.
    spacing: f64,
}

impl Filling {
    pub(super) fn new(setup: &Setup) -> Self {
        let pma = Pma::new(setup);
        let grow = setup.param("grow");
        let used = if grow > 0.0 { pma.segment.min(setup.slots()) } else { setup.slots() };
        Self { pma, used, spacing: (1.0 + grow) / setup.full_density() }
    }

    /// Keys that were laid out some other way may be anywhere.
    pub(super) fn start_with(&mut self, count: usize, slots: u64) {
        self.used = if count > 0 { slots } else { self.used };
    }

    /// As [`Pma::shift`], for an insert at `rank`. If it has to grow, the window is all of the new part.
    #[inline]
    pub(super) fn shift(&mut self, rank: usize, array: &SlotArray, layout: &mut Layout) -> Option<Window> {
        let count = array.len() + 1;
        let threshold = self.pma.root_threshold;
        if self.used == array.slots() || count as f64 <= threshold * self.used as f64 {
            return self.pma.shift(0..self.used, predecessor(rank, array), array, layout);
        }
        self.used = ((count as f64 * self.spacing).ceil() as u64).clamp(self.used, array.slots());
        let depth = self.used.div_ceil(self.pma.segment).next_power_of_two().ilog2();
        Some(Window { slots: 0..self.used, count, threshold, rise: (1.0 - threshold) / f64::from(depth.max(1)) })
    }
}

impl Algorithm for Filling {
    fn prefill(&mut self, count: usize, array: &SlotArray, layout: &mut Layout) {
        self.start_with(count, array.slots());
        layout.respread(0..array.slots(), count);
    }

    fn adopt(&mut self, array: &SlotArray) -> bool {
        self.start_with(array.len(), array.slots());
        true
    }

    fn resize(&mut self, setup: &Setup, array: &SlotArray, layout: &mut Layout) -> bool {
        *self = Self::new(setup);
        self.start_with(array.len(), setup.slots());
        if setup.param("keep") == 0.0 || !layout.keep(array) {
            layout.respread(0..setup.slots(), array.len());
        }
        true
    }

    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        if update.op == Op::Delete {
            return free_slot(array.slot_of(update.rank), layout);
        }
        let Some(window) = self.shift(update.rank, array, layout) else { return Report::new("shift") };
        layout.respread(window.slots, window.count);
        Report::new("rebalance")
    }
}
