//! The random streams of a run, all derived from its seed.

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// A key's highest level. Of 10⁹ keys, fewer than one would be higher.
pub(crate) const MAX_LEVEL: u8 = 31;

/// Who draws. Each has a stream of its own, which keeps the adversary oblivious.
#[derive(Clone, Copy)]
pub enum Stream {
    /// The algorithm's own choices.
    Algorithm = 1,
    /// Which step of a mix comes next.
    WorkloadSteps = 2,
    /// Where an update lands.
    WorkloadRanks = 3,
    /// The resamples behind an interval.
    Bootstrap = 4,
    /// The errors of predictions.
    Predictions = 5,
    /// The programs that a search tries.
    Search = 6,
}

impl Stream {
    pub(crate) fn seed(self, run_seed: u64) -> u64 {
        mix(mix(run_seed).wrapping_add(self as u64))
    }

    /// The stream of one run.
    pub fn generator(self, run_seed: u64) -> Pcg64Mcg {
        Pcg64Mcg::seed_from_u64(self.seed(run_seed))
    }

    /// The levels of a skip list's keys in order of arrival, without end: ℓ with probability 2^−ℓ.
    pub fn levels(run_seed: u64) -> impl Iterator<Item = u8> + Send {
        let mut coins = Self::Algorithm.generator(run_seed);
        std::iter::repeat_with(move || (coins.next_u32() | 1 << (MAX_LEVEL - 1)).trailing_zeros() as u8 + 1)
    }
}

/// A bijection that scatters nearby inputs, with the constants of SplitMix64 (Steele, Lea, Flood 2014).
pub(crate) fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ (value >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ (value >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ (value >> 31)
}
