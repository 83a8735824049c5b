//! One run of a program: it is asked, and its answers become the array's slots.

use oll_core::internal::{CAPACITY, ProgramHooks, Ranked, Unsettled};

use super::{Terms, answer::Answer, request::Requests, slots::Slots};
use crate::{Algorithm, Error, Layout, Op, Report, Result, Setup, SlotArray, Update, system::memory};

/// An answer may take so many bytes for each key, which is more than its two numbers can need, and so many besides.
const MOST_BYTES_PER_KEY: u64 = 44;
const MOST_BYTES_BESIDES: u64 = 4096;
/// A key's slot, and its entry in an answer that names all keys, in vectors that may be half empty.
pub(super) const BYTES_PER_KEY: u64 = 48;
/// A sparse array, or keys that come and go, take more than that. Such a run is looked at whenever this part of its
/// keys has arrived, and goes on if there are still so many bytes for each: enough for an answer that moves them all.
const WATCHED_PART: u64 = 4;
const WATCHED_BYTES_PER_KEY: u64 = 96;
const FIRST_WATCHED: u64 = 1 << 12;

/// The other end of a session.
pub(super) trait Peer: Send {
    fn start(&mut self) -> Result<()>;

    /// Sends a request, and shows `take` a line of at most `most_bytes` as it arrives. The error is a cause in words.
    fn exchange(&mut self, request: &[u8], most_bytes: u64, take: &mut dyn FnMut(&[u8])) -> Result<(), String>;

    /// Ends it for this cause.
    fn fail(&mut self, cause: String) -> Error;
}

pub(super) struct Session<P> {
    peer: P,
    setup: Setup,
    requests: Requests,
    answer: Answer,
    slots: Slots,
    /// If it sizes itself.
    own_slots: Option<u64>,
    /// The key at whose arrival the memory is next looked at.
    next_watched: u64,
}

impl<P: Peer> Session<P> {
    pub(super) fn new(peer: P, terms: Terms, setup: &Setup) -> Self {
        Self {
            requests: Requests::new(terms, setup.capacity()),
            peer,
            setup: setup.clone(),
            answer: Answer::default(),
            slots: Slots::default(),
            own_slots: None,
            next_watched: FIRST_WATCHED,
        }
    }

    fn sends_batches(&self) -> bool {
        self.requests.terms.takes_batches && self.setup.has_batches()
    }

    /// Sends the start, or else the requests so far, after which there are so many keys. `take` gets the keys of
    /// the answer, and the array's slots.
    fn ask(
        &mut self,
        start: Option<&[u8]>,
        keys: usize,
        take: impl FnOnce(&mut Slots, &mut [Ranked], u64) -> Result<(), String>,
    ) -> Result<()> {
        let is_batch = self.sends_batches();
        let request = start.unwrap_or_else(|| self.requests.finish(is_batch));
        self.answer.begin(self.own_slots.unwrap_or(self.setup.slots()), keys);
        let most_bytes = MOST_BYTES_PER_KEY * keys as u64 + MOST_BYTES_BESIDES;
        let answered = self.peer.exchange(request, most_bytes, &mut |bytes| self.answer.read(bytes)).and_then(|()| {
            let slots = self.answer.end()?;
            if self.answer.new_slots.is_some() && self.own_slots.is_none() && start.is_none() {
                return Err(
                    "its answer begins with `slots=`, which it may only if its answer to `start` did".to_owned()
                );
            }
            self.own_slots = self.answer.new_slots.or(self.own_slots);
            take(&mut self.slots, &mut self.answer.named, slots)
        });
        answered.map_err(|cause| self.peer.fail(cause))
    }

    /// So many keys have arrived, and so many are there.
    fn watch_memory(&mut self, arrivals: u64, len: u64) -> Result<()> {
        if arrivals < self.next_watched {
            return Ok(());
        }
        self.next_watched = arrivals + FIRST_WATCHED.max(len / WATCHED_PART);
        let is_estimated = self.own_slots.is_none() && !self.sends_batches() && arrivals == len;
        if is_estimated {
            Ok(())
        } else {
            memory::ensure(WATCHED_BYTES_PER_KEY * len, &format!("going on with {len} keys"))
        }
    }

    /// Returns the key that the update inserts or deletes.
    fn add_request(&mut self, update: Update, array: &SlotArray) -> Result<u64> {
        self.watch_memory(array.next_key(), array.len() as u64)?;
        self.requests.add(update, array)
    }
}

impl<P: Peer> ProgramHooks for Session<P> {
    fn start(&mut self, prefill: usize) -> Result<()> {
        self.peer.start()?;
        let request = self.requests.start(&self.setup, prefill);
        self.ask(Some(&request), prefill, |slots, named, _| slots.prefill(prefill, named))?;
        self.watch_memory(prefill as u64, prefill as u64)
    }

    fn own_slots(&self) -> Option<u64> {
        self.own_slots
    }

    fn follow_capacity(&mut self, capacity: usize) {
        self.requests.capacity = capacity;
    }

    fn request(&mut self, update: Update, array: &SlotArray) -> Result<()> {
        let key = self.add_request(update, array)?;
        if update.op == Op::Delete {
            self.slots.forget(key);
        }
        Ok(())
    }

    fn answer(&mut self, batch: &Unsettled) -> Result<&[Ranked]> {
        self.ask(None, batch.array.len(), |slots, named, bound| slots.batch(batch, named, bound))?;
        Ok(&self.answer.named)
    }
}

impl<P: Peer> Algorithm for Session<P> {
    fn prefill(&mut self, _: usize, array: &SlotArray, layout: &mut Layout) {
        layout.begin(0..array.slots());
        layout.place_all(self.answer.named.iter().map(|named| named.slot));
    }

    fn take_value(&mut self, value: u32) {
        self.requests.values.push(value);
    }

    fn predict(&mut self, rank: usize) {
        self.requests.predictions.push(rank as u32);
    }

    fn update(&mut self, update: Update, array: &SlotArray, layout: &mut Layout) -> Report {
        let asked = self.add_request(update, array).and_then(|key| {
            let keys = update.op.applied_to(array.len());
            self.ask(None, keys, |slots, named, bound| slots.update(update, key, named, bound, array, layout))
        });
        asked.unwrap_or_else(|error| layout.fail(error));
        let has_resized = self.own_slots.is_some_and(|slots| slots != array.slots());
        Report::new(if has_resized { CAPACITY } else { update.op.name() })
    }
}
