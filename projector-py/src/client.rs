//! One projector object, blocking or async. Each method submits a call to the core's owner, and gives the call.

use crate::call::{self, Call, Reporter};
use crate::convert::{OrRaise, closed, crc_form, exception, from_value, in_own_words, seconds, to_steps, to_value};
use crate::emulator::Emulator;
use crate::exit::call_back;
use crate::log_queue::LogQueue;
use crate::mutex::lock;
use crate::plan;
use crate::shared_port::{Destination, SharedPort};
use crate::table::{Table, command_values};
use crate::watch::Watch;
use projector_cli::for_python;
use projector_core::{AsyncProjector, Model, Options, Setting, Value, Wait, emulator, lookup};
use projector_table::names;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyWeakrefProxy};
use pyo3::{PyTraverseError, PyVisit};
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

enum Connection {
    NotStarted,
    Started(Arc<SharedPort>, AsyncProjector),
    Closed,
}

#[pyclass(frozen, module = "projector._native")]
pub struct Client {
    port: String,
    destination: Destination,
    model: &'static Model,
    options: Options,
    /// For a call of `apply` that does not say.
    allows_partial: bool,
    /// It is locked only with the GIL held.
    connection: Mutex<Connection>,
}

fn nothing<T>(py: Python<'_>, _: T, _: &Reporter) -> PyResult<Py<PyAny>> {
    Ok(py.None())
}

/// Converts a value of this setting, if there is one.
fn value_of(
    setting: Option<&'static Setting>,
) -> impl FnOnce(Python<'_>, Option<Value>, &Reporter) -> PyResult<Py<PyAny>> {
    move |py, value, _| match (setting, value) {
        (Some(setting), Some(value)) => from_value(py, setting, &value),
        _ => Ok(py.None()),
    }
}

impl Client {
    /// The owner is started by the first call, and again in a forked child.
    fn projector(&self, py: Python<'_>) -> PyResult<(AsyncProjector, Reporter)> {
        let mut connection = lock(&self.connection);
        let needs_owner = match &*connection {
            Connection::NotStarted => true,
            Connection::Started(port, _) => !port.is_of_this_process(),
            Connection::Closed => false,
        };
        let mut started = Ok(());
        if needs_owner {
            started =
                SharedPort::find_or_start(py, &self.port, &self.destination, self.model, &self.options).map(|port| {
                    let projector = AsyncProjector::in_sequence(port.owner.clone(), &self.options);
                    // What was the parent's cannot be dropped here.
                    std::mem::forget(std::mem::replace(&mut *connection, Connection::Started(port, projector)));
                });
        }
        let found = match &*connection {
            Connection::Started(port, projector) => Some((projector.clone(), reporter(port))),
            Connection::NotStarted | Connection::Closed => None,
        };
        // Making an exception runs Python code, which may let another thread in.
        drop(connection);
        started.or_raise(py)?;
        found.ok_or_else(|| closed(py))
    }

    fn start<T: Send + 'static, F: Future<Output = projector_core::Result<T>> + Send + 'static>(
        &self,
        py: Python<'_>,
        call: impl FnOnce(AsyncProjector) -> F,
        convert: impl FnOnce(Python<'_>, T, &Reporter) -> PyResult<Py<PyAny>> + Send + 'static,
    ) -> PyResult<Call> {
        let (projector, reporter) = self.projector(py)?;
        let others = match &*lock(&self.connection) {
            Connection::Started(port, _) => port.for_other_models(py),
            Connection::NotStarted | Connection::Closed => Vec::new(),
        };
        let (call, options) = (call(projector), self.options.clone());
        let after_others = async move {
            for owner in others {
                // An error only says that it has been closed, and so has freed the port.
                let _ = AsyncProjector::in_sequence(owner, &options).release_port().await;
            }
            call.await
        };
        Call::start(py, reporter, after_others, convert)
    }

    /// Cancels its calls. Gives the port if no other object has it.
    fn disconnect(&self) -> Option<SharedPort> {
        let connection = std::mem::replace(&mut *lock(&self.connection), Connection::Closed);
        let Connection::Started(port, projector) = connection else { return None };
        if !port.is_of_this_process() {
            std::mem::forget((port, projector));
            return None;
        }
        projector.cancel_all();
        Arc::into_inner(port)
    }
}

fn reporter(port: &SharedPort) -> Reporter {
    Reporter { log: port.log.clone(), last_exception: port.last_exception.clone() }
}

impl Drop for Client {
    fn drop(&mut self) {
        if let Some(port) = self.disconnect() {
            port.close_and_wait();
        }
    }
}

#[pymethods]
impl Client {
    /// `link` is a transport's adapter or an emulator, and then `port` is only its name. Nothing is opened yet.
    #[new]
    #[allow(clippy::too_many_arguments, reason = "they are those of Python's constructor")]
    fn new(
        py: Python<'_>,
        port: String,
        link: Option<Bound<'_, PyAny>>,
        table: &Table,
        timeout: Option<f64>,
        crc: Option<&str>,
        assume_standby: Option<bool>,
        allow_partial: Option<bool>,
    ) -> PyResult<Self> {
        let model = table.model;
        let mut options = Options::new().reword_errors(in_own_words);
        if let Some(timeout) = timeout {
            options = options.timeout(seconds(py, "timeout", timeout)?);
        }
        if let Some(form) = crc_form(py, crc)? {
            options = options.crc_form(form);
        }
        if assume_standby == Some(true) {
            options = options.assume_standby();
        }
        // This checks the options and the name, and opens nothing.
        drop(options.open_later(if link.is_some() { "emulator" } else { &port }, model).or_raise(py)?);
        let destination = match link {
            Some(link) => match link.cast::<Emulator>() {
                Ok(emulator) => Destination::InProcess(emulator.get().emulator.clone()),
                Err(_) => Destination::Transport {
                    weak_proxy: PyWeakrefProxy::new(&link)?.into_any().unbind(),
                    adapter: link.unbind(),
                },
            },
            None if port.trim().eq_ignore_ascii_case("emulator") => {
                Destination::InProcess(Arc::new(emulator::Emulator::new(model)))
            }
            None => Destination::Named,
        };
        let allows_partial = allow_partial == Some(true);
        Ok(Self { port, destination, model, options, allows_partial, connection: Mutex::new(Connection::NotStarted) })
    }

    /// A transport may refer back to its projector.
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        match &self.destination {
            Destination::Transport { adapter, .. } => visit.call(adapter),
            Destination::Named | Destination::InProcess(_) => Ok(()),
        }
    }

    fn connect(&self, py: Python<'_>) -> PyResult<Call> {
        self.start(py, |projector| async move { projector.connect().await }, nothing)
    }

    /// `follows_change` says that it was started together with a change, and so has to show the result.
    #[pyo3(signature = (setting, follows_change = false))]
    fn get(&self, py: Python<'_>, setting: &str, follows_change: bool) -> PyResult<Call> {
        let setting = lookup::setting(self.model, setting).or_raise(py)?;
        self.start(
            py,
            |projector| async move { projector.with_waiting_reads(follows_change).get(setting.name()).await.map(Some) },
            value_of(Some(setting)),
        )
    }

    fn set(&self, py: Python<'_>, setting: String, value: &Bound<'_, PyAny>) -> PyResult<Call> {
        let value = to_value(value, Some(lookup::setting(self.model, &setting).or_raise(py)?))?;
        self.start(py, |projector| async move { projector.set(&setting, value).await }, nothing)
    }

    /// For a property.
    fn read(&self, py: Python<'_>, setting: &str) -> PyResult<Py<PyAny>> {
        self.get(py, setting, false)?.wait(py)
    }

    fn write(&self, py: Python<'_>, setting: String, value: &Bound<'_, PyAny>) -> PyResult<()> {
        self.set(py, setting, value)?.wait(py).map(drop)
    }

    /// `scene` is a name and its rooms file, and `file` is a saved status and a room's name. `saved` is taken as such a
    /// file is, and `asked` holds the keywords. The result is the report's rows, and the failure if there is one.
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
        allow_partial: Option<bool>,
    ) -> PyResult<Call> {
        let model = self.model;
        let scene = scene.map(|(name, config)| plan::scene(model, &name, config)).transpose()?;
        let mut start = plan::with_options(py, dry_run, deadline)?.and(scene.unwrap_or_default());
        if allow_partial.unwrap_or(self.allows_partial) {
            start = start.allow_partial();
        }
        let plan = plan::build(py, model, start, file, &saved, &asked)?;
        self.start(
            py,
            |projector| async move { Ok(projector.apply(&plan).await) },
            move |py, result, reporter| {
                let (report, failure) = match result {
                    Ok(report) => (report, None),
                    Err(failure) => (failure.report().clone(), Some(reporter.raised(py, failure.error()))),
                };
                if let Some(warning) = for_python::report_warning(&report) {
                    reporter.log.warn(&warning);
                }
                (plan::rows(py, model, &report)?, failure).into_py_any(py)
            },
        )
    }

    fn adjust(&self, py: Python<'_>, setting: String, by: Bound<'_, PyAny>) -> PyResult<Call> {
        let (by, convert) = (to_steps(&by)?, value_of(self.model.setting(&setting)));
        self.start(py, |projector| async move { projector.adjust(&setting, by).await }, convert)
    }

    fn toggle(&self, py: Python<'_>, setting: String) -> PyResult<Call> {
        let convert = value_of(self.model.setting(&setting));
        self.start(py, |projector| async move { projector.toggle(&setting).await }, convert)
    }

    fn send(&self, py: Python<'_>, command: &str, values: Vec<Bound<'_, PyAny>>) -> PyResult<Call> {
        let (command, values) = command_values(py, self.model, command, &values)?;
        let convert = value_of(self.model.setting_of(command));
        self.start(py, |projector| async move { projector.send(command.name(), &values).await }, convert)
    }

    #[pyo3(signature = (follows_change = false))]
    fn status(&self, py: Python<'_>, follows_change: bool) -> PyResult<Call> {
        let model = self.model;
        self.start(
            py,
            |projector| async move { projector.with_waiting_reads(follows_change).status().await },
            move |py, status, reporter| {
                if let Some(warning) = for_python::status_warning(&status) {
                    reporter.log.warn(&warning);
                }
                let dict = PyDict::new(py);
                for (name, value) in status.iter() {
                    dict.set_item(
                        names::snake(name),
                        value_of(model.setting(name))(py, value.ok().cloned(), reporter)?,
                    )?;
                }
                dict.into_py_any(py)
            },
        )
    }

    fn power(&self, py: Python<'_>, on: bool, wait: bool, deadline: Option<f64>) -> PyResult<Call> {
        let deadline = deadline.map(|deadline| seconds(py, "deadline", deadline)).transpose()?;
        let wait = deadline.map_or(if wait { Wait::Yes } else { Wait::No }, Wait::AtMost);
        let is_in_handler = call::is_in_signal_handler();
        let switch = |projector: AsyncProjector| async move {
            match (on, is_in_handler) {
                (true, _) => projector.power_on(wait).await,
                (false, false) => projector.power_off(wait).await,
                (false, true) => projector.power_off_at_once(wait).await,
            }
        };
        self.start(py, switch, nothing)
    }

    fn raw(&self, py: Python<'_>, code: &Bound<'_, PyAny>, value: Vec<u8>) -> PyResult<Call> {
        let code = to_value(code, None)?.as_number().and_then(|code| u8::try_from(code).ok());
        let code = code.ok_or_else(|| exception(py, "BadValueError", "a code is an int from 0 to 255".into()))?;
        self.start(
            py,
            |projector| async move { projector.raw(code, &value).await },
            |py, reply, _| reply.into_py_any(py),
        )
    }

    /// `None` if the client is closed.
    fn watch(&self, py: Python<'_>, settings: Vec<String>) -> PyResult<Option<Watch>> {
        if matches!(*lock(&self.connection), Connection::Closed) {
            return Ok(None);
        }
        let mut names = Vec::new();
        for setting in settings {
            names.push(lookup::setting(self.model, &setting).or_raise(py)?.name());
        }
        let (projector, reporter) = self.projector(py)?;
        let watch = py.detach(|| projector.watch_values(&names, None));
        Ok(Some(Watch { watch: Arc::new(Mutex::new(watch)), reporter, process: std::process::id() }))
    }

    /// The doctor's JSON. It opens the port itself, on this thread.
    fn diagnose(&self, py: Python<'_>, is_model_given: bool) -> PyResult<String> {
        let raised = Arc::new(Mutex::new(None));
        let on_signal = raised.clone();
        let options = self.options.clone().interrupt(move || {
            if let Some(Err(error)) = call_back(|py| py.check_signals()) {
                *lock(&on_signal) = Some(error);
            }
            lock(&on_signal).is_some()
        });
        let model = if is_model_given { Some(self.model) } else { None };
        let diagnosis = py.detach(|| for_python::diagnosis(&self.port, model, &options));
        let raised = lock(&raised).take();
        raised.map_or_else(|| diagnosis.or_raise(py), Err)
    }

    /// Cancels its calls at once. The call is over when the port is free, or at once if another object has it.
    fn close(&self, py: Python<'_>) -> PyResult<Call> {
        let port = self.disconnect();
        let reporter = match &port {
            Some(port) => reporter(port),
            None => Reporter { log: LogQueue::new(self.port.clone()), last_exception: Default::default() },
        };
        let closing = port.map(|port| port.owner.close());
        let is_on_owner = crate::log_queue::is_owner_thread();
        let closed = async move {
            match closing {
                Some(closing) if !is_on_owner => closing.result().await,
                _ => Ok(()),
            }
        };
        Call::start(py, reporter, closed, nothing)
    }
}
