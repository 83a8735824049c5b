//! The rows that have been read around a place.

use super::{LabelError, Labels, Neighbours};

/// Under a limit, a read takes all that is left unless another so many times as large could follow it.
const FOLLOWING_READ: usize = 4;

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
    /// The rows that this change has asked for so far, and the most that it may.
    asked: usize,
    limit: usize,
}

/// Each side has the nearest row first.
pub(super) fn ensure_ordered<Row, E>(before: &[(Row, i64)], after: &[(Row, i64)]) -> Result<(), LabelError<E>> {
    let in_order = before.iter().rev().chain(after).map(|&(_, label)| label);
    let unordered = in_order.clone().zip(in_order.skip(1)).find(|(label, next)| label > next);
    unordered.map_or(Ok(()), |(label, next)| Err(LabelError::Unordered { label, next }))
}

impl<Row> NearbyRows<Row> {
    pub(super) fn read<N: Neighbours<Row = Row>>(
        place: &mut N,
        reach: usize,
        labels: Labels,
    ) -> Result<Self, LabelError<N::Error>> {
        let mut rows = Self {
            before: Vec::new(),
            after: Vec::new(),
            reach: 0,
            labels: labels.count(),
            asked: 0,
            limit: labels.limit,
        };
        rows.read_sides(place, reach)?;
        Ok(rows)
    }

    /// Reads both sides again, about this far. Says whether the limit allowed any more than before.
    pub(super) fn read_further<N: Neighbours<Row = Row>>(
        &mut self,
        place: &mut N,
        reach: usize,
    ) -> Result<bool, LabelError<N::Error>> {
        let left = self.limit.saturating_sub(self.asked) / 2;
        let reach = if reach.saturating_mul(1 + FOLLOWING_READ) <= left { reach } else { left };
        let is_further = reach > self.reach;
        if is_further {
            self.read_sides(place, reach)?;
        }
        Ok(is_further)
    }

    fn read_sides<N: Neighbours<Row = Row>>(
        &mut self,
        place: &mut N,
        reach: usize,
    ) -> Result<(), LabelError<N::Error>> {
        self.before = place.before(reach).map_err(LabelError::Read)?;
        self.after = place.after(reach).map_err(LabelError::Read)?;
        self.reach = reach;
        self.asked += 2 * reach;
        ensure_ordered(&self.before, &self.after)
    }

    pub(super) fn over_limit<E>(&self) -> LabelError<E> {
        LabelError::OverLimit { limit: self.limit }
    }

    pub(super) fn is_whole_list(&self) -> bool {
        self.before.len().max(self.after.len()) < self.reach
    }

    /// The rows on each side that a window can have: the label beyond them must be known.
    pub(super) fn usable(&self) -> (usize, usize) {
        (self.before.len().min(self.reach - 1), self.after.len().min(self.reach - 1))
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
    pub(super) fn take_rows(&mut self, before: usize, after: usize) -> impl Iterator<Item = (Row, i64)> {
        self.before.drain(..before).rev().chain(self.after.drain(..after))
    }
}
