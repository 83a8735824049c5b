//! The interval tree as `oll explain` shows it. Positions and slacks are in slots.

use std::ops::Range;

/// The tree after an update, and what that update did to it.
#[derive(Clone, Default)]
pub struct Anatomy {
    /// The allocated intervals that own any of the slots asked for, parents first.
    pub intervals: Vec<IntervalState>,
    /// The intervals that had taken updates and were renewed, as they were then, with this update in their δ.
    pub ended: Vec<IntervalState>,
    /// Why the update laid out what it did, and the interval that this is true of.
    pub reason: Option<(Reason, IntervalState)>,
}

/// Why an update laid out what it did.
#[derive(Clone, Copy)]
pub enum Reason {
    /// The lowest interval around the key had room for it.
    HadRoom,
    /// Nothing higher was due, so the parent of the lowest interval around the key was laid out.
    NothingHigherDue,
    /// An interval entered a round.
    NewRound,
    /// An interval was due for another split within its round.
    SameRound,
    /// An interval reached the end of its phase, so its parent was split.
    PhaseEnded,
    /// The root reached the end of its phase.
    RootPhaseEnded,
    /// No interval below the root could take the key.
    OnlyRoot,
    /// The periodic rebuild was due.
    Periodic,
}

/// An allocated interval.
#[derive(Clone)]
pub struct IntervalState {
    /// From 1.
    pub level: u8,
    /// β(U).
    pub budget: Range<f64>,
    /// The whole slots of its budget.
    pub slots: Range<u64>,
    /// |X(U)|.
    pub keys: u64,
    /// Δ(U).
    pub slack: f64,
    /// δ(U).
    pub delta: u64,
    /// δ† = γΔ̄.
    pub phase: f64,
    /// Whether δ has reached it.
    pub is_due: bool,
    /// Which of how many, from 1, if the split is adaptive.
    pub round: Option<(u32, u32)>,
    /// Whether its keys are packed, with nothing allocated below it.
    pub is_run: bool,
}
