//! A user's own adversary, during one run.

use super::{Sizes, checked_prefill};
use crate::{
    Adversary, AdversaryDescriptor, Error, Op, Result, Update, View,
    config::{Amount, Values, Variant, parse_value},
    message::{bad_input, names},
    system::limits,
};

/// A user's adversary, with the parameters that were given.
#[derive(Clone)]
pub(crate) struct Own {
    pub descriptor: AdversaryDescriptor,
    /// With them, as in `chase reach=4`.
    pub name: String,
    params: Values,
}

impl Own {
    pub(crate) fn new(descriptor: &AdversaryDescriptor) -> Self {
        Self { descriptor: descriptor.clone(), name: descriptor.name().to_owned(), params: Values::new() }
    }

    pub(crate) fn with(mut self, given: &Variant) -> Result<Self> {
        for (name, text) in given.values() {
            let value = parse_value(name, text)?;
            let parameter = names::parameter(name, self.descriptor.parameters());
            parameter.and_then(|parameter| parameter.admit(value)).map_err(|error| error.at(self.descriptor.name()))?;
            self.params.insert(name.to_owned(), value);
        }
        let named = Variant::named(self.descriptor.name());
        self.name = self.params.iter().fold(named, |named, (name, value)| named.with(name, value)).to_string();
        Ok(self)
    }
}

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

    pub(crate) fn new(own: &Own, capacity: usize, run_seed: u64) -> Result<Self> {
        let adversary = own.descriptor.start(capacity, run_seed, &own.params)?;
        Ok(Self { name: own.descriptor.name(), adversary, capacity, step: 0 })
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
        let cause = self.adversary.failure().unwrap_or_else(|| format!("cannot {}: {refusal}", update.op.name()));
        Err(Error::Fault(format!("the adversary {}: step {}: {cause}", self.name, self.step)))
    }
}
