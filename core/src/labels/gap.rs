//! Where in a gap new labels go.
//!
//! Taking the middle spends a bit of the gap on every insert, so a run of typing would use up 53 bits in as many
//! keys. A run instead takes steps that shrink polynomially. Its steps also sign it: the next insert recognises the
//! run from the labels alone.

use super::nearby_rows::{NearbyRows, Position};

/// The rows on each side that show a run.
pub(super) const SIGHT: usize = 3;
/// A step is about the last one, but leaves room for so many more of its own length.
const RESERVE: Position = 4;
/// While there is room, a step leaves so many labels for inserts into the run.
const LEAST_STEP: Position = 16;
/// A new run beside crowded labels starts at this part of its gap, instead of at their pace.
const FRESH_START: Position = 1 << 15;

/// The step of a run whose last step was `pace`, into a gap of this length.
fn step(gap: Position, pace: Position) -> Position {
    (gap * pace / (gap + RESERVE * pace).max(1)).max(LEAST_STEP.min(gap / 2))
}

/// The two gaps behind the nearest row of one side.
#[derive(Clone, Copy)]
struct Trail {
    last: Position,
    earlier: Position,
}

impl Trail {
    fn of(labels: [Position; SIGHT]) -> Self {
        Self { last: (labels[0] - labels[1]).abs(), earlier: (labels[1] - labels[2]).abs() }
    }

    /// The next step, if the nearest row took the middle of its gap or was itself a step of a run.
    fn continued(self, gap: Position) -> Option<Position> {
        let took_the_middle = (self.last - gap).abs() <= 1;
        let took_a_step = self.last == step(gap + self.last, self.earlier);
        (took_the_middle || took_a_step).then(|| step(gap, self.last))
    }

    /// The first step, if this side is crowded and so was probably a run.
    fn resumed(self, gap: Position, other: Self) -> Option<Position> {
        let is_crowded = self.last > 0 && self.last < gap / 2;
        let other_is_far_more_so = other.last != 0 && self.last / RESERVE > other.last;
        if !is_crowded || other_is_far_more_so {
            return None;
        }
        let pace = step(gap, self.last);
        Some(if 2 * pace < gap / FRESH_START { gap / FRESH_START } else { pace })
    }
}

/// The labels of `count` new rows, if the gap has so many.
pub(super) fn fill<Row>(around: &NearbyRows<Row>, count: usize) -> Option<Vec<i64>> {
    let low = around.low(0);
    let high = around.high(0);
    let gap = high - low;
    if count > 0 && gap <= count as Position {
        return None;
    }
    let behind = Trail::of([0, 1, 2].map(|row| around.low(row)));
    let ahead = Trail::of([0, 1, 2].map(|row| around.high(row)));
    // A run that has signed its steps wins over one that only seems to have been here.
    let continued = behind.continued(gap).map(Run::rising).or(ahead.continued(gap).map(Run::falling));
    let resumed = behind.resumed(gap, ahead).map(Run::rising).or(ahead.resumed(gap, behind).map(Run::falling));
    let labels = continued.or(resumed).and_then(|run| run.labels(low, high, count));
    Some(labels.unwrap_or_else(|| centred(low, high, count)))
}

/// Inserts that each land beyond the one before.
struct Run {
    rises: bool,
    first_step: Position,
}

impl Run {
    fn rising(first_step: Position) -> Self {
        Self { rises: true, first_step }
    }

    fn falling(first_step: Position) -> Self {
        Self { rises: false, first_step }
    }

    /// The labels of its next `count` rows in rising order, if they all stay inside the gap.
    fn labels(self, low: Position, high: Position, count: usize) -> Option<Vec<i64>> {
        let gap = high - low;
        let mut labels = Vec::new();
        let mut offset = 0;
        let mut pace = self.first_step;
        for _ in 0..count {
            offset += pace;
            if pace <= 0 || offset >= gap {
                return None;
            }
            labels.push((if self.rises { low + offset } else { high - offset }) as i64);
            pace = step(gap - offset, pace);
        }
        if !self.rises {
            labels.reverse();
        }
        Some(labels)
    }
}

/// So many labels strictly between two others. A batch takes the middle half of the gap if it can, so that the next
/// batch beside it finds room, and a crowded side to start a run from.
pub(super) fn centred(low: Position, high: Position, count: usize) -> Vec<i64> {
    let has_margins = count > 1 && (high - low) / 2 > count as Position;
    let margin = if has_margins { (high - low) / 4 } else { 0 };
    evenly(low + margin, high - margin, count)
}

fn evenly(low: Position, high: Position, count: usize) -> Vec<i64> {
    let parts = count as Position + 1;
    (1..parts).map(|index| (low + (high - low) * index / parts) as i64).collect()
}
