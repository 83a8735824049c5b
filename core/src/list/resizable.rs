//! A labeler that can change its capacity, while its keys keep their numbers. Every list and every run is one.

use std::{num::NonZeroU64, ops::Range};

use super::{
    future::Future,
    recipe::{Admit, Recipe},
};
use crate::{
    Algorithm, Cost, Error, MAX_ARRIVALS, Op, Placement, Report, Result, Setup, SlotArray, Update, View,
    algorithm::labeler::{Keep, Labeler},
    array::names::Names,
};

/// What a list's user chooses besides its recipe.
pub struct Terms {
    /// What it will ask of the list.
    pub keep: Keep,
    /// What the algorithm is told.
    pub future: Future,
    /// With a size, each update's cost has its blocks.
    pub block: Option<NonZeroU64>,
    /// It is asked before each new array, if there is one.
    pub admit: Option<Admit>,
}

/// An algorithm and its array, at whatever capacity its rule gives.
pub struct Resizable {
    recipe: Recipe,
    terms: Terms,
    labeler: Labeler,
}

impl Terms {
    /// With nothing else asked for.
    pub fn keeping(keep: Keep) -> Self {
        Self { keep, future: Future::default(), block: None, admit: None }
    }

    fn admit(&self, recipe: &Recipe, setup: &Setup) -> Result<()> {
        let bytes = || Labeler::memory(&recipe.algorithm, setup, setup.capacity() as u64, self.keep);
        self.admit.as_ref().map_or(Ok(()), |admit| admit(setup, bytes()))
    }

    /// A new instance of the algorithm lays out so many keys, of which `key` gives each by its rank.
    fn start(&self, recipe: &Recipe, setup: &Setup, count: usize, key: impl Fn(usize) -> u64) -> Result<Labeler> {
        self.admit(recipe, setup)?;
        let inform = |algorithm: &mut dyn Algorithm| {
            for rank in (0..count).take_while(|_| !self.future.is_empty()) {
                self.future.tell(key(rank), setup.capacity(), algorithm);
            }
        };
        let mut labeler = Labeler::informed(&recipe.algorithm, setup, count, self.keep, inform)?;
        self.block.into_iter().for_each(|size| labeler.count_blocks(size));
        Ok(labeler)
    }
}

impl Resizable {
    /// With keys 0, 1, 2, … in place.
    pub fn new(recipe: Recipe, prefill: usize, terms: Terms) -> Result<Self> {
        let labeler = terms.start(&recipe, &recipe.setup_for(prefill)?, prefill, |rank| rank as u64)?;
        Ok(Self { recipe, terms, labeler })
    }

    /// An invalid update is an error and changes nothing.
    #[inline]
    pub fn apply(&mut self, update: Update) -> Result<(Cost, Report)> {
        self.carry_out(update, self.array().next_key())
    }

    /// At the present capacity. `key` is what a new key is called.
    #[inline]
    pub(super) fn carry_out(&mut self, update: Update, key: u64) -> Result<(Cost, Report)> {
        if update.op == Op::Insert && !self.terms.future.is_empty() {
            self.terms.future.tell(key, self.labeler.capacity(), self.labeler.algorithm());
        }
        let array = self.array();
        if array.names.is_none() && key == array.next_key() {
            self.labeler.apply(update)
        } else {
            self.carry_out_named(update, key)
        }
    }

    fn carry_out_named(&mut self, update: Update, key: u64) -> Result<(Cost, Report)> {
        let array = &mut self.labeler.array;
        let names = array.names.take();
        let mut names = names.unwrap_or_else(|| Box::new(Names::of(std::iter::empty(), array.next_key())));
        let new_number = array.next_key();
        let leaving = if update.op == Op::Delete { array.get(update.rank) } else { None };
        let outcome = self.labeler.apply(update);
        if outcome.is_ok() {
            match leaving {
                Some(gone) => names.remove(gone.key),
                None => names.add(new_number, key),
            }
            name_moves(&mut self.labeler, &names);
        }
        self.labeler.array.names = Some(names);
        outcome
    }

    /// Replaces an empty list by one of so many new keys, laid out in one go.
    pub(super) fn load(&mut self, count: usize) -> Result<()> {
        let first = self.array().next_key();
        let labeler =
            self.terms.start(&self.recipe, &self.recipe.setup_for(count)?, count, |rank| first + rank as u64)?;
        self.install(labeler, Names::of(first..first + count as u64, first + count as u64));
        Ok(())
    }

    /// Replaces all keys by 0, 1, 2, …, in these slots if the algorithm can go on from them.
    pub(super) fn restore(&mut self, slots: &[u64]) -> Result<()> {
        self.labeler = self.adopting(slots, slots.len())?;
        Ok(())
    }

    /// Makes ready for a change in which so many keys enter the array, and after which it has `len`. Returns whether
    /// that took a new array, whose writes are then the moves.
    pub(super) fn prepare(&mut self, len: usize, arrivals: usize) -> Result<bool> {
        let has_cap = self.recipe.algorithm.write_cap.is_some();
        if self.recipe.rule.stays(self.labeler.capacity(), len, has_cap) {
            let are_left = arrivals as u64 <= MAX_ARRIVALS - self.array().arrivals();
            return if are_left { Ok(false) } else { Err(Error::KeysExhausted) };
        }
        let labeler = self.adopting(&self.slots(), len)?;
        self.install(labeler, self.names_from_zero());
        Ok(true)
    }

    /// A list that suits `len` keys, and has a key for each of `slots`: in that slot if it can.
    fn adopting(&self, slots: &[u64], len: usize) -> Result<Labeler> {
        let Self { recipe, terms, .. } = self;
        for capacity in recipe.rule.capacities(len) {
            let setup = recipe.setup(capacity)?;
            if slots.last() < Some(&setup.slots()) {
                terms.admit(recipe, &setup)?;
                match Labeler::adopting(&recipe.algorithm, &setup, slots, terms.keep)? {
                    Some(adopted) => return Ok(adopted),
                    None => break,
                }
            }
        }
        terms.start(recipe, &recipe.setup_for(len)?, slots.len(), |rank| rank as u64)
    }

    /// Of all keys, in order.
    fn slots(&self) -> Vec<u64> {
        let mut slots = Vec::with_capacity(self.array().len());
        self.array().append_slots(0..self.array().len(), &mut slots);
        slots
    }

    /// For a new array that numbers the present keys from 0.
    fn names_from_zero(&self) -> Names {
        let mut keys = Vec::with_capacity(self.array().len());
        self.array().visit(0..self.array().len(), |placed| keys.push(placed.key));
        Names::of(keys.into_iter(), self.array().next_key())
    }

    fn install(&mut self, mut labeler: Labeler, names: Names) {
        name_moves(&mut labeler, &names);
        labeler.array.names = Some(Box::new(names));
        self.labeler = labeler;
    }

    /// The array as it is now.
    #[inline]
    pub fn array(&self) -> &SlotArray {
        self.labeler.array()
    }

    /// For what a skip list has measured since it was last started, and for the present capacity.
    pub fn labeler(&self) -> &Labeler {
        &self.labeler
    }

    /// The keys that the last update wrote, if they are kept.
    #[inline]
    pub fn moves(&self) -> &[Placement] {
        self.labeler.moves()
    }

    /// Forgets them, and keeps room for at most so many.
    pub(super) fn release_moves(&mut self, room: usize) {
        if let Some(moves) = &mut self.labeler.moves {
            moves.clear();
            moves.shrink_to(room);
        }
    }

    /// What an adversary sees.
    #[inline]
    pub fn view(&self) -> View<'_> {
        self.labeler.view()
    }

    /// The slots that the last update laid out.
    pub fn last_ranges(&self) -> Vec<Range<u64>> {
        self.labeler.last_ranges().collect()
    }

    /// As [`Labeler::prefetch`].
    #[inline]
    pub fn prefetch(&mut self, updates: &[Update]) {
        self.labeler.prefetch(updates);
    }

    /// Has the algorithm verify its own invariants.
    pub fn check_invariants(&mut self) -> Result<()> {
        let names = self.labeler.array.names.take();
        let verdict = self.labeler.check_invariants();
        self.labeler.array.names = names;
        verdict
    }
}

fn name_moves(labeler: &mut Labeler, names: &Names) {
    for moved in labeler.moves.iter_mut().flatten() {
        moved.key = names.key(moved.key);
    }
}
