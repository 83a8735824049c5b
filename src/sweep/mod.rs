//! Many runs on a grid, kept in a folder. docs/sweeps.md gives the formats.

pub(crate) mod appended;
mod attempt;
mod conflicts;
mod contents;
mod document;
mod execute;
mod file;
mod folder;
mod grid;
mod inputs;
mod ledger;
pub(crate) mod merge;
mod record;
pub(crate) mod report;
mod reuse;
pub(crate) mod tables;
mod task;

pub(crate) use contents::Contents;
pub use contents::mended_tables;
pub(crate) use execute::{Order, Shard, execute};
pub(crate) use file::{Flags, Purpose, Sweep};
pub(crate) use folder::Folder;
pub(crate) use grid::record_of;
pub(crate) use record::{Key, Record};
pub(crate) use task::Task;
