//! Moving rows within a list that has no label to spare.

use super::{Relabeling, nearby_rows::NearbyRows};
use crate::labels::safe_order;

/// `all` is the whole list. `None` if the rows do not fit, as when they come from another list.
///
/// The moved rows wait at labels below all others, which may be out of range, while the others close up.
pub(super) fn relabel<Row: PartialEq>(moved: Vec<Row>, mut all: NearbyRows<Row>) -> Option<Relabeling<Row>> {
    let labels = all.labels;
    let (before, after) = all.lens();
    let mut waiting = Vec::new();
    let mut staying = Vec::new();
    let mut lowest = 0;
    for (index, (row, old)) in all.take_rows(before, after).enumerate() {
        lowest = lowest.min(old);
        if moved.contains(&row) {
            waiting.push(row);
        } else {
            let skipped = if index < before { 0 } else { moved.len() };
            staying.push((row, old, (staying.len() + skipped) as i64));
        }
    }
    if (staying.len() + moved.len()) as u64 > labels {
        return None;
    }
    let first_label = staying.iter().zip(0..).take_while(|&(row, rank)| row.2 == rank).count() as i64;
    let mut rewrites: Vec<(Row, i64)> =
        waiting.into_iter().zip((1..).map(|depth| lowest.saturating_sub(depth))).collect();
    rewrites.extend(safe_order::of_owned(staying));
    rewrites.extend(moved.into_iter().zip(first_label..));
    Some(Relabeling { rewrites, labels: Vec::new() })
}
