//! The intervals of one small subtree as flat arrays, a stretch for each level.
//!
//! The intervals of level ℓ lie between consecutive *marks*: the keys of level ℓ or more, and one
//! more mark at each end. Those of level 2 are the *leaves*, and those of level 3 the *twigs*.

use std::ops::Range;

use super::size::Size;
use crate::{
    cpu::{Lanes, MAX_LANES},
    model::random::MAX_LEVEL,
};

/// The heaviest subtree that a shape holds. Its ranks and level sums fit a [`Field`].
pub(super) const MAX_WEIGHT: u32 = 8000;
const LEVELS: usize = MAX_LEVEL as usize + 3;
/// Every interval adds one to the weight, and each level's stretch is padded.
pub(super) const CELLS: usize = MAX_WEIGHT as usize + (LEVELS + 3) * MAX_LANES;

/// Thirteen bits of a word, by their shift.
#[derive(Clone, Copy)]
pub(super) struct Field(pub u32);

impl Field {
    pub(super) const MASK: u32 = (1 << 13) - 1;

    /// In a mark: the sum of the levels up to and including its key.
    pub(super) const LEVEL_SUM: Self = Self(0);
    /// In a mark: the keys up to and including it.
    pub(super) const KEYS: Self = Self(13);
    /// In a mark: its key's level. It is the top field, so marks compare by level.
    pub(super) const LEVEL: Self = Self(26);
    /// In a weight: all of it.
    pub(super) const WEIGHT: Self = Self(0);
    /// In a family: the weight of the lightest child.
    pub(super) const LIGHTEST: Self = Self(0);
    /// In a family: the intervals of the level below, up to and including the last child.
    pub(super) const CHILDREN_END: Self = Self(13);

    #[inline(always)]
    pub(super) fn of(self, word: u32) -> u32 {
        word >> self.0 & Self::MASK
    }

    #[inline(always)]
    pub(super) fn load<L: Lanes>(self, lanes: L, words: &[u32]) -> L::Doubles {
        lanes.load_field(words, 0, self.0, Self::MASK)
    }
}

/// The mask of those of `width` lanes that hold one of the `left` items still to do.
#[inline(always)]
pub(super) fn live(width: usize, left: usize) -> u32 {
    (1 << left.min(width)) - 1
}

/// All that follows from the levels of a subtree's keys, whatever its budget.
pub(super) struct Shape {
    /// The cells of each level's intervals, from level 2 up.
    pub stretches: [Range<usize>; LEVELS],
    /// The mark on each interval's left. The one on its right is in the next cell.
    pub marks: Box<[u32]>,
    pub weights: Box<[u32]>,
    /// From level 3 up, a summary of each interval's children.
    pub families: Box<[u32]>,
    /// From level 4 up, the twigs up to and including each interval's last.
    pub twig_ends: Box<[u32]>,
    /// For each vector of doubles, the mask of its intervals that are a last child.
    pub last_children: Box<[u8]>,
}

/// A shape that is kept for a subtree in which nothing happens, so that it need not be measured again.
pub(super) struct KeptShape {
    level: usize,
    levels: Box<[u8]>,
    pub shape: Shape,
}

impl KeptShape {
    /// Copies the cells in use of the shape of an interval that has this level and these keys.
    pub(super) fn new<L: Lanes>(shape: &Shape, level: usize, levels: &[u8]) -> Box<Self> {
        let cells = CELLS.min(shape.stretches[level].end + MAX_LANES);
        let shape = Shape {
            stretches: shape.stretches.clone(),
            marks: shape.marks[..cells].into(),
            weights: shape.weights[..cells].into(),
            families: shape.families[..cells].into(),
            twig_ends: shape.twig_ends[..cells].into(),
            last_children: shape.last_children[..cells / L::DOUBLES].into(),
        };
        Box::new(Self { level, levels: levels.into(), shape })
    }

    pub(super) fn is_of(&self, level: usize, levels: &[u8]) -> bool {
        self.level == level && *self.levels == *levels
    }
}

impl Shape {
    /// Has room for any subtree up to [`MAX_WEIGHT`].
    pub(super) fn blank() -> Self {
        let [marks, weights, families, twig_ends] = [(); 4].map(|()| vec![0; CELLS].into());
        let stretches = [const { 0..0 }; LEVELS];
        let last_children = vec![0; CELLS].into();
        Self { stretches, marks, weights, families, twig_ends, last_children }
    }

    /// The intervals of some cells, a vector of doubles at a time. The first cell must start a vector.
    #[inline(always)]
    pub(super) fn vectors<L: Lanes>(&self, cells: Range<usize>) -> impl Iterator<Item = Vector<'_>> {
        let vectors = cells.start / L::DOUBLES..cells.end.div_ceil(L::DOUBLES);
        let padded = vectors.start * L::DOUBLES..vectors.end * L::DOUBLES;
        let [marks, weights, families] =
            [&self.marks, &self.weights, &self.families].map(|row| row[padded.clone()].chunks_exact(L::DOUBLES));
        (vectors.clone().zip(&self.last_children[vectors]).zip(marks).zip(weights).zip(families)).map(
            |((((index, &last), marks), weights), families)| Vector {
                cell: index * L::DOUBLES,
                last: last.into(),
                marks,
                weights,
                families,
            },
        )
    }

    /// The cells of the children of some intervals of level 3 or more.
    #[inline(always)]
    pub(super) fn children(&self, level: usize, cells: Range<usize>) -> Range<usize> {
        let end = |cell: usize| self.stretches[level - 1].start + Field::CHILDREN_END.of(self.families[cell]) as usize;
        // The cell before a stretch is padding, and holds zeros.
        end(cells.start - 1)..end(cells.end - 1)
    }

    /// The cells of the twigs in an interval of level 3 or more.
    #[inline(always)]
    pub(super) fn twigs(&self, level: usize, cell: usize) -> Range<usize> {
        let end = |cell: usize| self.stretches[3].start + self.twig_ends[cell] as usize;
        if level == 3 { cell..cell + 1 } else { end(cell - 1)..end(cell) }
    }

    /// The ranks, from the subtree's first key, at which an insert lands in an interval.
    #[inline(always)]
    pub(super) fn ranks(&self, cell: usize) -> Range<usize> {
        Field::KEYS.of(self.marks[cell]) as usize..Field::KEYS.of(self.marks[cell + 1]) as usize
    }

    #[inline(always)]
    pub(super) fn size(&self, cell: usize) -> Size {
        let count = Field::KEYS.of(self.marks[cell + 1]) - Field::KEYS.of(self.marks[cell]) - 1;
        Size { count, weight: self.weights[cell] }
    }
}

/// As many intervals of one level as a vector has doubles.
#[derive(Clone, Copy)]
pub(super) struct Vector<'a> {
    /// The first one's cell.
    pub cell: usize,
    /// The mask of those that are a last child.
    pub last: u32,
    pub marks: &'a [u32],
    pub weights: &'a [u32],
    pub families: &'a [u32],
}
