//! The way up a subtree: one vector pass per level finds the intervals and weighs them.

use super::{
    shape::{CELLS, Field, Shape, live},
    size::Size,
};
use crate::cpu::{Lanes, MAX_LANES};

/// Finds the marks, weights and families under a root of level 4 or more, whose keys start `levels`.
#[inline(always)]
pub(super) fn measure<L: Lanes>(lanes: L, shape: &mut Shape, levels: &[u8], size: Size, top: usize) {
    mark_raised_keys(lanes, shape, levels, size.count as usize);
    shape.marks[shape.stretches[2].end] = (size.count + 1) << Field::KEYS.0 | (size.weight - top as u32);
    group_into_parents::<L, 2>(lanes, shape, 2);
    // The last vector of leaves is filled up with some that draw nothing.
    lanes.store_words(&mut shape.weights, shape.stretches[2].end, lanes.word(1));
    group_into_parents::<L, 3>(lanes, shape, 3);
    for level in 4..top {
        group_into_parents::<L, 4>(lanes, shape, level);
    }
}

/// Writes the marks of level 2, but for the one at the right end.
#[inline(always)]
fn mark_raised_keys<L: Lanes>(lanes: L, shape: &mut Shape, levels: &[u8], keys: usize) {
    let in_keys_field = |count| lanes.shift_left(count, lanes.word(Field::KEYS.0));
    let mut base = in_keys_field(lanes.plus(lanes.iota(), lanes.word(1)));
    let mut cell = 1;
    let row = &mut shape.marks[..CELLS];
    row[0] = 0;
    for key in (0..keys.div_ceil(L::WORDS)).map(|vector| vector * L::WORDS) {
        let (own, sums) = lanes.load_bytes_and_sums(levels, key);
        // A key above level 1 is a mark. Its word packs its level, its rank and the level sum up to it.
        let raised = lanes.greater(own, lanes.word(1)) & live(L::WORDS, keys - key);
        let marks = lanes.plus(lanes.plus(base, sums), lanes.shift_left(own, lanes.word(Field::LEVEL.0)));
        lanes.store_words(row, cell, lanes.compress(marks, raised));
        cell += raised.count_ones() as usize;
        let total = lanes.permute(sums, lanes.word(L::WORDS as u32 - 1));
        base = lanes.plus(base, lanes.plus(total, lanes.word((L::WORDS as u32) << Field::KEYS.0)));
    }
    shape.stretches[2] = 0..cell;
}

/// Weighs the intervals of a level, and writes the marks and families of the next.
/// `KIND` is the level, or 4 for any higher one.
#[inline(always)]
fn group_into_parents<L: Lanes, const KIND: usize>(lanes: L, shape: &mut Shape, level: usize) {
    let cells = shape.stretches[level].clone();
    // Cut to a constant length, the rows share their bounds checks.
    let [marks, weights, families, twig_ends] =
        [&mut shape.marks, &mut shape.weights, &mut shape.families, &mut shape.twig_ends].map(|row| &mut row[..CELLS]);
    let last_children = &mut shape.last_children[..CELLS];
    let first_parent = (cells.end + 2).next_multiple_of(MAX_LANES);
    let mut parent = first_parent;
    let heaviest = lanes.word(Field::MASK);
    let this_level = lanes.word(((level as u32) << Field::LEVEL.0) + ((1 << Field::LEVEL.0) - 1));
    // The lightest child so far of the parent that the last vector left open.
    let mut open = heaviest;
    let mut counted = lanes.plus(lanes.iota(), lanes.word(1));
    marks[parent] = 0;
    families[parent - 1] = 0;
    twig_ends[parent - 1] = 0;
    for vector in cells.start / L::WORDS..cells.end.div_ceil(L::WORDS) {
        let cell = vector * L::WORDS;
        let left_to_do = cells.end - vector * L::WORDS;
        let left = lanes.load_words(marks, cell);
        let right = lanes.load_words(marks, cell + 1);
        // An interval weighs its level, plus the levels between its two marks.
        let between = lanes.minus(lanes.minus(right, left), lanes.shift_right(right, lanes.word(Field::LEVEL.0)));
        let own = lanes.and(lanes.plus(between, lanes.word(level as u32)), heaviest);
        lanes.store_words(weights, cell, own);

        // An interval is a last child if the mark on its right is of a higher level.
        let very_last = 1 << (left_to_do - 1).min(L::WORDS);
        let last = (lanes.greater(right, this_level) | very_last) & live(L::WORDS, left_to_do);
        for part in 0..L::WORDS / L::DOUBLES {
            last_children[cell / L::DOUBLES + part] =
                (last >> (part * L::DOUBLES) & live(L::DOUBLES, L::DOUBLES)) as u8;
        }
        // Each last child closes a parent, whose mark and family are packed into the next level's cells.
        let lightest = lanes.least_in_groups(own, last, &mut open);

        let family = lanes.plus(lanes.shift_left(counted, lanes.word(Field::CHILDREN_END.0)), lightest);
        lanes.store_words(marks, parent + 1, lanes.compress(right, last));
        lanes.store_words(families, parent, lanes.compress(family, last));
        if KIND > 2 {
            let ends = if KIND == 3 { counted } else { lanes.load_words(twig_ends, cell) };
            lanes.store_words(twig_ends, parent, lanes.compress(ends, last));
        }
        parent += last.count_ones() as usize;
        counted = lanes.plus(counted, lanes.word(L::WORDS as u32));
    }
    shape.stretches[level + 1] = first_parent..parent;
}
