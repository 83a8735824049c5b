//! `--aimed-at`: an adaptive adversary reads one algorithm's array, and every algorithm meets the updates that it makes.

use oll_core::internal::{Keep, Labeler, Options};

use super::{Contender, RunSettings};
use crate::{Result, Setup, Update, View, workload::Sizes};

/// The algorithm that an adversary is aimed at. It runs beside the one that is measured, with the same ε and seed.
pub(super) struct Target {
    list: Labeler,
}

/// What it takes to start one.
pub(super) struct Aim<'a> {
    pub contender: &'a Contender,
    pub settings: &'a RunSettings,
    pub sizes: Sizes,
    /// Whether the adversary reads which keys each update wrote.
    pub wants_moves: bool,
}

impl Aim<'_> {
    fn setup(&self) -> Result<Setup> {
        let Contender { algorithm, params, .. } = self.contender;
        let capacity = self.sizes.capacity;
        Options::new()?.setup(algorithm, params, capacity, self.settings.epsilon().at(capacity), self.settings.seed().0)
    }

    fn keep(&self) -> Keep {
        if self.wants_moves { Keep::Moves } else { Keep::Counts }
    }

    /// An upper estimate of the target's bytes, with so many keys.
    pub(super) fn memory(&self, keys: u64) -> u64 {
        self.setup().map_or(0, |setup| Labeler::memory(&self.contender.algorithm, &setup, keys, self.keep()))
    }

    pub(super) fn start(&self) -> Result<Target> {
        Ok(Target { list: Labeler::new(&self.contender.algorithm, &self.setup()?, self.sizes.prefill, self.keep())? })
    }
}

impl Target {
    pub(super) fn view(&self) -> View<'_> {
        self.list.view()
    }

    pub(super) fn apply(&mut self, update: Update) -> Result<()> {
        self.list.apply(update).map(drop)
    }
}
