//! A labeler that can change its capacity, while its keys keep their numbers. Every list and every run is one.

use std::{num::NonZeroU64, ops::Range};

use super::{
    future::Future,
    recipe::{Admit, RESIZE_BYTES_PER_KEY, Recipe},
    rule::Rule,
};
use crate::{
    Algorithm, Cost, Error, MAX_ARRIVALS, Op, Placement, Report, Result, Setup, SlotArray, Update, View,
    algorithm::labeler::{Keep, Labeler},
    array::{allowance::Ask, names::Names},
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
    limits: Limits,
    last: Last,
}

/// What the list has last done.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    Update,
    Resize,
    Batch,
    /// It has [put its keys back](Resizable::put_back), and its algorithm is still to take them over.
    PutBack,
}

/// The cause of an update that resizes.
pub const CAPACITY: &str = "capacity";

/// An update that would take the list's length past these cannot be left to the labeler.
#[derive(Clone, Copy)]
struct Limits {
    fewest: usize,
    most: usize,
}

impl Limits {
    const NONE: Self = Self { fewest: 0, most: usize::MAX };

    fn of(rule: Rule, capacity: usize) -> Self {
        if rule.grows() {
            Self { fewest: rule.fewest(capacity), most: capacity.min(rule.most_keys()) }
        } else {
            Self::NONE
        }
    }

    #[inline]
    fn are_passed(self, len: usize, op: Op) -> bool {
        if op == Op::Insert { len >= self.most } else { len <= self.fewest }
    }
}

impl Terms {
    /// With nothing else asked for.
    pub fn keeping(keep: Keep) -> Self {
        Self { keep, future: Future::default(), block: None, admit: None }
    }

    fn admit(&self, recipe: &Recipe, setup: &Setup) -> Result<()> {
        let Some(admit) = &self.admit else { return Ok(()) };
        let keys = setup.capacity().min(recipe.rule.most_keys()) as u64;
        let resizing = if recipe.rule.grows() { RESIZE_BYTES_PER_KEY * keys } else { 0 };
        admit(setup, Labeler::memory(&recipe.algorithm, setup, keys, self.keep) + resizing)
    }

    /// An array that suits `len` keys, and has `count` for now, numbered from `first`.
    fn start_anew(&self, recipe: &Recipe, len: usize, count: usize, first: u64) -> Result<Labeler> {
        let setup = recipe.setup_for(len)?;
        self.admit(recipe, &setup)?;
        self.start(recipe, &setup, count, |rank| first + rank as u64)
    }

    /// A new instance of the algorithm lays out so many keys, of which `key` gives each by its rank.
    fn start(&self, recipe: &Recipe, setup: &Setup, count: usize, key: impl Fn(usize) -> u64) -> Result<Labeler> {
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
        let labeler = terms.start_anew(&recipe, prefill, prefill, 0)?;
        let limits = Limits::of(recipe.rule, labeler.capacity());
        Ok(Self { recipe, terms, labeler, limits, last: Last::Update })
    }

    /// An invalid update is an error and changes nothing.
    #[inline(always)]
    pub fn apply(&mut self, update: Update) -> Result<(Cost, Report)> {
        if self.limits.are_passed(self.array().len(), update.op) {
            return self.apply_resizing(update);
        }
        self.carry_out(update, self.array().next_key())
    }

    /// For a list that does not grow: from here on, it asks before it lays out more keys than it has now.
    pub fn ask_before_larger_layouts(&mut self, ask: Ask) {
        self.labeler.ask_before_larger_layouts(ask);
    }

    /// Adds an update to the batch of a program that takes batches. Under a growth, that must size itself.
    pub fn defer(&mut self, update: Update) -> Result<()> {
        let passes = self.limits.are_passed(self.array().len(), update.op);
        let next = passes.then(|| self.next_setup(update)).transpose()?;
        next.into_iter().for_each(|setup| self.leave_alone(&setup));
        self.foretell(update, self.array().next_key());
        self.labeler.defer(update)
    }

    /// Ends that batch. The moves are then all keys that the program has named, and only those are counted, as touched.
    pub fn settle(&mut self) -> Result<Cost> {
        self.last = Last::Batch;
        self.labeler.settle()
    }

    /// For an update that passes the limits.
    fn next_setup(&self, update: Update) -> Result<Setup> {
        let rule = self.recipe.rule;
        let len = self.array().len();
        update.fits(len)?;
        self.recipe.setup(match update.op {
            Op::Insert => rule.larger(len).filter(|_| len < rule.most_keys()).ok_or(Error::Full { capacity: len })?,
            Op::Delete => rule.smaller(self.labeler.capacity()),
        })
    }

    /// In place of a resize, for a program that sizes itself.
    fn leave_alone(&mut self, setup: &Setup) {
        self.labeler.follow_capacity(setup.capacity());
        self.limits = Limits::of(self.recipe.rule, setup.capacity());
    }

    /// The resize and the update count together: each key is written at most once, and only if it ends in another slot.
    #[cold]
    fn apply_resizing(&mut self, update: Update) -> Result<(Cost, Report)> {
        let setup = self.next_setup(update)?;
        if self.labeler.sizes_itself() {
            self.leave_alone(&setup);
            return self.carry_out(update, self.array().next_key());
        }
        self.terms.admit(&self.recipe, &setup)?;
        let before = self.slots();
        // In this order the keys always fit.
        let slacks = if update.op == Op::Insert {
            self.resize(&setup)?;
            self.carry_out(update, self.array().next_key())?.1.slacks
        } else {
            self.carry_out(update, self.array().next_key())?;
            self.resize(&setup)?;
            None
        };
        self.last = Last::Resize;
        let Labeler { array, moves, .. } = &mut self.labeler;
        moves.iter_mut().for_each(Vec::clear);
        Ok((array.cost_since(&before, update, moves.as_mut()), Report { slacks, ..Report::new(CAPACITY) }))
    }

    fn resize(&mut self, setup: &Setup) -> Result<()> {
        let names = self.labeler.array.names.take();
        let goes_on = self.labeler.resize(&self.recipe.algorithm, setup, self.terms.keep);
        self.labeler.array.names = names;
        if goes_on? {
            self.terms.block.into_iter().for_each(|size| self.labeler.count_blocks(size));
        } else if self.terms.keep == Keep::Counts {
            self.labeler = self.terms.start(&self.recipe, setup, self.array().len(), |rank| rank as u64)?;
        } else {
            let names = self.names_from_zero();
            let labeler = self.terms.start(&self.recipe, setup, self.array().len(), |rank| names.key(rank as u64))?;
            self.install(labeler, names);
        }
        if self.labeler.sizes_itself() {
            return Err(Error::Fault("it sizes itself after a resize, but did not at the start".to_owned()));
        }
        self.limits = Limits::of(self.recipe.rule, setup.capacity());
        Ok(())
    }

    /// At the present capacity. `key` is what a new key is called.
    #[inline(always)]
    pub(super) fn carry_out(&mut self, update: Update, key: u64) -> Result<(Cost, Report)> {
        self.last = Last::Update;
        self.foretell(update, key);
        let array = self.array();
        if array.names.is_none() && key == array.next_key() {
            self.labeler.apply(update)
        } else {
            self.carry_out_named(update, key)
        }
    }

    #[inline]
    fn foretell(&mut self, update: Update, key: u64) {
        if update.op == Op::Insert && !self.terms.future.is_empty() {
            self.terms.future.tell(key, self.labeler.capacity(), self.labeler.algorithm());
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
        let labeler = self.terms.start_anew(&self.recipe, count, count, first)?;
        self.install(labeler, Names::of(first..first + count as u64, first + count as u64));
        Ok(())
    }

    /// Replaces all keys by 0, 1, 2, …, in these slots if the algorithm can go on from them.
    pub(super) fn restore(&mut self, slots: &[u64]) -> Result<()> {
        self.labeler = self.adopting(slots, slots.len())?;
        self.last = Last::Update;
        self.limits = Limits::of(self.recipe.rule, self.labeler.capacity());
        Ok(())
    }

    /// Puts its keys into these slots, if there is one for each and they fit some capacity. Returns whether it has.
    pub(super) fn put_back(&mut self, slots: &[u64]) -> Result<bool> {
        let Self { recipe, terms, .. } = &*self;
        let capacities = [self.labeler.capacity()].into_iter().chain(recipe.rule.capacities(slots.len()));
        for capacity in capacities.filter(|_| slots.len() == self.array().len()).collect::<Vec<_>>() {
            if let Some(labeler) = Labeler::holding(&recipe.algorithm, &recipe.setup(capacity)?, slots, terms.keep)? {
                self.install(labeler, self.names_from_zero());
                self.last = Last::PutBack;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Makes ready for a change in which so many keys enter the array, and after which it has `len`. Returns whether
    /// that took a new array, whose writes are then the moves.
    pub(super) fn prepare(&mut self, len: usize, arrivals: usize) -> Result<bool> {
        let has_cap = self.recipe.algorithm.write_cap.is_some();
        let rule = self.recipe.rule;
        if rule.grows() && len > self.limits.most {
            // It resizes as the keys arrive. Either all must find room, or none.
            self.terms.admit(&self.recipe, &self.recipe.setup_for(len)?)?;
        }
        // A list that grows by a factor does that within an update.
        let len = if rule.grows() { self.array().len() } else { len };
        if self.last != Last::PutBack && (rule.grows() || rule.stays(self.labeler.capacity(), len, has_cap)) {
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
        let has_cap = recipe.algorithm.write_cap.is_some();
        for capacity in recipe.rule.capacities(len).into_iter().chain(recipe.rule.kept_capacities(len, has_cap)) {
            let setup = recipe.setup(capacity)?;
            if slots.last() < Some(&setup.slots()) {
                terms.admit(recipe, &setup)?;
                match Labeler::adopting(&recipe.algorithm, &setup, slots, terms.keep)? {
                    Some(adopted) => return Ok(adopted),
                    // Where its reserve lies depends on the capacity.
                    None if has_cap => {}
                    None => break,
                }
            }
        }
        terms.start_anew(recipe, len, slots.len(), 0)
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
        self.limits = Limits::of(self.recipe.rule, labeler.capacity());
        self.labeler = labeler;
        self.last = Last::Update;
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
        match self.last {
            Last::Update => self.labeler.last_ranges().collect(),
            Last::Resize | Last::PutBack => std::iter::once(0..self.array().slots()).collect(),
            Last::Batch => self.moves().iter().map(|named| named.slot..named.slot + 1).collect(),
        }
    }

    /// Whether the last update has changed its capacity.
    pub fn has_resized(&self) -> bool {
        self.last == Last::Resize
    }

    /// The most writes that the algorithm promises for an update, at the present capacity.
    pub fn write_cap(&self) -> Option<u64> {
        self.recipe.algorithm.write_cap(&self.recipe.setup(self.labeler.capacity()).ok()?)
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
