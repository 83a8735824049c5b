//! An algorithm during one run.

use std::{collections::BTreeMap, ops::Range};

use super::{
    Algorithm,
    skiplist::{Anatomy, Phases},
};
use crate::{
    Result, SlotArray, Update,
    array::{
        unsettled::{Ranked, Unsettled},
        upcoming::Upcoming,
    },
};

pub(crate) enum Instance {
    Plain(Box<dyn Algorithm>),
    SkipList(Box<dyn SkipListHooks>),
    Program(Box<dyn ProgramHooks>),
}

/// What an array in another process can do beyond the trait that users implement: choose its size, and take batches.
pub trait ProgramHooks: Algorithm {
    /// It is called before [`Algorithm::prefill`], since the answer decides what kind of array there is.
    fn start(&mut self, prefill: usize) -> Result<()>;

    /// Its slots now, if it sizes itself.
    fn own_slots(&self) -> Option<u64>;

    /// One that sizes itself is left alone by a growth, but its predictions follow the capacity.
    fn follow_capacity(&mut self, capacity: usize);

    /// Adds an update to its batch. The array has had those before it.
    fn request(&mut self, update: Update, array: &SlotArray) -> Result<()>;

    /// Ends the batch. It gives the keys with new slots by rank, and has checked that those leave all in order.
    fn answer(&mut self, batch: &Unsettled) -> Result<&[Ranked]>;
}

/// What a skip list offers beyond the trait that users implement.
pub(crate) trait SkipListHooks: Algorithm {
    /// How the phases of its intervals have ended so far.
    fn phases(&self) -> Phases;

    /// If it is watched: its tree over some slots, and what the last update did to it.
    fn anatomy(&self, slots: Range<u64>) -> Option<Anatomy>;

    /// If it is probed: the keys that a parent reallocation would have laid out in the last update.
    fn parent_keys(&self) -> Option<u32>;

    /// If they are measured: the relative slack of each level over that of the next.
    fn slack_by_level(&self) -> Option<BTreeMap<u8, f64>>;

    /// Whether only the reference engine can run it.
    fn needs_reference(&self) -> bool;

    /// Starts to load what the next updates will read.
    fn prefetch(&self, upcoming: Upcoming);
}

impl Instance {
    #[inline]
    pub(crate) fn algorithm(&mut self) -> &mut dyn Algorithm {
        match self {
            Self::Plain(algorithm) => algorithm.as_mut(),
            Self::SkipList(skip_list) => skip_list.as_mut(),
            Self::Program(program) => program.as_mut(),
        }
    }

    #[inline]
    pub(crate) fn program(&mut self) -> Option<&mut dyn ProgramHooks> {
        if let Self::Program(program) = self { Some(program.as_mut()) } else { None }
    }

    pub(crate) fn skip_list(&self) -> Option<&dyn SkipListHooks> {
        match self {
            Self::Plain(_) | Self::Program(_) => None,
            Self::SkipList(skip_list) => Some(skip_list.as_ref()),
        }
    }
}
