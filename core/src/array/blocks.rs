//! Counting the aligned blocks of slots whose contents an update changes.

use std::num::NonZeroU64;

/// The blocks of this size that have any of these slots.
pub(crate) fn among(mut slots: Vec<u64>, size: NonZeroU64) -> u64 {
    let mut blocks = Blocks::new(size);
    blocks.add_slots(&mut slots);
    blocks.take()
}

pub(super) struct Blocks {
    size: NonZeroU64,
    /// If a word holds whole blocks: the highest bit of each.
    high_bits: Option<u64>,
    /// Those of this update so far, and the slot at which the last of them ends.
    changed: u64,
    counted_until: u64,
}

impl Blocks {
    pub(super) fn new(size: NonZeroU64) -> Self {
        let high_bits = 64u64
            .is_multiple_of(size.get())
            .then(|| (1..=64 / size.get()).map(|block| 1 << (block * size.get() - 1)).sum());
        Self { size, high_bits, changed: 0, counted_until: 0 }
    }

    /// Ends an update, and gives its count.
    #[inline]
    pub(super) fn take(&mut self) -> u64 {
        self.counted_until = 0;
        std::mem::take(&mut self.changed)
    }

    /// Slots must come in rising order.
    #[inline(always)]
    pub(super) fn add_slot(&mut self, slot: u64) {
        if slot >= self.counted_until {
            self.changed += 1;
            self.counted_until = (slot / self.size + 1).saturating_mul(self.size.get());
        }
    }

    /// For the old and the new slots of the keys that moved, in any order. Empties `slots`.
    pub(super) fn add_slots(&mut self, slots: &mut Vec<u64>) {
        slots.sort_unstable();
        for slot in slots.drain(..) {
            self.add_slot(slot);
        }
    }

    /// The same for those that a word marks, from a slot that is a multiple of 64.
    #[inline(always)]
    pub(super) fn add_word(&mut self, first: u64, marked: u64) {
        let uncounted = |until: u64| marked & u64::MAX.unbounded_shl(until.saturating_sub(first).min(64) as u32);
        let mut left = uncounted(self.counted_until);
        if let Some(high) = self.high_bits.filter(|_| left != 0) {
            // Adding ones to a block's lower bits carries into its highest if any of them is set.
            let has_mark = (((left & !high) + !high) | left) & high;
            self.changed += u64::from(has_mark.count_ones());
            self.counted_until = first + u64::from(has_mark.ilog2()) + 1;
            return;
        }
        while left != 0 {
            self.add_slot(first + u64::from(left.trailing_zeros()));
            left = uncounted(self.counted_until);
        }
    }
}
