//! Whether inserts tend to land after the newer of their two neighbours, or before it.
//!
//! Inserts that only cluster do both alike, and `forecast`'s model of them is as good as any here. Equal keys, typing
//! and nearly sorted keys lean to one side. That is the sign of runs, which the other experts can use.

use crate::algorithm::forecast::beside::Beside;

/// The share is a mean over about so many inserts. By chance it strays from a half by about 0.025.
const MEMORY: f64 = 200.0;
/// Inserts count as leaning once the share is so far from a half, which chance hardly reaches.
const LEANING_FROM: f64 = 0.16;
/// They go on counting so until it is back within this, so that the planner does not flip to and fro.
const LEANING_UNTIL: f64 = 0.1;
/// What one insert counts as. Neither is certain, so that the odds stay finite.
const ROSE: f64 = 0.999;
const FELL: f64 = 0.001;

pub(super) struct Direction {
    /// The share of inserts that land after the newer neighbour.
    rising: f64,
    last_rose: bool,
    /// Keys before this one were there from the start, and their numbers say nothing of their ages.
    first_insert: u64,
    pub is_leaning: bool,
}

impl Default for Direction {
    fn default() -> Self {
        Self { rising: 0.5, last_rose: false, first_insert: u64::MAX, is_leaning: false }
    }
}

impl Direction {
    #[inline]
    pub(super) fn observe(&mut self, key: u64, Beside { before, after }: Beside) {
        self.first_insert = self.first_insert.min(key);
        self.last_rose = before > after;
        if before.max(after) < Some(self.first_insert) {
            return;
        }
        let observed = if self.last_rose { ROSE } else { FELL };
        self.rising += (observed - self.rising) / MEMORY;
        let threshold = if self.is_leaning { LEANING_UNTIL } else { LEANING_FROM };
        self.is_leaning = (self.rising - 0.5).abs() >= threshold;
    }

    /// The share, with its odds squared.
    pub(super) fn sharpened(&self) -> f64 {
        let up = self.rising * self.rising;
        let down = (1.0 - self.rising) * (1.0 - self.rising);
        up / (up + down)
    }

    /// The part of its gap to leave after the key last observed.
    #[inline]
    pub(super) fn after_the_newest(&self) -> f64 {
        if self.last_rose == (self.rising > 0.5) {
            return self.sharpened();
        }
        // A key that went against the others says less, so it gets the root of the odds.
        let up = self.rising.sqrt();
        let down = (1.0 - self.rising).sqrt();
        up / (up + down)
    }
}
