//! The ranks of the next few updates, as a hint for the cache.
//!
//! Finding a rank in a large list is a chain of loads that each wait for memory. The chains of several
//! updates can wait together. An algorithm must still be online, so a built-in one gets the ranks by `&self` only,
//! and a user's own not at all.

use crate::Update;

/// So many updates are looked up together.
pub(crate) const BATCH: usize = 8;
/// A list of fewer keys stays in the cache.
const CACHED: usize = 1 << 18;
/// Ranks this close share most of what is loaded for them.
const NEAR: usize = 1024;

/// Ranks that are about to be updated, give or take [`BATCH`]. Each is that of a key.
#[derive(Clone, Copy)]
pub(crate) struct Upcoming {
    pub(crate) ranks: [usize; BATCH],
}

impl Upcoming {
    /// `None` if a hint would not pay: the list fits the cache, or the updates stay in one place.
    #[inline]
    pub(crate) fn of(updates: &[Update], len: usize) -> Option<Self> {
        let updates: &[Update; BATCH] = updates.try_into().ok().filter(|_| len >= CACHED)?;
        let ranks = updates.map(|update| update.rank.min(len - 1));
        // Deletes and inserts often take turns at two places.
        let jumps = ranks.windows(3).filter(|ranks| ranks[0].abs_diff(ranks[2]) > NEAR).count();
        (jumps > BATCH / 4).then_some(Self { ranks })
    }
}
