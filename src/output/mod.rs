//! Files and tables.

pub(crate) mod baseline;
pub(crate) mod caveats;
pub(crate) mod columns;
pub(crate) mod comparison;
pub(crate) mod console;
pub(crate) mod counting;
mod file;
pub(crate) mod group;
mod latex;
pub(crate) mod matrix;
pub(crate) mod measure;
mod parquet;
pub(crate) mod paths;
pub(crate) mod presentation;
pub(crate) mod ranking;
pub(crate) mod ranking_tables;
mod recorder;
mod rows;
pub(crate) mod standing;
pub(crate) mod stats;
pub(crate) mod table;
mod trace;

pub(crate) use file::{Finished, OutputFile, save};
pub(crate) use recorder::{Destinations, Recorder};
pub(crate) use rows::{Cells, Line, RowWriter};
pub(crate) use trace::Extras;
