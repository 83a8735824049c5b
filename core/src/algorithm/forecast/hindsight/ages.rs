//! The ages of a window's keys, in inserts.

use crate::{SlotArray, algorithm::forecast::window::Window};

/// A bucket is an eighth of an octave: the exponent of a float and three bits more.
const BUCKET_SHIFT: u32 = 20;
const FIRST_BUCKET: u32 = 1f32.to_bits() >> BUCKET_SHIFT;
/// Eight for each octave of a 32-bit age.
const BUCKETS: usize = 33 * 8;
/// This part of a window is hidden to try the experts on: enough keys to judge by, and most left to forecast from.
const NEWEST_PART: usize = 5;

fn bucket_of(age: u32) -> usize {
    (((age as f32 + 1.0).to_bits() >> BUCKET_SHIFT) - FIRST_BUCKET) as usize
}

/// The age at which a bucket starts.
fn edge(bucket: usize) -> f32 {
    f32::from_bits((bucket as u32 + FIRST_BUCKET) << BUCKET_SHIFT) - 1.0
}

pub(super) struct Ages {
    /// In order of rank, without any that are hidden.
    pub each: Vec<u32>,
    /// Of all, hidden or not.
    buckets: [u32; BUCKETS],
    hidden: usize,
    /// The keys under this age are hidden.
    pub cut: u32,
}

impl Default for Ages {
    fn default() -> Self {
        Self { each: Vec::new(), buckets: [0; BUCKETS], hidden: 0, cut: 0 }
    }
}

impl Ages {
    /// With the new key at `rank`.
    pub(super) fn read(&mut self, window: &Window, rank: usize, array: &SlotArray) {
        let now = array.next_key();
        let each = &mut self.each;
        each.clear();
        each.reserve_exact(window.ranks.len() + 1);
        array.visit(window.ranks.start..rank, |placed| each.push((now - placed.key) as u32));
        each.push(0);
        array.visit(rank..window.ranks.end, |placed| each.push((now - placed.key) as u32));
        self.buckets = [0; BUCKETS];
        self.hidden = 0;
        self.cut = 0;
        for &age in each.iter() {
            self.buckets[bucket_of(age)] += 1;
        }
    }

    pub(super) fn is_hiding(&self) -> bool {
        self.hidden > 0
    }

    /// The age under which about so many keys are, besides the hidden ones.
    pub(super) fn of_newest(&self, count: usize) -> u32 {
        let mut left = (self.hidden + count.max(1)) as u32;
        for (bucket, &keys) in self.buckets.iter().enumerate() {
            if keys >= left {
                // Ages are taken to lie evenly within a bucket.
                return (edge(bucket) + (edge(bucket + 1) - edge(bucket)) * left as f32 / keys as f32).ceil() as u32;
            }
            left -= keys;
        }
        u32::MAX
    }

    /// The age under which the newest fifth is.
    pub(super) fn of_newest_fifth(&self) -> u32 {
        self.of_newest(self.each.len() / NEWEST_PART + 1)
    }

    pub(super) fn count_under(&self, age: u32) -> usize {
        self.each.iter().filter(|&&other| other < age).count()
    }

    /// Takes out the newest fifth, and shows `landed` the gap among the other keys of at most `most` of them, in order.
    pub(super) fn hide(&mut self, most: usize, mut landed: impl FnMut(usize)) {
        self.cut = self.of_newest_fifth();
        self.hidden = self.count_under(self.cut);
        let stride = self.hidden.div_ceil(most);
        let mut kept = 0;
        let mut wait = stride / 2;
        self.each.retain(|&age| {
            if age >= self.cut {
                kept += 1;
            } else if wait == 0 {
                landed(kept);
                wait = stride - 1;
            } else {
                wait -= 1;
            }
            age >= self.cut
        });
    }
}
