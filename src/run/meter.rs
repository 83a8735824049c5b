//! The totals of a run, in memory that does not grow with its updates.

use std::collections::BTreeMap;

use super::Step;
use crate::{Error, Op, Result, Slacks, SlotArray, Update};

/// Write counts under this are tallied in an array, and the rare others in a map.
const COMMON: usize = 4096;

pub(super) struct Meter {
    pub updates: u64,
    pub inserts: u64,
    /// The keys after the last.
    pub len: usize,
    /// Over the updates. 10¹⁰ of them with 10⁹ keys each fit 64 bits.
    pub key_sum: u64,
    pub slot_sum: u128,
    pub most_slots: u64,
    /// The updates, or a program's batches, after which the slots were not those before.
    pub resizes: u64,
    slots: u64,
    pub touched: u64,
    pub blocks: u64,
    pub most_blocks: u64,
    pub writes_by_cause: Vec<(&'static str, u64)>,
    /// By the level of the interval laid out, once an algorithm has reported one.
    pub writes_by_level: Vec<u64>,
    /// The most writes of any update, and the first step that had as many.
    pub worst: Option<(u64, u64)>,
    pub least: Slacks,
    pub drift: Option<f64>,
    common: Vec<u64>,
    rare: BTreeMap<u64, u64>,
}

impl Meter {
    pub(super) fn new(array: &SlotArray) -> Self {
        let slots = array.slots();
        let common = vec![0; COMMON];
        let rare = BTreeMap::new();
        Self {
            updates: 0,
            inserts: 0,
            len: array.len(),
            key_sum: 0,
            slot_sum: 0,
            most_slots: slots,
            resizes: 0,
            slots,
            touched: 0,
            blocks: 0,
            most_blocks: 0,
            writes_by_cause: Vec::new(),
            writes_by_level: Vec::new(),
            worst: None,
            least: Slacks::NONE,
            drift: None,
            common,
            rare,
        }
    }

    /// What goes by single updates, however they are charged. `len` is that after it.
    #[inline]
    pub(super) fn count(&mut self, update: Update, len: usize, slacks: Option<Slacks>) {
        self.updates += 1;
        self.inserts += u64::from(update.op == Op::Insert);
        self.len = len;
        self.key_sum += len as u64;
        self.least.lower_to(slacks);
        if let Some(drift) = slacks.and_then(|slacks| slacks.root.over(slacks.heavy)) {
            self.drift = Some(drift.max(self.drift.unwrap_or(0.0)));
        }
    }

    /// The array had these slots after each of so many updates.
    #[inline]
    pub(super) fn count_slots(&mut self, slots: u64, updates: u64) {
        self.slot_sum += u128::from(slots) * u128::from(updates);
        if slots != self.slots {
            self.slots = slots;
            self.resizes += 1;
            self.most_slots = self.most_slots.max(slots);
        }
    }

    /// The cost of an update or a batch.
    #[inline(always)]
    pub(super) fn charge(&mut self, step: &Step) -> Result<()> {
        let writes = step.cost.writes;
        let cause = step.report.cause();
        self.touched += step.cost.touched;
        self.blocks += step.cost.blocks;
        self.most_blocks = self.most_blocks.max(step.cost.blocks);
        if self.worst.is_none_or(|(most, _)| writes > most) {
            self.worst = Some((writes, step.number));
        }
        if let Some(level) = step.report.interval_level().map(usize::from) {
            if self.writes_by_level.len() <= level {
                self.writes_by_level.resize(level + 1, 0);
            }
            self.writes_by_level[level] += writes;
        }
        *self.common.get_mut(writes as usize).unwrap_or_else(|| self.rare.entry(writes).or_default()) += 1;
        // One word may stand at several addresses, and so in several entries. The summary adds them up.
        match self.writes_by_cause.iter_mut().find(|(known, _)| std::ptr::eq(*known, cause)) {
            Some((_, total)) => *total += writes,
            None => self.add_cause(cause, writes)?,
        }
        Ok(())
    }

    #[cold]
    fn add_cause(&mut self, cause: &'static str, writes: u64) -> Result<()> {
        if !is_word(cause) {
            let rule = "a word of at most 32 letters, digits, `-` and `_`";
            return Err(Error::Fault(format!("the cause {cause:?} is not {rule}")));
        }
        self.writes_by_cause.push((cause, writes));
        Ok(())
    }

    /// The least write count that at least so many thousandths of the updates, or the batches, did not exceed.
    pub(super) fn quantile(&self, thousandths: u64) -> u64 {
        let charged: u64 = self.common.iter().chain(self.rare.values()).sum();
        let wanted = (charged * thousandths).div_ceil(1000);
        let mut seen = 0;
        let mut tallies = (0..).zip(&self.common).chain(self.rare.iter().map(|(&writes, updates)| (writes, updates)));
        let reached = tallies.find(|&(_, updates)| {
            seen += updates;
            seen >= wanted
        });
        reached.map_or(0, |(writes, _)| writes)
    }
}

/// Traces write a cause as it is, so it must need no quoting in CSV or JSON.
fn is_word(cause: &str) -> bool {
    let starts_well = cause.starts_with(|letter: char| letter.is_ascii_alphabetic());
    starts_well
        && cause.len() <= 32
        && cause.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'))
}
