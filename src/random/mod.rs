//! Uniform draws that no dependency can change.

use std::ops::RangeInclusive;

use rand::RngCore;

/// A uniform number from a range that is not empty: its size times a random fraction of 128 bits, rounded down.
/// The second half of the fraction is drawn only if it could carry.
///
/// `rand`'s own draws depend on its feature `unbiased`, which any crate in a user's build can turn on.
#[inline]
pub(crate) fn uniform(coins: &mut impl RngCore, range: RangeInclusive<u64>) -> u64 {
    let size = u128::from(range.end() - range.start()) + 1;
    let mut scaled = size * u128::from(coins.next_u64());
    if u128::from(scaled as u64) + size > 1 << 64 {
        scaled += (size * u128::from(coins.next_u64())) >> 64;
    }
    range.start() + (scaled >> 64) as u64
}

#[cfg(test)]
mod tests {
    use oll_core::internal::Stream;
    use rand::Rng;

    use super::*;

    /// Stored results were drawn by `rand` 0.9 with its default features.
    #[test]
    fn draws_are_those_of_the_stored_results() {
        let [mut ours, mut theirs] = [(); 2].map(|()| Stream::WorkloadRanks.generator(1));
        let ranges = [0..=0, 3..=9, 0..=1 << 40, 7..=1 << 63, 1..=u64::MAX, 0..=u64::MAX];
        for range in ranges.iter().cycle().take(6000) {
            assert_eq!(uniform(&mut ours, range.clone()), theirs.random_range(range.clone()));
        }
    }
}
