//! Online list labeling: keep up to N keys in order in N + ⌈εN⌉ slots, with few writes.
//!
//! - [`Labels`] gives sort labels to the rows of a table, from their neighbours alone. It keeps no state.
//! - [`OrderedList`] is a list by rank over any algorithm of a [`Registry`]. It tells its caller which keys
//!   moved where, which is what a database or an editor needs to keep integer sort labels.
//! - [`Algorithm`] and [`Adversary`] are the traits for one of your own.
//!
//! The crate `oll` exports all of this, and adds experiments and the command line.

mod algorithm;
mod array;
mod cpu;
mod labels;
mod list;
mod model;

pub use algorithm::{Algorithm, Descriptor, Family, Parameter, Registry, Report, Setup, Slack, Slacks};
pub use array::{Cost, Layout, MAX_ARRIVALS, Placement, SlotArray};
pub use labels::{LabelError, Labels, Neighbours, Relabeling, Respread};
pub use list::{Change, Move, OrderedList, Settings};
pub use model::{Adversary, AdversaryDescriptor, Arena, Error, MAX_KEYS, Op, Result, Update, View};

/// What the crate `oll` needs besides. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::{
        algorithm::labeler::{Keep, Labeler},
        algorithm::{
            Options, ProgramHooks,
            skiplist::{Anatomy, IntervalState, Reason},
        },
        array::{
            allowance::Ask,
            fenwick::Fenwick,
            key_map::KeyMap,
            rank_list::RankList,
            unsettled::{MOST_OWN_SLOTS, Ranked, Unsettled},
        },
        list::{
            future::Future,
            ledger::Ledger,
            recipe::Recipe,
            resizable::{CAPACITY, Resizable, Terms},
            rule::Rule,
        },
        model::{Epsilon, Growth, random::Stream},
    };
}
