//! An algorithm and its array, joined: the one place where an update is carried out.

use crate::{
    Algorithm, Descriptor, Error, Layout, Op, Placement, Report, Result, Setup, SlotArray, Update,
    array::{Cost, MAX_ARRIVALS},
    upcoming::Upcoming,
};

pub(crate) struct Labeler {
    algorithm: Box<dyn Algorithm>,
    array: SlotArray,
    layout: Layout,
    capacity: usize,
    /// The keys that the last update, or the prefill, wrote. `None` if nobody asks.
    moves: Option<Vec<Placement>>,
}

impl Labeler {
    /// A list that holds `prefill` keys, which must be at most its capacity.
    pub(crate) fn new(algorithm: &Descriptor, setup: &Setup, prefill: usize, keep_moves: bool) -> Result<Self> {
        let (array, layout) = match algorithm.labels {
            None => SlotArray::dense(setup.slots(), setup.options.cpu),
            Some(_) => SlotArray::sparse(setup.slots()),
        };
        let (algorithm, moves) = ((algorithm.build)(setup), keep_moves.then(Vec::new));
        let mut labeler = Self { algorithm, array, layout, capacity: setup.capacity(), moves };
        labeler.algorithm.prefill(prefill, &labeler.array, &mut labeler.layout);
        labeler
            .array
            .prefill(prefill, &mut labeler.layout, labeler.moves.as_mut())
            .map_err(|error| error.at("prefill"))?;
        Ok(labeler)
    }

    /// An upper estimate of the bytes that a list needs while it has at most so many keys.
    pub(crate) fn memory(algorithm: &Descriptor, setup: &Setup, keys: u64, keep_moves: bool) -> u64 {
        // Dense: a cell and two bits per slot, and the gathered keys. Sparse: half-full leaves, and the layout.
        let array = if algorithm.labels.is_none() { setup.slots() * 35 / 8 + 5 * keys } else { 44 * keys };
        // A vector that doubles may hold twice its length, and its old copy too for a moment.
        let moves = if keep_moves { 3 * size_of::<Placement>() as u64 } else { 0 };
        array + ((algorithm.bytes_per_key)(setup) + moves) * keys
    }

    /// An invalid update is an error and changes nothing.
    #[inline]
    pub(crate) fn apply(&mut self, update: Update) -> Result<(Cost, Report)> {
        let (rank, len) = (update.rank, self.array.len());
        match update.op {
            Op::Insert if rank > len => return Err(Error::RankOutOfRange { rank, len }),
            Op::Delete if rank >= len => return Err(Error::RankOutOfRange { rank, len }),
            Op::Insert if len == self.capacity => return Err(Error::Full { capacity: self.capacity }),
            Op::Insert if self.array.next_key() == MAX_ARRIVALS => return Err(Error::KeysExhausted),
            Op::Insert | Op::Delete => {}
        }
        if let Some(moves) = &mut self.moves {
            moves.clear();
        }
        let report = self.algorithm.update(update, &self.array, &mut self.layout);
        let cost = self.array.apply(update, &mut self.layout, self.moves.as_mut())?;
        Ok((cost, report))
    }

    /// Starts to load what these updates will read. It has no effect on any result.
    #[inline]
    pub(crate) fn prefetch(&self, updates: &[Update]) {
        if let Some(upcoming) = Upcoming::of(updates, self.array.len()) {
            self.algorithm.prefetch(upcoming, &self.array);
        }
    }

    pub(crate) fn array(&self) -> &SlotArray {
        &self.array
    }

    pub(crate) fn capacity(&self) -> usize {
        self.capacity
    }

    pub(crate) fn moves(&self) -> &[Placement] {
        self.moves.as_deref().unwrap_or_default()
    }

    /// The slots that the last update laid out.
    pub(crate) fn last_range(&self) -> std::ops::Range<u64> {
        self.layout.range()
    }

    pub(crate) fn check_invariants(&self) -> Result<()> {
        self.algorithm.check(&self.array).map_err(Error::Fault)
    }
}
