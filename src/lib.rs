//! Online list labeling: keep up to N keys in order in N + ⌈εN⌉ slots, with few writes.
//!
//! This is the library behind the `oll` command. It offers three things.
//!
//! - [`OrderedList`] is a list by rank over any algorithm of a [`Registry`]. It tells its caller which keys
//!   moved where, which is what a database or an editor needs to keep integer sort labels.
//! - [`Experiment`] runs an algorithm on a workload or a replay, and gives its [`Summary`].
//! - [`Algorithm`] is the trait for an algorithm of your own. [`run_cli`] then gives it every command.
//!
//! ```
//! use oll::{Algorithm, Descriptor, Experiment, Layout, Report, Settings, SlotArray, Update};
//!
//! /// Spreads all keys evenly after every update.
//! struct Respread;
//!
//! impl Algorithm for Respread {
//!     fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
//!         layout.respread(0..array.slots(), update.op.applied_to(array.len()));
//!         Report::new("spread")
//!     }
//! }
//!
//! let respread = Descriptor::new("respread", "spreads everything", |_| Respread);
//! let summary = Experiment::workload("random")?.n(100).check(true).run(&respread, &Settings::default())?;
//! assert_eq!(summary.touched, 5050);
//! # Ok::<(), oll::Error>(())
//! ```

mod algorithm;
mod api;
mod array;
mod claims;
mod cli;
mod config;
mod cpu;
mod error;
mod fenwick;
mod fingerprint;
#[cfg(fuzzing)]
pub mod fuzzing;
mod group;
mod input;
mod labeler;
mod limits;
mod memory;
mod output;
mod plot;
mod random;
mod rank_list;
mod replay;
mod run;
mod signals;
mod stats;
mod sweep;
#[cfg(test)]
mod testing;
mod upcoming;
mod update;
mod workload;

pub use algorithm::{Algorithm, Descriptor, Parameter, Registry, Report, Setup};
pub use api::{Change, Experiment, OrderedList, Settings};
pub use array::{Layout, Placement, SlotArray};
pub use cli::run_cli;
pub use error::{Error, Result};
pub use run::Summary;
pub use update::{Op, Update};
