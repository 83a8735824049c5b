//! Counting writes from the bits alone, for a run in which nobody asks which key is where.
//!
//! Keys keep their order, so a key stays put exactly if its slot is taken before and after, at the same rank.

use std::array;

use super::super::Edit;
use crate::cpu::Lanes;

/// A one in every byte.
const BYTES: u64 = 0x0101_0101_0101_0101;
/// So many words are compared side by side, which the compiler does in one vector.
const GROUP: usize = 4;

/// The key that goes or comes. It is left out, so that the others have the same rank on both sides.
#[derive(Clone, Copy)]
struct Edited {
    word: usize,
    gone: u64,
    come: u64,
}

impl Edited {
    /// So many keys lie before the words.
    #[inline(always)]
    fn find<L: Lanes>(lanes: L, old: &[u64], new: &[u64], edit: Edit, before: usize) -> Self {
        match edit {
            Edit::Prefill(_) => Self { word: 0, gone: 0, come: 0 },
            Edit::Insert { rank, .. } => {
                let (word, come) = select(lanes, new, rank - before);
                Self { word, gone: 0, come }
            }
            Edit::Delete { rank } => {
                let (word, gone) = select(lanes, old, rank - before);
                Self { word, gone, come: 0 }
            }
        }
    }

    /// The group of this index, before and after, without the key.
    #[inline(always)]
    fn others(self, index: usize, old: &[u64], new: &[u64]) -> [[u64; GROUP]; 2] {
        [(old, self.gone), (new, self.come)].map(|(words, edited)| {
            array::from_fn(|at| words.get(at).unwrap_or(&0) ^ if index * GROUP + at == self.word { edited } else { 0 })
        })
    }
}

/// The writes that turn the words `old` into `new`, with `edit`. So many keys lie before the words.
#[inline(always)]
pub(super) fn writes<L: Lanes>(lanes: L, old: &[u64], new: &[u64], edit: Edit, before: usize) -> u64 {
    if let Edit::Prefill(count) = edit {
        return count as u64;
    }
    let edited = Edited::find(lanes, old, new, edit, before);
    let mut lead = 0;
    let mut writes = u64::from(edited.come != 0);
    if let [new] = *new {
        return writes + moved_within(old[0] ^ edited.gone, new ^ edited.come);
    }
    for (index, (old, new)) in old[..new.len()].chunks(GROUP).zip(new.chunks(GROUP)).enumerate() {
        let [old, new] = edited.others(index, old, new);
        writes += moved(old, new, &mut lead);
    }
    writes
}

/// Shows `visit` the index of each word, and its slots whose contents differ afterwards.
#[inline(always)]
pub(super) fn changes<L: Lanes>(
    lanes: L,
    old: &[u64],
    new: &[u64],
    edit: Edit,
    before: usize,
    mut visit: impl FnMut(usize, u64),
) {
    let edited = Edited::find(lanes, old, new, edit, before);
    let mut lead = 0;
    for (index, (old, new)) in old[..new.len()].chunks(GROUP).zip(new.chunks(GROUP)).enumerate() {
        let [old_others, new_others] = edited.others(index, old, new);
        let same = staying(old_others, new_others, &mut lead).unwrap_or_default();
        for (at, (old, new)) in old.iter().zip(new).enumerate() {
            visit(index * GROUP + at, (old | new) & !same[at]);
        }
    }
}

/// The index of the word, and the bit, that has `rank` set bits before it.
#[inline(always)]
fn select<L: Lanes>(lanes: L, words: &[u64], mut rank: usize) -> (usize, u64) {
    let mut index = 0;
    while rank >= words[index].count_ones() as usize {
        rank -= words[index].count_ones() as usize;
        index += 1;
    }
    (index, 1 << lanes.select(words[index], rank as u32))
}

/// How many keys moved in one word that has as many before as after. Most updates move few, so it goes key by key.
#[inline(always)]
fn moved_within(old: u64, new: u64) -> u64 {
    let from_first_change = u64::MAX.unbounded_shl((old ^ new).trailing_zeros());
    let mut old = old & from_first_change;
    let mut new = new & from_first_change;
    let mut moved = 0;
    while old != new {
        moved += u64::from(old.trailing_zeros() != new.trailing_zeros());
        old = old & (old - 1);
        new = new & (new - 1);
    }
    moved
}

/// How many keys of `new` were elsewhere in `old`. `lead` is as for [`staying`].
#[inline(always)]
fn moved(old: [u64; GROUP], new: [u64; GROUP], lead: &mut i64) -> u64 {
    let ones = |words: [u64; GROUP]| words.iter().map(|word| u64::from(word.count_ones())).sum::<u64>();
    ones(new) - staying(old, new, lead).map_or(0, ones)
}

/// The slots that keep their keys, or `None` if the counts alone show that there are none.
/// `lead` is the old layout's keys before the words less the new one's, and is moved past them.
#[inline(always)]
fn staying(old: [u64; GROUP], new: [u64; GROUP], lead: &mut i64) -> Option<[u64; GROUP]> {
    let mut leads = [0; GROUP];
    let mut may_meet = false;
    for at in 0..GROUP {
        let had = i64::from(old[at].count_ones());
        let has = i64::from(new[at].count_ones());
        leads[at] = (*lead).clamp(-64, 64);
        may_meet |= -had < *lead && *lead < has;
        *lead += had - has;
    }
    if may_meet { Some(unmoved(old, new, leads)) } else { None }
}

/// The slots of each word that hold the same key in both layouts: those taken in both, with as many keys before them.
#[inline(always)]
fn unmoved(old: [u64; GROUP], new: [u64; GROUP], starts: [i64; GROUP]) -> [u64; GROUP] {
    // Each byte holds 128 + the lead at one of its eight slots. That stays within 127 of 128, so nothing carries.
    let before_byte = |word: u64| {
        let pairs = word - (word >> 1 & (0x55 * BYTES));
        let nibbles = (pairs & (0x33 * BYTES)) + (pairs >> 2 & (0x33 * BYTES));
        ((nibbles + (nibbles >> 4)) & (0x0f * BYTES)).wrapping_mul(BYTES << 8)
    };
    let mut leads: [u64; GROUP] = array::from_fn(|at| {
        ((128 + starts[at]) as u64 * BYTES).wrapping_add(before_byte(old[at])).wrapping_sub(before_byte(new[at]))
    });
    let mut same: [u64; GROUP] = array::from_fn(|at| old[at] & new[at]);
    for bit in 0..8 {
        for at in 0..GROUP {
            same[at] &= !((((leads[at] & (0x7f * BYTES)) + 0x7f * BYTES) & (0x80 * BYTES)) >> (7 - bit));
            leads[at] = leads[at].wrapping_add(old[at] >> bit & BYTES).wrapping_sub(new[at] >> bit & BYTES);
        }
    }
    same
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::model::random::Stream;

    fn word(rng: &mut impl Rng) -> u64 {
        let (one, other): (u64, u64) = rng.random();
        [one, one & other, one | other, u64::MAX << (one % 64), u64::MAX >> (one % 64), 0][rng.random_range(0..6)]
    }

    fn unmoved_by_slots(old: u64, new: u64, lead: &mut i64) -> u64 {
        let mut same = 0;
        for bit in 0..64 {
            same |= old & new & u64::from(*lead == 0) << bit;
            *lead += (old >> bit & 1) as i64 - (new >> bit & 1) as i64;
        }
        same
    }

    #[test]
    fn words_at_once_agree_with_a_slot_at_a_time() {
        let mut rng = Stream::WorkloadRanks.generator(1);
        for _ in 0..50_000 {
            let [old, new] = [(); 2].map(|()| array::from_fn(|_| word(&mut rng)));
            let mut lead: i64 = rng.random_range(-140..140) / rng.random_range(1..17);
            let (mut expected_lead, mut starts, mut same, mut expected) = (lead, [0; GROUP], [0; GROUP], 0);
            for at in 0..GROUP {
                starts[at] = expected_lead.clamp(-64, 64);
                same[at] = unmoved_by_slots(old[at], new[at], &mut expected_lead);
                expected += u64::from((new[at] & !same[at]).count_ones());
            }
            assert_eq!(unmoved(old, new, starts), same);
            assert_eq!((moved(old, new, &mut lead), lead), (expected, expected_lead));

            let (old, new) = (old[0], old[0].rotate_left(rng.random_range(0..4)));
            assert_eq!(moved_within(old, new), u64::from((new & !unmoved_by_slots(old, new, &mut 0)).count_ones()));
        }
    }
}
