//! The blocking client, shared between threads.

use crate::convert::{OrRaise, crc_form, exception, from_value, raised, seconds, to_steps, to_value};
use crate::hooks::{self, Hooks, Transport, lock};
use crate::line::{Line, Open, Setup};
use crate::plan;
use crate::table::{Table, command_values};
use projector_cli::for_python;
use projector_core::{ErrorKind, Model, Projector, Value, Wait, lookup};
use projector_table::names;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::time::Duration;

const CLOSE_POLL: Duration = Duration::from_millis(2);

#[pyclass(frozen, module = "projector._native")]
pub struct Client {
    model: &'static Model,
    setup: Setup,
    /// Nothing once it is closed. It is locked only with the GIL held.
    line: Mutex<Option<Arc<Line>>>,
    /// How many of its calls have the line, or wait for it.
    calls: AtomicUsize,
    /// The one that made it.
    process: u32,
    hooks: Arc<Hooks>,
}

impl Client {
    fn new_value(&self, py: Python<'_>, setting: &str, value: Option<Value>) -> PyResult<Option<Py<PyAny>>> {
        value.zip(self.model.setting(setting)).map(|(value, setting)| from_value(py, setting, &value)).transpose()
    }

    fn call<T: Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&mut Projector) -> projector_core::Result<T> + Send,
    ) -> PyResult<T> {
        self.on_line(py, |open| {
            // Another client takes it for another model. What that knows of the power stays in the port's note.
            drop(open.take_if(|open| !std::ptr::eq(open.projector.model(), self.model)));
            let open = match open {
                Some(open) => open,
                None => open.insert(self.setup.open_later()?),
            };
            if open.setup != self.setup {
                open.projector.set_options(self.setup.options());
                open.setup = self.setup.clone();
            }
            job(&mut open.projector)
        })
    }

    fn on_line<T: Send>(
        &self,
        py: Python<'_>,
        job: impl FnOnce(&mut Option<Open>) -> projector_core::Result<T> + Send,
    ) -> PyResult<T> {
        let closed = || exception(py, "LinkError", "the projector is closed; open a new one".into());
        let logging = hooks::wants_log(py)?;
        let line = lock(&self.line).clone();
        let mut line = line.ok_or_else(closed)?;
        // Its own calls keep their order, but its power-off must not wait behind another client's warm-up.
        if line.is_in_the_way() && self.calls.load(SeqCst) == 0 {
            line = Line::private(self.setup.open_later().or_raise(py)?);
        }
        self.calls.fetch_add(1, SeqCst);
        let outcome = py.detach(move || {
            let outcome = line.with_turn(&self.hooks, |open| {
                self.hooks.during_call(logging, || catch_unwind(AssertUnwindSafe(|| job(open))))
            });
            drop(line);
            self.calls.fetch_sub(1, SeqCst);
            outcome
        })?;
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
        let (hooks, model) = (Hooks::new(port.clone()), table.model);
        let setup = Setup { port, model, timeout: seconds(py, "timeout", timeout)?, crc: crc_form(py, crc)? };
        let line = match adapter {
            Some(adapter) => {
                let projector = setup.options().attach(Transport { adapter, hooks: hooks.clone() }, model);
                Line::private(Open { setup: setup.clone(), projector: projector.or_raise(py)? })
            }
            None => Line::shared(py, setup.open_later().or_raise(py)?),
        };
        Ok(Self {
            model,
            setup,
            line: Mutex::new(Some(line)),
            calls: AtomicUsize::new(0),
            process: std::process::id(),
            hooks,
        })
    }

    fn connect(&self, py: Python<'_>) -> PyResult<()> {
        // Another client's call may wait minutes for the lamp.
        if lock(&self.line).as_ref().is_some_and(|line| line.is_lent()) {
            return Ok(());
        }
        self.call(py, Projector::connect)
    }

    fn get(&self, py: Python<'_>, setting: &str) -> PyResult<Py<PyAny>> {
        let setting = lookup::setting(self.model, setting).or_raise(py)?;
        from_value(py, setting, &self.call(py, |projector| projector.get(setting.name()))?)
    }

    fn get_recent(&self, py: Python<'_>, setting: &str) -> PyResult<Option<Py<PyAny>>> {
        self.new_value(py, setting, self.call(py, |projector| projector.get_recent(setting))?)
    }

    /// The doctor's JSON. It opens the port itself, so this process lets go of it meanwhile.
    fn diagnose(&self, py: Python<'_>, is_model_given: bool) -> PyResult<String> {
        self.on_line(py, |open| {
            *open = None;
            for_python::diagnosis(&self.setup.port, is_model_given.then_some(self.model), &self.setup.options())
        })
    }

    fn set(&self, py: Python<'_>, setting: &str, value: &Bound<'_, PyAny>) -> PyResult<()> {
        let value = to_value(value, Some(lookup::setting(self.model, setting).or_raise(py)?))?;
        self.call(py, |projector| projector.set(setting, value))
    }

    /// `scene` is a name and its rooms file, and `file` is a saved status and a room's name. `saved` is taken as it is, and `asked` strictly.
    /// Gives the report, and the failure if there is one.
    #[allow(clippy::too_many_arguments, reason = "they are those of Python's `apply`")]
    fn apply<'py>(
        &self,
        py: Python<'py>,
        scene: Option<(Bound<'py, PyAny>, Option<PathBuf>)>,
        file: Option<(PathBuf, Option<String>)>,
        saved: Vec<(String, Bound<'py, PyAny>)>,
        asked: Vec<(String, Bound<'py, PyAny>)>,
        dry_run: bool,
        deadline: Option<f64>,
    ) -> PyResult<(Vec<plan::Row>, Option<PyErr>)> {
        let scene = scene.map(|(name, config)| plan::scene(self.model, &name, config)).transpose()?;
        let manner = plan::manner(py, dry_run, deadline)?.and(scene.unwrap_or_default());
        let plan = plan::build(py, self.model, manner, file, &saved, &asked)?;
        let (report, failure) = match self.call(py, |projector| Ok(projector.apply(&plan)))? {
            Ok(report) => (report, None),
            Err(failure) => (failure.report().clone(), Some(raised(py, failure.error()))),
        };
        Ok((plan::rows(py, self.model, &report)?, failure))
    }

    fn adjust(&self, py: Python<'_>, setting: &str, by: Bound<'_, PyAny>) -> PyResult<Option<Py<PyAny>>> {
        let by = to_steps(&by)?;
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

    fn is_closed(&self) -> bool {
        self.hooks.closed.load(Relaxed)
    }

    fn close(&self, py: Python<'_>) -> PyResult<()> {
        self.hooks.closed.store(true, Relaxed);
        let line = lock(&self.line).take();
        // Dropping the line may call the caller's transport, and so wait for the GIL.
        py.detach(|| {
            drop(line);
            // From a signal handler, the interrupted call frees it on its way out. No other thread comes through a fork.
            let can_wait = !self.hooks.is_in_call() && std::process::id() == self.process;
            while can_wait && self.calls.load(SeqCst) > 0 {
                std::thread::sleep(CLOSE_POLL);
                hooks::check_signals()?;
            }
            Ok(())
        })
    }
}
