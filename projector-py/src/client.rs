//! The blocking client, shared between threads.

use crate::convert::{OrRaise, crc_form, exception, from_value, raised, seconds, to_value};
use crate::hooks::{self, Hooks, Transport, lock};
use crate::plan;
use crate::table::{Table, command_values};
use projector_core::{ErrorKind, Model, Options, Projector, Value, Wait, lookup};
use projector_table::names;
use pyo3::exceptions::{PyException, PyRuntimeError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::{self, ThreadId};
use std::time::Duration;

const TURN_POLL: Duration = Duration::from_millis(50);

enum Slot {
    Free(Box<Projector>),
    Lent(ThreadId),
    Closed,
}

#[pyclass(frozen, module = "projector._native")]
pub struct Client {
    model: &'static Model,
    slot: Mutex<Slot>,
    returned: Condvar,
    /// The one that made it.
    process: u32,
    hooks: Arc<Hooks>,
}

impl Client {
    /// Waits for this thread's turn, without the GIL and heeding Ctrl-C. Nothing if the client is closed.
    fn borrow(&self) -> PyResult<Option<Box<Projector>>> {
        let me = thread::current().id();
        loop {
            let busy = |slot: &mut Slot| matches!(slot, Slot::Lent(user) if *user != me);
            let slot = lock(&self.slot);
            let waited = self.returned.wait_timeout_while(slot, TURN_POLL, busy);
            let mut slot = waited.unwrap_or_else(PoisonError::into_inner).0;
            match std::mem::replace(&mut *slot, Slot::Lent(me)) {
                Slot::Free(projector) => return Ok(Some(projector)),
                Slot::Closed => {
                    *slot = Slot::Closed;
                    return Ok(None);
                }
                Slot::Lent(user) if user == me => {
                    return Err(PyRuntimeError::new_err("a handler used the projector in the middle of its own call"));
                }
                // The thread that had it did not come through the fork.
                _ if std::process::id() != self.process && !self.hooks.has_begun_call_here() => {
                    *slot = Slot::Closed;
                    return Ok(None);
                }
                lent => *slot = lent,
            }
            drop(slot);
            hooks::check_signals()?;
        }
    }

    fn give_back(&self, projector: Box<Projector>) {
        let mut slot = lock(&self.slot);
        if !self.hooks.closed.load(Relaxed) {
            *slot = Slot::Free(projector);
            self.returned.notify_one();
            return;
        }
        // Dropping may call the caller's transport, and so wait for the GIL.
        drop(slot);
        drop(projector);
        *lock(&self.slot) = Slot::Closed;
        self.returned.notify_all();
    }

    fn new_value(&self, py: Python<'_>, setting: &str, value: Option<Value>) -> PyResult<Option<Py<PyAny>>> {
        value.zip(self.model.setting(setting)).map(|(value, setting)| from_value(py, setting, &value)).transpose()
    }

    fn call<T: Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&mut Projector) -> projector_core::Result<T> + Send,
    ) -> PyResult<T> {
        let logging = hooks::wants_log(py)?;
        let outcome = py.detach(|| {
            let Some(mut projector) = self.borrow()? else { return PyResult::Ok(None) };
            self.hooks.begin_call(logging);
            let result = catch_unwind(AssertUnwindSafe(|| job(&mut projector)));
            let from_python = self.hooks.end_call();
            self.give_back(projector);
            Ok(Some((result, from_python)))
        })?;
        let closed = || exception(py, "LinkError", "the projector is closed; open a new one".into());
        match outcome.ok_or_else(closed)? {
            (Ok(Err(error)), Some(cause))
                if error.kind() == ErrorKind::Link && cause.is_instance_of::<PyException>(py) =>
            {
                let exception = raised(py, &error);
                exception.set_cause(py, Some(cause));
                Err(exception)
            }
            (_, Some(from_python)) => Err(from_python),
            (Ok(result), None) => result.or_raise(py),
            (Err(_), None) => Err(exception(py, "ProjectorError", "an internal error; please report it".into())),
        }
    }
}

#[pymethods]
impl Client {
    /// `adapter` is the caller's transport, and then `port` is only its name. Nothing is opened yet.
    #[new]
    fn new(
        py: Python<'_>,
        port: String,
        adapter: Option<Py<PyAny>>,
        table: &Table,
        timeout: f64,
        crc: Option<&str>,
    ) -> PyResult<Self> {
        let hooks = Hooks::new(port.clone());
        let asked = hooks.clone();
        let mut options = Options::new().timeout(seconds(py, "timeout", timeout)?);
        options = options.interrupt(move || asked.should_stop());
        if let Some(form) = crc_form(py, crc)? {
            options = options.crc_form(form);
        }
        let projector = match adapter {
            Some(adapter) => options.attach(Transport { adapter, hooks: hooks.clone() }, table.model),
            None => options.open_later(&port, table.model),
        };
        let slot = Mutex::new(Slot::Free(Box::new(projector.or_raise(py)?)));
        Ok(Self { model: table.model, slot, returned: Condvar::new(), process: std::process::id(), hooks })
    }

    fn connect(&self, py: Python<'_>) -> PyResult<()> {
        self.call(py, Projector::connect)
    }

    fn get(&self, py: Python<'_>, setting: &str) -> PyResult<Py<PyAny>> {
        let setting = lookup::setting(self.model, setting).or_raise(py)?;
        from_value(py, setting, &self.call(py, |projector| projector.get(setting.name()))?)
    }

    fn set(&self, py: Python<'_>, setting: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let value = to_value(value, Some(lookup::setting(self.model, setting).or_raise(py)?))?;
        self.call(py, |projector| projector.set(setting, value))
    }

    /// `saved` is taken as a saved status is, and `asked` strictly. Gives the report, and the failure if there is one.
    fn apply<'py>(
        &self,
        py: Python<'py>,
        saved: Vec<(String, Bound<'py, PyAny>)>,
        asked: Vec<(String, Bound<'py, PyAny>)>,
        dry_run: bool,
        deadline: Option<f64>,
    ) -> PyResult<(Vec<plan::Row>, Option<PyErr>)> {
        let plan = plan::build(py, self.model, &saved, &asked, dry_run, deadline)?;
        let (report, failure) = match self.call(py, |projector| Ok(projector.apply(&plan)))? {
            Ok(report) => (report, None),
            Err(failure) => (failure.report().clone(), Some(raised(py, failure.error()))),
        };
        Ok((plan::rows(py, self.model, &report)?, failure))
    }

    fn adjust(&self, py: Python<'_>, setting: &str, by: i64) -> PyResult<Option<Py<PyAny>>> {
        self.new_value(py, setting, self.call(py, |projector| projector.adjust(setting, by))?)
    }

    fn toggle(&self, py: Python<'_>, setting: &str) -> PyResult<Option<Py<PyAny>>> {
        self.new_value(py, setting, self.call(py, |projector| projector.toggle(setting))?)
    }

    fn send(&self, py: Python<'_>, command: &str, values: Vec<Bound<'_, PyAny>>) -> PyResult<Option<Py<PyAny>>> {
        let (command, values) = command_values(py, self.model, command, &values)?;
        let value = self.call(py, |projector| projector.send(command.name(), &values))?;
        value.zip(self.model.setting_of(command)).map(|(value, setting)| from_value(py, setting, &value)).transpose()
    }

    fn status<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (status, dict) = (self.call(py, Projector::status)?, PyDict::new(py));
        for (name, value) in status.iter() {
            let known = value.ok().zip(self.model.setting(name));
            dict.set_item(
                names::snake(name),
                known.map(|(value, setting)| from_value(py, setting, value)).transpose()?,
            )?;
        }
        Ok(dict)
    }

    fn power(&self, py: Python<'_>, on: bool, wait: bool, deadline: Option<f64>) -> PyResult<()> {
        let deadline = deadline.map(|deadline| seconds(py, "deadline", deadline)).transpose()?;
        let wait = deadline.map_or(if wait { Wait::Yes } else { Wait::No }, Wait::AtMost);
        self.call(py, |projector| if on { projector.power_on(wait) } else { projector.power_off(wait) })
    }

    fn raw(&self, py: Python<'_>, code: &Bound<'_, PyAny>, value: Vec<u8>) -> PyResult<Vec<u8>> {
        let code = to_value(code, None)?.as_number().and_then(|code| u8::try_from(code).ok());
        let code = code.ok_or_else(|| exception(py, "BadValueError", "a code is an int from 0 to 255".into()))?;
        self.call(py, |projector| projector.raw(code, &value))
    }

    /// While set, the call in progress stops at its next wait.
    fn set_cancelled(&self, cancelled: bool) {
        self.hooks.cancelled.store(cancelled, Relaxed);
    }

    fn close(&self, py: Python<'_>) -> PyResult<()> {
        self.hooks.closed.store(true, Relaxed);
        py.detach(|| {
            // From a signal handler: the interrupted call will close it on its way out.
            if matches!(*lock(&self.slot), Slot::Lent(user) if user == thread::current().id()) {
                return Ok(());
            }
            self.borrow().map(|projector| projector.into_iter().for_each(|projector| self.give_back(projector)))
        })
    }
}
