//! The paper's formulas, which both engines share.
//!
//! Every quotient is rounded down, so children never get more than their parent has.

pub(super) use super::fixed_point::{ONE, slot_after};
use super::steering::Steering;
use crate::{
    Op,
    algorithm::{Slack, Slacks},
};

/// The least weight of an interval that counts towards `heavy_slack`.
pub(super) const HEAVY: u64 = 200;

/// Why an interval is reallocated, short of a full rebuild.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    Local,
    Parent,
    Proactive,
    Round,
}

impl Cause {
    /// Why a parent is split, by its child that contains the key.
    pub(super) fn of(is_lowest: bool, triggered: bool) -> Self {
        match (is_lowest, triggered) {
            (true, _) => Self::Parent,
            (false, true) => Self::Proactive,
            (false, false) => Self::Round,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Local => "local",
            Self::Parent => "parent",
            Self::Proactive => "proactive",
            Self::Round => "round",
        }
    }
}

/// The slack that the interval being laid out does not share out by weight.
#[derive(Clone, Copy)]
pub(super) enum Bonus<'a> {
    /// B, in equal parts.
    Even(u64),
    /// A slot for each child if there are enough, so that no light child makes its siblings one long run.
    /// On top of that, so much for each of the first children.
    Steered(&'a [u64]),
}

impl Bonus<'_> {
    pub(super) const NONE: Self = Self::Even(0);

    /// What a child gets beyond [`Split::slack_for`].
    pub(super) fn steered_to(self, child: usize) -> u64 {
        if let Self::Steered(parts) = self { parts.get(child).copied().unwrap_or(0) } else { 0 }
    }
}

/// How an interval divides its slack: the adaptive split of §2.3, which with no bonus is the smooth one of §2.1.
#[derive(Clone, Copy)]
pub(super) struct Split {
    /// (Δ − B − 1)/(w − 1), a child's slack per unit of weight.
    pub share: u64,
    /// B/d, which every child gets on top.
    pub extra: u64,
}

impl Split {
    pub(super) fn new(slack: u64, weight: u64, bonus: Bonus, children: usize) -> Self {
        let (total, extra) = match bonus {
            Bonus::Even(0) => (0, 0),
            Bonus::Even(total) => (total, total / children as u64),
            Bonus::Steered(_) if slack / ONE <= children as u64 => (0, 0),
            Bonus::Steered(parts) => (children as u64 * ONE + parts.iter().sum::<u64>(), ONE),
        };
        Self { share: (slack - ONE - total) / (weight - 1), extra }
    }

    pub(super) fn smooth(slack: u64, weight: u64) -> Self {
        Self::new(slack, weight, Bonus::NONE, 1)
    }

    pub(super) fn slack_for(self, weight: u64) -> u64 {
        self.share * weight + self.extra
    }

    /// The termination criterion: some child would get less than one slot of slack.
    pub(super) fn terminates(self, lightest_child: u64) -> bool {
        self.slack_for(lightest_child) < ONE
    }
}

/// The least relative slacks in a subtree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Least {
    pub any: u64,
    pub heavy: u64,
}

impl Least {
    pub(super) const NONE: Self = Self { any: Slack::NONE.0, heavy: Slack::NONE.0 };

    /// For one interval alone.
    pub(super) fn of(relative_slack: u64, weight: u64) -> Self {
        Self { any: relative_slack, heavy: if weight >= HEAVY { relative_slack } else { Slack::NONE.0 } }
    }

    /// For intervals of which none is heavy.
    pub(super) fn light(any: u64) -> Self {
        Self { any, ..Self::NONE }
    }

    pub(super) fn with(self, other: Self) -> Self {
        Self { any: self.any.min(other.any), heavy: self.heavy.min(other.heavy) }
    }

    /// With one more interval. A division is slow, and that interval is seldom the least.
    #[inline]
    pub(super) fn with_interval(self, slack: u64, weight: u64) -> Self {
        if self.is_over(slack, weight) { self.with(Self::of(slack / weight, weight)) } else { self }
    }

    /// Whether such an interval would lower it.
    #[inline]
    pub(super) fn is_over(self, slack: u64, weight: u64) -> bool {
        let rival = if weight >= HEAVY { self.heavy } else { self.any };
        u128::from(slack) < u128::from(rival) * u128::from(weight)
    }

    pub(super) fn under_root(self, root: u64) -> Slacks {
        Slacks { root: Slack(root), min: Slack(self.any), heavy: Slack(self.heavy) }
    }
}

/// One round of a budget's phase.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Round {
    /// The δ at which the next round starts.
    pub end: u64,
    /// Its width is δ†/2^halvings. The first and the last round, which have no bonus, have none.
    pub halvings: Option<u32>,
}

/// When intervals are reallocated. Below, `granted` is Δ̄ and `delta` is δ.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    gamma: u64,
    /// The bonus rounds on each side of the phase's middle, if the split is adaptive.
    bonus_rounds: Option<u32>,
    /// 16κ log₂N. From this Δ̄ up, even the narrowest round spans several updates.
    roomy: u64,
    pub steering: Option<Steering>,
    pub reading: Reading,
}

/// The points at which the paper can be read in more than one way. docs/claims.md has the passages.
#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    /// An interval that gets a new budget stays as far through its phase as it was. Only the reference engine can do that.
    pub carries_phases: bool,
    /// It also splits with its round's bonus, and not smoothly.
    pub carries_bonus: bool,
    /// A round splits again after every B/2d, and not every width/2d.
    pub resplits_by_bonus: bool,
    /// An update lays out the lowest allocated interval around it, and not that one's parent.
    pub stays_inner: bool,
    /// δ counts updates, and not their keys' levels.
    pub counts_updates: bool,
}

impl Rules {
    /// The smooth split of §2.2.
    pub(super) fn smooth(gamma: f64) -> Self {
        let gamma = (gamma * ONE as f64) as u64;
        Self { gamma, bonus_rounds: None, roomy: u64::MAX, steering: None, reading: Reading::default() }
    }

    /// The adaptive split of §2.3.
    pub(super) fn adaptive(gamma: f64, kappa: f64, capacity: usize) -> Self {
        // After i rounds γΔ̄/2^(i+1) is left at each end. That is within Δ̄/(κ log N) for the same i whatever Δ̄.
        let log = libm::log2(capacity as f64);
        let rounds = (0..32).find(|rounds| gamma * kappa * log <= (2u64 << rounds) as f64).unwrap_or(32);
        Self { bonus_rounds: Some(rounds), roomy: (16.0 * kappa * log * ONE as f64) as u64, ..Self::smooth(gamma) }
    }

    /// What an update adds to δ. The steered variant counts only the slack that it uses up.
    pub(super) fn charge(self, op: Op, key_level: u8) -> u32 {
        match self.steering {
            Some(_) => (op == Op::Insert).into(),
            None if self.reading.counts_updates => 1,
            None => key_level.into(),
        }
    }

    /// Whether the lowest allocated interval around a key spares its parent, and takes the update unless it is triggered.
    pub(super) fn stays_local(self) -> bool {
        self.steering.is_some() || self.reading.stays_inner
    }

    /// The bonus of the root in a full rebuild.
    pub(super) fn rebuild_bonus(self) -> Bonus<'static> {
        self.steering.map_or(Bonus::NONE, |_| Bonus::Steered(&[]))
    }

    /// Whether a child can take a new separator within its own budget: both halves get a slot, and it is not due.
    pub(super) fn can_be_cut(self, granted: u64, delta: u64, slack: u64) -> bool {
        slack >= 3 * ONE && !self.triggered(granted, delta + 1)
    }

    /// The splits that the rounds of a whole phase make: 2d in each bonus round, and one as the last round starts.
    /// `None` if there are no rounds, or they are too narrow for so many.
    pub(super) fn splits_per_phase(self, granted: u64, children: usize) -> Option<u64> {
        let per_round = 2 * children as u64;
        // B is width/γ.
        let per_round = if self.reading.resplits_by_bonus { (per_round * self.gamma).div_ceil(ONE) } else { per_round };
        self.bonus_rounds.filter(|_| granted >= self.roomy).map(|rounds| 2 * u64::from(rounds) * per_round + 1)
    }

    /// δ† = γΔ̄.
    pub(super) fn phase(self, granted: u64) -> u64 {
        ((u128::from(granted) * u128::from(self.gamma)) >> 32) as u64
    }

    /// The proactive γ-trigger.
    pub(super) fn triggered(self, granted: u64, delta: u64) -> bool {
        delta >= self.trigger(granted).into()
    }

    /// The least δ that sets it off.
    pub(super) fn trigger(self, granted: u64) -> u32 {
        slot_after(self.phase(granted)) as u32
    }

    pub(super) fn has_rounds(self) -> bool {
        self.bonus_rounds.is_some()
    }

    /// The round that δ lies in. A smooth split has one round, without a bonus.
    pub(super) fn round(self, granted: u64, delta: u64) -> Round {
        let phase = self.phase(granted);
        let delta = delta * ONE;
        let plain = |end| Round { end, halvings: None };
        let Some(rounds) = self.bonus_rounds else { return plain(phase) };
        if delta < phase >> (rounds + 1) {
            return plain(phase >> (rounds + 1));
        }
        let widening = (2..rounds + 2).rev().map(|halvings| (phase >> (halvings - 1), halvings));
        let narrowing = (2..rounds + 2).map(|halvings| (phase - (phase >> halvings), halvings));
        let current = widening.chain(narrowing).find(|&(end, _)| delta < end);
        current.map_or(plain(phase), |(end, halvings)| Round { end, halvings: Some(halvings) })
    }

    /// Which of how many rounds δ lies in, from 1, if the split is adaptive.
    pub(super) fn round_number(self, granted: u64, delta: u64) -> Option<(u32, u32)> {
        let each_side = self.bonus_rounds? + 1;
        let is_early = delta * ONE < self.phase(granted) >> 1;
        let from_end = self.round(granted, delta).halvings.map_or(0, |halvings| each_side + 1 - halvings);
        Some((if is_early { 1 + from_end } else { 2 * each_side - from_end }, 2 * each_side))
    }

    /// The δ at which rounds first split an interval.
    pub(super) fn first_split(self, granted: u64) -> u32 {
        self.bonus_rounds.map_or(u32::MAX, |_| self.round(granted, 0).end.div_ceil(ONE) as u32)
    }

    /// B = min(width/γ, Δ − 1).
    pub(super) fn bonus(round: Round, granted: u64, slack: u64) -> u64 {
        round.halvings.map_or(0, |halvings| (granted >> halvings).min(slack - ONE))
    }

    /// The growth in δ after which a bonus round splits again: width/2d or B/2d, rounded up to a whole δ.
    pub(super) fn resplit_after(self, round: Round, granted: u64, children: usize) -> Option<u64> {
        let whole = if self.reading.resplits_by_bonus { granted } else { self.phase(granted) };
        round.halvings.map(|halvings| (whole >> halvings).div_ceil(ONE).div_ceil(2 * children as u64))
    }
}
