//! [`oll::Labels`].

use oll::{LabelError, Neighbours};
use pyo3::{exceptions::PyValueError, prelude::*, types::PyTuple};

use crate::{Reduced, guarded, raised, whole};

pyo3::create_exception!(
    oll,
    OverLimit,
    PyValueError,
    "A change would take more rows than the limit. Respread the list, and try again."
);

/// The writes that make one change.
#[pyclass(frozen, get_all, module = "oll")]
pub(crate) struct Relabeling {
    /// Rows with their new labels. Written one by one in this order, no two rows ever share a label.
    rewrites: Vec<(Py<PyAny>, i64)>,
    /// The labels of the new rows, rising. Write them after the rewrites.
    labels: Vec<i64>,
}

#[pymethods]
impl Relabeling {
    #[new]
    fn new(rewrites: Vec<(Py<PyAny>, i64)>, labels: Vec<i64>) -> Self {
        Self { rewrites, labels }
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (&self.rewrites, &self.labels).into_pyobject(py)
    }
}

impl From<oll::Relabeling<Row<'_>>> for Relabeling {
    fn from(change: oll::Relabeling<Row<'_>>) -> Self {
        Self::new(change.rewrites.into_iter().map(|(row, label)| (row.0.unbind(), label)).collect(), change.labels)
    }
}

/// How far `Labels.respread` has come, in a list of about so many rows. `str` and `Respread.parse` store and resume it.
#[pyclass(frozen, module = "oll")]
pub(crate) struct Respread(oll::Respread);

#[pymethods]
impl Respread {
    #[new]
    fn new(rows: i64) -> PyResult<Self> {
        Ok(Self(oll::Respread::new(whole(rows)?)))
    }

    /// From the text that `str` gave.
    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        text.parse().map(Self).map_err(raised)
    }

    /// The next chunk's place is right after all rows whose label is this or less. None once it is done.
    #[getter]
    fn label(&self) -> Option<i64> {
        self.0.label()
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Reduced<'py, (String,)>> {
        Ok((py.get_type::<Self>().getattr("parse")?, (self.0.to_string(),)))
    }
}

struct Row<'py>(Bound<'py, PyAny>);

impl PartialEq for Row<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.eq(&other.0).unwrap_or(false)
    }
}

struct Place<'py>(Bound<'py, PyAny>);

impl<'py> Place<'py> {
    fn rows(&self, side: &str, count: usize) -> PyResult<Vec<(Row<'py>, i64)>> {
        let rows = self.0.call_method1(side, (count,))?.try_iter()?.take(count);
        rows.map(|row| {
            row.and_then(|row| {
                let (name, label) = (row.get_item(0)?, row.get_item(1)?);
                let whole = label.extract::<Option<i64>>().map_err(|cause| {
                    let message = format!("row {name:?} has the label {label:?}, but a label is an integer of 64 bits or None; convert the column first, as examples/sql/convert.sql does");
                    PyErr::from_type(cause.get_type(label.py()), message)
                })?;
                Ok((Row(name), whole.unwrap_or(i64::MIN)))
            })
        })
        .collect()
    }
}

impl<'py> Neighbours for Place<'py> {
    type Row = Row<'py>;
    type Error = PyErr;

    fn before(&mut self, count: usize) -> PyResult<Vec<(Row<'py>, i64)>> {
        self.rows("before", count)
    }

    fn after(&mut self, count: usize) -> PyResult<Vec<(Row<'py>, i64)>> {
        self.rows("after", count)
    }
}

fn attempt<T>(make: impl FnOnce() -> Result<T, LabelError<PyErr>>) -> PyResult<T> {
    guarded(|| Ok(make()))?.map_err(|error| match error {
        LabelError::Read(cause) => cause,
        LabelError::OverLimit { .. } => OverLimit::new_err(error.to_string()),
        other => PyValueError::new_err(other.to_string()),
    })
}

/// Chooses integer sort labels for the rows of a table, from the labels around them alone. It keeps no state.
///
/// Labels lie from 0 to 2**bits - 1. A `place` has the two methods of `oll.Neighbours`. A change that would read or
/// rewrite more rows than `limit` raises `OverLimit`.
#[pyclass(frozen, module = "oll")]
pub(crate) struct Labels {
    labels: oll::Labels,
    arguments: (i64, Option<i64>),
}

#[pymethods]
impl Labels {
    #[new]
    #[pyo3(signature = (bits = 53, limit = None))]
    fn new(bits: i64, limit: Option<i64>) -> PyResult<Self> {
        let labels = oll::Labels::with_bits(whole(bits)?).map_err(raised)?;
        Ok(Self { labels: labels.with_limit(limit.map_or(Ok(usize::MAX), whole)?), arguments: (bits, limit) })
    }

    fn __getnewargs__(&self) -> (i64, Option<i64>) {
        self.arguments
    }

    /// The label of one new row.
    fn insert(&self, place: Bound<'_, PyAny>) -> PyResult<Relabeling> {
        self.insert_batch(place, 1)
    }

    /// The labels of `count` new rows in a row.
    fn insert_batch(&self, place: Bound<'_, PyAny>, count: i64) -> PyResult<Relabeling> {
        let count = whole(count)?;
        attempt(|| self.labels.insert_batch(&mut Place(place), count)).map(Relabeling::from)
    }

    /// Moves a row to a place. Leave it in the column meanwhile. All that is to be written is in the rewrites.
    fn move_row(&self, row: Bound<'_, PyAny>, place: Bound<'_, PyAny>) -> PyResult<Relabeling> {
        attempt(|| self.labels.move_row(Row(row), &mut Place(place))).map(Relabeling::from)
    }

    /// The same for several rows, which then stand in the order given. They may come from other lists.
    fn move_rows(&self, rows: Bound<'_, PyAny>, place: Bound<'_, PyAny>) -> PyResult<Relabeling> {
        let rows = rows.try_iter()?.map(|row| row.map(Row)).collect::<PyResult<_>>()?;
        attempt(|| self.labels.move_rows(rows, &mut Place(place))).map(Relabeling::from)
    }

    /// One chunk of spreading a list evenly, at the place that `progress.label` names. Gives its writes, and the progress.
    fn respread(&self, progress: &Respread, place: Bound<'_, PyAny>, chunk: i64) -> PyResult<(Relabeling, Respread)> {
        let chunk = whole(chunk)?;
        let (change, next) = attempt(|| self.labels.respread(progress.0, &mut Place(place), chunk))?;
        Ok((change.into(), Respread(next)))
    }
}
