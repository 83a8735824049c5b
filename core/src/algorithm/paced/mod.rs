//! `paced`: follows the layout of the cheapest of several algorithms, but only so many keys at a time.
//! docs/paced.md has the proofs, whose letters the comments here use.

mod follower;
mod held;
mod leaders;
mod rank_set;
mod reserve;
mod schedule;
mod sweep;

use std::sync::Arc;

use follower::Follower;
use leaders::Leaders;
use schedule::Schedule;

use super::{Algorithm, Descriptor, Family, Parameter, Report, Setup, apma, forecast, pma};
use crate::{
    Layout, Result, SlotArray, Update,
    algorithm::labeler::{Keep, Labeler},
    model::{MAX_KEYS, error::bad_input},
};

/// Beside its leaders: a bit for each slot of the goal, and while it takes over an array, two slots for each key.
const BYTES_PER_KEY: u64 = 1;

pub(super) fn descriptor() -> Descriptor {
    let about = "ours: follows the cheapest of hindsight, apma and pma, and caps every update at 5·√(N/ε) writes";
    describe("paced", about, vec![forecast::hindsight(), apma::descriptor(), pma::descriptor()])
}

impl Descriptor {
    /// `paced` under another name, with these algorithms as its leaders, at their defaults. The first leads at the start.
    ///
    /// ```
    /// use oll_core::{Descriptor, OrderedList, Registry};
    ///
    /// let registry = Registry::builtin();
    /// let paced = Descriptor::paced("paced-pma", [registry.get("pma")?])?;
    /// let mut list = OrderedList::new(&paced, 10_000)?;
    /// for _ in 0..10_000 {
    ///     assert!(list.insert(0)?.moves.len() <= 500);
    /// }
    /// # Ok::<(), oll_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) if there is no leader, or one does not keep to the array's slots.
    pub fn paced<'a>(name: &'static str, leaders: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        let leaders: Vec<Self> = leaders.into_iter().cloned().collect();
        if leaders.is_empty() {
            return Err(bad_input!("{name} needs at least one leader"));
        }
        if let Some(leader) = leaders.iter().find(|leader| leader.labels.is_some()) {
            return Err(bad_input!("{} cannot lead, since it does not keep to N + ⌈εN⌉ slots", leader.name));
        }
        if let Some(leader) = leaders.iter().find(|leader| leader.takes_values()) {
            return Err(bad_input!("{} cannot lead, since it asks for the keys' values", leader.name));
        }
        Ok(describe(name, "follows the cheapest of its leaders, and caps every update at 5·√(N/ε) writes", leaders))
    }
}

fn describe(name: &'static str, about: &'static str, leaders: Vec<Descriptor>) -> Descriptor {
    let takes_predictions = leaders.iter().any(Descriptor::takes_predictions);
    let identity = identity(&leaders);
    let leaders: Arc<[Descriptor]> = leaders.into();
    let to_follow = leaders.clone();
    let pace = "the keys that an update moves, unless a backlog would last too long; 0 is 5·√(N/ε)";
    let mut descriptor = Descriptor::new(name, about, move |setup| Paced::new(to_follow.clone(), setup))
        .parameter(Parameter::new("pace", 0.0, pace).whole().within(0.0, MAX_KEYS as f64))
        .of(Family::Deamortized);
    descriptor.needs_keys = false;
    descriptor.identity = identity;
    descriptor.is_program = leaders.iter().any(Descriptor::is_program);
    descriptor.write_cap = Some(|setup| Schedule::of(setup).cap as u64);
    descriptor.bytes_per_key = Arc::new(move |setup| {
        let keys = setup.capacity() as u64;
        let of_leader = |leader| Labeler::memory(leader, &setup.within(leader, setup.slots()), keys, Keep::Counts);
        BYTES_PER_KEY + leaders.iter().map(of_leader).sum::<u64>().div_ceil(keys)
    });
    if takes_predictions { descriptor.with_predictions() } else { descriptor }
}

/// That of those leaders which have one.
fn identity(leaders: &[Descriptor]) -> Option<String> {
    let known: Vec<&str> = leaders.iter().filter_map(Descriptor::identity).collect();
    (!known.is_empty()).then(|| known.join("+"))
}

struct Paced {
    leaders: Leaders,
    follower: Follower,
}

impl Paced {
    fn new(leaders: Arc<[Descriptor]>, setup: &Setup) -> Self {
        let schedule = Schedule::of(setup);
        let leaders = Leaders::new(leaders, setup, schedule.reserve.open_slots());
        Self { leaders, follower: Follower::new(schedule, setup) }
    }
}

impl Algorithm for Paced {
    fn prefill(&mut self, count: usize, array: &SlotArray, layout: &mut Layout) {
        match self.leaders.prefill(count) {
            Ok(()) => self.follower.copy(self.leaders.present().array(), std::iter::once(0..array.slots()), layout),
            Err(cause) => layout.fail(cause),
        }
    }

    fn adopt(&mut self, array: &SlotArray) -> bool {
        self.follower.adopt(array).is_some_and(|open_slots| self.leaders.adopt(&open_slots).is_ok())
    }

    /// The leaders keep what they have learned. The array takes the present one's layout at once, whatever the cap.
    fn resize(&mut self, setup: &Setup, _: &SlotArray, layout: &mut Layout) -> bool {
        if !self.leaders.can_resize() {
            return false;
        }
        let schedule = Schedule::of(setup);
        self.follower = Follower::new(schedule, setup);
        match self.leaders.resize(setup, schedule.reserve.open_slots()) {
            Ok(()) => self.follower.copy(self.leaders.present().array(), std::iter::once(0..setup.slots()), layout),
            Err(cause) => layout.fail(cause),
        }
        true
    }

    fn predict(&mut self, rank: usize) {
        self.leaders.predict(rank);
    }

    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        match self.leaders.apply(update) {
            Ok(led) => self.follower.follow(update, led, self.leaders.present(), array, layout),
            Err(cause) => {
                layout.fail(cause);
                Report::new("leader")
            }
        }
    }

    fn check(&self, array: &SlotArray) -> Result<(), String> {
        self.leaders.check()?;
        self.follower.check(array, self.leaders.present().array())
    }
}
