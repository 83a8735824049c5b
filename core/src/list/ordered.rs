//! An ordered list that tells its caller which keys moved where.

use std::{
    fmt,
    ops::{Bound, RangeBounds},
    sync::Arc,
};

use super::{
    Settings,
    ledger::{Change, KEPT_MOVES, Ledger},
    recipe::Recipe,
    resizable::{Resizable, Terms},
    rule::Rule,
};
use crate::{
    Descriptor, Error, Placement, Result, Setup, Update,
    algorithm::{Options, labeler::Keep},
    model::error::bad_input,
};

/// An iterator fetches so many keys at a time, which pays for the search for the first.
const KEYS_PER_FETCH: usize = 256;

/// A list by rank whose keys have integer labels that rise with rank.
///
/// Store each key's slot as its sort label, and after an update rewrite the labels that it reports.
/// The list holds no values: a key is a number, counted from 0 in order of arrival.
///
/// It is `Send` and `Sync`. A change that is refused leaves it as it was. The exception is an [`Error::Fault`], which only
/// an algorithm of your own can cause: [`restore`](Self::restore) the list after one.
///
/// ```
/// use std::collections::HashMap;
///
/// use oll_core::{OrderedList, Registry};
///
/// let mut list = OrderedList::new(Registry::builtin().get("forecast")?, 1000)?;
/// let (mut words, mut labels) = (Vec::new(), HashMap::new());
/// for (rank, word) in [(0, "world"), (0, "hello"), (1, "wide")] {
///     words.push(word);
///     for moved in list.insert(rank)?.moves {
///         labels.insert(words[moved.key as usize], moved.slot);
///     }
/// }
/// words.sort_by_key(|word| labels[word]);
/// assert_eq!(words, ["hello", "wide", "world"]);
/// # Ok::<(), oll_core::Error>(())
/// ```
pub struct OrderedList {
    list: Resizable,
    ledger: Ledger,
}

impl OrderedList {
    /// An empty list for up to `capacity` keys, in twice as many slots. O(capacity).
    ///
    /// # Errors
    /// [`Error::Input`] if `capacity` is not from 1 to 10⁹, or would not fit in memory.
    pub fn new(algorithm: &Descriptor, capacity: usize) -> Result<Self> {
        Self::with_settings(algorithm, capacity, &Settings::default())
    }

    /// As [`new`](Self::new), with another ε, seed or parameters. With a [growth](Settings::growth), it takes only the
    /// slots that it needs so far, and `capacity` only says when it is full.
    ///
    /// # Errors
    /// Also [`Error::Input`] for a setting that is unknown or out of range.
    pub fn with_settings(algorithm: &Descriptor, capacity: usize, settings: &Settings) -> Result<Self> {
        Self::of(algorithm, settings, Rule::Fixed(capacity))
    }

    /// An empty list that doubles when it is full, and halves when under a quarter is in use. O(1).
    ///
    /// Either takes O(n), and is part of the change that causes it. No key moves if the algorithm can
    /// [adopt](crate::Algorithm::adopt) the slots as they are, and they all fit. Otherwise all may.
    /// With `paced`, no insert or removal moves more keys than the cap for the list's capacity; so that list shrinks only
    /// once it is nearly empty. A move counts as two of those, and a batch as one for each key.
    ///
    /// With a [growth](Settings::growth), it follows that rule instead.
    ///
    /// # Errors
    /// [`Error::Input`] for a setting that is unknown or out of range.
    pub fn growing(algorithm: &Descriptor, settings: &Settings) -> Result<Self> {
        Self::of(algorithm, settings, Rule::Doubling)
    }

    fn of(algorithm: &Descriptor, settings: &Settings, rule: Rule) -> Result<Self> {
        let rule =
            settings.exact_growth()?.map_or(rule, |factor| Rule::Growing { factor, most_keys: rule.most_keys() });
        let recipe = Recipe {
            algorithm: algorithm.clone(),
            params: settings.params.clone(),
            epsilon: settings.exact_epsilon()?,
            seed: settings.seed,
            options: Options::new()?,
            rule,
        };
        recipe.setup(rule.most_keys())?;
        let terms = Terms { admit: Some(Arc::new(admit)), ..Terms::keeping(Keep::Moves) };
        Ok(Self { list: Resizable::new(recipe, 0, terms)?, ledger: Ledger::default() })
    }

    /// Replaces all keys by 0, 1, 2, …, which have these stored labels. O(n + capacity).
    ///
    /// No key moves if the labels are distinct and fit, and the algorithm can [adopt](crate::Algorithm::adopt) them.
    /// Otherwise they are laid out anew, and the change has the moves.
    ///
    /// # Errors
    /// [`Error::Input`] if the labels are not sorted, or [`Error::Full`].
    ///
    /// ```
    /// use oll_core::{OrderedList, Registry, Settings};
    ///
    /// let mut list = OrderedList::growing(Registry::builtin().get("pma")?, &Settings::default())?;
    /// assert!(list.restore(&[3, 40, 41])?.moves.is_empty());
    /// assert_eq!(list.slot_of_key(1), Some(40));
    /// # Ok::<(), oll_core::Error>(())
    /// ```
    pub fn restore(&mut self, labels: &[u64]) -> Result<Change<'_>> {
        if let Some(index) = labels.windows(2).position(|pair| pair[0] > pair[1]) {
            let label = labels[index];
            let next = labels[index + 1];
            return Err(bad_input!("the labels are not sorted: {label} at index {index} is followed by {next}"));
        }
        self.list.restore(labels)?;
        self.ledger = Ledger::restored(labels, self.list.moves());
        self.list.release_moves(KEPT_MOVES);
        Ok(self.ledger.finish(0, None))
    }

    /// Gives its keys these slots, and says whether they fit. An algorithm that cannot go on from them lays the keys out
    /// anew in the next change.
    #[doc(hidden)]
    pub fn put_back(&mut self, slots: &[u64]) -> Result<bool> {
        let fit = self.list.put_back(slots)?;
        self.ledger = Ledger::default();
        self.ledger.record(&self.iter().collect::<Vec<_>>());
        self.ledger.settle();
        Ok(fit)
    }

    /// Inserts a new key after `rank` others. O(log n), plus the range that the algorithm lays out.
    ///
    /// # Errors
    /// [`Error::Full`], [`Error::RankOutOfRange`] or [`Error::KeysExhausted`]; [`Error::Input`] if it has no memory to grow.
    ///
    /// ```
    /// use oll_core::{Error, OrderedList, Registry};
    ///
    /// let mut list = OrderedList::new(Registry::builtin().get("pma")?, 1)?;
    /// assert!(matches!(list.insert(1), Err(Error::RankOutOfRange { rank: 1, len: 0 })));
    /// assert_eq!(list.insert(0)?.key, 0);
    /// assert!(matches!(list.insert(0), Err(Error::Full { capacity: 1 })));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn insert(&mut self, rank: usize) -> Result<Change<'_>> {
        self.insert_batch(rank, 1)
    }

    /// Inserts `count` new keys in a row after `rank` others, and reports each key at most once.
    ///
    /// Into an empty list, several keys are a bulk load: they are laid out in one go, in O(count + capacity). Otherwise it
    /// takes as long as so many inserts.
    ///
    /// # Errors
    /// As [`insert`](Self::insert). Either all keys are inserted or none.
    pub fn insert_batch(&mut self, rank: usize, count: usize) -> Result<Change<'_>> {
        let first = self.list.array().next_key();
        let len = self.len();
        if rank > len {
            return Err(Error::RankOutOfRange { rank, len });
        }
        if len == 0 && count > 1 {
            self.list.load(count)?;
            self.ledger.begin();
            self.record();
        } else {
            self.prepare(len.saturating_add(count), count)?;
            (0..count).try_for_each(|index| self.apply(Update::insert(rank + index)))?;
        }
        Ok(self.ledger.finish(first, None))
    }

    /// Removes the key after `rank` others. O(log n), plus the range that the algorithm lays out.
    ///
    /// # Errors
    /// [`Error::RankOutOfRange`].
    pub fn remove(&mut self, rank: usize) -> Result<Change<'_>> {
        let key = self.get(rank).ok_or(Error::RankOutOfRange { rank, len: self.len() })?.key;
        self.prepare(self.len() - 1, 0)?;
        self.apply(Update::delete(rank))?;
        self.ledger.forget(key);
        Ok(self.ledger.finish(key, None))
    }

    /// As [`remove`](Self::remove), by key.
    ///
    /// # Errors
    /// [`Error::UnknownKey`].
    pub fn remove_key(&mut self, key: u64) -> Result<Change<'_>> {
        self.remove(self.rank_of_key(key).ok_or(Error::UnknownKey { key })?)
    }

    /// Moves a key so that `rank` others come before it. It keeps its number. As long as a removal and an insert.
    ///
    /// # Errors
    /// [`Error::UnknownKey`], [`Error::RankOutOfRange`] or [`Error::KeysExhausted`].
    pub fn move_key(&mut self, key: u64, rank: usize) -> Result<Change<'_>> {
        let from = self.rank_of_key(key).ok_or(Error::UnknownKey { key })?;
        let len = self.len();
        if rank >= len {
            return Err(Error::RankOutOfRange { rank, len });
        }
        self.prepare(len, 1)?;
        if from != rank {
            // The length is the same afterwards, so neither step resizes.
            for (update, key) in [(Update::delete(from), self.list.array().next_key()), (Update::insert(rank), key)] {
                self.list.carry_out(update, key)?;
                self.record();
            }
        }
        Ok(self.ledger.finish(key, Some(self.slots())))
    }

    /// Begins a change in which so many keys enter the array, and after which it has `len`. Resizes it if that is due.
    fn prepare(&mut self, len: usize, arrivals: usize) -> Result<()> {
        self.ledger.begin();
        if self.list.prepare(len, arrivals)? {
            self.ledger.shrink();
            self.record();
        }
        Ok(())
    }

    fn apply(&mut self, update: Update) -> Result<()> {
        self.list.apply(update)?;
        self.record();
        if self.list.has_resized() {
            self.ledger.shrink();
        }
        Ok(())
    }

    fn record(&mut self) {
        self.ledger.record(self.list.moves());
        self.list.release_moves(KEPT_MOVES);
    }

    /// The key of this rank and its slot, if there is one. O(log n).
    pub fn get(&self, rank: usize) -> Option<Placement> {
        self.list.array().get(rank)
    }

    /// The slot of a key, if the list has it. O(1).
    pub fn slot_of_key(&self, key: u64) -> Option<u64> {
        self.ledger.slot_of(key)
    }

    /// The number of keys before this one, if the list has it. O(log n).
    pub fn rank_of_key(&self, key: u64) -> Option<usize> {
        self.slot_of_key(key).map(|slot| self.rank_of(slot))
    }

    /// The number of keys in the slots before `slot`, which is the rank of a key in it. O(log n).
    pub fn rank_of(&self, slot: u64) -> usize {
        self.list.array().rank_of(slot)
    }

    /// The keys and their slots, in order. As [`range`](Self::range).
    pub fn iter(&self) -> impl Iterator<Item = Placement> {
        self.range(..)
    }

    /// The keys of a range of ranks, as far as the list goes, and their slots. O(log n), plus a scan of their slots.
    ///
    /// ```
    /// use oll_core::{OrderedList, Registry};
    ///
    /// let mut list = OrderedList::new(Registry::builtin().get("paced")?, 100)?;
    /// list.insert_batch(0, 10)?;
    /// assert_eq!(list.range(7..20).map(|placed| placed.key).collect::<Vec<_>>(), [7, 8, 9]);
    /// # Ok::<(), oll_core::Error>(())
    /// ```
    pub fn range(&self, ranks: impl RangeBounds<usize>) -> impl Iterator<Item = Placement> {
        let start = match ranks.start_bound() {
            Bound::Included(&rank) => rank,
            Bound::Excluded(&rank) => rank.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = self.len().min(match ranks.end_bound() {
            Bound::Included(&rank) => rank.saturating_add(1),
            Bound::Excluded(&rank) => rank,
            Bound::Unbounded => usize::MAX,
        });
        (start..end).step_by(KEYS_PER_FETCH).flat_map(move |first| {
            let mut fetched = Vec::with_capacity(KEYS_PER_FETCH.min(end - first));
            self.list.array().visit(first..end.min(first + KEYS_PER_FETCH), |placed| fetched.push(placed));
            fetched
        })
    }

    /// The number of keys. O(1).
    pub fn len(&self) -> usize {
        self.list.array().len()
    }

    /// Whether there is no key. O(1).
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The most keys that it can hold, or hold before it grows. O(1).
    pub fn capacity(&self) -> usize {
        self.list.labeler().capacity()
    }

    /// The number of slots. Every label is below it. O(1).
    pub fn slots(&self) -> u64 {
        self.list.array().slots()
    }
}

/// Asks the allocator, since the engine cannot read what the system has.
fn admit(_: &Setup, bytes: u64) -> Result<()> {
    let reserved = Vec::<u8>::new().try_reserve_exact(bytes.try_into().unwrap_or(usize::MAX));
    reserved.map_err(|_| bad_input!("the list would need about {} MiB of memory, which is not available", bytes >> 20))
}

impl fmt::Debug for OrderedList {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_list().entries(self.iter()).finish()
    }
}
