//! `steady`: Willard's density control (1986, 1992), which bounds every single update.

mod page;
mod tree;

use std::ops::Range;

use page::Seating;
use tree::Tree;

use super::{Algorithm, Descriptor, Parameter, Report, Setup};
use crate::{Layout, Op, SlotArray, Update, model::error::require};

/// A page has at least so many spare slots for each level of the tree, so that the limits of two levels differ.
const SPARE_PER_LEVEL: f64 = 2.5;
/// Shifts that fill a page again, or move nothing, cost no more writes. So many are allowed for each page that may be filled.
const SHIFTS_PER_PAGE: usize = 4;

/// For each key of the list, and for each of one page. With little room to spare, one page holds all keys.
const TREE_BYTES: u64 = 2;
const PAGE_BYTES: u64 = 60;

pub(super) fn descriptor() -> Descriptor {
    let work = Parameter::new("work", 3.0, "an update writes at most work × log² N/ε keys, unless a page overflows");
    let mut descriptor = Descriptor::new(
        "steady",
        "Willard 1992: bounds every single update, by moving a few pages at a time",
        Steady::new,
    );
    descriptor.needs_keys = false;
    descriptor
        .parameter(work.above(0.0, 1000.0))
        .bytes_per_key(|setup| TREE_BYTES + PAGE_BYTES.div_ceil(1 << height(setup)))
}

struct Steady {
    tree: Tree,
    slots: u64,
    /// The pages that one update may move keys into. A page that only loses keys needs no write.
    budget: usize,
    /// The pages that this update has changed, and those of them that it has moved keys into.
    changed: Vec<usize>,
    filled: Vec<usize>,
    /// The slots of the keys of the page being laid out.
    old_slots: Vec<u64>,
    seating: Seating,
}

/// The levels of the tree below its root.
fn height(setup: &Setup) -> u32 {
    let slots = setup.slots();
    let capacity = setup.capacity();
    let has_spare = |height: &u32| {
        ((slots >> height) as f64 - capacity as f64 / f64::from(1u32 << height)) >= SPARE_PER_LEVEL * f64::from(*height)
    };
    (1..31).take_while(has_spare).last().unwrap_or(0)
}

impl Steady {
    fn new(setup: &Setup) -> Self {
        let slots = setup.slots();
        let capacity = setup.capacity();
        let height = height(setup);
        let log = libm::log2(capacity as f64);
        let budget = (setup.param("work") * log * log / setup.epsilon() / slots.div_ceil(1 << height) as f64) as usize;
        let tree = Tree::new(height, capacity, slots >> height);
        Self {
            budget: budget.clamp(2, 2 * tree.pages()),
            tree,
            slots,
            changed: Vec::new(),
            filled: Vec::new(),
            old_slots: Vec::new(),
            seating: Seating::default(),
        }
    }

    fn range(&self, page: usize) -> Range<u64> {
        let start = |page: usize| page as u64 * self.slots / self.tree.pages() as u64;
        start(page)..start(page + 1)
    }

    fn page_of(&self, slot: u64) -> usize {
        (((slot + 1) * self.tree.pages() as u64 - 1) / self.slots) as usize
    }

    /// The page of the key that goes. For a new key, the one midway between its neighbours' pages, or the emptier of two.
    fn home(&self, update: Update, array: &SlotArray) -> usize {
        if update.op == Op::Delete {
            return self.page_of(array.slot_of(update.rank));
        }
        let page_at = |rank: usize| self.page_of(array.slot_of(rank));
        let first = update.rank.checked_sub(1).map_or(0, page_at);
        let last = if update.rank < array.len() { page_at(update.rank) } else { self.tree.pages() - 1 };
        std::cmp::min_by_key(first.midpoint(last), (first + last).div_ceil(2), |&page| self.tree.count(page))
    }

    fn spread(&mut self, count: usize, layout: &mut Layout) {
        self.tree.reset(count);
        layout.begin(0..self.slots);
        for page in 0..self.tree.pages() {
            layout.spread(self.range(page), self.tree.count(page));
        }
    }

    /// Lays out a page with the keys that the tree now gives it.
    fn lay_out(&mut self, page: usize, update: Update, array: &SlotArray, layout: &mut Layout) {
        let range = self.range(page);
        let first = self.tree.before(page);
        let count = self.tree.count(page);
        let old_first = array.rank_of(range.start);
        let old_end = old_first + array.count(range.clone());
        self.old_slots.clear();
        array.append_slots(old_first..old_end, &mut self.old_slots);

        // The keys before the update's rank keep their ranks, and those after it shift by one.
        let after_update = update.rank + usize::from(update.op == Op::Delete);
        let earlier = (old_first..old_end.min(update.rank), old_first);
        let later_first = old_first.max(after_update);
        let later = (later_first..old_end, update.op.applied_to(later_first));
        self.seating.begin(range.clone());
        for (old_ranks, new_first) in [earlier, later] {
            let staying = new_first.max(first)..(new_first + old_ranks.len()).min(first + count);
            if !staying.is_empty() {
                let skipped = old_ranks.start - old_first + (staying.start - new_first);
                self.seating.admit_until(staying.start - first);
                self.seating.keep(&self.old_slots[skipped..][..staying.len()]);
            }
        }
        self.seating.admit_until(count);
        layout.also(range);
        layout.place_all(self.seating.seat());
    }
}

impl Algorithm for Steady {
    fn prefill(&mut self, count: usize, _: &SlotArray, layout: &mut Layout) {
        self.spread(count, layout);
    }

    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        let home = self.home(update, array);
        match update.op {
            Op::Insert if self.tree.count(home) == self.range(home).count() => {
                self.spread(array.len() + 1, layout);
                return Report::new("overflow");
            }
            Op::Insert => self.tree.insert(home),
            Op::Delete => self.tree.delete(home),
        }
        self.changed.splice(.., [home]);
        self.filled.splice(.., [home]);
        for _ in 0..SHIFTS_PER_PAGE * self.budget {
            let Some(warned) = self.tree.most_urgent(home).filter(|_| self.filled.len() < self.budget) else { break };
            let Some(shift) = self.tree.shift(warned) else { continue };
            self.changed.extend([shift.from, shift.to]);
            if !self.filled.contains(&shift.to) {
                self.filled.push(shift.to);
            }
        }
        self.changed.sort_unstable();
        self.changed.dedup();
        for index in 0..self.changed.len() {
            self.lay_out(self.changed[index], update, array, layout);
        }
        Report::new(if self.changed.len() > 1 { "shift" } else { "page" })
    }

    fn check(&self, array: &SlotArray) -> Result<(), String> {
        for page in 0..self.tree.pages() {
            let counted = self.tree.count(page);
            let held = array.count(self.range(page));
            require!(counted == held, "page {page} holds {held} keys, but the tree counts {counted}");
        }
        Ok(())
    }
}
