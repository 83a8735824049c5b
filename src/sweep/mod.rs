//! Many runs on a grid, kept in a folder. docs/sweeps.md gives the formats.

pub(crate) mod appended;
mod document;
mod execute;
mod file;
mod folder;
mod grid;
mod inputs;
pub(crate) mod merge;
mod record;
pub(crate) mod report;
pub(crate) mod tables;

pub(crate) use execute::{Shard, execute};
pub(crate) use file::{Flags, Sweep};
pub(crate) use folder::Folder;
pub(crate) use grid::record_of;
pub(crate) use record::{Key, Record};
