//! `--batch`: a way of counting. The algorithm acts after each update, and only what a whole batch changes is charged.

use std::num::NonZeroU64;

use oll_core::internal::{Ledger, Resizable};

use super::Step;
use crate::{Cost, Op, Placement, Report, Slacks, Update};

/// The cause of a batch's writes.
pub(super) const BATCH: &str = "batch";

pub(super) struct Batches {
    size: u64,
    block: Option<NonZeroU64>,
    wants_moves: bool,
    ledger: Ledger,
    /// Of the batch so far.
    updates: u64,
    touched: u64,
    least: Slacks,
}

impl Batches {
    /// A key's slot, and when all keys move, their old and new ones with room to grow.
    pub(super) const BYTES_PER_KEY: u64 = 88;

    pub(super) fn new(size: u64, block: Option<NonZeroU64>, wants_moves: bool, prefill: &[Placement]) -> Self {
        let mut ledger = Ledger::default();
        ledger.record(prefill);
        ledger.settle();
        Self { size, block, wants_moves, ledger, updates: 0, touched: 0, least: Slacks::NONE }
    }

    /// The update is about to be carried out.
    #[inline]
    pub(super) fn approach(&self, update: Update, list: &Resizable) -> Option<u64> {
        if update.op == Op::Delete { list.array().get(update.rank).map(|gone| gone.key) } else { None }
    }

    /// `deleted` is what [`Self::approach`] gave. Returns whether the batch is full.
    #[inline]
    pub(super) fn add(&mut self, deleted: Option<u64>) -> bool {
        if self.updates == 0 {
            self.ledger.begin();
        }
        deleted.into_iter().for_each(|key| self.ledger.forget(key));
        self.updates += 1;
        self.updates == self.size
    }

    /// What the last update has done, or a program has for all of them.
    #[inline]
    pub(super) fn record(&mut self, moves: &[Placement], cost: Cost, slacks: Option<Slacks>) {
        self.ledger.record(moves);
        self.touched += cost.touched;
        self.least.lower_to(slacks);
    }

    /// Of the batch so far.
    pub(super) fn updates(&self) -> u64 {
        self.updates
    }

    /// Ends the batch after the update of this number. `None` if it has had none.
    pub(super) fn close(&mut self, number: u64, list: &Resizable) -> Option<Step<'_>> {
        let updates = Some(std::mem::take(&mut self.updates)).filter(|&updates| updates > 0)?;
        self.ledger.settle();
        if self.wants_moves {
            self.ledger.sort();
        }
        let mut cost = Cost::default();
        cost.writes = self.ledger.moves().len() as u64;
        cost.touched = std::mem::take(&mut self.touched);
        cost.blocks = self.block.map_or(0, |size| self.ledger.blocks(size));
        let least = std::mem::replace(&mut self.least, Slacks::NONE);
        let report = Report::new(BATCH).with_slacks(Some(least).filter(|&least| least != Slacks::NONE));
        let (len, slots) = (list.array().len(), list.array().slots());
        Some(Step { number, update: None, updates, len, slots, cost, report, moves: self.ledger.moves() })
    }
}
