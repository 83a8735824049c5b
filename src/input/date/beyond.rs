//! Times that a file with types can hold, but no calendar or clock can show.

use super::Instant;

/// The end of a day, which sorts after every time of day.
pub(crate) const END_OF_DAY: &str = "24:00:00";
const UNIT: &str = " s from 1970";

pub(crate) fn show((seconds, nanoseconds): Instant) -> String {
    format!("{seconds} + 0.{nanoseconds:09}{UNIT}")
}

pub(crate) fn parse(cell: &str) -> Option<Instant> {
    if cell == END_OF_DAY {
        return Some((i64::MAX - 1, 0));
    }
    let (seconds, nanoseconds) = cell.strip_suffix(UNIT)?.split_once(" + 0.")?;
    seconds.parse().ok().zip(nanoseconds.parse().ok())
}
