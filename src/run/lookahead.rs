//! A run's updates, drawn a few ahead, so that the list can load what they will read.

use oll_core::internal::{Labeler, Resizable};

use super::{Scenario, scenario::Updates};
use crate::{Result, Update};

pub(super) struct Lookahead<'a> {
    updates: Updates<'a>,
    /// The updates not yet drawn.
    left: u64,
    /// 1 for an adversary that reads the array, and so cannot say what it will do later.
    batch_size: u64,
    batch: Vec<Update>,
    given: usize,
}

impl<'a> Lookahead<'a> {
    pub(super) fn new(scenario: &'a Scenario) -> Result<Self> {
        let batch_size = if scenario.input.is_oblivious() { Labeler::LOOKAHEAD as u64 } else { 1 };
        Ok(Self { updates: scenario.updates()?, left: scenario.sizes.updates, batch_size, batch: Vec::new(), given: 0 })
    }

    /// There must be one left.
    #[inline]
    pub(super) fn next(&mut self, list: &mut Resizable) -> Result<Update> {
        if self.given == self.batch.len() {
            self.draw(list)?;
        }
        self.given += 1;
        Ok(self.batch[self.given - 1])
    }

    #[inline(never)]
    fn draw(&mut self, list: &mut Resizable) -> Result<()> {
        self.batch.clear();
        for _ in 0..self.batch_size.min(self.left) {
            self.batch.push(self.updates.next(Some(list.view()))?);
        }
        self.left -= self.batch.len() as u64;
        self.given = 0;
        list.prefetch(&self.batch);
        Ok(())
    }
}
