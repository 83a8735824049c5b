//! [`oll::OrderedList`].

use std::collections::BTreeMap;

use oll::{Registry, Settings};
use pyo3::{
    exceptions::PyIndexError,
    prelude::*,
    types::{PyDict, PyTuple},
};

use crate::{
    array::pairs,
    guarded,
    history::{History, Step},
    whole,
};

/// What one change did.
#[pyclass(frozen, eq, get_all, module = "oll")]
#[derive(PartialEq)]
pub(crate) struct Change {
    /// The key that was inserted, removed or moved; of a batch, the first.
    key: u64,
    /// Each key that has a new slot, with that slot, in order of rank.
    moves: Vec<(u64, u64)>,
    /// The same, in an order that is safe to apply one by one under a unique index.
    safe_moves: Vec<(u64, u64)>,
    /// For each of `moves`, the slot before the change, or None for a new key.
    old_slots: Vec<Option<u64>>,
}

impl From<oll::Change<'_>> for Change {
    fn from(change: oll::Change) -> Self {
        let old_slots = change.moves_with_old_slots().map(|moved| moved.old_slot).collect();
        Self::new(change.key, pairs(change.moves), pairs(change.safe_moves), old_slots)
    }
}

#[pymethods]
impl Change {
    #[new]
    fn new(key: u64, moves: Vec<(u64, u64)>, safe_moves: Vec<(u64, u64)>, old_slots: Vec<Option<u64>>) -> Self {
        Self { key, moves, safe_moves, old_slots }
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (self.key, &self.moves, &self.safe_moves, &self.old_slots).into_pyobject(py)
    }

    fn __repr__(&self) -> String {
        format!("Change(key={}, moves={:?})", self.key, self.moves)
    }
}

/// A list by rank whose keys have integer labels, their slots, that rise with rank.
///
/// A key is a number, counted from 0 in order of arrival. Without a capacity the list grows and shrinks by itself.
/// With a `growth` it does that by this factor, as a run with that setting does, and a capacity only says when it is full.
/// A change that is refused raises ValueError, and leaves the list as it was. It notes each change in about five
/// bytes, and a copy or a pickle makes them all again.
#[pyclass(module = "oll")]
pub(crate) struct OrderedList {
    list: oll::OrderedList,
    /// The keywords that it was made with.
    keywords: Py<PyDict>,
    history: History,
}

impl OrderedList {
    fn change(&mut self, step: Step) -> PyResult<Change> {
        let change = guarded(|| step.apply(&mut self.list).map(Change::from))?;
        self.history.push(step);
        Ok(change)
    }

    fn slots_in_order(&self) -> Vec<u64> {
        self.list.iter().map(|placed| placed.slot).collect()
    }
}

/// What a pickle has: the labels last restored, the changes since, and unless it is an older one, the slots.
#[derive(FromPyObject)]
enum State {
    WithSlots(Option<Vec<u64>>, Vec<u8>, Vec<u64>),
    History(Option<Vec<u64>>, Vec<u8>),
}

/// An algorithm as in `pma grow=3`, or as a sweep's table of a `name` and parameters.
struct Named(String);

impl<'py> FromPyObject<'_, 'py> for Named {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        given.py().import("oll._settings")?.call_method1("one_algorithm", (given,))?.extract().map(Self)
    }
}

#[pymethods]
impl OrderedList {
    #[new]
    #[pyo3(signature = (algorithm = Named("hindsight".to_owned()), capacity = None, *, epsilon = 1.0, seed = 1, params = None, growth = None))]
    fn new(
        py: Python<'_>,
        algorithm: Named,
        capacity: Option<i64>,
        epsilon: f64,
        seed: u64,
        params: Option<BTreeMap<String, f64>>,
        growth: Option<f64>,
    ) -> PyResult<Self> {
        let keywords = PyDict::new(py);
        keywords.set_item("algorithm", &algorithm.0)?;
        keywords.set_item("capacity", capacity)?;
        keywords.set_item("epsilon", epsilon)?;
        keywords.set_item("seed", seed)?;
        keywords.set_item("params", &params)?;
        keywords.set_item("growth", growth)?;
        let settings = growth.into_iter().fold(Settings::default().epsilon(epsilon).seed(seed), Settings::growth);
        let settings = params.iter().flatten().fold(settings, |settings, (name, &value)| settings.param(name, value));
        let capacity = capacity.map(whole).transpose()?;
        let (algorithm, settings) =
            guarded(|| oll::internal::algorithm_named(&algorithm.0, &Registry::builtin(), settings))?;
        let made = guarded(|| match capacity {
            Some(capacity) => oll::OrderedList::with_settings(&algorithm, capacity, &settings),
            None => oll::OrderedList::growing(&algorithm, &settings),
        });
        Ok(Self { list: made?, keywords: keywords.unbind(), history: History::default() })
    }

    fn __getnewargs_ex__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyTuple>, &Py<PyDict>) {
        (PyTuple::empty(py), &self.keywords)
    }

    fn __getstate__(&self) -> (Option<Vec<u64>>, &[u8], Vec<u64>) {
        (self.history.restored.clone(), &self.history.steps, self.slots_in_order())
    }

    fn __setstate__(&mut self, py: Python<'_>, state: State) -> PyResult<()> {
        let (restored, steps, stored) = match state {
            State::WithSlots(restored, steps, slots) => (restored, steps, Some(slots)),
            State::History(restored, steps) => (restored, steps, None),
        };
        self.history = History { restored, steps };
        guarded(|| self.history.replay(&mut self.list))?;
        let Some(stored) = stored.filter(|stored| *stored != self.slots_in_order()) else { return Ok(()) };
        if !guarded(|| self.list.put_back(&stored))? {
            return Err(pyo3::exceptions::PyValueError::new_err(
                "the saved list's slots do not fit the list that its changes give",
            ));
        }
        self.history.push_slots(&stored);
        let warning = "the saved list's changes now give other slots than it had, so its stored slots are put back";
        py.import("oll._warning")?.call_method1("warn", (warning,)).map(drop)
    }

    /// Inserts a new key after `rank` others.
    fn insert(&mut self, rank: i64) -> PyResult<Change> {
        self.insert_batch(rank, 1)
    }

    /// Inserts `count` new keys in a row. Into an empty list, that is a bulk load.
    fn insert_batch(&mut self, rank: i64, count: i64) -> PyResult<Change> {
        self.change(Step::Insert { rank: whole(rank)?, count: whole(count)? })
    }

    /// Removes the key after `rank` others.
    fn remove(&mut self, rank: i64) -> PyResult<Change> {
        self.change(Step::Remove { rank: whole(rank)? })
    }

    /// Removes a key.
    fn remove_key(&mut self, key: i64) -> PyResult<Change> {
        self.change(Step::RemoveKey { key: whole(key)? })
    }

    /// Moves a key so that `rank` others come before it.
    fn move_key(&mut self, key: i64, rank: i64) -> PyResult<Change> {
        self.change(Step::MoveKey { key: whole(key)?, rank: whole(rank)? })
    }

    /// Replaces all keys by 0, 1, 2, …, which have these sorted labels. Any that cannot be kept are in the moves.
    fn restore(&mut self, labels: Vec<i64>) -> PyResult<Change> {
        let labels = labels.into_iter().map(whole).collect::<PyResult<Vec<u64>>>()?;
        let change = guarded(|| self.list.restore(&labels).map(Change::from))?;
        self.history = History { restored: Some(labels), steps: Vec::new() };
        Ok(change)
    }

    /// The keys of the ranks from `start` to before `stop`, and their slots. O(log n), plus a scan of those slots.
    #[pyo3(signature = (start = 0, stop = None))]
    fn range(&self, start: i64, stop: Option<i64>) -> PyResult<Vec<(u64, u64)>> {
        let ranks = whole(start)?..stop.map_or(Ok(usize::MAX), whole)?;
        Ok(self.list.range(ranks).map(|placed| (placed.key, placed.slot)).collect())
    }

    /// The slot of a key, or None if the list does not have it. O(1).
    fn slot_of_key(&self, key: i64) -> Option<u64> {
        self.list.slot_of_key(key.try_into().ok()?)
    }

    /// The number of keys before this one, or None if the list does not have it. O(log n).
    fn rank_of_key(&self, key: i64) -> Option<usize> {
        self.list.rank_of_key(key.try_into().ok()?)
    }

    /// The number of keys in the slots before this one. O(log n).
    fn rank_of(&self, slot: i64) -> PyResult<usize> {
        Ok(self.list.rank_of(whole(slot)?))
    }

    /// The most keys that it can hold, or hold before it grows.
    #[getter]
    fn capacity(&self) -> usize {
        self.list.capacity()
    }

    /// The number of slots. Every label is below it.
    #[getter]
    fn slots(&self) -> u64 {
        self.list.slots()
    }

    fn __len__(&self) -> usize {
        self.list.len()
    }

    /// The key of a rank, and its slot. A negative rank counts from the end. O(log n).
    fn __getitem__(&self, rank: isize) -> PyResult<(u64, u64)> {
        let placed =
            (if rank < 0 { self.list.len() } else { 0 }).checked_add_signed(rank).and_then(|rank| self.list.get(rank));
        let refusal = || PyIndexError::new_err(format!("rank {rank} is out of range for {} keys", self.list.len()));
        placed.map(|placed| (placed.key, placed.slot)).ok_or_else(refusal)
    }

    /// The keys and their slots as they are now, in order.
    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, pyo3::types::PyIterator>> {
        self.range(0, None)?.into_pyobject(py)?.try_iter()
    }
}
