//! The adaptive packed-memory array of Bender and Hu (2007).

use super::{
    Algorithm, Descriptor, Parameter, Report, Setup, free_slot,
    pma::{self, Filling, Window, halves, length},
};
use crate::{Layout, Op, SlotArray, Update};

pub(super) fn descriptor() -> Descriptor {
    let about = "Bender, Hu 2007: a packed-memory array that leaves room where inserts have landed";
    pma::with_parameters(Descriptor::new("apma", about, Apma::new))
        .parameter(Parameter::new("markers", 1.0, "the predictor remembers markers × log2 N keys").above(0.0, 64.0))
        .parameter(Parameter::new("max_count", 1.0, "a marker counts up to max_count × log2 N inserts").above(0.0, 1e6))
        .parameter(
            Parameter::new("background", 1.0, "the inserts predicted for each half of a node besides its markers'")
                .within(0.0, 1e6),
        )
        .parameter(
            Parameter::new("lower", 0.0, "a split leaves each half at least lower × its even share of the keys")
                .within(0.0, 1.0)
                .optional(),
        )
}

/// A key after which inserts have landed.
#[derive(Clone, Copy)]
struct Marker {
    /// The rank of an insert right after that key. 0 stands for the front of the list.
    gap: u32,
    count: u32,
}

/// The markers, the most recent first.
struct Predictor {
    markers: Vec<Marker>,
    capacity: usize,
    max_count: u32,
}

impl Predictor {
    fn insert(&mut self, rank: u32) {
        match self.markers.iter().position(|marker| marker.gap == rank) {
            Some(index) => {
                let saturated = self.markers[index].count == self.max_count;
                self.markers[index].count += u32::from(!saturated);
                self.markers.swap(index, index.saturating_sub(1));
                if saturated && self.markers.len() > 1 {
                    self.wear_down_oldest();
                }
            }
            None if self.markers.len() < self.capacity => self.markers.insert(0, Marker { gap: rank, count: 1 }),
            None => self.wear_down_oldest(),
        }
        for marker in &mut self.markers {
            marker.gap += u32::from(marker.gap > rank);
        }
    }

    fn delete(&mut self, rank: u32) {
        self.markers.retain(|marker| marker.gap != rank + 1);
        for marker in &mut self.markers {
            marker.gap -= u32::from(marker.gap > rank);
        }
    }

    fn wear_down_oldest(&mut self) {
        self.markers.pop_if(|oldest| {
            oldest.count -= 1;
            oldest.count == 0
        });
    }
}

struct Apma {
    filling: Filling,
    predictor: Predictor,
    background: f64,
    lower: f64,
    /// The markers in the window being rebalanced, by rank.
    inside: Vec<Marker>,
}

impl Apma {
    fn new(setup: &Setup) -> Self {
        let times_log = |name| (setup.param(name) * libm::log2(setup.capacity() as f64)).ceil().max(1.0);
        let predictor = Predictor {
            markers: Vec::new(),
            capacity: times_log("markers") as usize,
            max_count: times_log("max_count") as u32,
        };
        Self {
            filling: Filling::new(setup),
            predictor,
            background: setup.param("background"),
            lower: setup.param("lower"),
            inside: Vec::new(),
        }
    }

    /// Lays out a node whose first key has rank `first`, and which holds these markers.
    fn rebalance(&self, node: Window, first: usize, markers: &[Marker], layout: &mut Layout) {
        let split = (!markers.is_empty() && length(&node.slots) > self.filling.pma.segment)
            .then(|| best_split(&node, first, markers, self.background, self.lower));
        let Some((keys, marked)) = split.flatten() else { return layout.spread(node.slots, node.count) };
        let [left, right] = halves(&node.slots);
        let threshold = (node.threshold + node.rise).min(1.0);
        self.rebalance(Window { slots: left, count: keys, threshold, ..node }, first, &markers[..marked], layout);
        self.rebalance(
            Window { slots: right, count: node.count - keys, threshold, ..node },
            first + keys,
            &markers[marked..],
            layout,
        );
    }
}

/// The keys and the markers that go left, so that predicted inserts per free slot are as equal as they
/// can be with both halves within the node's threshold. `None` if no split keeps them within it.
fn best_split(node: &Window, first: usize, markers: &[Marker], background: f64, lower: f64) -> Option<(usize, usize)> {
    let [left, right] = halves(&node.slots).map(|half| length(&half) as f64);
    let least = (lower * node.count as f64 / 2.0) as usize;
    let fewest = node.count.saturating_sub((node.threshold * right) as usize).max(least);
    let most = (node.count - least).min((node.threshold * left) as usize);
    let predicted = 2.0 * background + markers.iter().map(|marker| f64::from(marker.count)).sum::<f64>();
    let free = left + right - node.count as f64;

    let mut best = None;
    let mut predicted_left = background;
    for marked in 0..=markers.len() {
        // A marker goes where its key goes.
        let low = marked.checked_sub(1).map_or(fewest, |last| fewest.max(markers[last].gap as usize - first));
        let end = markers.get(marked).map_or(most + 1, |next| (most + 1).min(next.gap as usize - first));
        if low < end {
            let keys = ((left - free * predicted_left / predicted + 0.5) as usize).clamp(low, end - 1);
            let per_free_slot = |inserts: f64, free: f64| inserts / free.max(0.5);
            let free_left = left - keys as f64;
            let difference = (per_free_slot(predicted_left, free_left)
                - per_free_slot(predicted - predicted_left, free - free_left))
            .abs();
            if best.is_none_or(|(least, _)| difference < least) {
                best = Some((difference, (keys, marked)));
            }
        }
        predicted_left += markers.get(marked).map_or(0.0, |next| f64::from(next.count));
    }
    best.map(|(_, split)| split)
}

impl Algorithm for Apma {
    fn prefill(&mut self, count: usize, array: &SlotArray, layout: &mut Layout) {
        self.filling.prefill(count, array, layout);
    }

    fn adopt(&mut self, array: &SlotArray) -> bool {
        self.filling.adopt(array)
    }

    /// The markers go by rank, so they still hold.
    fn resize(&mut self, setup: &Setup, array: &SlotArray, layout: &mut Layout) -> bool {
        let markers = std::mem::replace(self, Self::new(setup)).predictor.markers;
        let Predictor { capacity, max_count, .. } = self.predictor;
        let capped = |marker: Marker| Marker { count: marker.count.min(max_count), ..marker };
        self.predictor.markers = markers.into_iter().take(capacity).map(capped).collect();
        self.filling.resize(setup, array, layout)
    }

    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        if update.op == Op::Delete {
            self.predictor.delete(update.rank as u32);
            return free_slot(array.slot_of(update.rank), layout);
        }
        self.predictor.insert(update.rank as u32);
        let Some(window) = self.filling.shift(update.rank, array, layout) else {
            return Report::new("shift");
        };
        let first = array.rank_of(window.slots.start);
        let gaps = first + usize::from(window.slots.start > 0)..=first + window.count;
        self.inside.clear();
        self.inside.extend(self.predictor.markers.iter().filter(|marker| gaps.contains(&(marker.gap as usize))));
        self.inside.sort_unstable_by_key(|marker| marker.gap);
        layout.begin(window.slots.clone());
        self.rebalance(window, first, &self.inside, layout);
        Report::new("rebalance")
    }
}
