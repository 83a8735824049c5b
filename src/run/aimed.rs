//! `--aimed-at`: an adaptive adversary reads one algorithm's array, and every algorithm meets the updates that it makes.

use oll_core::internal::{Keep, Labeler, Options};

use super::{Contender, Input, Scenario, scenario::Updates};
use crate::{Result, Setup, Update, input::fingerprint::Fingerprint};

pub(crate) struct Aimed {
    pub adversary: Input,
    pub target: Contender,
    /// As in `squeeze aimed at pma`.
    pub name: String,
    pub fingerprint: String,
}

/// The target runs beside the algorithm that is measured, with the same ε and seed.
pub(crate) struct AimedUpdates<'a> {
    updates: Updates<'a>,
    target: Labeler,
    aimed: &'a Aimed,
}

impl Aimed {
    pub(super) fn new(adversary: Input, target: Contender) -> Self {
        let name = format!("{} aimed at {}", adversary.name(), target.label());
        let fingerprint = Fingerprint::default().with(adversary.fingerprint()).with(target.label().to_string());
        let fingerprint = target.algorithm.identity().into_iter().fold(fingerprint, Fingerprint::with).finish();
        Self { adversary, target, name, fingerprint }
    }

    fn setup(&self, scenario: &Scenario) -> Result<Setup> {
        let capacity = scenario.sizes.capacity;
        Options::new()?.setup(
            &self.target.algorithm,
            &self.target.params,
            capacity,
            scenario.epsilon.at(capacity),
            scenario.seed,
        )
    }

    fn keep(&self) -> Keep {
        if self.adversary.wants_moves() { Keep::Moves } else { Keep::Counts }
    }

    /// An upper estimate of the target's bytes, with so many keys.
    pub(super) fn memory(&self, scenario: &Scenario, keys: u64) -> u64 {
        self.setup(scenario).map_or(0, |setup| Labeler::memory(&self.target.algorithm, &setup, keys, self.keep()))
    }

    pub(super) fn start(&self, scenario: &Scenario) -> Result<AimedUpdates<'_>> {
        let target = Labeler::new(&self.target.algorithm, &self.setup(scenario)?, scenario.sizes.prefill, self.keep())?;
        Ok(AimedUpdates { updates: scenario.updates_of(&self.adversary)?, target, aimed: self })
    }
}

impl AimedUpdates<'_> {
    pub(super) fn next(&mut self) -> Result<Update> {
        let update = self.updates.next(Some(self.target.view()))?;
        self.target.apply(update).map_err(|error| error.at(&self.aimed.name))?;
        Ok(update)
    }
}
