//! Which slots hold keys, with ranks in O(log n).

use std::ops::Range;

use crate::{
    array::fenwick::Fenwick,
    cpu::{Cpu, Kernel, Lanes, prefetch},
};

/// Words per counted block. Moving keys within a block changes no count.
const BLOCK: usize = 8;

/// The bits of word number `word` that lie in a range of bits which it overlaps or ends.
#[inline(always)]
pub(super) fn span_mask(word: usize, bits: &Range<usize>) -> u64 {
    let below = |bit: usize| !u64::MAX.unbounded_shl(bit.saturating_sub(word * 64).min(64) as u32);
    below(bits.end) & !below(bits.start)
}

/// The positions of a word's set bits, from the lowest.
#[inline(always)]
pub(super) fn set_bits(mut word: u64) -> impl Iterator<Item = usize> {
    (0..word.count_ones()).map(move |_| {
        let bit = word.trailing_zeros() as usize;
        word &= word - 1;
        bit
    })
}

/// A bit per slot, and the number of set bits per block.
pub(crate) struct Occupancy {
    pub words: Vec<u64>,
    blocks: Fenwick,
    pub cpu: Cpu,
}

impl Occupancy {
    pub(crate) fn new(slots: usize, cpu: Cpu) -> Self {
        let blocks = slots / (64 * BLOCK) + 1;
        Self { words: vec![0; blocks * BLOCK], blocks: Fenwick::new(blocks), cpu }
    }

    pub(crate) fn rank(&self, slot: usize) -> usize {
        self.count(0..slot)
    }

    pub(super) fn count(&self, slots: Range<usize>) -> usize {
        self.cpu.run(Count(self, slots))
    }

    pub(crate) fn select(&self, rank: usize) -> usize {
        self.select_each([rank])[0]
    }

    #[inline]
    pub(crate) fn has(&self, slot: usize) -> bool {
        self.words[slot / 64] >> (slot % 64) & 1 == 1
    }

    /// The slots of a range that are taken.
    #[inline]
    pub(crate) fn ones(&self, slots: Range<u64>) -> impl Iterator<Item = u64> {
        let slots = slots.start as usize..slots.end as usize;
        let mut word = slots.start / 64;
        let mut bits = self.matching(word, &slots, true);
        std::iter::from_fn(move || {
            while bits == 0 {
                word += 1;
                bits = (word * 64 < slots.end).then(|| self.matching(word, &slots, true))?;
            }
            let slot = word * 64 + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(slot as u64)
        })
    }

    /// The slots of some ranks, at least one. Its known length makes it faster to collect than [`Self::ones`].
    #[inline]
    pub(crate) fn slots_of(&self, ranks: Range<usize>) -> impl Iterator<Item = usize> {
        let first = self.select(ranks.start);
        let words = &self.words[..];
        let mut word = first / 64;
        let mut bits = words[word] & u64::MAX << (first % 64);
        ranks.map(move |_| {
            while bits == 0 {
                word += 1;
                bits = words[word];
            }
            let slot = word * 64 + bits.trailing_zeros() as usize;
            bits &= bits - 1;
            slot
        })
    }

    /// Makes these rising slots the only ones of a range that are taken.
    #[inline]
    pub(crate) fn assign(&mut self, range: Range<u64>, slots: impl Iterator<Item = u64>) {
        let range = range.start as usize..range.end as usize;
        let mut slots = slots.peekable();
        for word in range.start / 64..range.end.div_ceil(64) {
            let mut bits = self.words[word] & !span_mask(word, &range);
            while let Some(slot) = slots.next_if(|&slot| slot as usize / 64 == word) {
                bits |= 1 << (slot % 64);
            }
            self.replace(word, &[bits]);
        }
    }

    /// The searches take their steps side by side, so that they wait for memory together.
    pub(super) fn select_each<const N: usize>(&self, ranks: [usize; N]) -> [usize; N] {
        self.cpu.run(Select(self, ranks))
    }

    /// The first slot in a range that is `taken`, or that is not.
    pub(super) fn first(&self, slots: Range<usize>, taken: bool) -> Option<usize> {
        (slots.start / 64..slots.end.div_ceil(64)).find_map(|word| {
            let found = self.matching(word, &slots, taken);
            (found != 0).then(|| word * 64 + found.trailing_zeros() as usize)
        })
    }

    /// The last slot in a range that is `taken`, or that is not.
    pub(super) fn last(&self, slots: Range<usize>, taken: bool) -> Option<usize> {
        (slots.start / 64..slots.end.div_ceil(64)).rev().find_map(|word| {
            let found = self.matching(word, &slots, taken);
            found.checked_ilog2().map(|bit| word * 64 + bit as usize)
        })
    }

    fn matching(&self, word: usize, slots: &Range<usize>, taken: bool) -> u64 {
        (if taken { self.words[word] } else { !self.words[word] }) & span_mask(word, slots)
    }

    /// [`Self::rank`], for use inside a kernel.
    #[inline(always)]
    pub(super) fn ones_before(&self, slot: usize) -> usize {
        let block = slot / (64 * BLOCK);
        let word = slot / 64;
        let mut ones = (self.words[word] & !(u64::MAX << (slot % 64))).count_ones();
        // Every word of the block is read, so that there is no branch to mispredict.
        for (index, bits) in self.words[block * BLOCK..][..BLOCK].iter().enumerate() {
            ones += bits.count_ones() * u32::from(index < word % BLOCK);
        }
        self.blocks.before(block) + ones as usize
    }

    /// [`Self::count`], for use inside a kernel.
    #[inline(always)]
    pub(super) fn ones_in(&self, slots: Range<usize>) -> usize {
        if slots.len() > 64 * BLOCK {
            return self.ones_before(slots.end) - self.ones_before(slots.start);
        }
        let mut ones = 0;
        for word in slots.start / 64..slots.end.div_ceil(64) {
            ones += (self.words[word] & span_mask(word, &slots)).count_ones() as usize;
        }
        ones
    }

    /// Replaces the words from `first` on, with one tree update per block whose count changed.
    #[inline(always)]
    pub(super) fn replace(&mut self, first: usize, words: &[u64]) {
        let mut change = 0;
        for (index, &new) in (first..).zip(words) {
            let old = std::mem::replace(&mut self.words[index], new);
            change += new.count_ones() as i32 - old.count_ones() as i32;
            if (index % BLOCK == BLOCK - 1 || index + 1 == first + words.len()) && change != 0 {
                self.blocks.add(index / BLOCK, std::mem::take(&mut change));
            }
        }
    }
}

struct Count<'a>(&'a Occupancy, Range<usize>);

impl Kernel for Count<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes>(self, _: L) -> usize {
        let Self(occupancy, slots) = self;
        if slots.start == 0 { occupancy.ones_before(slots.end) } else { occupancy.ones_in(slots) }
    }
}

struct Select<'a, const N: usize>(&'a Occupancy, [usize; N]);

impl<const N: usize> Kernel for Select<'_, N> {
    type Output = [usize; N];

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> [usize; N] {
        let Self(occupancy, ranks) = self;
        let found = occupancy.blocks.find(ranks);
        let mut slots = [0; N];
        let words_of = |block: usize| &occupancy.words[block * BLOCK..][..BLOCK];
        for &(block, _) in found[1..].iter() {
            prefetch(words_of(block));
        }
        for (slot, (block, rank)) in slots.iter_mut().zip(found) {
            let words = words_of(block);
            let mut word = 0;
            let mut skipped = 0;
            let mut ones = 0;
            for bits in words {
                ones += bits.count_ones();
                let skip = ones <= rank as u32;
                word += usize::from(skip);
                skipped = std::hint::select_unpredictable(skip, ones, skipped);
            }
            *slot = (block * BLOCK + word) * 64 + lanes.select(words[word], rank as u32 - skipped) as usize;
        }
        slots
    }
}
