//! The rows that have been read around a place.

use super::{LabelError, Neighbours};

/// A label, or one of the two just outside the range. It is wide enough for the product of two gaps.
pub(super) type Position = i128;

pub(super) struct NearbyRows<Row> {
    /// Each side has the nearest row first.
    before: Vec<(Row, i64)>,
    after: Vec<(Row, i64)>,
    /// The rows asked for on each side. A side with fewer reaches the list's end.
    pub reach: usize,
    /// The number of labels.
    pub labels: u64,
}

impl<Row> NearbyRows<Row> {
    pub(super) fn read<N: Neighbours<Row = Row>>(
        place: &mut N,
        reach: usize,
        labels: u64,
    ) -> Result<Self, LabelError<N::Error>> {
        let before = place.before(reach).map_err(LabelError::Read)?;
        let after = place.after(reach).map_err(LabelError::Read)?;
        let in_order = before.iter().rev().chain(&after).map(|&(_, label)| label);
        match in_order.clone().zip(in_order.skip(1)).find(|(label, next)| label > next) {
            Some((label, next)) => Err(LabelError::Unordered { label, next }),
            None => Ok(Self { before, after, reach, labels }),
        }
    }

    /// The rows read before and after the place.
    pub(super) fn lens(&self) -> (usize, usize) {
        (self.before.len(), self.after.len())
    }

    /// The label before the place that lies beyond so many rows, or −1 past the list's start.
    pub(super) fn low(&self, rows: usize) -> Position {
        self.before.get(rows).map_or(-1, |&(_, label)| self.clamp(label))
    }

    /// The same after the place. Past the list's end it is the number of labels.
    pub(super) fn high(&self, rows: usize) -> Position {
        self.after.get(rows).map_or(self.labels.into(), |&(_, label)| self.clamp(label))
    }

    /// A row whose label is out of range leaves no room beyond it, as an end of the list does.
    fn clamp(&self, label: i64) -> Position {
        Position::from(label).clamp(-1, self.labels.into())
    }

    /// Whether this row is right before or right after the place.
    pub(super) fn touches(&self, row: &Row) -> bool
    where
        Row: PartialEq,
    {
        [&self.before, &self.after].iter().any(|side| side.first().is_some_and(|(nearest, _)| nearest == row))
    }

    /// The nearest rows of each side, in the list's order.
    pub(super) fn into_rows(self, before: usize, after: usize) -> impl Iterator<Item = (Row, i64)> {
        self.before.into_iter().take(before).rev().chain(self.after.into_iter().take(after))
    }
}
