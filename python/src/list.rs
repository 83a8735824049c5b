//! [`oll::OrderedList`].

use std::collections::BTreeMap;

use oll::{Registry, Settings};
use pyo3::{exceptions::PyIndexError, prelude::*};

use crate::{array::pairs, guarded, whole};

/// What one change did.
#[pyclass(frozen, get_all, module = "oll")]
pub(crate) struct Change {
    /// The key that was inserted, removed or moved; of a batch, the first.
    key: u64,
    /// Each key that has a new slot, with that slot, in order of rank.
    moves: Vec<(u64, u64)>,
    /// The same, in an order that is safe to apply one by one under a unique index.
    safe_moves: Vec<(u64, u64)>,
}

#[pymethods]
impl Change {
    fn __repr__(&self) -> String {
        format!("Change(key={}, moves={:?})", self.key, self.moves)
    }
}

/// A list by rank whose keys have integer labels, their slots, that rise with rank.
///
/// A key is a number, counted from 0 in order of arrival. Without a capacity the list grows and shrinks by itself.
/// A change that is refused raises ValueError, and leaves the list as it was.
#[pyclass(module = "oll")]
pub(crate) struct OrderedList(oll::OrderedList);

impl OrderedList {
    fn change(&mut self, make: impl FnOnce(&mut oll::OrderedList) -> oll::Result<oll::Change<'_>>) -> PyResult<Change> {
        guarded(|| {
            make(&mut self.0).map(|change| Change {
                key: change.key,
                moves: pairs(change.moves),
                safe_moves: pairs(change.safe_moves),
            })
        })
    }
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
    #[pyo3(signature = (algorithm = Named("hindsight".to_owned()), capacity = None, *, epsilon = 1.0, seed = 1, params = None))]
    fn new(
        algorithm: Named,
        capacity: Option<i64>,
        epsilon: f64,
        seed: u64,
        params: Option<BTreeMap<String, f64>>,
    ) -> PyResult<Self> {
        let settings = Settings::default().epsilon(epsilon).seed(seed);
        let capacity = capacity.map(whole).transpose()?;
        let (algorithm, own) = guarded(|| oll::internal::algorithm_named(&algorithm.0, &Registry::builtin()))?;
        let params = params.iter().flatten().chain(&own);
        let settings = params.fold(settings, |settings, (name, &value)| settings.param(name, value));
        let made = guarded(|| match capacity {
            Some(capacity) => oll::OrderedList::with_settings(&algorithm, capacity, &settings),
            None => oll::OrderedList::growing(&algorithm, &settings),
        });
        made.map(Self)
    }

    /// Inserts a new key after `rank` others.
    fn insert(&mut self, rank: i64) -> PyResult<Change> {
        self.insert_batch(rank, 1)
    }

    /// Inserts `count` new keys in a row. Into an empty list, that is a bulk load.
    fn insert_batch(&mut self, rank: i64, count: i64) -> PyResult<Change> {
        let rank = whole(rank)?;
        let count = whole(count)?;
        self.change(|list| list.insert_batch(rank, count))
    }

    /// Removes the key after `rank` others.
    fn remove(&mut self, rank: i64) -> PyResult<Change> {
        whole(rank).and_then(|rank| self.change(|list| list.remove(rank)))
    }

    /// Removes a key.
    fn remove_key(&mut self, key: i64) -> PyResult<Change> {
        whole(key).and_then(|key| self.change(|list| list.remove_key(key)))
    }

    /// Moves a key so that `rank` others come before it.
    fn move_key(&mut self, key: i64, rank: i64) -> PyResult<Change> {
        let key = whole(key)?;
        let rank = whole(rank)?;
        self.change(|list| list.move_key(key, rank))
    }

    /// Replaces all keys by 0, 1, 2, …, which have these sorted labels. Any that cannot be kept are in the moves.
    fn restore(&mut self, labels: Vec<i64>) -> PyResult<Change> {
        let labels = labels.into_iter().map(whole).collect::<PyResult<Vec<u64>>>()?;
        self.change(|list| list.restore(&labels))
    }

    /// The slot of a key, or None if the list does not have it. O(1).
    fn slot_of_key(&self, key: i64) -> Option<u64> {
        self.0.slot_of_key(key.try_into().ok()?)
    }

    /// The number of keys before this one, or None if the list does not have it. O(log n).
    fn rank_of_key(&self, key: i64) -> Option<usize> {
        self.0.rank_of_key(key.try_into().ok()?)
    }

    /// The number of keys in the slots before this one. O(log n).
    fn rank_of(&self, slot: i64) -> PyResult<usize> {
        Ok(self.0.rank_of(whole(slot)?))
    }

    /// The most keys that it can hold, or hold before it grows.
    #[getter]
    fn capacity(&self) -> usize {
        self.0.capacity()
    }

    /// The number of slots. Every label is below it.
    #[getter]
    fn slots(&self) -> u64 {
        self.0.slots()
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    /// The key of a rank, and its slot. A negative rank counts from the end. O(log n).
    fn __getitem__(&self, rank: isize) -> PyResult<(u64, u64)> {
        let placed =
            (if rank < 0 { self.0.len() } else { 0 }).checked_add_signed(rank).and_then(|rank| self.0.get(rank));
        let refusal = || PyIndexError::new_err(format!("rank {rank} is out of range for {} keys", self.0.len()));
        placed.map(|placed| (placed.key, placed.slot)).ok_or_else(refusal)
    }

    /// The keys and their slots as they are now, in order.
    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, pyo3::types::PyIterator>> {
        pairs(&self.0.iter().collect::<Vec<_>>()).into_pyobject(py)?.try_iter()
    }
}
