//! The emulator, served on a pty or on TCP, or reached within the process.

use crate::convert::{OrRaise, exception, from_value, seconds, to_value};
use crate::{mutex::lock, table::Table};
use projector_core::emulator::{self, Fault, Server};
use projector_core::{Command, Model, lookup};
use pyo3::prelude::*;
use std::sync::{Arc, Mutex};

#[pyclass(frozen, module = "projector._native")]
pub struct Emulator {
    model: &'static Model,
    pub emulator: Arc<emulator::Emulator>,
    server: Mutex<Option<Server>>,
}

#[pymethods]
impl Emulator {
    #[new]
    fn new(py: Python<'_>, table: &Table, warm_up: f64, cool_down: f64, virtual_time: bool) -> PyResult<Self> {
        let emulator = emulator::Emulator::new(table.model).with_warm_up(seconds(py, "warm_up", warm_up)?);
        let emulator = emulator.with_cool_down(seconds(py, "cool_down", cool_down)?);
        let emulator = Arc::new(if virtual_time { emulator.with_virtual_time() } else { emulator });
        Ok(Self { model: table.model, emulator, server: Mutex::new(None) })
    }

    /// Starts serving, and gives the port.
    fn serve(&self, py: Python<'_>, listen: Option<&str>) -> PyResult<String> {
        let failed =
            |cause| exception(py, "LinkError", format!("cannot serve the emulator: {cause}; try listen='127.0.0.1:0'"));
        Ok(lock(&self.server).insert(self.emulator.serve(listen).map_err(failed)?).port().into())
    }

    fn read(&self, py: Python<'_>, setting: &str) -> PyResult<Py<PyAny>> {
        from_value(py, lookup::setting(self.model, setting).or_raise(py)?, &self.emulator.get(setting).or_raise(py)?)
    }

    fn write(&self, py: Python<'_>, setting: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.emulator.set(setting, to_value(value, self.model.setting(setting))?).or_raise(py)
    }

    fn advance(&self, py: Python<'_>, time: f64) -> PyResult<()> {
        self.emulator.advance(seconds(py, "the time", time)?).or_raise(py)
    }

    fn set_faults(&self, py: Python<'_>, faults: Vec<String>) -> PyResult<()> {
        let faults: projector_core::Result<Vec<Fault>> = faults.iter().map(|fault| fault.parse()).collect();
        faults.map(|faults| self.emulator.set_faults(&faults)).or_raise(py)
    }

    /// Command, code, value, whether it ran.
    fn take_records(&self) -> Vec<(Option<&'static str>, u8, Vec<u8>, bool)> {
        let records = self.emulator.take_records().into_iter();
        records
            .map(|got| (self.model.command_by_code(got.code).map(Command::name), got.code, got.value, got.ran))
            .collect()
    }

    fn close(&self, py: Python<'_>) {
        let server = lock(&self.server).take();
        py.detach(|| drop(server));
    }
}
