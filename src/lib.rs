//! Online list labeling: keep up to N keys in order in N + ⌈εN⌉ slots, with few writes.
//!
//! This is the library behind the `oll` command. It offers four things.
//!
//! - [`Labels`] gives sort labels to the rows of a table, from their neighbours alone. It keeps no state.
//! - [`OrderedList`] is a list by rank over any algorithm of a [`Registry`]. It tells its caller which keys
//!   moved where, which is what a database or an editor needs to keep integer sort labels.
//! - [`Experiment`] runs an algorithm on a workload or a replay, and gives its [`Summary`].
//! - [`Algorithm`] and [`Adversary`] are the traits for one of your own. [`run_cli`] then gives it every command.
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

mod claims;
mod cli;
mod config;
mod explain;
mod input;
mod message;
mod output;
mod plot;
mod program;
mod random;
mod replay;
mod run;
mod search;
mod sweep;
mod system;
mod workload;

#[cfg(fuzzing)]
pub use cli::fuzzing;
pub use cli::run_cli;
pub use oll_core::{
    Adversary, AdversaryDescriptor, Algorithm, Arena, Change, Cost, Descriptor, Error, Family, LabelError, Labels,
    Layout, MAX_ARRIVALS, MAX_KEYS, Move, Neighbours, Op, OrderedList, Parameter, Placement, Registry, Relabeling,
    Report, Respread, Result, Settings, Setup, Slack, Slacks, SlotArray, Update, View,
};
pub use replay::Reading;
pub use run::{Experiment, Summary};

/// What the Python package needs besides. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        cli::{Outcome, Product, hosted::run_hosted, run_words},
        message::names::lasting,
        output::columns::Column,
        run::algorithm_named,
        sweep::mended_tables,
        system::{
            host::{Executor, Host, Returned, with_notes},
            note::{Note, NoteKind},
        },
    };
}

/// Runs the examples of the guide as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Guide;
