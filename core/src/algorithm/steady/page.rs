//! Giving the keys of one page their slots, with few moves.
//!
//! A key's *shift* is the number of free slots before it in the page. Keys are in order, and in slots of their own,
//! exactly if their shifts never fall.

use std::{iter, ops::Range};

/// In place of the shift of a key that is new to the page. No shift is near it.
const NEWCOMER: i32 = i32::MIN;

#[derive(Default)]
pub(super) struct Seating {
    page: Range<u64>,
    /// For each key, the shift at which it would stay in its slot.
    before: Vec<i32>,
    /// The runs of newcomers, as ranges of keys.
    newcomers: Vec<Range<usize>>,
    /// Two ways to seat the keys: with those in the way pushed to the right, or to the left.
    right: Vec<i32>,
    left: Vec<i32>,
}

impl Seating {
    pub(super) fn begin(&mut self, page: Range<u64>) {
        self.page = page;
        self.before.clear();
        self.newcomers.clear();
    }

    /// Adds keys that were in the page, in these slots.
    pub(super) fn keep(&mut self, slots: &[u64]) {
        let origin = self.page.start + self.before.len() as u64;
        self.before
            .extend(slots.iter().enumerate().map(|(index, slot)| slot.wrapping_sub(origin) as i32 - index as i32));
    }

    /// Adds newcomers, until there are so many keys.
    pub(super) fn admit_until(&mut self, count: usize) {
        let first = self.before.len();
        match self.newcomers.last_mut() {
            _ if count <= first => return,
            Some(run) if run.end == first => run.end = count,
            _ => self.newcomers.push(first..count),
        }
        self.before.extend(iter::repeat_n(NEWCOMER, count - first));
    }

    /// Newcomers spread over the room between the keys that stay, and push those aside only where there is too little.
    pub(super) fn seat(&mut self) -> impl Iterator<Item = u64> {
        let most = (self.page.end - self.page.start) as i32 - self.before.len() as i32;
        self.right.clone_from(&self.before);
        let mut is_crowded = false;
        for run in &self.newcomers {
            let low = run.start.checked_sub(1).map_or(0, |key| self.before[key]);
            let high = self.before.get(run.end).map_or(most, |&shift| shift);
            spread(&mut self.right[run.clone()], low, high);
            is_crowded |= high < low && run.start > 0 && run.end < self.before.len();
        }
        if is_crowded {
            self.push_aside(most);
        } else {
            // Newcomers at an end of the page can push only one way.
            for shift in &mut self.right {
                *shift = (*shift).min(most).max(0);
            }
        }
        let first = self.page.start;
        self.right.iter().enumerate().map(move |(index, &shift)| first + index as u64 + shift as u64)
    }

    /// Leaves in `right` the way that moves fewer keys.
    fn push_aside(&mut self, most: i32) {
        self.left.clone_from(&self.right);
        let mut floor = 0;
        for shift in &mut self.right {
            floor = floor.max(*shift);
            *shift = floor.min(most);
        }
        let mut ceiling = most;
        for shift in self.left.iter_mut().rev() {
            ceiling = ceiling.min(*shift);
            *shift = ceiling.max(0);
        }
        let moves = |way: &[i32]| way.iter().zip(&self.before).map(|(new, old)| u32::from(new != old)).sum::<u32>();
        if moves(&self.left) < moves(&self.right) {
            std::mem::swap(&mut self.left, &mut self.right);
        }
    }
}

/// Spaces k keys evenly between two that have these shifts: key i of 1..=k lies ⌊i × distance/(k + 1)⌋ past the first.
fn spread(shifts: &mut [i32], low: i32, high: i32) {
    let parts = shifts.len() as i32 + 1;
    let distance = high - low + parts;
    let mut shift = low;
    let mut remainder = 0;
    for own in shifts {
        remainder += distance % parts;
        let is_over = remainder >= parts;
        remainder -= std::hint::select_unpredictable(is_over, parts, 0);
        shift += distance / parts - 1 + i32::from(is_over);
        *own = shift;
    }
}
