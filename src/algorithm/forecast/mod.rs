//! `forecast`: leaves free slots where past inserts say that the next will land. docs/forecast.md explains it.

mod dealer;
mod guard;
mod recency;
mod streaks;
mod window;

use dealer::Dealer;
use guard::Guard;
use recency::Recency;
use streaks::Streaks;
use window::Window;

use super::{Algorithm, Descriptor, Parameter, Report, Setup, free_slot};
use crate::{Layout, Op, Placement, SlotArray, Update};

/// A streak is running if at least so many more inserts are expected of it.
const RUNNING: f32 = 4.0;
/// While the list is short, all of it is laid out again each time it has grown so many times over.
const GROWTH: usize = 3;
const FIRST_WHOLE: usize = 16;
/// The list is short up to this part of its capacity, which keeps those layouts under 0.4 writes per key.
const SHORT: usize = 4;

pub(super) fn descriptor() -> Descriptor {
    let confidence = "a streak gets room for the length that it reaches with this probability";
    Descriptor::new(
        "forecast",
        "ours: leaves room where streaks and recent inserts point, behind a guard",
        Forecast::new,
    )
    .parameter(Parameter::new("confidence", 0.6, confidence).above(0.0, 1.0))
    .parameter(Parameter::new("reach", 8.0, "with no streak, shift up to reach/(1 − density) keys").within(0.0, 1024.0))
    .parameter(
        Parameter::new("allowance", 0.05, "each update earns allowance × (1 + 1/ε) × log² m writes for windows")
            .within(0.0, 1000.0),
    )
    .bytes_per_key(|_| 6)
}

/// What the past says about the updates to come.
struct Signs {
    streaks: Streaks,
    recency: Recency,
}

struct Forecast {
    signs: Signs,
    dealer: Dealer,
    guard: Guard,
    reach: f64,
    /// The last update, if it was an insert that moved no other key.
    last: Option<Landing>,
    /// The length at which a short list is next laid out whole.
    next_whole: usize,
    capacity: usize,
}

/// A new key between its neighbours. The next insert is most often beside it, and so needs no search.
struct Landing {
    rank: usize,
    before: Option<Placement>,
    key: Placement,
    after: Option<Placement>,
}

impl Forecast {
    fn new(setup: &Setup) -> Self {
        Self {
            signs: Signs { streaks: Streaks::new(setup.param("confidence") as f32), recency: Recency::new() },
            dealer: Dealer::default(),
            guard: Guard::new(setup),
            reach: setup.param("reach"),
            last: None,
            next_whole: FIRST_WHOLE,
            capacity: setup.capacity(),
        }
    }

    fn insert(&mut self, rank: usize, array: &SlotArray, layout: &mut Layout) -> Report {
        let (key, len) = (array.next_key(), array.len());
        let (before, after) = match self.last.take() {
            Some(last) if rank == last.rank => (last.before, Some(last.key)),
            Some(last) if rank == last.rank + 1 => (Some(last.key), last.after),
            _ => array.neighbours(rank),
        };
        let neighbours = [before, after].map(|placed| placed.map(|placed| placed.key));
        let outlook = self.signs.streaks.arrive(key, neighbours);
        if outlook.is_new || outlook.expected < RUNNING {
            self.signs.recency.observe(key, neighbours, len);
        }
        if self.guard.is_engaged(len) {
            return self.guard.insert(before.map(|placed| placed.slot), array, layout);
        }

        let gap = before.map_or(0, |placed| placed.slot + 1)..after.map_or(array.slots(), |placed| placed.slot);
        let is_due = (self.next_whole..=self.capacity / SHORT).contains(&len);
        if !is_due && !gap.is_empty() {
            let slot = match outlook.ascending {
                Some(true) => gap.start,
                Some(false) => gap.end - 1,
                None => gap.start.midpoint(gap.end),
            };
            layout.begin(slot..slot + 1);
            layout.place(slot);
            self.last = Some(Landing { rank, before, key: Placement { key, slot }, after });
            return Report::new("gap");
        }
        if !is_due && outlook.expected < RUNNING && self.shift(gap.start, array, layout) {
            return Report::new("shift");
        }

        // No streak can outlast the list's capacity, plus what deletes free. As many are expected as there have been.
        let most = self.capacity as u64 + key - 2 * len as u64;
        let window = if is_due {
            Window::whole(array)
        } else {
            Window::around(rank, outlook.expected, most, self.signs.recency.share(), array)
        };
        if !self.guard.pay(window.ranks.len() + 1) {
            return self.guard.engage(array, layout);
        }
        if window.ranks.len() == len {
            self.next_whole = self.next_whole.max(len.saturating_mul(GROWTH));
        }
        self.dealer.lay_out(&window, rank, &self.signs, array, layout);
        Report::new(if is_due { "growth" } else { "window" })
    }

    /// Makes room before slot `at` by a shift towards the nearest free slot, if one is near.
    fn shift(&self, at: u64, array: &SlotArray, layout: &mut Layout) -> bool {
        let reach = (self.reach * array.slots() as f64 / (array.slots() - array.len() as u64) as f64) as u64;
        let rightwards = array.first_free(at..at.saturating_add(reach)).map(|free| at..free + 1);
        let reach = rightwards.as_ref().map_or(reach, |shifted| shifted.end - at - 1);
        let Some(shifted) = array.last_free(at.saturating_sub(reach)..at).map(|free| free..at).or(rightwards) else {
            return false;
        };
        layout.refill(shifted);
        true
    }
}

impl Algorithm for Forecast {
    fn prefill(&mut self, count: usize, array: &SlotArray, layout: &mut Layout) {
        self.guard.earn_prefill(count);
        self.next_whole = self.next_whole.max(count.saturating_mul(GROWTH));
        layout.respread(0..array.slots(), count);
    }

    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        self.guard.earn();
        if update.op == Op::Insert {
            return self.insert(update.rank, array, layout);
        }
        self.last = None;
        self.next_whole = self.next_whole.min(array.len().saturating_mul(GROWTH)).max(FIRST_WHOLE);
        let gone = array.get(update.rank).expect("the update is valid");
        self.signs
            .streaks
            .depart(gone.key, array.next_key(), || array.get(update.rank.checked_sub(1)?).map(|placed| placed.key));
        free_slot(gone.slot, layout)
    }
}
