//! What a run shows of itself as it goes.

use oll_core::internal::Resizable;

use crate::{Cost, Placement, Report, Result, SlotArray, Update};

/// One update, or one batch of them, carried out.
pub(crate) struct Step<'a> {
    /// That of its last update, from 1.
    pub number: u64,
    /// `None` for a batch.
    pub update: Option<Update>,
    /// How many it has.
    pub updates: u64,
    /// The keys and the slots after it.
    pub len: usize,
    pub slots: u64,
    pub cost: Cost,
    pub report: Report,
    /// In order of rank, if an observer wants them.
    pub moves: &'a [Placement],
}

/// Something that watches a run, such as a trace file.
pub(crate) trait Observer {
    /// Whether it reads the moves. They are empty if not.
    fn wants_moves(&self) -> bool {
        false
    }

    fn prefilled(&mut self, _array: &SlotArray, _moves: &[Placement]) -> Result<()> {
        Ok(())
    }

    /// The update is valid, and is about to be carried out.
    fn approaching(&mut self, _update: Update, _array: &SlotArray) {}

    /// After each update, also within a batch.
    fn updated(&mut self, _step: &Step, _list: &Resizable) -> Result<()> {
        Ok(())
    }

    /// After each update or, if they are counted in batches, after each batch.
    fn stepped(&mut self, _step: &Step, _list: &Resizable) -> Result<()> {
        Ok(())
    }

    /// The step after which it has seen enough. The run then ends with that batch, as if it were interrupted.
    fn last_step(&self) -> u64 {
        u64::MAX
    }

    fn ended(&mut self, _list: &Resizable) {}
}

impl Observer for () {}
