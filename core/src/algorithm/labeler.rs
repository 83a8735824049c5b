//! An algorithm and its array, joined: the one place where an update is carried out.

use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{
    Algorithm, Descriptor, Error, Layout, Op, Placement, Report, Result, Setup, SlotArray, Update, View,
    algorithm::{
        Instance, ProgramHooks,
        skiplist::{Anatomy, Phases},
    },
    array::{
        Cost, MAX_ARRIVALS,
        allowance::Ask,
        unsettled::MOST_OWN_SLOTS,
        upcoming::{BATCH, Upcoming},
    },
};

/// What the list's user will ask of it.
#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    /// The counts, and which slots are taken.
    Counts,
    /// Also which key is where.
    Keys,
    /// Also which keys each update wrote.
    Moves,
}

impl Keep {
    fn is_keyless(self, algorithm: &Descriptor) -> bool {
        self == Self::Counts && !algorithm.needs_keys
    }

    /// For each key. A vector that doubles may hold twice its length, and its old copy too for a moment.
    fn move_bytes(self) -> u64 {
        if self == Self::Moves { 3 * size_of::<Placement>() as u64 } else { 0 }
    }
}

/// For each key that a dense array moves.
const GATHERED_BYTES: u64 = 5;

/// An algorithm and its array.
pub struct Labeler {
    /// An algorithm need not be `Sync`. The mutex makes the list so, and updates reach through it without locking.
    algorithm: Mutex<Instance>,
    pub(crate) array: SlotArray,
    layout: Layout,
    capacity: usize,
    /// Whether it is a program that chooses its own slots.
    sizes_itself: bool,
    /// The stand-ins of the inserts that have been [deferred](Self::defer).
    deferred: Vec<u64>,
    /// The keys that the last update, or the prefill, wrote. `None` if nobody asks.
    pub(crate) moves: Option<Vec<Placement>>,
}

impl Labeler {
    /// So many updates are [prefetched](Self::prefetch) together.
    pub const LOOKAHEAD: usize = BATCH;

    /// A list that holds `prefill` keys, which must be at most its capacity.
    pub fn new(algorithm: &Descriptor, setup: &Setup, prefill: usize, keep: Keep) -> Result<Self> {
        Self::informed(algorithm, setup, prefill, keep, |_| {})
    }

    /// The same, once `inform` has told the algorithm what it may know of those keys.
    pub(crate) fn informed(
        algorithm: &Descriptor,
        setup: &Setup,
        prefill: usize,
        keep: Keep,
        inform: impl FnOnce(&mut dyn Algorithm),
    ) -> Result<Self> {
        let mut instance = (algorithm.build)(setup);
        inform(instance.algorithm());
        if let Some(program) = instance.program() {
            program.start(prefill).map_err(|error| error.at("prefill"))?;
        }
        let mut list = Self::unfilled(instance, algorithm, setup, keep);
        exclusive(&mut list.algorithm).algorithm().prefill(prefill, &list.array, &mut list.layout);
        list.array.prefill(prefill, &mut list.layout, list.moves.as_mut()).map_err(|error| error.at("prefill"))?;
        Ok(list)
    }

    /// A list with a key in each of these slots, if they rise, fit, and the algorithm can go on from them.
    pub(crate) fn adopting(algorithm: &Descriptor, setup: &Setup, slots: &[u64], keep: Keep) -> Result<Option<Self>> {
        let mut list = Self::holding(algorithm, setup, slots, keep)?;
        Ok(list.take_if(|list| exclusive(&mut list.algorithm).algorithm().adopt(&list.array)))
    }

    /// The same, but its algorithm knows nothing of the keys. So it can be read, and must not be updated.
    pub(crate) fn holding(algorithm: &Descriptor, setup: &Setup, slots: &[u64], keep: Keep) -> Result<Option<Self>> {
        if !slots.is_sorted_by(|a, b| a < b) || slots.last() >= Some(&setup.slots()) {
            return Ok(None);
        }
        let mut list = Self::unfilled((algorithm.build)(setup), algorithm, setup, keep);
        list.layout.begin(0..setup.slots());
        list.layout.place_all(slots.iter().copied());
        // No key is written, so none is reported.
        list.array.prefill(slots.len(), &mut list.layout, None)?;
        Ok(Some(list))
    }

    fn unfilled(mut instance: Instance, algorithm: &Descriptor, setup: &Setup, keep: Keep) -> Self {
        let own_slots = instance.program().and_then(|program| program.own_slots());
        let (array, layout) = match own_slots {
            Some(slots) => (SlotArray::sparse(slots).0, SlotArray::sparse(MOST_OWN_SLOTS).1),
            None if algorithm.labels.is_some() => SlotArray::sparse(setup.slots()),
            None => SlotArray::dense(setup.slots(), keep.is_keyless(algorithm), setup.options.cpu),
        };
        Self {
            algorithm: Mutex::new(instance),
            array,
            layout,
            capacity: setup.capacity(),
            sizes_itself: own_slots.is_some(),
            deferred: Vec::new(),
            moves: (keep == Keep::Moves).then(Vec::new),
        }
    }

    /// Whether it is a program that chooses its own slots.
    pub fn sizes_itself(&self) -> bool {
        self.sizes_itself
    }

    /// For one that does. Its array stays as it is.
    pub(crate) fn follow_capacity(&mut self, capacity: usize) {
        self.capacity = capacity;
        program(&mut self.algorithm).follow_capacity(capacity);
    }

    /// Goes on at another capacity with the same algorithm, if that [can](Algorithm::resize). The array is then a new
    /// one, which counts no blocks.
    pub(crate) fn resize(&mut self, algorithm: &Descriptor, setup: &Setup, keep: Keep) -> Result<bool> {
        let mut layout = Layout::dense(setup.slots());
        if algorithm.labels.is_some()
            || !exclusive(&mut self.algorithm).algorithm().resize(setup, &self.array, &mut layout)
        {
            return Ok(false);
        }
        let (mut array, _) = SlotArray::dense(setup.slots(), keep.is_keyless(algorithm), setup.options.cpu);
        array.take_over(&self.array, &mut layout).map_err(|error| error.at("resize"))?;
        self.array = array;
        self.layout = layout;
        self.capacity = setup.capacity();
        Ok(true)
    }

    /// An upper estimate of the bytes that a list needs while it has at most so many keys.
    pub fn memory(algorithm: &Descriptor, setup: &Setup, keys: u64, keep: Keep) -> u64 {
        // Dense: a cell and two bits per slot, and the gathered keys. Sparse: half-full leaves, and the layout.
        let array = match algorithm.labels {
            None if keep.is_keyless(algorithm) => setup.slots() * 3 / 8,
            None => setup.slots() * 35 / 8 + GATHERED_BYTES * keys,
            Some(_) => 44 * keys,
        };
        array + ((algorithm.bytes_per_key)(setup) + algorithm.layout_bytes_per_key + keep.move_bytes()) * keys
    }

    /// The part of that, for each key, which is needed only for the keys of the largest layout.
    pub fn layout_bytes_per_key(algorithm: &Descriptor, keep: Keep) -> u64 {
        if algorithm.labels.is_some() || algorithm.is_program || keep.is_keyless(algorithm) {
            return 0;
        }
        GATHERED_BYTES + algorithm.layout_bytes_per_key + keep.move_bytes()
    }

    /// From here on, it asks before it lays out more keys than it has now.
    pub(crate) fn ask_before_larger_layouts(&mut self, ask: Ask) {
        self.layout.ask_beyond(self.array.len(), ask);
    }

    /// An invalid update is an error and changes nothing.
    #[inline]
    pub fn apply(&mut self, update: Update) -> Result<(Cost, Report)> {
        self.admit(update)?;
        if let Some(moves) = &mut self.moves {
            moves.clear();
        }
        let report = exclusive(&mut self.algorithm).algorithm().update(update, &self.array, &mut self.layout);
        self.layout.afford_its_keys(&self.array);
        let cost = self.array.apply(update, &mut self.layout, self.moves.as_mut())?;
        if self.sizes_itself {
            self.take_own_slots();
        }
        Ok((cost, report))
    }

    #[inline]
    fn admit(&self, update: Update) -> Result<()> {
        let len = self.array.len();
        update.fits(len)?;
        match update.op {
            Op::Insert if len == self.capacity => Err(Error::Full { capacity: self.capacity }),
            Op::Insert if self.array.next_key() == MAX_ARRIVALS => Err(Error::KeysExhausted),
            Op::Insert | Op::Delete => Ok(()),
        }
    }

    fn take_own_slots(&mut self) {
        program(&mut self.algorithm).own_slots().into_iter().for_each(|slots| self.array.set_slots(slots));
    }

    /// Adds an update to the batch of a program that takes batches. The array's slots mean nothing until that is
    /// [settled](Self::settle).
    pub(crate) fn defer(&mut self, update: Update) -> Result<()> {
        self.admit(update)?;
        if !self.array.is_sparse() {
            self.layout = self.array.make_sparse();
        }
        program(&mut self.algorithm).request(update, &self.array)?;
        self.deferred.extend(self.array.defer(update));
        Ok(())
    }

    /// Its moves are then all keys that the program has named, moved or not.
    pub(crate) fn settle(&mut self) -> Result<Cost> {
        let batch = self.array.unsettled(std::mem::take(&mut self.deferred));
        let named = program(&mut self.algorithm).answer(&batch)?;
        let cost = self.array.settle(named);
        self.moves = Some(named.iter().map(|&ranked| ranked.into()).collect());
        self.take_own_slots();
        Ok(cost)
    }

    /// To tell it of the next key.
    pub(crate) fn algorithm(&mut self) -> &mut dyn Algorithm {
        exclusive(&mut self.algorithm).algorithm()
    }

    /// From here on, each update's cost has its blocks of this size.
    pub fn count_blocks(&mut self, size: std::num::NonZeroU64) {
        self.array.count_blocks(size);
    }

    /// Starts to load what these updates will read. It has no effect on any result.
    #[inline]
    pub fn prefetch(&mut self, updates: &[Update]) {
        let Some(upcoming) = Upcoming::of(updates, self.array.len()) else { return };
        match exclusive(&mut self.algorithm).skip_list() {
            Some(skip_list) => skip_list.prefetch(upcoming),
            None => self.array.prefetch_ranks(upcoming),
        }
    }

    /// The array as it is now.
    pub fn array(&self) -> &SlotArray {
        &self.array
    }

    /// The most keys that it can hold.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The keys that the last update wrote, if they are kept.
    pub fn moves(&self) -> &[Placement] {
        self.moves.as_deref().unwrap_or_default()
    }

    /// What an adversary sees.
    pub fn view(&self) -> View<'_> {
        View { array: &self.array, moves: self.moves() }
    }

    /// The slots that the last update laid out.
    pub fn last_ranges(&self) -> impl Iterator<Item = std::ops::Range<u64>> {
        self.layout.ranges()
    }

    /// How a skip list's phases have ended so far.
    pub fn phases(&self) -> Option<Phases> {
        Some(self.locked().skip_list()?.phases())
    }

    /// A watched skip list's tree over some slots, and what the last update did to it.
    pub fn anatomy(&self, slots: std::ops::Range<u64>) -> Option<Anatomy> {
        self.locked().skip_list()?.anatomy(slots)
    }

    /// The keys that a parent reallocation of a probed skip list would have laid out in the last update.
    pub fn parent_keys(&self) -> Option<u32> {
        self.locked().skip_list()?.parent_keys()
    }

    /// For a skip list that measures it, the relative slack of each level over that of the next.
    pub fn slack_by_level(&self) -> Option<std::collections::BTreeMap<u8, f64>> {
        self.locked().skip_list()?.slack_by_level()
    }

    /// Whether it is a skip list that only the reference engine can run.
    pub fn needs_reference(&self) -> bool {
        self.locked().skip_list().is_some_and(|skip_list| skip_list.needs_reference())
    }

    /// Has the algorithm verify its own invariants.
    pub fn check_invariants(&self) -> Result<()> {
        self.locked().algorithm().check(&self.array).map_err(Error::Fault)
    }

    fn locked(&self) -> MutexGuard<'_, Instance> {
        self.algorithm.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[inline]
fn exclusive(algorithm: &mut Mutex<Instance>) -> &mut Instance {
    algorithm.get_mut().unwrap_or_else(PoisonError::into_inner)
}

fn program(algorithm: &mut Mutex<Instance>) -> &mut dyn ProgramHooks {
    exclusive(algorithm).program().expect("only a program sizes itself or takes batches")
}
