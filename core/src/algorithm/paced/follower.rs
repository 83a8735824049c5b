//! Keeps the array on its way to a goal, and the goal as near to the leader's layout as the schedule allows.

use std::ops::Range;

use super::{
    held::{Held, between},
    leaders::Led,
    rank_set::RankSet,
    schedule::Schedule,
    sweep::Sweep,
};
use crate::{
    Layout, Op, Report, Setup, SlotArray, Update, algorithm::labeler::Labeler, array::occupancy::Occupancy,
    model::error::require,
};

pub(super) struct Follower {
    schedule: Schedule,
    /// What `schedule` goes back to once a backlog is cleared.
    usual: Schedule,
    goal: Occupancy,
    /// The keys that may not be at their goal slots.
    backlog: RankSet,
    /// The updates since the backlog was last empty.
    age: usize,
    /// While the goal is frozen: the keys, and the slots, at which it may differ from the leader's layout.
    stale_keys: RankSet,
    stale_slots: Vec<Range<u64>>,
    sweep: Sweep,
}

impl Follower {
    pub(super) fn new(schedule: Schedule, setup: &Setup) -> Self {
        Self {
            schedule,
            usual: schedule,
            goal: Occupancy::new(setup.slots() as usize, setup.options.cpu),
            backlog: RankSet::default(),
            age: 0,
            stale_keys: RankSet::default(),
            stale_slots: Vec::new(),
            sweep: Sweep::default(),
        }
    }

    /// Takes the array as its goal, unless too many reserved slots are taken. Gives open slots near the keys, for the leaders.
    pub(super) fn adopt(&mut self, array: &SlotArray) -> Option<Vec<u64>> {
        let reserve = self.schedule.reserve;
        let slots = || array.occupancy().ones(0..array.slots());
        self.schedule =
            self.usual.starting_with(array.len(), slots().filter(|&slot| reserve.contains(slot)).count())?;
        self.goal.assign(0..array.slots(), slots());
        self.mark_all_stale(array.len());
        let mut next = 0;
        let open = slots().map(|slot| {
            next = reserve.open_before(slot).max(next) + 1;
            next - 1
        });
        Some(open.collect())
    }

    fn mark_all_stale(&mut self, keys: usize) {
        self.stale_keys.add(0..keys);
        self.stale_slots.clear();
        self.stale_slots.push(0..self.schedule.reserve.slots);
    }

    /// Gives the goal the leader's layout in some of the array's slots.
    fn renew_goal(&mut self, leader: &SlotArray, slots: Range<u64>) {
        let reserve = self.schedule.reserve;
        let open = reserve.open_before(slots.start)..reserve.open_before(slots.end);
        self.goal.assign(slots, leader.occupancy().ones(open).map(reserve.real()));
    }

    /// Gives both the goal and the array the leader's layout there.
    pub(super) fn copy(&mut self, leader: &SlotArray, ranges: impl Iterator<Item = Range<u64>>, layout: &mut Layout) {
        for slots in ranges {
            self.renew_goal(leader, slots.clone());
            layout.also(slots.clone());
            layout.place_all(self.goal.ones(slots));
        }
    }

    pub(super) fn follow(
        &mut self,
        update: Update,
        led: Led,
        leader: &Labeler,
        array: &SlotArray,
        layout: &mut Layout,
    ) -> Report {
        let reserve = self.schedule.reserve;
        let real_ranges = leader.last_ranges().map(|slots| reserve.real_range(slots));
        let is_caught_up = self.backlog.is_empty() && self.stale_slots.is_empty();
        if is_caught_up && matches!(led, Led::Wrote(writes) if writes <= self.schedule.pace) {
            self.copy(leader.array(), real_ranges, layout);
            return Report::new("leader");
        }

        self.stale_keys.edit(update);
        self.stale_slots.extend(real_ranges);
        for slots in leader.last_ranges() {
            self.stale_keys.add(leader.array().rank_of(slots.start)..leader.array().rank_of(slots.end));
        }
        if matches!(led, Led::TookOver) {
            self.mark_all_stale(leader.array().len());
        }
        self.age += 1;
        let allowed = self.schedule.allowed(self.age);
        let held = self.thaw(update, allowed, leader.array(), array).unwrap_or_else(|| self.freeze(update, array));
        // The update moves keys at its pace, or as many more as leave the backlog at A(j).
        let at_pace = self.schedule.pace.saturating_sub(held.written().len());
        let budget = at_pace.max(self.backlog.len().saturating_sub(allowed));
        self.sweep.lay_out(held, &self.goal, &mut self.backlog, budget, layout);
        if self.backlog.is_empty() {
            self.age = 0;
            self.schedule = self.usual;
        }
        Report::new("backlog")
    }

    /// Makes the leader's layout the goal, unless more than `allowed` keys would be left in the backlog.
    fn thaw<'a>(
        &mut self,
        update: Update,
        allowed: usize,
        leader: &SlotArray,
        array: &'a SlotArray,
    ) -> Option<Held<'a>> {
        let held = match update.op {
            Op::Insert => {
                Held::after_insert(array, update.rank, self.schedule.reserve.real()(leader.slot_of(update.rank)))
            }
            Op::Delete => Held::after_delete(array, update.rank),
        };
        let mut backlog = self.backlog.clone();
        backlog.edit(update);
        backlog.add_all(&self.stale_keys);
        backlog.add(held.written());
        // The first update of a backlog may always follow, since A(0) ≥ N.
        let is_first = self.age <= 1;
        // A later one follows only if the writes that its shift leaves of the cap bring the backlog down to A(j).
        let keeps_the_bound = backlog.len() + held.written().len() <= allowed + self.schedule.cap;
        if !is_first && !keeps_the_bound {
            return None;
        }
        self.backlog = backlog;
        self.stale_keys = RankSet::default();
        while let Some(slots) = self.stale_slots.pop() {
            self.renew_goal(leader, slots);
        }
        Some(held)
    }

    /// Makes the update in the goal as it is. A new key fills the same slot in the array and in the goal, so every
    /// slot that was right stays right, and the backlog grows by one at most.
    fn freeze<'a>(&mut self, update: Update, array: &'a SlotArray) -> Held<'a> {
        if update.op == Op::Delete {
            let slot = self.goal.select(update.rank) as u64;
            self.goal.assign(slot..slot + 1, std::iter::empty());
            self.stale_slots.push(slot..slot + 1);
            self.backlog.edit(update);
            return Held::after_delete(array, update.rank);
        }
        let held = Held::after_insert_in_both(array, update.rank, &self.goal);
        self.goal.assign(held.slot..held.slot + 1, std::iter::once(held.slot));
        self.stale_slots.push(held.slot..held.slot + 1);
        self.stale_keys.add(between(update.rank, self.goal.rank(held.slot as usize)));
        self.backlog.edit(Update::insert(held.slot_rank));
        held
    }

    /// The invariants of the proof.
    pub(super) fn check(&self, array: &SlotArray, leader: &SlotArray) -> Result<(), String> {
        let Schedule { reserve, taken: taken_before, .. } = self.schedule;
        let all = 0..array.slots();
        let goal_len = self.goal.rank(array.slots() as usize);
        require!(goal_len == array.len(), "the goal has {goal_len} keys, the array {}", array.len());
        let led = leader.occupancy().ones(0..leader.slots()).map(reserve.real());
        let mut taken = 0;
        for (rank, ((now, wanted), led)) in
            array.occupancy().ones(all.clone()).zip(self.goal.ones(all)).zip(led).enumerate()
        {
            require!(
                now == wanted || self.backlog.contains(rank),
                "rank {rank} is off its goal, but not in the backlog"
            );
            require!(
                wanted == led || self.stale_keys.contains(rank),
                "the goal of rank {rank} is not the leader's slot"
            );
            taken += usize::from(reserve.contains(now));
            taken += usize::from(reserve.contains(wanted) && !array.occupancy().has(wanted as usize));
        }
        // Each update of a backlog takes at most one more reserved slot, in the array and the goal together.
        require!(taken <= taken_before + self.age, "{taken} reserved slots are taken at age {}", self.age);
        let backlog = self.backlog.len();
        // After update j the backlog is at most A(j), and A(T) = 0.
        require!(backlog <= self.schedule.allowed(self.age), "{backlog} keys are left at age {}", self.age);
        Ok(())
    }
}
