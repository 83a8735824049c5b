//! The neighbours of a new key.

/// The keys on either side of an insert, by their numbers.
#[derive(Clone, Copy)]
pub(super) struct Beside {
    pub before: Option<u64>,
    pub after: Option<u64>,
}

impl Beside {
    #[inline]
    pub(super) fn keys(self) -> impl Iterator<Item = u64> {
        [self.before, self.after].into_iter().flatten()
    }
}
