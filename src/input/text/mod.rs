//! Tables in text: CSV and its relatives, edge lists, logs, and what databases and notebooks print.

mod cells;
mod delimited;
mod detect;
mod dialect;
mod known;
mod lines;
mod non_data;
mod printed;
mod trial;

pub(super) use delimited::open;
pub(crate) use dialect::{Delimiter, Hints};
pub(super) use lines::Lines;
