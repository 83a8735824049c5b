//! `forecast` and `hindsight` leave free slots where past inserts say that the next will land. They differ only in their
//! [`Planner`]. docs/forecast.md explains both.

mod beside;
mod guard;
mod hindsight;
mod plain_planner;
mod planner;
mod recency;
mod room;
mod streaks;
mod window;

use beside::Beside;
use guard::Guard;
use hindsight::Hindsight;
use plain_planner::PlainPlanner;
use planner::{Planner, Signs};
use recency::Recency;
use room::Room;
use streaks::{RUNNING, Streaks};
use window::{Demand, Policy, Window};

use super::{Algorithm, Descriptor, Parameter, Report, Setup, free_slot};
use crate::{Layout, Op, Placement, SlotArray, Update};

/// While the list is short, all of it is laid out again each time it has grown so many times over.
const GROWTH: usize = 3;
/// The length at which that first happens. A shorter list says too little of where inserts land.
const FIRST_WHOLE: usize = 16;
/// The list is short up to this part of its capacity, which keeps those layouts under 0.4 writes per key.
const SHORT: usize = 4;

pub(super) fn descriptor() -> Descriptor {
    describe::<PlainPlanner>("forecast", "ours: leaves room where streaks and recent inserts point, behind a guard")
        .layout_bytes_per_key(6)
}

pub(super) fn hindsight() -> Descriptor {
    describe::<Hindsight>("hindsight", "ours: as forecast, but mixes forecasts by how well they would have done")
        .layout_bytes_per_key(12)
}

fn describe<P: Planner + 'static>(name: &'static str, about: &'static str) -> Descriptor {
    let confidence = "a streak gets room for the length that it reaches with this probability";
    Descriptor::new(name, about, Forecast::<P>::new)
        .parameter(Parameter::new("confidence", 0.6, confidence).above(0.0, 1.0))
        .parameter(
            Parameter::new("reach", 8.0, "with no streak, shift up to reach/(1 − density) keys").within(0.0, 1024.0),
        )
        .parameter(
            Parameter::new("allowance", 0.05, "each update earns allowance × (1 + 1/ε) × log² m writes for windows")
                .within(0.0, 1000.0),
        )
}

struct Forecast<P> {
    signs: Signs,
    planner: P,
    guard: Guard,
    room: Room,
    reach: f64,
    /// The last update, if it was an insert that moved no other key.
    last: Option<Landing>,
    /// The length at which a short list is next laid out whole.
    next_whole: usize,
    capacity: usize,
    /// Whether the array has grown for the next insert, which is to lay all of it out.
    is_to_deal: bool,
}

/// A new key between its neighbours. The next insert is most often beside it, and so needs no search.
struct Landing {
    rank: usize,
    before: Option<Placement>,
    key: Placement,
    after: Option<Placement>,
}

impl<P: Planner> Forecast<P> {
    fn new(setup: &Setup) -> Self {
        Self {
            signs: Signs { streaks: Streaks::new(setup.param("confidence") as f32), recency: Recency::new() },
            planner: P::new(setup.capacity()),
            guard: Guard::new(setup),
            room: Room::new(setup),
            reach: setup.param("reach"),
            last: None,
            next_whole: FIRST_WHOLE,
            capacity: setup.capacity(),
            is_to_deal: false,
        }
    }

    fn start_with(&mut self, keys: usize) {
        self.guard.earn_prefill(keys);
        self.next_whole = self.next_whole.max(keys.saturating_mul(GROWTH));
    }

    fn insert(&mut self, rank: usize, array: &SlotArray, layout: &mut Layout) -> Report {
        let key = array.next_key();
        let len = array.len();
        let (before, after) = match self.last.take() {
            Some(last) if rank == last.rank => (last.before, Some(last.key)),
            Some(last) if rank == last.rank + 1 => (Some(last.key), last.after),
            _ => array.neighbours(rank),
        };
        let beside = Beside { before: before.map(|placed| placed.key), after: after.map(|placed| placed.key) };
        let outlook = self.signs.streaks.arrive(key, beside);
        // An insert that a running streak explains says nothing about recency.
        if outlook.len == 1 || outlook.expected < RUNNING {
            self.signs.recency.observe(key, beside, len);
        }
        let policy = self.planner.observe(key, beside, &outlook);
        self.signs.streaks.caution = policy.caution;
        if self.guard.is_engaged(len) {
            return self.guard.insert(before.map(|placed| placed.slot), array, layout);
        }

        let gap = before.map_or(0, |placed| placed.slot + 1)..after.map_or(array.slots(), |placed| placed.slot);
        // A short list that has grown enough is laid out whole, even if the key has a gap.
        let is_due = (self.next_whole..=self.capacity / SHORT).contains(&len) | std::mem::take(&mut self.is_to_deal);
        if !is_due && !gap.is_empty() {
            let slot = self.planner.slot(gap, &outlook);
            layout.begin(slot..slot + 1);
            layout.place(slot);
            self.last = Some(Landing { rank, before, key: Placement { key, slot }, after });
            return Report::new("gap");
        }
        if !is_due && outlook.expected < policy.shift_under && self.shift(gap.start, array, layout) {
            return Report::new("shift");
        }

        let window = if is_due {
            Window::whole(array)
        } else {
            let demand = Demand {
                expected: outlook.expected,
                most: self.most_to_come(policy, array),
                recency: self.signs.recency.share(),
            };
            Window::around(rank, demand, policy, self.room.span(array), array)
        };
        if !self.guard.pay(window.ranks.len() + 1) {
            self.room.note_whole_layout(array.slots());
            return self.guard.engage(array, layout);
        }
        if window.ranks.len() == len {
            self.room.note_whole_layout(array.slots());
            self.next_whole = self.next_whole.max(len.saturating_mul(GROWTH));
        }
        if layout.affords(window.ranks.len() + 1) {
            self.planner.lay_out(&window, rank, &self.signs, array, layout);
        }
        Report::new(if is_due { "growth" } else { "window" })
    }

    /// The most further inserts that the new key's streak can bring.
    fn most_to_come(&self, policy: &Policy, array: &SlotArray) -> u64 {
        let key = array.next_key();
        // No streak can outlast the list's capacity, plus what deletes free. As many are expected as there have been.
        let room = self.capacity as u64 + key - 2 * array.len() as u64;
        match self.signs.streaks.live(key, key) {
            Some(streak) if policy.is_paced => (room as f64 * (f64::from(streak.rate) / 2.0)) as u64,
            _ => room,
        }
    }

    /// Makes room before slot `at` by a shift towards the nearest free slot, if one is near.
    fn shift(&self, at: u64, array: &SlotArray, layout: &mut Layout) -> bool {
        let span = self.room.span(array);
        let reach = (self.reach * span as f64 / (span - array.len() as u64) as f64) as u64;
        let rightwards = array.first_free(at..at.saturating_add(reach)).map(|free| at..free + 1);
        // A shift to the left wins only if it is shorter.
        let reach = rightwards.as_ref().map_or(reach, |shifted| shifted.end - at - 1);
        let Some(shifted) = array.last_free(at.saturating_sub(reach)..at).map(|free| free..at).or(rightwards) else {
            return false;
        };
        layout.refill(shifted);
        true
    }
}

impl<P: Planner> Algorithm for Forecast<P> {
    fn prefill(&mut self, count: usize, array: &SlotArray, layout: &mut Layout) {
        self.start_with(count);
        layout.respread(0..array.slots(), count);
    }

    fn adopt(&mut self, array: &SlotArray) -> bool {
        self.start_with(array.len());
        true
    }

    /// It keeps all that it has learned, and its keys their numbers, which are their ages.
    fn resize(&mut self, setup: &Setup, array: &SlotArray, layout: &mut Layout) -> bool {
        let grows = setup.capacity() > self.capacity;
        self.capacity = setup.capacity();
        self.planner.resize(self.capacity);
        self.last = None;
        if self.guard.resize(setup) || !layout.keep(array) {
            layout.respread(0..setup.slots(), array.len());
            self.room.note_whole_layout(setup.slots());
        } else {
            self.is_to_deal = grows && self.room.is_worth_dealing(self.capacity, array);
            self.room.note_kept(setup.slots());
        }
        true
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
