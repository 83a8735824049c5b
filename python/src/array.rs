//! What a user's algorithm or adversary is handed.

use std::{
    ops::Range,
    sync::{Mutex, MutexGuard, PoisonError},
};

use pyo3::{
    exceptions::{PyIndexError, PyRuntimeError},
    prelude::*,
};

use crate::{Reduced, whole};

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn range(start: i64, stop: i64) -> PyResult<Range<u64>> {
    Ok(whole(start)?..whole(stop)?)
}

/// One insert or delete, at a rank counted from 0.
#[pyclass(frozen, eq, module = "oll")]
#[derive(PartialEq)]
pub(crate) struct Update(pub oll::Update);

#[pymethods]
impl Update {
    /// An insert after `rank` keys.
    #[staticmethod]
    fn insert(rank: i64) -> PyResult<Self> {
        Ok(Self(oll::Update::insert(whole(rank)?)))
    }

    /// A delete of the key after `rank` others.
    #[staticmethod]
    fn delete(rank: i64) -> PyResult<Self> {
        Ok(Self(oll::Update::delete(whole(rank)?)))
    }

    /// "insert" or "delete".
    #[getter]
    fn op(&self) -> &'static str {
        self.0.op.name()
    }

    /// The number of keys before it.
    #[getter]
    fn rank(&self) -> usize {
        self.0.rank
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py, (usize,)>> {
        Ok((py.get_type::<Self>().getattr(self.op())?, (self.rank(),)))
    }

    fn __hash__(&self) -> usize {
        2 * self.rank() + usize::from(self.0.op == oll::Op::Insert)
    }

    fn __repr__(&self) -> String {
        format!("Update.{}({})", self.op(), self.rank())
    }
}

/// The slots and the keys in them. It can be read only during the call that was given it. A range of slots is
/// `start` and `stop`, as in `range`.
#[pyclass(frozen, module = "oll")]
#[derive(Default)]
pub(crate) struct SlotArray {
    /// Of the array, while it is lent.
    address: Mutex<Option<usize>>,
}

impl SlotArray {
    pub(crate) fn lend<T>(&self, array: &oll::SlotArray, during: impl FnOnce() -> T) -> T {
        struct Loan<'a>(&'a SlotArray);
        impl Drop for Loan<'_> {
            fn drop(&mut self) {
                *locked(&self.0.address) = None;
            }
        }
        *locked(&self.address) = Some(std::ptr::from_ref(array).expose_provenance());
        let _loan = Loan(self);
        during()
    }

    #[allow(unsafe_code, reason = "a Python object cannot hold a borrow")]
    fn read<T>(&self, read: impl FnOnce(&oll::SlotArray) -> T) -> PyResult<T> {
        let lock = locked(&self.address);
        let address = lock
            .ok_or_else(|| PyRuntimeError::new_err("the array can be read only during the call that was given it"))?;
        // SAFETY: the address is set only while `lend` holds a shared borrow, and `lend` cannot end while the lock
        // is held. The array is `Sync`.
        Ok(read(unsafe { &*std::ptr::with_exposed_provenance(address) }))
    }
}

#[pymethods]
impl SlotArray {
    /// The number of slots.
    #[getter]
    fn slots(&self) -> PyResult<u64> {
        self.read(oll::SlotArray::slots)
    }

    fn __len__(&self) -> PyResult<usize> {
        self.read(oll::SlotArray::len)
    }

    /// The key of a rank, and its slot. Keys are numbered from 0 in order of arrival. O(log n).
    fn __getitem__(&self, rank: i64) -> PyResult<(u64, u64)> {
        let (placed, len) =
            self.read(|array| (usize::try_from(rank).ok().and_then(|rank| array.get(rank)), array.len()))?;
        placed
            .map(|placed| (placed.key, placed.slot))
            .ok_or_else(|| PyIndexError::new_err(format!("rank {rank} is out of range for {len} keys")))
    }

    /// The slot of the key of a rank. O(log n).
    fn slot_of(&self, rank: i64) -> PyResult<u64> {
        Ok(self.__getitem__(rank)?.1)
    }

    /// The number of keys in the slots before this one. O(log n).
    fn rank_of(&self, slot: i64) -> PyResult<usize> {
        let slot = whole(slot)?;
        self.read(|array| array.rank_of(slot))
    }

    /// The number of keys in a range of slots. O(log n).
    fn count(&self, start: i64, stop: i64) -> PyResult<usize> {
        let slots = range(start, stop)?;
        self.read(|array| array.count(slots))
    }

    /// The first free slot in a range, or None.
    fn first_free(&self, start: i64, stop: i64) -> PyResult<Option<u64>> {
        let slots = range(start, stop)?;
        self.read(|array| array.first_free(slots))
    }

    /// The last free slot in a range, or None.
    fn last_free(&self, start: i64, stop: i64) -> PyResult<Option<u64>> {
        let slots = range(start, stop)?;
        self.read(|array| array.last_free(slots))
    }
}

/// What an adversary sees before an update.
#[pyclass(frozen, module = "oll")]
pub(crate) struct View {
    /// The array as it is now.
    #[pyo3(get)]
    pub array: Py<SlotArray>,
    pub moves: Vec<oll::Placement>,
}

pub(crate) fn pairs(placements: &[oll::Placement]) -> Vec<(u64, u64)> {
    placements.iter().map(|placed| (placed.key, placed.slot)).collect()
}

#[pymethods]
impl View {
    /// The keys that the last update wrote, each with its new slot, in order of rank.
    #[getter]
    fn moves(&self) -> Vec<(u64, u64)> {
        pairs(&self.moves)
    }
}

enum Mark {
    Begin(Range<u64>),
    Also(Range<u64>),
    Place(u64),
    PlaceAll(Vec<u64>),
    Fill(Range<u64>),
    Spread(Range<u64>, usize),
}

/// An algorithm's answer: a range of slots that covers the update, and which of them hold keys afterwards.
///
/// The array deals the range's keys into the marked slots in order, and counts those that moved.
#[pyclass(frozen, module = "oll")]
#[derive(Default)]
pub(crate) struct Layout {
    marks: Mutex<Vec<Mark>>,
}

impl Layout {
    pub(crate) fn hand_over(&self, layout: &mut oll::Layout) {
        for mark in locked(&self.marks).drain(..) {
            match mark {
                Mark::Begin(slots) => layout.begin(slots),
                Mark::Also(slots) => layout.also(slots),
                Mark::Place(slot) => layout.place(slot),
                Mark::PlaceAll(slots) => layout.place_all(slots),
                Mark::Fill(slots) => layout.fill(slots),
                Mark::Spread(slots, count) => layout.spread(slots, count),
            }
        }
    }

    fn add(&self, mark: Mark) {
        locked(&self.marks).push(mark);
    }
}

#[pymethods]
impl Layout {
    /// Chooses the range to lay out, with all of its slots free.
    fn begin(&self, start: i64, stop: i64) -> PyResult<()> {
        range(start, stop).map(|slots| self.add(Mark::Begin(slots)))
    }

    /// Keeps the marks so far, and goes on to another range, which lies after the last.
    fn also(&self, start: i64, stop: i64) -> PyResult<()> {
        range(start, stop).map(|slots| self.add(Mark::Also(slots)))
    }

    /// Marks one slot.
    fn place(&self, slot: i64) -> PyResult<()> {
        whole(slot).map(|slot| self.add(Mark::Place(slot)))
    }

    /// Marks each of many slots: a list, a range, an array of NumPy, or any other iterable of integers.
    fn place_all(&self, slots: Bound<'_, PyAny>) -> PyResult<()> {
        // An array gives its numbers far faster as a list than one by one.
        let slots = if slots.hasattr("tolist")? { slots.call_method0("tolist")? } else { slots };
        let slots = slots.try_iter()?.map(|slot| whole(slot?.extract()?));
        slots.collect::<PyResult<_>>().map(|slots| self.add(Mark::PlaceAll(slots)))
    }

    /// Marks every slot of a range.
    fn fill(&self, start: i64, stop: i64) -> PyResult<()> {
        range(start, stop).map(|slots| self.add(Mark::Fill(slots)))
    }

    /// Marks `count` slots of a range, evenly.
    fn spread(&self, start: i64, stop: i64, count: i64) -> PyResult<()> {
        let count = whole(count)?;
        range(start, stop).map(|slots| self.add(Mark::Spread(slots, count)))
    }

    /// `begin` and `spread` on one range.
    fn respread(&self, start: i64, stop: i64, count: i64) -> PyResult<()> {
        self.begin(start, stop)?;
        self.spread(start, stop, count)
    }
}
