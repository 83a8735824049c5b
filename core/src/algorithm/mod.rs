//! The algorithms, and what they have in common.

mod apma;
mod family;
mod forecast;
mod instance;
pub(crate) mod labeler;
mod labels;
mod learned;
mod paced;
mod parameter;
mod pma;
mod registry;
mod report;
mod seesaw;
mod setup;
pub(crate) mod skiplist;
mod steady;
mod tags;
#[cfg(test)]
mod testing;
mod zeno;

pub use family::Family;
pub use instance::ProgramHooks;
pub(crate) use instance::{Instance, SkipListHooks};
pub use parameter::Parameter;
pub(crate) use parameter::{Values, fill_in};
pub use registry::{Descriptor, Registry};
pub use report::{Report, Slack, Slacks};
pub use setup::{Options, Setup};

use crate::{Layout, SlotArray, Update};

/// A list-labeling algorithm: it decides which slots hold keys after each update.
///
/// It only reads the array. The array itself moves the keys to where the [`Layout`] says, and counts
/// the writes. Add an algorithm to a [`Registry`] to run it like a built-in one.
pub trait Algorithm: Send {
    /// Lays out the first `count` keys in the empty array. Called once, also for no keys, unless
    /// [`adopt`](Self::adopt) is called instead. By default they are spread evenly.
    fn prefill(&mut self, count: usize, array: &SlotArray, layout: &mut Layout) {
        layout.respread(0..array.slots(), count);
    }

    /// Takes over keys that are already in the array, wherever they are, and says whether it can go on from there.
    /// By default it cannot, and an [`OrderedList`](crate::OrderedList) then has a new one lay them out.
    fn adopt(&mut self, _array: &SlotArray) -> bool {
        false
    }

    /// Under a growth, goes on at the capacity of `setup`, and lays out all keys of the old `array` in the new slots.
    /// They keep their numbers. It returns whether it has done that. By default it has not: a new instance then gets
    /// the keys as its [prefill](Self::prefill), numbered from 0.
    ///
    /// It is called before an insert into a full list, and after a delete that has left few keys.
    fn resize(&mut self, _setup: &Setup, _array: &SlotArray, _layout: &mut Layout) -> bool {
        false
    }

    /// Lays out a range that covers `update`. The array is as it was before the update, which is valid:
    /// its rank is in range, and the list is not full for an insert.
    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report;

    /// Takes the predicted final rank, under N, of the next key to arrive. It is called before the insert, and before
    /// [`prefill`](Self::prefill) for each of those keys in order, but only if the run has predictions and the algorithm
    /// [asks for them](Descriptor::with_predictions).
    fn predict(&mut self, _rank: usize) {}

    /// Takes an integer from 1 up that sorts as the next key to arrive does, among all keys of the run. It is called
    /// when [`predict`](Self::predict) would be, if the algorithm [asks for values](Descriptor::with_values).
    fn take_value(&mut self, _value: u32) {}

    /// Verifies the algorithm's own invariants, in about linear time. `--check` calls it.
    ///
    /// # Errors
    /// A description of the first invariant that does not hold.
    fn check(&self, _array: &SlotArray) -> Result<(), String> {
        Ok(())
    }
}

/// The delete that moves nothing.
fn free_slot(slot: u64, layout: &mut Layout) -> Report {
    layout.begin(slot..slot + 1);
    Report::new("free")
}
