//! What an `OrderedList` takes for each key. The count is the process's, so this has one test.

use oll_core::{OrderedList, Registry, Settings};
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// As full, for its capacity, as a list of a million keys.
const KEYS: usize = 125_000;

#[test]
fn a_list_with_hindsight_takes_at_most_64_bytes_per_key() {
    let registry = Registry::builtin();
    let ranks: [fn(usize) -> usize; 3] =
        [|len| len, |len| len / 2, |len| len.wrapping_mul(0x9e37_79b9) % 1_000_003 % (len + 1)];
    for rank in ranks {
        let before = HEAP.current_usage();
        HEAP.reset_peak_usage();
        let mut list = OrderedList::growing(registry.get("hindsight").unwrap(), &Settings::default()).unwrap();
        for len in 0..KEYS {
            list.insert(rank(len)).unwrap();
        }
        let [held, peak] = [HEAP.current_usage(), HEAP.peak_usage()].map(|bytes| (bytes - before) / KEYS);
        println!("{held} bytes per key, and {peak} at the peak");
        assert!(held <= 64, "{held}");
    }
}
