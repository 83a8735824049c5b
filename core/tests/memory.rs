//! Each algorithm's estimate of its memory, against its real peak. The count is the process's, so this has one test.

use oll_core::{
    Registry, Update,
    internal::{Keep, Labeler, Options},
};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const N: usize = 1 << 16;
/// Scratch space that does not grow with N. The runner keeps far more free for it.
const FIXED_BYTES: usize = 600 << 10;

/// A prefill, and updates that bring the list to N keys or keep it there.
fn inputs(updates: usize) -> [(usize, Vec<Update>); 3] {
    let scattered = |step: usize, len: usize| ((step as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize % len;
    let growing =
        |rank: &dyn Fn(usize) -> usize| (N - updates, (N - updates..N).map(|len| Update::insert(rank(len))).collect());
    let churn =
        (0..updates / 2).flat_map(|step| [Update::delete(scattered(step, N)), Update::insert(scattered(!step, N))]);
    [growing(&|len| scattered(len, len + 1)), growing(&|_| 0), (N, churn.collect())]
}

#[test]
fn no_algorithm_takes_more_than_its_estimate() {
    let mut too_low = Vec::new();
    for algorithm in Registry::builtin().iter() {
        // With no slot to spare, an update may move every key.
        for (epsilon, updates) in [("1", N / 2), ("0.05", N / 64), ("1e-9", 6)] {
            let setup =
                Options::new().unwrap().setup(algorithm, &Default::default(), N, epsilon.parse().unwrap(), 1).unwrap();
            for ((prefill, updates), keep) in inputs(updates).into_iter().zip([Keep::Counts, Keep::Moves, Keep::Counts])
            {
                let before = HEAP.current_usage();
                HEAP.reset_peak_usage();
                let mut list = Labeler::new(algorithm, &setup, prefill, keep).unwrap();
                for &update in &updates {
                    list.apply(update).unwrap();
                }
                let peak = HEAP.peak_usage() - before;
                let estimate = Labeler::memory(algorithm, &setup, N as u64, keep) as usize;
                if peak > estimate + FIXED_BYTES {
                    too_low.push(format!(
                        "{} at ε = {epsilon}: {} bytes per key, not {}",
                        algorithm.name(),
                        peak / N,
                        estimate / N
                    ));
                }
            }
        }
    }
    assert!(too_low.is_empty(), "{too_low:#?}");
}
