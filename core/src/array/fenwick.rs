//! Counts with prefix sums in logarithmic time.

/// A Fenwick tree over a fixed number of counters whose total fits 32 bits.
pub struct Fenwick {
    /// One-based, and a power of two long so that `find` needs no bound.
    sums: Vec<u32>,
}

impl Fenwick {
    /// All are 0.
    pub fn new(counters: usize) -> Self {
        Self { sums: vec![0; (counters + 1).next_power_of_two()] }
    }

    /// Changes one counter.
    #[inline(always)]
    pub fn add(&mut self, counter: usize, change: i32) {
        let mut node = counter + 1;
        while let Some(sum) = self.sums.get_mut(node) {
            *sum = sum.wrapping_add_signed(change);
            node += node & node.wrapping_neg();
        }
    }

    /// The sum of the counters before `counter`.
    #[inline(always)]
    pub fn before(&self, counter: usize) -> usize {
        let mut node = counter;
        let mut sum = 0;
        while node > 0 {
            sum += self.sums[node] as usize;
            node &= node - 1;
        }
        sum
    }

    /// For each rank, the counter that holds the unit of that rank, and the unit's rank within it.
    #[inline(always)]
    pub(crate) fn find<const N: usize>(&self, ranks: [usize; N]) -> [(usize, usize); N] {
        let mut found = ranks.map(|rank| (0, rank));
        let mut stride = self.sums.len() / 2;
        while stride > 0 {
            for (counter, rank) in &mut found {
                let sum = self.sums[*counter + stride] as usize;
                let skip = sum <= *rank;
                *rank -= std::hint::select_unpredictable(skip, sum, 0);
                *counter += std::hint::select_unpredictable(skip, stride, 0);
            }
            stride /= 2;
        }
        found
    }
}
