//! Moving the keys of several ranges, as if those lay side by side.

use super::{Dense, FREE, LINE, keyless};
use crate::{
    array::{
        Edit, Placement,
        occupancy::{set_bits, span_mask},
        parts::Part,
    },
    cpu::{Kernel, Lanes},
};

impl Dense {
    /// Returns the writes. `edit` counts ranks among the keys of the parts, and has been checked against them.
    pub(in crate::array) fn rewrite_parts(
        &mut self,
        parts: &[Part],
        marks: &[u64],
        edit: Edit,
        moves: Option<&mut Vec<Placement>>,
    ) -> u64 {
        self.occupancy.cpu.run(RewriteParts { array: self, parts, marks, edit, moves })
    }

    /// Takes the words of the parts before, and puts their marks in their place.
    #[inline(always)]
    fn exchange_words(&mut self, parts: &[Part], marks: &[u64]) {
        self.part_words.clear();
        for part in parts {
            let range = part.range.start as usize..part.range.end as usize;
            for (word, &marked) in (range.start / 64..).zip(&marks[part.marks.clone()]) {
                let inside = span_mask(word, &range);
                let old = self.occupancy.words[word];
                self.part_words.push(old & inside);
                self.occupancy.replace(word, &[old & !inside | marked]);
            }
        }
    }

    #[inline(always)]
    fn cell(&mut self, slot: usize) -> &mut u32 {
        &mut self.cells[slot / LINE].0[slot % LINE]
    }
}

/// The first slot of each word of the parts' marks.
#[inline(always)]
fn word_starts(parts: &[Part]) -> impl Iterator<Item = usize> {
    parts.iter().flat_map(|part| (0..part.marks.len()).map(|word| (part.range.start as usize / 64 + word) * 64))
}

struct RewriteParts<'a> {
    array: &'a mut Dense,
    parts: &'a [Part],
    marks: &'a [u64],
    edit: Edit,
    moves: Option<&'a mut Vec<Placement>>,
}

impl Kernel for RewriteParts<'_> {
    type Output = u64;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> u64 {
        let Self { array, parts, marks, edit, mut moves } = self;
        array.exchange_words(parts, marks);
        if let Some(blocks) = &mut array.blocks {
            let mut starts = word_starts(parts);
            keyless::changes(lanes, &array.part_words, marks, edit, 0, |_, changed| {
                blocks.add_word(starts.next().expect("each word has a start") as u64, changed)
            });
        }
        if array.cells.is_empty() {
            return keyless::writes(lanes, &array.part_words, marks, edit, 0);
        }

        let mut keys = std::mem::take(&mut array.part_keys);
        keys.clear();
        for (index, first) in word_starts(parts).enumerate() {
            let old = array.part_words[index];
            keys.extend(set_bits(old).map(|bit| *array.cell(first + bit)));
            for bit in set_bits(old & !marks[index]) {
                *array.cell(first + bit) = FREE;
            }
        }
        edit.apply(&mut keys, |key| key);
        let mut dealt = keys.iter();
        let mut writes = 0;
        for (first, &marked) in word_starts(parts).zip(marks) {
            for (slot, &key) in set_bits(marked).map(|bit| first + bit).zip(&mut dealt) {
                // A key has moved exactly if its new slot held something else before.
                let has_moved = std::mem::replace(array.cell(slot), key) != key;
                writes += u64::from(has_moved);
                if let Some(moves) = moves.as_mut().filter(|_| has_moved) {
                    moves.push(Placement { key: key.into(), slot: slot as u64 });
                }
            }
        }
        array.part_keys = keys;
        writes
    }
}
