//! Tables in text: CSV and its relatives, edge lists, logs, and what databases and notebooks print.

mod adjacency;
mod cells;
mod delimited;
mod delimiter;
mod detect;
mod dialect;
mod known;
mod lines;
mod non_data;
mod printed;
mod trial;

pub(super) use delimited::open;
pub(crate) use delimiter::Delimiter;
pub(crate) use dialect::Hints;
pub(super) use lines::Lines;
