//! Which rows to rewrite when a gap is used up.
//!
//! A window of m rows may be spread if it spans m^1.6 labels, and is then left at least m^0.6 apart. So a window of 2/3
//! its size takes Ω(m) inserts before it is too crowded, and each of the O(log n) sizes costs an insert O(1) rewrites.
//! That is the argument of Bender et al. for tag ranges. It is not a proof here, since these windows are not aligned.

use super::{
    LabelError, Neighbours, gap,
    nearby_rows::{NearbyRows, Position},
};

/// Windows of up to so many rows are always compared, since reading them costs less than a poor choice.
const ALWAYS_TRIED: usize = 128;
/// A larger window is taken only if no smaller one will do.
const LARGEST_BY_CHOICE: usize = 2040;
/// The rows read on each side once a gap is used up. That covers the windows that are always compared.
const FIRST_REACH: usize = 256;
/// A further read covers so many times the window's size, and so serves the next two sizes too.
const READ_AHEAD: usize = 3;
/// A change costs about as much as so many rows, whatever it rewrites. That keeps tiny windows from always winning.
const FIXED_COST: f64 = 8.0;
/// A window has room to spare if it spans this factor times this power of its gaps, which is far above the least.
const SPARE_FACTOR: f64 = 256.0;
const SPARE_POWER: f64 = 2.5;
/// The spacing's power is the most at which a list of 2^`LIST_BITS` rows can keep it, within these ends.
const LIST_BITS: f64 = 32.0;
const LEAST_POWER: f64 = 0.2;
const MOST_POWER: f64 = 0.6;

#[derive(Clone, Copy)]
pub(super) struct Window {
    /// Its rows on each side of the place.
    pub before: usize,
    pub after: usize,
    /// The labels just outside it.
    low: Position,
    high: Position,
}

/// The least distance between labels in a window that has so many gaps. With 53 bits, 2³² rows can keep it. With fewer
/// it grows more slowly, so that they too can hold long lists.
fn least_spacing(gaps: Position, labels: u64) -> f64 {
    let power = f64::from(labels.ilog2()) / LIST_BITS - 1.0;
    libm::pow(gaps as f64, power.clamp(LEAST_POWER, MOST_POWER))
}

/// A window, as it would be with its new rows.
struct Candidate {
    window: Window,
    span: Position,
    gaps: Position,
}

impl Candidate {
    fn new(window: Window, count: usize) -> Self {
        Self { window, span: window.high - window.low, gaps: window.rows() as Position + count as Position + 1 }
    }

    fn is_sparse_enough(&self, labels: u64) -> bool {
        self.span as f64 >= self.gaps as f64 * least_spacing(self.gaps, labels)
    }

    fn has_room_to_spare(&self) -> bool {
        self.span as f64 >= SPARE_FACTOR * libm::pow(self.gaps as f64, SPARE_POWER)
    }

    /// The inserts that it outlasts per row rewritten, roughly. Those grow much faster than the spare bits per row.
    fn worth(&self) -> f64 {
        let bits = libm::log2(self.span as f64 / self.gaps as f64);
        bits * bits * bits / (self.gaps as f64 + FIXED_COST)
    }
}

impl Window {
    fn rows(self) -> usize {
        self.before + self.after
    }

    /// The window that buys most room for `count` new rows per row rewritten. Reads more rows as it needs them.
    pub(super) fn choose<N: Neighbours>(
        place: &mut N,
        around: &mut NearbyRows<N::Row>,
        count: usize,
    ) -> Result<Self, LabelError<N::Error>> {
        let mut best: Option<Candidate> = None;
        let mut size = 1;
        let mut last_size = LARGEST_BY_CHOICE;
        loop {
            if size >= around.reach && !around.is_whole_list() {
                around.read_further(place, FIRST_REACH.max(READ_AHEAD * size))?;
            }
            let candidate = Candidate::new(Self::widest(around, size), count);
            let is_all_read = candidate.window.rows() < size;
            let is_whole_list = is_all_read && around.is_whole_list();
            if is_whole_list && candidate.span < candidate.gaps {
                return Err(LabelError::Full { labels: around.labels });
            }
            // Past a window with room to spare, only the next few are worth a look.
            if candidate.has_room_to_spare() {
                last_size = last_size.min(ALWAYS_TRIED.max(2 * size));
            }
            let will_do = is_whole_list || candidate.is_sparse_enough(around.labels);
            if will_do && best.as_ref().is_none_or(|best| candidate.worth() > best.worth()) {
                best = Some(candidate);
            }
            size += size.div_ceil(2);
            if is_all_read || size > last_size && best.is_some() {
                return best.map(|best| best.window).ok_or_else(|| around.over_limit());
            }
        }
    }

    /// Of the windows of `size` rows around the place, the one that spans most labels. All rows, if they are fewer.
    fn widest<Row>(around: &NearbyRows<Row>, size: usize) -> Self {
        let (before, after) = around.usable();
        let size = size.min(before + after);
        let of =
            |before| Self { before, after: size - before, low: around.low(before), high: around.high(size - before) };
        let windows = (size.saturating_sub(after)..=size.min(before)).map(of);
        windows.max_by_key(|window| window.high - window.low).expect("the sides hold that many rows")
    }

    /// The labels of its rows, and of `count` new ones. Up to half of the span stays at the place, where more may follow.
    pub(super) fn spread(self, count: usize, labels: u64) -> (impl Iterator<Item = i64>, Vec<i64>) {
        let before = self.before as Position;
        let after = self.after as Position;
        let gaps = before + after + count as Position + 1;
        let even = (self.high - self.low) / gaps;
        let spacing = (even / 2).max(even.min(least_spacing(gaps, labels) as Position));
        let rising = (1..=before).map(move |row| self.low + row * spacing);
        let falling = (1..=after).rev().map(move |row| self.high - row * spacing);
        let labels = gap::centred(self.low + before * spacing, self.high - after * spacing, count);
        (rising.chain(falling).map(|label| label as i64), labels)
    }
}
