//! The constants that make the cap hold: how many slots to reserve, and how fast a backlog must shrink.

use super::reserve::Reserve;
use crate::Setup;

/// The cap is this times √(N/ε).
const CAP_FACTOR: f64 = 5.0;
/// Reserved slots lie this over ε apart. Up to 8.3 would keep the cap at large N, and this keeps it from N = 64.
const SPACING_FACTOR: f64 = 6.0;
/// Margins are this many horizons wide. One would do, but a list that has just doubled may have more slots taken.
const MARGIN_HORIZONS: f64 = 1.5;

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// C, the most writes of an update.
    pub cap: usize,
    pub pace: usize,
    /// T, the most updates that a backlog lasts.
    pub horizon: usize,
    /// The most reserved slots that were taken when the present backlog began.
    pub taken: usize,
    pub reserve: Reserve,
    /// Without a reserve no backlog may stay, so the array follows its leader at once.
    has_reserve: bool,
}

impl Schedule {
    pub(super) fn of(setup: &Setup) -> Self {
        let capacity = setup.capacity();
        let least_cap = (CAP_FACTOR * (capacity as f64 / setup.epsilon()).sqrt()) as usize;
        let pace = Some(setup.param("pace") as usize).filter(|&pace| pace > 0).unwrap_or(least_cap);
        // A list so short, or so full, that no reserve serves it follows its leader at once.
        let at_once = Self {
            cap: capacity,
            pace,
            horizon: 1,
            taken: 0,
            reserve: Reserve::none(setup.slots()),
            has_reserve: false,
        };
        let mut caps = pace.max(least_cap)..capacity;
        let paced = caps.find_map(|cap| Self::with_cap(cap, pace, setup));
        // A leader needs a spare slot too.
        paced.filter(|paced| paced.reserve.open_slots() > capacity as u64).unwrap_or(at_once)
    }

    /// With the shortest horizon in which a backlog of all keys can be cleared.
    fn with_cap(cap: usize, pace: usize, setup: &Setup) -> Option<Self> {
        let spacing = (SPACING_FACTOR / setup.epsilon()) as u64;
        let with_horizon = |horizon: usize| {
            let margin = (MARGIN_HORIZONS * horizon as f64) as u64 + 2;
            let reserve = Reserve { spacing, margin, slots: setup.slots() };
            Self { cap, pace, horizon, taken: horizon, reserve, has_reserve: true }
        };
        let schedules = (setup.capacity().div_ceil(cap)..).map(with_horizon);
        // T is the least number for which A(0) ≥ N.
        schedules.take_while(|schedule| schedule.has_room()).find(|schedule| schedule.allowed(0) >= setup.capacity())
    }

    /// The most keys that the arrival writes in the update of this age, from 1, its own key included.
    pub(super) fn longest_shift(self, age: usize) -> usize {
        // s(j) = k·⌈(T + j)/2⌉: of the T + j reserved slots nearest to a new key, half on each side, one is free.
        self.reserve.spacing as usize * (self.taken + age).div_ceil(2)
    }

    /// Whether even the last update of a backlog finds a free slot in time.
    fn has_room(self) -> bool {
        // s(T) < C: the longest shift leaves a write for the backlog.
        let shift_fits = self.longest_shift(self.horizon) < self.cap;
        // Next to an end of the array, the margin alone must hold half of those T + j nearest reserved slots.
        let margin_suffices = self.taken + self.horizon < 2 * self.reserve.margin as usize;
        shift_fits && margin_suffices
    }

    /// The most keys that may be left in a backlog of this age. Whatever comes, they can then be moved in time.
    pub(super) fn allowed(self, age: usize) -> usize {
        if !self.has_reserve {
            return 0;
        }
        // A(j): each later update i has C − s(i) writes beside its shift, and adds at most one key to the backlog.
        (age + 1..=self.horizon).map(|later| self.cap - self.longest_shift(later) - 1).sum()
    }

    /// For a first backlog of so many keys, with so many reserved slots taken. `None` if the cap might not hold.
    pub(super) fn starting_with(self, keys: usize, taken: usize) -> Option<Self> {
        let schedule = Self { taken: taken.max(self.taken), ..self };
        if taken <= self.taken {
            // The proof already allows for so many, with a backlog of all N keys.
            return Some(schedule);
        }
        // Shifts are longer than it allows for, so A(0) is less. It must still hold these keys and a new one.
        (schedule.has_room() && schedule.allowed(0) > keys).then_some(schedule)
    }
}
