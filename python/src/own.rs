//! A user's Python classes, as an [`oll::Algorithm`] and an [`oll::Adversary`].
//!
//! An exception ends the run with its text, which a sweep records, and the job raises it again.

use std::{
    collections::BTreeMap,
    sync::{Arc, Mutex},
};

use oll::{
    AdversaryDescriptor, Descriptor, Parameter, Report,
    internal::{Host, lasting},
};
use pyo3::{exceptions::PyTypeError, intern, prelude::*, types::PyString};

use crate::array::{Layout, SlotArray, Update, View, locked};

/// The first exception of a job's classes.
pub(crate) struct Failure {
    first: Mutex<Option<PyErr>>,
    host: Arc<Host>,
}

impl Failure {
    pub(crate) fn new(host: Arc<Host>) -> Self {
        Self { first: Mutex::new(None), host }
    }

    pub(crate) fn take(&self) -> Option<PyErr> {
        locked(&self.first).take()
    }
}

/// A class, as `oll._own.Maker` wraps it.
struct Class {
    maker: Py<PyAny>,
    name: &'static str,
    about: &'static str,
    identity: Option<String>,
    failure: Arc<Failure>,
}

impl Class {
    fn new(maker: Bound<'_, PyAny>, failure: &Arc<Failure>) -> PyResult<Arc<Self>> {
        let text = |name| PyResult::Ok(lasting(&maker.getattr(name)?.extract::<String>()?));
        Ok(Arc::new(Self {
            name: text("name")?,
            about: text("about")?,
            identity: maker.getattr("identity")?.extract()?,
            maker: maker.unbind(),
            failure: failure.clone(),
        }))
    }

    /// Runs Python code. If it raises, the exception is kept with its step, the job stops, and the error is its text.
    fn attempt<T>(&self, step: u64, call: impl FnOnce(Python<'_>) -> PyResult<T>) -> Result<T, String> {
        Python::attach(|py| {
            call(py).map_err(|error| {
                _ = self.maker.call_method1(py, "blame", (error.value(py), step));
                let text = error.to_string();
                locked(&self.failure.first).get_or_insert(error);
                self.failure.host.stop();
                text
            })
        })
    }

    fn start(self: &Arc<Self>, make: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<Py<PyAny>>) -> Instance {
        let parts = self.attempt(0, |py| {
            Ok((make(self.maker.bind(py))?, Py::new(py, SlotArray::default())?, Py::new(py, Layout::default())?))
        });
        Instance { class: self.clone(), parts, raised: None, step: 0 }
    }
}

/// The user's object, and the two arguments that its methods get.
type Parts = (Py<PyAny>, Py<SlotArray>, Py<Layout>);

/// An object of a class, during one run.
struct Instance {
    class: Arc<Class>,
    /// With the array and the layout that it is handed. Or why it could not be made.
    parts: Result<Parts, String>,
    /// The exception of the last `next`.
    raised: Option<String>,
    step: u64,
}

impl Instance {
    fn call<T>(
        &self,
        array: &oll::SlotArray,
        call: impl for<'py> FnOnce(&Bound<'py, PyAny>, &Py<SlotArray>, &Py<Layout>) -> PyResult<T>,
    ) -> Result<T, String> {
        let (object, lent, marks) = self.parts.as_ref()?;
        lent.get().lend(array, || self.class.attempt(self.step, |py| call(object.bind(py), lent, marks)))
    }

    /// As [`Self::call`], and then copies its marks.
    fn lay_out<T>(
        &self,
        array: &oll::SlotArray,
        layout: &mut oll::Layout,
        call: impl for<'py> FnOnce(&Bound<'py, PyAny>, &Py<SlotArray>, &Py<Layout>) -> PyResult<T>,
    ) -> Option<T> {
        let answer = self.call(array, call).map_err(|text| layout.fail(oll::Error::Fault(text))).ok()?;
        self.parts.as_ref().ok()?.2.get().hand_over(layout);
        Some(answer)
    }
}

impl oll::Algorithm for Instance {
    fn prefill(&mut self, count: usize, array: &oll::SlotArray, layout: &mut oll::Layout) {
        self.lay_out(array, layout, |object, array, layout| {
            object.call_method1("prefill", (count, array, layout)).map(drop)
        });
    }

    fn update(&mut self, update: oll::Update, array: &oll::SlotArray, layout: &mut oll::Layout) -> Report {
        self.step += 1;
        let cause = self.lay_out(array, layout, |object, array, layout| {
            let cause = object.call_method1(intern!(object.py(), "update"), (Update(update), array, layout))?;
            match cause.cast::<PyString>() {
                Ok(cause) => Ok(lasting(cause.to_str()?)),
                Err(_) if cause.is_none() => Ok("update"),
                Err(_) => Err(PyTypeError::new_err(format!(
                    "update() must return a word for its cause, or None, not {cause:?}"
                ))),
            }
        });
        Report::new(cause.unwrap_or("exception"))
    }

    fn predict(&mut self, rank: usize) {
        if let Ok((object, ..)) = &self.parts {
            _ = self
                .class
                .attempt(self.step + 1, |py| object.call_method1(py, intern!(py, "predict"), (rank,)).map(drop));
        }
    }

    fn check(&self, array: &oll::SlotArray) -> Result<(), String> {
        self.call(array, |object, array, _| object.call_method1("check", (array,)).map(drop))
    }
}

impl oll::Adversary for Instance {
    fn next(&mut self, view: oll::View) -> oll::Update {
        self.step += 1;
        let update = self.call(view.array(), |object, array, _| {
            let view = View { array: array.clone_ref(object.py()), moves: view.moves().to_vec() };
            let update = object.call_method1(intern!(object.py(), "next"), (view,))?;
            let refusal = || PyTypeError::new_err(format!("next() must return an oll.Update, not {update:?}"));
            update.cast::<Update>().map(|update| update.get().0).map_err(|_| refusal())
        });
        update.unwrap_or_else(|text| {
            self.raised = Some(text);
            oll::Update::delete(usize::MAX)
        })
    }

    fn failure(&mut self) -> Option<String> {
        self.raised.take()
    }
}

fn parameters(maker: &Bound<'_, PyAny>) -> PyResult<Vec<Parameter>> {
    let defaults: BTreeMap<String, f64> = maker.getattr("parameters")?.extract()?;
    Ok(defaults.iter().map(|(name, &default)| Parameter::new(lasting(name), default, "")).collect())
}

pub(crate) fn algorithm(maker: Bound<'_, PyAny>, failure: &Arc<Failure>) -> PyResult<Descriptor> {
    let parameters = parameters(&maker)?;
    let takes_predictions = maker.getattr("takes_predictions")?.is_truthy()?;
    let class = Class::new(maker, failure)?;
    let identity = class.identity.clone();
    let descriptor = Descriptor::new(class.name, class.about, move |setup| {
        let sizes = (setup.capacity(), setup.seed(), setup.slots(), setup.epsilon(), setup.params());
        class.start(|maker| maker.call_method1("algorithm", sizes).map(Bound::unbind))
    });
    let descriptor = parameters.into_iter().fold(descriptor, Descriptor::parameter);
    let descriptor = identity.into_iter().fold(descriptor, Descriptor::with_identity);
    Ok(if takes_predictions { descriptor.with_predictions() } else { descriptor })
}

pub(crate) fn adversary(maker: Bound<'_, PyAny>, failure: &Arc<Failure>) -> PyResult<AdversaryDescriptor> {
    let parameters = parameters(&maker)?;
    let class = Class::new(maker, failure)?;
    let identity = class.identity.clone();
    let descriptor = AdversaryDescriptor::new(class.name, class.about, move |arena| {
        let sizes = (arena.capacity(), arena.seed(), arena.params());
        class.start(|maker| maker.call_method1("adversary", sizes).map(Bound::unbind))
    });
    let descriptor = identity.into_iter().fold(descriptor, AdversaryDescriptor::with_identity);
    Ok(parameters.into_iter().fold(descriptor, AdversaryDescriptor::parameter))
}
