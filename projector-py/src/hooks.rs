//! The ways back into Python from a call that has released the GIL: signals, logging and the caller's transport.

use crate::exit::unless_exiting;
use log::{Level, LevelFilter};
use projector_core::Link;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyDict};
use std::cell::RefCell;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Taking the GIL costs more than a quick read does, so signals are looked at only this often.
const SIGNAL_POLL: Duration = Duration::from_millis(40);
const DEBUG: u8 = 10;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Hooks {
    port: String,
    /// Set by `close`, for good.
    pub closed: AtomicBool,
    /// Set while the call in progress is no longer wanted.
    pub cancelled: AtomicBool,
    signals_checked: Mutex<Instant>,
    /// What Python raised during the call in progress.
    raised: Mutex<Option<PyErr>>,
}

/// The package's logger, if the program uses logging at all: importing it would take longer than importing us.
fn logger(py: Python<'_>) -> PyResult<Option<&Bound<'_, PyAny>>> {
    static MODULES: PyOnceLock<Py<PyDict>> = PyOnceLock::new();
    static LOGGER: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    if LOGGER.get(py).is_none() {
        let modules = MODULES
            .get_or_try_init(py, || PyResult::Ok(py.import("sys")?.getattr("modules")?.cast_into()?.unbind()))?;
        if modules.bind(py).contains(pyo3::intern!(py, "logging"))? {
            let _ = LOGGER.set(py, py.import("logging")?.call_method1("getLogger", ("projector",))?.unbind());
        }
    }
    Ok(LOGGER.get(py).map(|logger| logger.bind(py)))
}

pub fn wants_log(py: Python<'_>) -> PyResult<bool> {
    let enabled =
        |logger: &Bound<'_, PyAny>| logger.call_method1(pyo3::intern!(py, "isEnabledFor"), (DEBUG,))?.is_truthy();
    unless_exiting(py, || logger(py)?.map_or(Ok(false), enabled)).unwrap_or(Ok(false))
}

/// Calls into Python from a thread without the GIL. Nothing if the interpreter is ending.
fn call_back<T>(callback: impl FnOnce(Python<'_>) -> T) -> Option<T> {
    Python::try_attach(|py| unless_exiting(py, || callback(py))).flatten()
}

thread_local! {
    /// The call that this thread is in, and how much Python's logger wants to hear of it.
    static CALL: RefCell<Option<(Arc<Hooks>, LevelFilter)>> = const { RefCell::new(None) };
}

/// Passes the core's log on to Python's logger.
struct CoreLog;

impl log::Log for CoreLog {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        let is_wanted =
            |call: &Option<(_, LevelFilter)>| call.as_ref().is_some_and(|(_, level)| metadata.level() <= *level);
        metadata.target().starts_with("projector_") && CALL.with_borrow(is_wanted)
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata())
            && let Some((hooks, _)) = CALL.with_borrow(Clone::clone)
        {
            hooks.log(record.level(), &record.args().to_string());
        }
    }

    fn flush(&self) {}
}

/// Whether the call that this thread is in has to end.
pub fn should_stop() -> bool {
    CALL.with_borrow(Clone::clone).is_some_and(|(hooks, _)| hooks.should_stop())
}

pub fn check_signals() -> PyResult<()> {
    call_back(|py| py.check_signals()).unwrap_or(Ok(()))
}

impl Hooks {
    pub fn new(port: String) -> Arc<Self> {
        let [closed, cancelled] = Default::default();
        let (signals_checked, raised) = (Mutex::new(Instant::now()), Mutex::new(None));
        Arc::new(Self { port, closed, cancelled, signals_checked, raised })
    }

    pub fn is_given_up(&self) -> bool {
        self.closed.load(Relaxed) || self.cancelled.load(Relaxed)
    }

    /// Whether this thread is in one of its calls.
    pub fn is_in_call(self: &Arc<Self>) -> bool {
        CALL.with_borrow(|call| call.as_ref().is_some_and(|(hooks, _)| Arc::ptr_eq(hooks, self)))
    }

    /// Gives the call's result, and what Python raised meanwhile.
    pub fn during_call<T>(self: &Arc<Self>, is_logged: bool, call: impl FnOnce() -> T) -> (T, Option<PyErr>) {
        let level = if is_logged { LevelFilter::Trace } else { LevelFilter::Warn };
        // The command line, run in this process, may have set its own logger.
        static IS_OURS: LazyLock<bool> = LazyLock::new(|| log::set_logger(&CoreLog).is_ok());
        if *IS_OURS && log::max_level() < level {
            log::set_max_level(level);
        }
        // A signal handler may call another projector in the middle of a call.
        let outer = CALL.replace(Some((self.clone(), level)));
        *lock(&self.signals_checked) = Instant::now();
        let result = call();
        CALL.set(outer);
        (result, lock(&self.raised).take())
    }

    fn keep(&self, error: PyErr) {
        lock(&self.raised).get_or_insert(error);
    }

    fn should_stop(&self) -> bool {
        if lock(&self.signals_checked).elapsed() >= SIGNAL_POLL {
            check_signals().unwrap_or_else(|error| self.keep(error));
            *lock(&self.signals_checked) = Instant::now();
        }
        self.is_given_up() || lock(&self.raised).is_some()
    }

    fn log(&self, level: Level, line: &str) {
        let write = |py: Python<'_>| {
            let method = if level <= Level::Warn { "warning" } else { "debug" };
            // A program that has not set logging up still sees a warning.
            py.import("logging")?;
            logger(py)?.map_or(Ok(()), |log| log.call_method1(method, ("%s %s", &self.port, line)).map(drop))
        };
        if let Some(Err(error)) = call_back(write) {
            self.keep(error);
        }
    }
}

/// The package's adapter around a pyserial-like object.
pub struct Transport {
    pub adapter: Py<PyAny>,
    pub hooks: Arc<Hooks>,
}

impl Transport {
    fn call<T>(&self, call: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> io::Result<T> {
        let attempt = |py: Python<'_>| {
            call(self.adapter.bind(py)).map_err(|error| {
                let failure = io::Error::other(error.to_string());
                self.hooks.keep(error);
                failure
            })
        };
        call_back(attempt).unwrap_or_else(|| Err(io::Error::other("Python is shutting down")))
    }
}

impl Link for Transport {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.call(|adapter| adapter.call_method1("send", (PyBytes::new(adapter.py(), bytes),)).map(drop))
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let arguments = (buffer.len(), timeout.as_secs_f64());
        let bytes: Vec<u8> = self.call(|adapter| adapter.call_method1("receive", arguments)?.extract())?;
        io::Read::read(&mut &bytes[..], buffer)
    }
}
