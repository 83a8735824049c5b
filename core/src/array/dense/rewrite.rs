//! Moving the keys of a range to the slots that a layout marks, and counting those that moved.

use std::ops::Range;

use super::{Dense, FREE, LINE, keyless};
use crate::{
    Result,
    array::{
        Cost, Edit, Placement,
        occupancy::{Occupancy, span_mask},
    },
    cpu::{Kernel, Lanes},
};

/// From so many slots on, a range is moved a word of slots at a time. A shorter one stays within its lines.
const LONG: usize = 256;

impl Dense {
    /// Deals the keys of `range`, after `edit`, into the slots marked in `marks`.
    #[inline]
    pub(in crate::array) fn rewrite(
        &mut self,
        range: Range<usize>,
        marks: &mut [u64],
        edit: Edit,
        moves: Option<&mut Vec<Placement>>,
    ) -> Result<Cost> {
        let marks = &mut marks[..range.end.div_ceil(64) - range.start / 64];
        self.occupancy.cpu.run(Rewrite(self, Work { range, marks, edit, moves }))
    }

    /// A range of one slot, which is filled or freed. `marks` is the word that has its mark.
    #[inline(always)]
    fn rewrite_one(&mut self, slot: usize, marks: u64, edit: Edit, moves: Option<&mut Vec<Placement>>) -> Result<Cost> {
        let old = self.occupancy.words[slot / 64];
        let bit = 1 << (slot % 64);
        let rank = self.occupancy.ones_before(slot);
        edit.fits(rank..rank + usize::from(old & bit != 0), usize::from(marks & bit != 0))?;
        self.occupancy.replace(slot / 64, &[old ^ bit]);
        if let Some(blocks) = &mut self.blocks {
            blocks.add_slot(slot as u64);
        }
        let key = if let Edit::Insert { key, .. } = edit { key } else { FREE };
        self.cells[slot / LINE].0[slot % LINE] = key;
        if let Some(moves) = moves.filter(|_| key != FREE) {
            moves.push(self.placement(slot));
        }
        Ok(Cost::new(u64::from(key != FREE), u64::from(key != FREE)))
    }

    /// A range within one word of a keyless array, as most are. `marks` is that word.
    #[inline(always)]
    fn count_in_word<L: Lanes>(&mut self, lanes: L, range: Range<usize>, marks: u64, edit: Edit) -> Result<Cost> {
        let word = range.start / 64;
        let inside = span_mask(word, &range);
        let old = self.occupancy.words[word];
        let (had, has) = (old & inside, marks & inside);
        let first_rank = self.occupancy.ones_before(range.start);
        edit.fits(first_rank..first_rank + had.count_ones() as usize, has.count_ones() as usize)?;
        let writes = keyless::writes(lanes, &[had], &[has], edit, first_rank);
        self.occupancy.replace(word, &[old & !inside | has]);
        Ok(Cost::new(writes, has.count_ones().into()))
    }

    /// Takes strides of `LINES` lines off the start of `strides` and packs their keys into `gathered`
    /// from `count` on, until it has more than `enough`. Returns the new count.
    #[inline(always)]
    fn gather<L: Lanes, const LINES: usize>(
        &mut self,
        lanes: L,
        strides: &mut Range<usize>,
        mut count: usize,
        enough: usize,
    ) -> usize {
        let words = &self.occupancy.words[..];
        let gathered = &mut self.gathered[..];
        for (lines, stride) in self.cells.as_chunks::<LINES>().0[strides.clone()].iter().zip(strides) {
            let keys = &mut gathered[count..][..LINES * LINE];
            let mut taken = 0;
            for (first, mask) in vector_masks::<L, LINES>(words, stride) {
                lanes.pack(&lines[first / LINE].0[first % LINE..], mask, &mut keys[taken..]);
                taken += mask.count_ones() as usize;
            }
            count += taken;
            if count > enough {
                break;
            }
        }
        count
    }

    /// Deals `gathered` into some strides of `LINES` lines by `occupancy`, and returns the writes.
    /// A key has moved exactly if its new slot held something else before.
    #[inline(always)]
    fn deal<L: Lanes, const LINES: usize>(
        &mut self,
        lanes: L,
        strides: Range<usize>,
        mut moved: impl FnMut(usize, u32, &[u32]),
    ) -> u64 {
        let words = &self.occupancy.words[..];
        let mut gathered = &self.gathered[..];
        let mut writes = 0;
        for (lines, stride) in self.cells.as_chunks_mut::<LINES>().0[strides.clone()].iter_mut().zip(strides) {
            let keys = &gathered[..LINES * LINE];
            let mut taken = 0;
            let mut changed = 0;
            for (first, mask) in vector_masks::<L, LINES>(words, stride) {
                let cells = &mut lines[first / LINE].0[first % LINE..];
                let written = lanes.unpack(&keys[taken..], mask, cells);
                moved(stride * LINES * LINE + first, written, cells);
                changed |= u64::from(written) << first;
                taken += mask.count_ones() as usize;
            }
            writes += u64::from(changed.count_ones());
            gathered = &gathered[taken..];
        }
        writes
    }

    /// Moves the keys of `range`, whose first has rank `first_rank`, to the marked slots. Returns the writes.
    #[inline(always)]
    fn move_keys<L: Lanes, const LINES: usize>(&mut self, lanes: L, work: Work, first_rank: usize) -> u64 {
        let Work { range, marks, edit, moves } = work;
        // Keys that share a stride with the range are gathered too, and dealt back to where they were.
        let strides = range.start / (LINES * LINE)..range.end.div_ceil(LINES * LINE);
        let first_rank = first_rank - self.occupancy.ones_in(strides.start * LINES * LINE..range.start);
        // The edit is made as soon as its stride is gathered, when few keys have to make way.
        let mut rest = strides.clone();
        let count = match edit {
            Edit::Prefill(count) => {
                for (key, number) in self.gathered[..count].iter_mut().zip(0..) {
                    *key = number;
                }
                count
            }
            Edit::Insert { rank, key } => {
                let count = self.gather::<L, LINES>(lanes, &mut rest, 0, rank - first_rank);
                self.gathered.copy_within(rank - first_rank..count, rank - first_rank + 1);
                self.gathered[rank - first_rank] = key;
                count + 1
            }
            Edit::Delete { rank } => {
                let count = self.gather::<L, LINES>(lanes, &mut rest, 0, rank - first_rank);
                self.gathered.copy_within(rank - first_rank + 1..count, rank - first_rank);
                count - 1
            }
        };
        self.gather::<L, LINES>(lanes, &mut rest, count, usize::MAX);
        self.occupancy.replace(range.start / 64, marks);
        let Some(moves) = moves else { return self.deal::<L, LINES>(lanes, strides, |_, _, _| {}) };
        self.deal::<L, LINES>(lanes, strides, |first, mut written, cells| {
            while written != 0 {
                let lane = written.trailing_zeros() as usize;
                moves.push(Placement { key: cells[lane].into(), slot: (first + lane) as u64 });
                written &= written - 1;
            }
        })
    }
}

/// For each vector of a stride: its first slot within the stride, and the mask of its slots that are taken.
#[inline(always)]
fn vector_masks<L: Lanes, const LINES: usize>(words: &[u64], stride: usize) -> impl Iterator<Item = (usize, u32)> {
    let bits = words[stride * LINES * LINE / 64] >> (stride * LINES * LINE % 64);
    (0..LINES * LINE / L::KEYS)
        .map(move |vector| (vector * L::KEYS, (bits >> (vector * L::KEYS)) as u32 & ((1 << L::KEYS) - 1)))
}

/// One layout to carry out.
struct Work<'a> {
    range: Range<usize>,
    marks: &'a mut [u64],
    edit: Edit,
    moves: Option<&'a mut Vec<Placement>>,
}

struct Rewrite<'a>(&'a mut Dense, Work<'a>);

impl Kernel for Rewrite<'_> {
    type Output = Result<Cost>;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> Result<Cost> {
        let Self(array, Work { range, marks, edit, moves }) = self;
        let first_word = range.start / 64;
        if range.len() == 1 && !matches!(edit, Edit::Prefill(_)) && !array.cells.is_empty() {
            return array.rewrite_one(range.start, marks[0], edit, moves);
        }
        if let [marks] = *marks
            && array.is_keyless()
            && array.blocks.is_none()
        {
            return array.count_in_word(lanes, range, marks, edit);
        }
        // The words at both ends keep their bits outside the range. A stray mark there is lost, and so noticed.
        let mut placed = 0;
        let ends = [0, marks.len().saturating_sub(1)];
        for index in ends.into_iter().take(marks.len()) {
            let inside = span_mask(first_word + index, &range);
            let old = array.occupancy.words[first_word + index];
            marks[index] = marks[index] & inside | old & !inside;
            placed -= (old & !inside).count_ones() as isize;
        }
        for word in marks.iter() {
            placed += word.count_ones() as isize;
        }
        let placed = placed as usize;
        let first_rank = array.occupancy.ones_before(range.start);
        edit.fits(first_rank..first_rank + array.occupancy.ones_in(range.clone()), placed)?;

        let keys_before = |occupancy: &Occupancy| first_rank - occupancy.ones_in(first_word * 64..range.start);
        if let Some(blocks) = &mut array.blocks {
            let old = &array.occupancy.words[first_word..];
            keyless::changes(lanes, old, marks, edit, keys_before(&array.occupancy), |index, changed| {
                blocks.add_word((first_word + index) as u64 * 64, changed)
            });
        }
        if array.cells.is_empty() {
            let before = keys_before(&array.occupancy);
            let writes = keyless::writes(lanes, &array.occupancy.words[first_word..], marks, edit, before);
            array.occupancy.replace(first_word, marks);
            return Ok(Cost::new(writes, placed as u64));
        }

        let room = placed + 1 + 3 * 64;
        if array.gathered.len() < room {
            array.gathered = Vec::new();
            array.gathered = vec![0; room + room / 4];
        }
        let work = Work { range, marks, edit, moves };
        let writes = if work.range.len() < LONG {
            array.move_keys::<L, 1>(lanes, work, first_rank)
        } else {
            array.move_keys::<L, { 64 / LINE }>(lanes, work, first_rank)
        };
        Ok(Cost::new(writes, placed as u64))
    }
}
