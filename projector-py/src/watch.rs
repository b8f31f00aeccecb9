//! The core's watch. It polls for as long as this lives.

use crate::call::{Call, Reporter};
use crate::convert::from_value;
use crate::mutex::lock;
use projector_core::value_watch::{Change, ValueWatch};
use projector_table::names;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use std::future::poll_fn;
use std::sync::{Arc, Mutex};

const REACHABLE: &str = "reachable";

#[pyclass(frozen, module = "projector._native")]
pub struct Watch {
    pub watch: Arc<Mutex<ValueWatch>>,
    pub reporter: Reporter,
    pub process: u32,
}

#[pymethods]
impl Watch {
    /// A forked child has to start its own.
    fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }

    /// Its result is the setting, the value and the error, or `None` once the client is closed.
    fn next(&self, py: Python<'_>) -> PyResult<Call> {
        let watch = self.watch.clone();
        let next = async move { Ok(poll_fn(|context| lock(&watch).poll_next(context)).await) };
        Call::start(py, self.reporter.clone(), next, |py, change, reporter| match change {
            None => Ok(py.None()),
            Some(Change::Value(setting, value)) => {
                (names::snake(setting.name()), from_value(py, setting, &value)?, py.None()).into_py_any(py)
            }
            Some(Change::Reachable) => (REACHABLE, true, py.None()).into_py_any(py),
            Some(Change::Unreachable(error)) => (REACHABLE, false, reporter.raised(py, &error)).into_py_any(py),
        })
    }
}
