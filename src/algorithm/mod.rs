//! The algorithms, and what they have in common.

mod apma;
mod forecast;
mod parameter;
mod pma;
mod registry;
mod report;
mod seesaw;
mod setup;
pub(crate) mod skiplist;
mod tags;
mod zeno;

pub use parameter::Parameter;
pub(crate) use parameter::Values;
pub use registry::{Descriptor, Registry};
pub use report::Report;
pub(crate) use report::{Slack, Slacks};
pub use setup::Setup;
pub(crate) use setup::{Engine, Options};

use crate::{Layout, SlotArray, Update, upcoming::Upcoming};

/// A list-labeling algorithm: it decides which slots hold keys after each update.
///
/// It only reads the array. The array itself moves the keys to where the [`Layout`] says, and counts
/// the writes. Add an algorithm to a [`Registry`] to run it like a built-in one.
pub trait Algorithm: Send {
    /// Lays out the first `count` keys in the empty array. Called once, also for no keys.
    /// By default they are spread evenly.
    fn prefill(&mut self, count: usize, array: &SlotArray, layout: &mut Layout) {
        layout.respread(0..array.slots(), count);
    }

    /// Lays out a range that covers `update`. The array is as it was before the update, which is valid:
    /// its rank is in range, and the list is not full for an insert.
    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report;

    /// Verifies the algorithm's own invariants, in about linear time. `--check` calls it.
    ///
    /// # Errors
    /// A description of the first invariant that does not hold.
    fn check(&self, _array: &SlotArray) -> Result<(), String> {
        Ok(())
    }

    /// Starts to load what the next updates will read.
    #[doc(hidden)]
    fn prefetch(&self, upcoming: Upcoming, array: &SlotArray) {
        array.prefetch_ranks(upcoming);
    }
}

/// The delete that moves nothing.
fn free_slot(slot: u64, layout: &mut Layout) -> Report {
    layout.begin(slot..slot + 1);
    Report::new("free")
}
