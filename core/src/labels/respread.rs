//! Spreading a whole list evenly, a chunk at a time.
//!
//! The row of rank i has a target label. A pass from the start lowers the rows that lie above theirs, and a pass from the
//! end raises the others. Every write lands strictly between the row's neighbours as they are then, so the count of
//! rows decides only how even the result is, and other changes may come in between.

use std::{fmt, str::FromStr};

use super::{
    LabelError, Labels, Neighbours, Relabeling,
    nearby_rows::{Position, ensure_ordered},
};
use crate::{Error, model::error::bad_input};

/// The rows take the middle half of the labels if that leaves them this far apart. The rest is for new rows at the ends.
const LEAST_SPACING_WITH_MARGINS: Position = 4;

/// How far [`Labels::respread`] has come. To resume after a restart, store it as text with each chunk, or start again:
/// rows that are in place are read, but not written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Respread {
    pass: Pass,
    rows: u64,
    /// The rows that this pass has seen.
    seen: u64,
    label: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Pass {
    Lowering,
    Raising,
    Done,
}

const PASSES: [(&str, Pass); 3] = [("lowering", Pass::Lowering), ("raising", Pass::Raising), ("done", Pass::Done)];

type Chunk<N> = Result<(Relabeling<<N as Neighbours>::Row>, Respread), LabelError<<N as Neighbours>::Error>>;

impl Respread {
    /// For a list of about so many rows.
    pub fn new(rows: u64) -> Self {
        Self { pass: Pass::Lowering, rows, seen: 0, label: i64::MIN }
    }

    /// The next chunk's place is right after all rows whose label is this or less. `None` once it is done.
    pub fn label(self) -> Option<i64> {
        (self.pass != Pass::Done).then_some(self.label)
    }

    /// The label for the row of this rank. It is out of range if there are far more rows than was said.
    fn target(self, rank: Position, labels: Position) -> Position {
        let rows = Position::from(self.rows).clamp(1, labels);
        let margin = if labels / 2 / rows >= LEAST_SPACING_WITH_MARGINS { labels / 4 } else { 0 };
        let spacing = (labels - 2 * margin) / rows;
        margin + spacing / 2 + rank * spacing
    }

    /// Starts again, with room for more rows.
    fn again<E>(self, labels: u64) -> Result<Self, LabelError<E>> {
        if self.seen > labels {
            return Err(LabelError::Full { labels });
        }
        Ok(Self::new(self.rows.max(self.seen).saturating_mul(2)))
    }

    fn lower<N: Neighbours>(mut self, place: &mut N, chunk: usize, labels: u64) -> Chunk<N> {
        let before = place.before(1).map_err(LabelError::Read)?;
        let rows = place.after(chunk).map_err(LabelError::Read)?;
        ensure_ordered(&before, &rows)?;
        let is_last = rows.len() < chunk;
        let mut previous = before.first().map_or(-1, |&(_, label)| Position::from(label));
        let mut change = Relabeling::none();
        for (row, old) in rows {
            let new = self.target(self.seen.into(), labels.into()).max(previous + 1).min(old.into());
            self.seen += 1;
            if new >= labels.into() {
                return Ok((change, self.again(labels)?));
            }
            change.rewrites.extend((new != old.into()).then_some((row, new as i64)));
            previous = new;
            self.label = new as i64;
        }
        let raising = Self { pass: Pass::Raising, rows: self.rows.max(self.seen), seen: 0, label: i64::MAX };
        Ok((change, if is_last { raising } else { self }))
    }

    fn raise<N: Neighbours>(mut self, place: &mut N, chunk: usize, labels: u64) -> Chunk<N> {
        // One more row shows whether the chunk's last has a twin.
        let rows = place.before(chunk.saturating_add(1)).map_err(LabelError::Read)?;
        let after = place.after(1).map_err(LabelError::Read)?;
        ensure_ordered(&rows, &after)?;
        let is_last = rows.len() <= chunk;
        let lower_labels: Vec<Option<i64>> = rows.iter().skip(1).map(|&(_, label)| Some(label)).chain([None]).collect();
        let mut next = after.first().map_or(labels.into(), |&(_, label)| Position::from(label).min(labels.into()));
        let mut change = Relabeling::none();
        for ((row, old), lower) in rows.into_iter().zip(lower_labels).take(chunk) {
            self.seen += 1;
            let rank = Position::from(self.rows.min(labels)) - Position::from(self.seen);
            let least = Position::from(old) + Position::from(lower == Some(old));
            let target = self.target(rank, labels.into()).min(next - 1);
            // A twin that lies above its target takes the highest free label, which leaves the most for its others.
            let new = if lower == Some(old) && target < least { next - 1 } else { target.max(least) };
            if new < least.max(0) || new >= next {
                return Ok((change, self.again(labels)?));
            }
            change.rewrites.extend((new != old.into()).then_some((row, new as i64)));
            next = new;
            self.label = new as i64 - 1;
        }
        Ok((change, if is_last { Self { pass: Pass::Done, ..self } } else { self }))
    }
}

impl Labels {
    /// One chunk of spreading a whole list evenly, which also removes equal labels and those out of range. It reads
    /// `chunk` rows and two more, and rewrites at most `chunk`. Under a [limit](Self::with_limit), a chunk is cut to fit it. A chunk of 0 counts as 1.
    ///
    /// `place` is the one that [`Respread::label`] names. Write the rewrites in their order, and go on with the
    /// progress that comes with them. After each chunk the rows are in order, and any other change may be made.
    ///
    /// # Errors
    /// A [`LabelError`].
    pub fn respread<N: Neighbours>(self, progress: Respread, place: &mut N, chunk: usize) -> Chunk<N> {
        let chunk = chunk.min(self.limit.saturating_sub(2));
        match progress.pass {
            Pass::Lowering => progress.lower(place, chunk.max(1), self.count()),
            Pass::Raising => progress.raise(place, chunk.max(1), self.count()),
            Pass::Done => Ok((Relabeling::none(), progress)),
        }
    }
}

/// As in `raising 1000000 4096 6737189`.
impl fmt::Display for Respread {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{} {} {} {}", PASSES[self.pass as usize].0, self.rows, self.seen, self.label)
    }
}

impl FromStr for Respread {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let read = || {
            let [pass, rows, seen, label] = text.split(' ').collect::<Vec<_>>()[..] else { return None };
            let pass = PASSES.iter().find(|known| known.0 == pass)?.1;
            let seen = seen.parse::<u32>().ok()?.into();
            Some(Self { pass, rows: rows.parse().ok()?, seen, label: label.parse().ok()? })
        };
        read().ok_or_else(|| bad_input!("`{text}` is not the progress of a respread"))
    }
}
