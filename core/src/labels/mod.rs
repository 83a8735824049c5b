//! Sort labels that are stored with their rows. Nothing is kept between calls.

mod error;
mod full_move;
mod gap;
mod nearby_rows;
mod respread;
pub(crate) mod safe_order;
mod window;

pub use error::LabelError;
use nearby_rows::NearbyRows;
pub use respread::Respread;
use window::Window;

use crate::{Result, model::error::bad_input};

/// The rows on both sides of the place where new rows are to go.
///
/// Each method is one query, and must break ties as the list's readers do. A row with no label has [`i64::MIN`], and so
/// comes first. A comparison with NULL would drop it, so order by `COALESCE(position, -9223372036854775807), id`.
/// docs/library.md has the queries. The rows must not change until the [`Relabeling`] is applied.
pub trait Neighbours {
    /// What names a row, such as its primary key.
    type Row;
    /// Why a read can fail.
    type Error;

    /// The `count` rows before the place with their labels, the nearest first. Fewer only if there are no more.
    fn before(&mut self, count: usize) -> Result<Vec<(Self::Row, i64)>, Self::Error>;

    /// The same after the place.
    fn after(&mut self, count: usize) -> Result<Vec<(Self::Row, i64)>, Self::Error>;
}

/// The writes that make one change.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Relabeling<Row> {
    /// Rows that get another label. Written one by one in this order, no two rows ever come to share a label.
    pub rewrites: Vec<(Row, i64)>,
    /// The labels of the new rows, rising. Write them after the rewrites.
    pub labels: Vec<i64>,
}

impl<Row> Relabeling<Row> {
    fn none() -> Self {
        Self { rewrites: Vec::new(), labels: Vec::new() }
    }
}

/// Chooses integer sort labels for rows in a table, from the labels around them alone.
///
/// The column may hold any integers to begin with: 1, 2, 3, …, equal ones, or some outside the range. They are
/// rewritten only when an insert needs their room.
///
/// ```
/// use std::convert::Infallible;
///
/// use oll_core::{Labels, Neighbours};
///
/// /// A place in a list of labels. A row is named by its index.
/// struct At<'a>(&'a [i64], usize);
///
/// impl Neighbours for At<'_> {
///     type Row = usize;
///     type Error = Infallible;
///
///     fn before(&mut self, count: usize) -> Result<Vec<(usize, i64)>, Infallible> {
///         Ok((0..self.1).rev().take(count).map(|row| (row, self.0[row])).collect())
///     }
///
///     fn after(&mut self, count: usize) -> Result<Vec<(usize, i64)>, Infallible> {
///         Ok((self.1..self.0.len()).take(count).map(|row| (row, self.0[row])).collect())
///     }
/// }
///
/// let mut column = vec![1, 2, 3];
/// let change = Labels::default().insert(&mut At(&column, 2))?;
/// for (row, label) in change.rewrites {
///     column[row] = label;
/// }
/// column.insert(2, change.labels[0]);
/// assert!(column.is_sorted_by(|a, b| a < b));
/// # Ok::<(), oll_core::LabelError<Infallible>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Labels {
    bits: u32,
    limit: usize,
}

/// Labels from 0 to 2⁵³ − 1, which JavaScript and JSON hold exactly.
impl Default for Labels {
    fn default() -> Self {
        Self { bits: 53, limit: usize::MAX }
    }
}

type Outcome<N> = Result<Relabeling<<N as Neighbours>::Row>, LabelError<<N as Neighbours>::Error>>;

impl Labels {
    /// Labels from 0 to 2^bits − 1: 31 for an `INTEGER` column, 63 for all of a `BIGINT`.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) unless `bits` is from 1 to 63.
    pub fn with_bits(bits: u32) -> Result<Self> {
        (1..=63)
            .contains(&bits)
            .then_some(Self { bits, ..Self::default() })
            .ok_or_else(|| bad_input!("labels have 1 to 63 bits, not {bits}"))
    }

    /// No change then reads more than so many rows in all, nor rewrites more. One that would have to fails with
    /// [`LabelError::OverLimit`]. Any change may read six. The rows that it is asked to insert or move come on top.
    pub fn with_limit(self, rows: usize) -> Self {
        Self { limit: rows, ..self }
    }

    /// The number of labels.
    pub(crate) fn count(self) -> u64 {
        1 << self.bits
    }

    /// The label of one new row. It reads three rows on each side, and rewrites none, unless no label is free between
    /// the nearest two. It then reads 256 or more on each side.
    ///
    /// # Errors
    /// A [`LabelError`].
    pub fn insert<N: Neighbours>(self, place: &mut N) -> Outcome<N> {
        self.insert_batch(place, 1)
    }

    /// The labels of `count` new rows in a row. No other row is rewritten twice, and none if so many labels are free.
    ///
    /// # Errors
    /// A [`LabelError`].
    pub fn insert_batch<N: Neighbours>(self, place: &mut N, count: usize) -> Outcome<N> {
        if count as u64 > self.count() {
            return Err(LabelError::Full { labels: self.count() });
        }
        // A failed allocation would end the process. A vector that doubles needs three times its size for a moment.
        Vec::<[i64; 3]>::new().try_reserve_exact(count).map_err(|_| LabelError::BatchTooLarge { count })?;
        let mut around = NearbyRows::read(place, gap::SIGHT, self)?;
        self.make_room(place, &mut around, count)
    }

    /// Moves a row to a place. Leave the row in the column, so that it is among the neighbours if it is near.
    ///
    /// All that is to be written is in the rewrites, the row itself last. There are none if it is at that place already.
    ///
    /// # Errors
    /// A [`LabelError`].
    pub fn move_row<N: Neighbours<Row: PartialEq>>(self, row: N::Row, place: &mut N) -> Outcome<N> {
        self.move_rows(vec![row], place)
    }

    /// Moves rows to a place, where they stand together in the order given. They may come from other lists: their
    /// own writes are the last of the rewrites, and should then set the list too.
    ///
    /// If no label at all is free, they first wait at labels below 0, and so come twice.
    ///
    /// # Errors
    /// A [`LabelError`].
    pub fn move_rows<N: Neighbours<Row: PartialEq>>(self, rows: Vec<N::Row>, place: &mut N) -> Outcome<N> {
        let mut around = NearbyRows::read(place, gap::SIGHT, self)?;
        if matches!(&rows[..], [only] if around.touches(only)) {
            return Ok(Relabeling::none());
        }
        match self.make_room(place, &mut around, rows.len()) {
            Ok(Relabeling { mut rewrites, labels }) => {
                rewrites.extend(rows.into_iter().zip(labels));
                Ok(Relabeling { rewrites, labels: Vec::new() })
            }
            Err(full @ LabelError::Full { .. }) => full_move::relabel(rows, around).ok_or(full),
            Err(other) => Err(other),
        }
    }

    fn make_room<N: Neighbours>(self, place: &mut N, around: &mut NearbyRows<N::Row>, count: usize) -> Outcome<N> {
        if let Some(labels) = gap::fill(around, count) {
            return Ok(Relabeling { rewrites: Vec::new(), labels });
        }
        let window = Window::choose(place, around, count)?;
        let (spread, labels) = window.spread(count, self.count());
        let changed =
            around.take_rows(window.before, window.after).zip(spread).map(|((row, old), new)| (row, old, new));
        Ok(Relabeling { rewrites: safe_order::of_owned(changed.collect()), labels })
    }
}
