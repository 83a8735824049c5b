//! A layout of several ranges.

use std::ops::Range;

use super::{Cost, Edit, Placement, SlotArray, Store, sparse::Sparse};
use crate::{Error, Result};

/// Ranges in rising order, each with its marks.
#[derive(Default)]
pub(super) struct Parts {
    parts: Vec<Part>,
    /// The marks of all parts, each as a [`Layout`](super::Layout) holds them.
    marks: Vec<u64>,
    stretches: Vec<Stretch>,
}

pub(super) struct Part {
    pub range: Range<u64>,
    /// Where its marks lie.
    pub marks: Range<usize>,
    /// The slots that they mark.
    pub placed: usize,
}

/// Ranges that have no other key between them.
struct Stretch {
    ranks: Range<usize>,
    placed: usize,
}

/// The slot before of a key that has just arrived.
const NOWHERE: u64 = u64::MAX;

impl Parts {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.parts.clear();
        self.marks.clear();
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.parts.is_empty()
    }

    pub(super) fn push(&mut self, range: Range<u64>, marks: &[u64], placed: usize) {
        let first = self.marks.len();
        self.marks.extend_from_slice(marks);
        self.parts.push(Part { range, marks: first..self.marks.len(), placed });
    }

    pub(super) fn ranges(&self) -> impl Iterator<Item = Range<u64>> {
        self.parts.iter().map(|part| part.range.clone())
    }

    fn find_stretches(&mut self, array: &SlotArray) {
        self.stretches.clear();
        for part in &self.parts {
            let first = array.rank_of(part.range.start);
            let end = first + array.count(part.range.clone());
            match self.stretches.last_mut() {
                Some(last) if last.ranks.end == first => {
                    last.ranks.end = end;
                    last.placed += part.placed;
                }
                _ => self.stretches.push(Stretch { ranks: first..end, placed: part.placed }),
            }
        }
    }

    /// Checks the parts against an edit, and gives that edit with its rank counted among the keys of the parts alone.
    fn localize(&self, edit: Edit) -> Result<Edit> {
        let stretches = &self.stretches;
        let mut uneven = (0..stretches.len()).filter(|&index| stretches[index].ranks.len() != stretches[index].placed);
        let edited = uneven.next().unwrap_or(0);
        if uneven.next().is_some() {
            return Err(Error::Fault(
                "the layout would pass keys between ranges that have other keys between them".into(),
            ));
        }
        edit.fits(stretches[edited].ranks.clone(), stretches[edited].placed)?;
        let inside: usize = stretches[..edited].iter().map(|stretch| stretch.placed).sum();
        let outside = stretches[edited].ranks.start - inside;
        Ok(match edit {
            Edit::Prefill(_) => edit,
            Edit::Insert { rank, key } => Edit::Insert { rank: rank - outside, key },
            Edit::Delete { rank } => Edit::Delete { rank: rank - outside },
        })
    }

    /// Deals the keys of all ranges, after `edit`, into the marked slots. An error changes nothing.
    pub(super) fn rewrite(
        &mut self,
        array: &mut SlotArray,
        edit: Edit,
        moves: Option<&mut Vec<Placement>>,
    ) -> Result<Cost> {
        self.find_stretches(array);
        let edit = self.localize(edit)?;
        let writes = match &mut array.store {
            Store::Dense(dense) => dense.rewrite_parts(&self.parts, &self.marks, edit, moves),
            Store::Sparse(sparse) => self.rewrite_sparse(sparse, edit, moves),
        };
        Ok(Cost::new(writes, self.parts.iter().map(|part| part.placed as u64).sum()))
    }

    fn rewrite_sparse(&self, sparse: &mut Sparse, edit: Edit, moves: Option<&mut Vec<Placement>>) -> u64 {
        let mut keys = Vec::with_capacity(self.marks.len() + 1);
        for stretch in self.stretches.iter().filter(|stretch| !stretch.ranks.is_empty()) {
            sparse.visit(stretch.ranks.clone(), |placed| keys.push(placed));
        }
        let freed = if let Edit::Delete { rank } = edit { Some(keys[rank].slot) } else { None };
        edit.apply(&mut keys, |key| Placement { key: key.into(), slot: NOWHERE });
        let placed = |index: usize| Placement { key: keys[index].key, slot: self.marks[index] };
        // From the right, so that the ranks further left still hold.
        let mut end = self.marks.len();
        for stretch in self.stretches.iter().rev() {
            sparse.replace(stretch.ranks.clone(), (end - stretch.placed..end).map(placed));
            end -= stretch.placed;
        }
        let moved = (0..keys.len()).filter(|&index| keys[index].slot != self.marks[index]);
        if let Some(blocks) = &mut sparse.blocks {
            let changed = moved.clone().flat_map(|index| [keys[index].slot, self.marks[index]]).chain(freed);
            blocks.add_slots(&mut changed.filter(|&slot| slot != NOWHERE).collect());
        }
        if let Some(moves) = moves {
            moves.extend(moved.clone().map(placed));
        }
        moved.count() as u64
    }
}

#[cfg(test)]
mod tests {
    use crate::{Layout, SlotArray, Update, cpu::Cpu};

    /// The slots after an insert at rank 1 into keys at 1, 2, 70 and 200, or the fault.
    fn outcome(
        (mut array, mut layout): (SlotArray, Layout),
        parts: &[(u64, u64, &[u64])],
    ) -> Result<(u64, Vec<(u64, u64)>), String> {
        layout.begin(0..300);
        [1, 2, 70, 200].into_iter().for_each(|slot| layout.place(slot));
        array.prefill(4, &mut layout, None).unwrap();
        for &(start, end, marks) in parts {
            layout.also(start..end);
            marks.iter().for_each(|&slot| layout.place(slot));
        }
        let cost = array.apply(Update::insert(1), &mut layout, None).map_err(|fault| fault.to_string());
        let mut keys = Vec::new();
        array.visit(0..array.len(), |placed| keys.push((placed.key, placed.slot)));
        assert!(cost.is_ok() || keys == [(0, 1), (1, 2), (2, 70), (3, 200)]);
        cost.map(|cost| (cost.writes, keys))
    }

    #[test]
    fn keys_pass_between_ranges_unless_another_is_in_the_way() {
        let arrays: [fn() -> (SlotArray, Layout); 2] =
            [|| SlotArray::dense(300, false, Cpu::chosen().unwrap()), || SlotArray::sparse(300)];
        for array in arrays {
            let moved = outcome(array(), &[(0, 3, &[1, 2]), (60, 66, &[65]), (190, 260, &[256])]);
            assert_eq!(moved, Ok((3, vec![(0, 1), (4, 2), (1, 65), (2, 70), (3, 256)])));
            assert!(outcome(array(), &[(0, 3, &[2]), (80, 90, &[80, 81])]).unwrap_err().contains("other keys between"));
            assert!(outcome(array(), &[(0, 3, &[1, 2]), (80, 90, &[80])]).unwrap_err().contains("not in it"));
            assert!(outcome(array(), &[(0, 3, &[0, 1, 2]), (2, 9, &[])]).unwrap_err().contains("overlap"));
        }
    }
}
