//! A user's own adversary, during one run.

use super::{Sizes, checked_prefill};
use crate::{
    Adversary, AdversaryDescriptor, Error, Op, Result, Update, View, config::Amount, message::bad_input, system::limits,
};

pub(crate) struct OwnAdversary {
    name: &'static str,
    adversary: Box<dyn Adversary>,
    capacity: usize,
    step: u64,
}

impl OwnAdversary {
    /// Fills in the sizes that are not given.
    pub(crate) fn sizes(
        descriptor: &AdversaryDescriptor,
        capacity: usize,
        prefill: Option<&Amount>,
        updates: Option<&Amount>,
    ) -> Result<Sizes> {
        let prefill = prefill.map(|amount| amount.value(capacity, None)).transpose()?;
        let prefill = checked_prefill(prefill.unwrap_or(descriptor.prefill_at(capacity) as u64), capacity)?;
        let updates = updates.map(|amount| amount.value(capacity, Some(prefill))).transpose()?;
        let updates = updates.or(descriptor.updates_at(capacity)).unwrap_or((capacity - prefill) as u64);
        if updates > limits::UPDATES {
            return Err(bad_input!("{updates} updates are more than the limit of {}", limits::UPDATES));
        }
        Ok(Sizes { capacity, prefill, updates })
    }

    pub(crate) fn new(descriptor: &AdversaryDescriptor, capacity: usize, run_seed: u64) -> Self {
        Self { name: descriptor.name(), adversary: descriptor.start(capacity, run_seed), capacity, step: 0 }
    }

    /// An update that cannot be carried out is the adversary's fault, and the error says so.
    pub(crate) fn next(&mut self, view: View) -> Result<Update> {
        let update = self.adversary.next(view);
        let len = view.array().len();
        self.step += 1;
        let refusal = match update.op {
            Op::Insert if len == self.capacity => Error::Full { capacity: len },
            Op::Insert if update.rank <= len => return Ok(update),
            Op::Delete if update.rank < len => return Ok(update),
            _ => Error::RankOutOfRange { rank: update.rank, len },
        };
        Err(Error::Fault(format!(
            "the adversary {}: step {}: cannot {}: {refusal}",
            self.name,
            self.step,
            update.op.name()
        )))
    }
}
