//! An algorithm's answer to an update: a range of slots, and which of them hold keys afterwards.

use std::ops::Range;

use super::{
    allowance::{Allowance, Ask},
    parts::Parts,
    pen::Pen,
};
use crate::{Error, Result, SlotArray};

const OUTSIDE: &str = "it marks a slot outside its range";

/// Which slots of one range hold keys after an update.
///
/// Call [`begin`](Self::begin) with a range that covers the update, then mark one slot for each key
/// that the range holds afterwards. The array deals the keys into the marked slots in order, and
/// counts those that moved. A layout that does not add up is an [`Error::Fault`].
///
/// To move keys in places that lie far apart, go on to further ranges with [`also`](Self::also).
pub struct Layout {
    slots: u64,
    range: Range<u64>,
    /// Dense: a bit per slot, from the word that holds the range's start. Sparse: the marked slots.
    words: Vec<u64>,
    sparse: bool,
    state: State,
    /// Why the algorithm gave up.
    failure: Option<Error>,
    /// Only in a run that may not fit in memory.
    allowance: Option<Allowance>,
    /// The ranges before this one, and their marked slots.
    pub(super) earlier: Parts,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Idle,
    Open,
    Broken(&'static str),
}

impl Layout {
    pub(crate) fn dense(slots: u64) -> Self {
        Self {
            slots,
            range: 0..0,
            words: Vec::new(),
            sparse: false,
            state: State::Idle,
            failure: None,
            allowance: None,
            earlier: Parts::default(),
        }
    }

    pub(super) fn sparse(slots: u64) -> Self {
        Self { sparse: true, ..Self::dense(slots) }
    }

    /// Chooses the range to lay out, with all of its slots free. Forgets any earlier marks.
    /// O(length / 64).
    #[inline]
    pub fn begin(&mut self, range: Range<u64>) {
        self.earlier.clear();
        self.open(range);
    }

    /// Keeps the marks so far, and goes on to another range, which lies after the last. O(length / 64).
    ///
    /// One of the ranges must cover the update. Keys outside all of them stay where they are, so a key can pass from one
    /// range to the next only if no such key lies between the two.
    pub fn also(&mut self, range: Range<u64>) {
        match self.state {
            State::Idle => self.begin(range),
            State::Open if range.start >= self.range.end => {
                self.set_aside();
                self.open(range);
            }
            _ => self.spoil("its ranges overlap, or are not in order"),
        }
    }

    /// Adds the range and its marks to the earlier ones.
    pub(super) fn set_aside(&mut self) {
        if self.sparse {
            self.words.sort_unstable();
            self.words.dedup();
            self.earlier.push(self.range.clone(), &self.words, self.words.len());
        } else {
            let words = &self.words[..(self.range.end.div_ceil(64) - self.range.start / 64) as usize];
            self.earlier.push(self.range.clone(), words, words.iter().map(|word| word.count_ones() as usize).sum());
        }
    }

    #[inline]
    fn open(&mut self, range: Range<u64>) {
        let valid = range.start <= range.end && range.end <= self.slots;
        self.state = if valid { State::Open } else { State::Broken("its range is not within the array") };
        self.range = if valid { range } else { 0..0 };
        self.words.clear();
        if !self.sparse {
            // One word to spare, for a `Pen`. Most ranges lie within one word, and then need no call of `memset`.
            self.words.extend_from_slice(&[0; 2]);
            if self.range.end / 64 > self.range.start / 64 {
                self.words.resize((self.range.end / 64 - self.range.start / 64) as usize + 2, 0);
            }
        }
    }

    /// [`begin`](Self::begin) and [`spread`](Self::spread) on one range: it is to hold `count` keys, evenly.
    #[inline]
    pub fn respread(&mut self, range: Range<u64>, count: usize) {
        self.begin(range.clone());
        self.spread(range, count);
    }

    /// Lays out some ranges, in any order and overlapping or not, with these slots marked, which must rise. Sorts the ranges.
    pub fn replace(&mut self, ranges: &mut Vec<Range<u64>>, slots: impl IntoIterator<Item = u64>) {
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|range, earlier| {
            let touches = range.start <= earlier.end;
            if touches {
                earlier.end = earlier.end.max(range.end);
            }
            touches
        });
        self.state = State::Idle;
        let mut slots = slots.into_iter().peekable();
        for range in ranges {
            self.also(range.clone());
            self.place_all(std::iter::from_fn(|| slots.next_if(|&slot| slot < range.end)));
        }
        if slots.next().is_some() {
            self.spoil(OUTSIDE);
        }
    }

    /// Lays out a range that is to be full, as after a shift into a free slot.
    #[inline]
    pub(crate) fn refill(&mut self, range: Range<u64>) {
        self.begin(range.clone());
        self.fill(range);
    }

    /// Lays out all slots with every key of an array where it is, if they all fit. Returns whether they do.
    pub(crate) fn keep(&mut self, array: &SlotArray) -> bool {
        let fit = array.rank_of(self.slots) == array.len();
        if fit {
            self.begin(0..self.slots);
            self.place_all(array.occupancy().ones(0..array.slots()));
        }
        fit
    }

    /// Marks one slot. O(1).
    #[inline]
    pub fn place(&mut self, slot: u64) {
        if !self.range.contains(&slot) {
            self.spoil(OUTSIDE);
        } else if self.sparse {
            self.words.push(slot);
        } else {
            self.pen().dot(slot);
        }
    }

    /// Marks each of some slots, in any order. For many it is faster than [`place`](Self::place). O(1) for each.
    #[inline]
    pub fn place_all(&mut self, slots: impl IntoIterator<Item = u64>) {
        if self.sparse {
            return slots.into_iter().for_each(|slot| self.place(slot));
        }
        // The marks of one word are gathered in a register, so that none waits for the store of the last.
        let mut of_word = 0..0;
        let mut marks = 0;
        for slot in slots {
            if slot.wrapping_sub(of_word.start) >= of_word.end - of_word.start {
                self.place_word(of_word.start, std::mem::take(&mut marks));
                if !self.range.contains(&slot) {
                    return self.spoil(OUTSIDE);
                }
                of_word = self.range.start.max(slot / 64 * 64)..self.range.end.min((slot | 63) + 1);
            }
            marks |= 1 << (slot % 64);
        }
        self.place_word(of_word.start, marks);
    }

    /// Adds marks to the word that has this slot.
    #[inline(always)]
    fn place_word(&mut self, slot: u64, marks: u64) {
        if marks != 0 {
            let word = self.bit(slot) / 64;
            self.words[word] |= marks;
        }
    }

    /// Marks every slot of a range. O(length / 64).
    #[inline]
    pub fn fill(&mut self, slots: Range<u64>) {
        if slots.is_empty() || !self.admits(&slots) {
            return;
        }
        if self.sparse {
            self.words.extend(slots);
        } else {
            self.pen().fill(slots.start, slots.end - slots.start);
        }
    }

    /// Marks `count` slots of a range evenly: of L slots, key i gets ⌊(2i + 1)·L / (2·count)⌋. O(count).
    pub fn spread(&mut self, slots: Range<u64>, count: usize) {
        if count == 0 || !self.admits(&slots) {
            return;
        }
        let length = slots.end - slots.start;
        let count = count as u64;
        if count > length {
            self.spoil("it spreads more keys than the range has slots");
            return;
        }
        // The quotient and remainder of (2i + 1)·L / 2k, stepped without a division per key.
        let step = length / count;
        let carry = length % count * 2;
        let modulus = 2 * count;
        let mut remainder = step % 2 * count + carry / 2;
        let mut advance = move || {
            remainder += carry;
            let over = remainder >= modulus;
            remainder -= std::hint::select_unpredictable(over, modulus, 0);
            step + u64::from(over)
        };
        let mut slot = slots.start + step / 2;
        if self.sparse {
            self.words.extend((0..count).map(|_| {
                let next = slot + advance();
                std::mem::replace(&mut slot, next)
            }));
            return;
        }
        while slot < slots.end {
            let word = self.bit(slot) / 64;
            let word_end = slots.end.min((slot | 63) + 1);
            let mut marks = 0;
            while slot < word_end {
                marks |= 1 << (slot % 64);
                slot += advance();
            }
            self.words[word] |= marks;
        }
    }

    /// Gives up: the update ends in this error, and changes nothing.
    pub fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
    }

    /// From here on, it asks before it is used for more than so many keys.
    pub(crate) fn ask_beyond(&mut self, keys: usize, ask: Ask) {
        self.allowance = Some(Allowance::new(keys, ask));
    }

    /// Whether there is memory to work on so many keys. If not, it [fails](Self::fail).
    pub(crate) fn affords(&mut self, keys: usize) -> bool {
        let refusal = self.allowance.as_mut().and_then(|allowance| allowance.extend_to(keys).err());
        refusal.map(|error| self.fail(error)).is_none()
    }

    /// The same for the keys that it has been given, before the array moves them.
    #[inline]
    pub(crate) fn afford_its_keys(&mut self, array: &SlotArray) {
        let Some(allowance) = &self.allowance else { return };
        let first = self.earlier.ranges().next().map_or(self.range.start, |range| range.start);
        // Counting costs more than this look at the slots, which settles nearly all.
        if self.range.end.saturating_sub(first) >= allowance.keys as u64 {
            self.affords(array.count(first..self.range.end) + 1);
        }
    }

    /// To mark a dense layout fast. The array checks the marks' range.
    #[inline(always)]
    pub(crate) fn pen(&mut self) -> Pen<'_> {
        Pen::new(&mut self.words, self.range.start / 64 * 64)
    }

    /// All ranges of a layout that has been carried out.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = Range<u64>> {
        self.earlier.ranges().chain(self.earlier.is_empty().then(|| self.range()))
    }

    /// The range last begun.
    pub(crate) fn range(&self) -> Range<u64> {
        self.range.clone()
    }

    #[inline(always)]
    fn bit(&self, slot: u64) -> usize {
        (slot - self.range.start / 64 * 64) as usize
    }

    /// Keeps the first mistake, since the others may follow from it.
    fn spoil(&mut self, why: &'static str) {
        if self.state == State::Open {
            self.state = State::Broken(why);
        }
    }

    fn admits(&mut self, slots: &Range<u64>) -> bool {
        let inside = self.range.start <= slots.start && slots.start <= slots.end && slots.end <= self.range.end;
        if !inside {
            self.spoil("it marks slots outside its range");
        }
        inside
    }

    /// Closes the layout, so that it cannot serve a second update.
    #[inline]
    pub(super) fn finish(&mut self) -> Result<Range<u64>> {
        match std::mem::replace(&mut self.state, State::Idle) {
            _ if let Some(failure) = self.failure.take() => Err(failure),
            State::Open => Ok(self.range()),
            State::Idle => Err(Error::Fault("the algorithm began no layout".into())),
            State::Broken(why) => Err(Error::Fault(format!("the layout is invalid: {why}"))),
        }
    }

    pub(crate) fn words(&mut self) -> &mut Vec<u64> {
        &mut self.words
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spread_follows_its_formula() {
        for length in 1..150 {
            for count in 1..=length {
                let expected: Vec<u64> = (0..count).map(|i| 70 + (2 * i + 1) * length / (2 * count)).collect();
                let (mut dense, mut sparse) = (Layout::dense(300), Layout::sparse(300));
                for layout in [&mut dense, &mut sparse] {
                    layout.begin(0..300);
                    layout.spread(70..70 + length, count as usize);
                }
                let marked: Vec<u64> =
                    (0..300).filter(|slot| dense.words[*slot as usize / 64] >> (slot % 64) & 1 == 1).collect();
                assert_eq!((&marked, &sparse.words), (&expected, &expected));
            }
        }
    }

    #[test]
    fn spread_is_exact_in_the_largest_label_space() {
        let (slots, count) = (1u64 << 62, 999_983u64);
        let mut layout = Layout::sparse(slots);
        layout.begin(0..slots);
        layout.spread(0..slots, count as usize);
        let last = u128::from(2 * count - 1) * u128::from(slots) / u128::from(2 * count);
        assert_eq!(layout.words.last(), Some(&(last as u64)));
    }
}
