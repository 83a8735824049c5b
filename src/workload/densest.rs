//! The adversary that looks for the densest place afresh before each update.

use crate::SlotArray;

/// The search stops at so many keys.
const FEW: usize = 8;

/// From the whole array, steps into whichever of the left, middle and right half holds most keys, the
/// leftmost of equals, until few keys are left. Returns the rank of their median.
pub(super) fn rank(array: &SlotArray) -> usize {
    let mut start = 0;
    let mut length = array.slots();
    let mut count = array.len();
    while count > FEW {
        let half = length / 2;
        let starts = [start, start + (length - half) / 2, start + length - half];
        let counted = starts.into_iter().map(|start| (start, array.count(start..start + half)));
        (start, count) = counted.rev().max_by_key(|&(_, count)| count).expect("three halves");
        length = half;
    }
    array.rank_of(start) + count / 2
}
