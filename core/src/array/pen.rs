//! Marking a dense layout from a hot loop.

use super::occupancy::span_mask;

/// Holds what marking needs, so that a loop keeps it in registers.
pub(crate) struct Pen<'a> {
    words: &'a mut [u64],
    /// From a slot to its bit.
    offset: usize,
}

impl<'a> Pen<'a> {
    /// The first bit of the words is that of this slot.
    #[inline(always)]
    pub(super) fn new(words: &'a mut [u64], first_slot: u64) -> Self {
        Self { words, offset: first_slot.wrapping_neg() as usize }
    }

    /// One whose [`dot`](Self::dot) and [`fill`](Self::fill) mark nothing.
    #[inline(always)]
    pub(crate) fn dry() -> Self {
        Self { words: &mut [], offset: 0 }
    }

    #[inline(always)]
    pub(crate) fn is_dry(&self) -> bool {
        self.words.is_empty()
    }

    /// The same, but for it this slot is slot 0.
    #[inline(always)]
    pub(crate) fn counting_from(&mut self, origin: u64) -> Pen<'_> {
        Pen { words: self.words, offset: self.offset.wrapping_add(origin as usize) }
    }

    /// Marks `first + i` for each set bit i.
    #[inline(always)]
    pub(crate) fn mark(&mut self, first: u32, bits: u64) {
        let bit = self.offset.wrapping_add(first as usize);
        // Written as two adjacent words, this becomes one wide store, which the next call's load must wait for.
        self.words[bit / 64] |= bits << (bit % 64);
        self.words[bit.div_ceil(64)] |= bits >> 1 >> (63 - bit % 64);
    }

    #[inline(always)]
    pub(crate) fn dot(&mut self, slot: u64) {
        let bit = self.offset.wrapping_add(slot as usize);
        if let Some(word) = self.words.get_mut(bit / 64) {
            *word |= 1 << (bit % 64);
        }
    }

    /// Marks so many adjacent slots.
    #[inline(always)]
    pub(crate) fn fill(&mut self, first: u64, count: u64) {
        let bit = self.offset.wrapping_add(first as usize);
        if (bit % 64) as u64 + count >= 64 {
            self.fill_words(bit, count as usize);
        } else if let Some(word) = self.words.get_mut(bit / 64) {
            *word |= ((1 << count) - 1) << (bit % 64);
        }
    }

    #[inline(never)]
    fn fill_words(&mut self, first: usize, count: usize) {
        let bits = first..first + count;
        for word in first / 64..bits.end.div_ceil(64).min(self.words.len()) {
            self.words[word] |= span_mask(word, &bits);
        }
    }
}
