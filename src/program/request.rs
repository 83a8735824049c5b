//! The lines that a program is sent.

use super::Terms;
use crate::{Op, Result, Setup, SlotArray, Update, system::memory};

/// A request has a word and at most four numbers of ten digits.
const LONGEST_LINE: usize = 52;

pub(super) struct Requests {
    pub terms: Terms,
    /// What predictions are scaled to.
    pub capacity: usize,
    /// By key, if it takes them.
    pub values: Vec<u32>,
    /// For the keys that are about to arrive, if the run has any.
    pub predictions: Vec<u32>,
    text: Vec<u8>,
    /// The updates in it.
    count: u64,
}

impl Requests {
    pub(super) fn new(terms: Terms, capacity: usize) -> Self {
        Self { terms, capacity, values: Vec::new(), predictions: Vec::new(), text: Vec::new(), count: 0 }
    }

    /// With no sight of the future, a key's prediction is its rank among so many keys, scaled, as for `learned`.
    fn guess(&self, rank: usize, len: usize) -> u32 {
        ((2 * rank as u64 + 1) * self.capacity as u64 / (2 * len as u64)) as u32
    }

    pub(super) fn start(&mut self, setup: &Setup, prefill: usize) -> Vec<u8> {
        let params: String = setup.params().iter().map(|(name, value)| format!(" {name}={value}")).collect();
        let (n, slots, seed) = (setup.capacity(), setup.slots(), setup.run_seed());
        let mut text = format!("start n={n} slots={slots} seed={seed} prefill={prefill}{params}\n").into_bytes();
        if self.terms.takes_values {
            add_line(&mut text, self.values.iter().copied());
        }
        if self.terms.takes_predictions {
            let given = std::mem::take(&mut self.predictions);
            add_line(&mut text, (0..prefill).map(|rank| given.get(rank).copied().unwrap_or(self.guess(rank, prefill))));
        }
        text
    }

    /// Returns the key that the update inserts or deletes.
    pub(super) fn add(&mut self, update: Update, array: &SlotArray) -> Result<u64> {
        let key = match update.op {
            Op::Insert => array.next_key(),
            Op::Delete => array.get(update.rank).expect("the update is valid").key,
        };
        if self.count == 0 {
            self.text.clear();
        }
        self.count += 1;
        memory::grow(&mut self.text, 2 * LONGEST_LINE)?;
        let value = self.values.get(key as usize).copied();
        let is_predicted = self.terms.takes_predictions && update.op == Op::Insert;
        let prediction =
            is_predicted.then(|| self.predictions.pop().unwrap_or(self.guess(update.rank, array.len() + 1)));
        self.text.extend_from_slice(update.op.name().as_bytes());
        self.text.push(b' ');
        add_line(&mut self.text, [key as u32, update.rank as u32].into_iter().chain(value).chain(prediction));
        Ok(key)
    }

    /// Those that were added since the last call.
    pub(super) fn finish(&mut self, is_batch: bool) -> &[u8] {
        let count = std::mem::take(&mut self.count);
        if is_batch {
            self.text.splice(..0, format!("batch {count}\n").into_bytes());
        }
        &self.text
    }
}

fn add_line(text: &mut Vec<u8>, numbers: impl Iterator<Item = u32>) {
    let mut digits = itoa::Buffer::new();
    for (index, number) in numbers.enumerate() {
        text.extend((index > 0).then_some(b' '));
        text.extend_from_slice(digits.format(number).as_bytes());
    }
    text.push(b'\n');
}
