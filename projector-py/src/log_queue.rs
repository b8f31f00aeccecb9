//! Passes the core's log on to Python's logger.
//!
//! An owner's thread only queues its lines, and a thread that waits for a call writes them. If the owner wrote them, a
//! signal handler that interrupts a logging call and then uses the projector would wait for ever.

use crate::exit::unless_exiting;
use crate::mutex::lock;
use crate::wakeup::Signal;
use log::{Level, LevelFilter};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyDict;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex, Weak};
use std::task::Wake;

const PYTHON_DEBUG: u8 = 10;
/// A watch that nobody reads goes on logging.
const MAX_LINES: usize = 4096;

pub struct LogQueue {
    port: String,
    wants_debug: AtomicBool,
    lines: Mutex<VecDeque<(Level, String)>>,
    /// The calls that could write the lines, oldest first.
    readers: Mutex<VecDeque<Weak<Signal>>>,
}

thread_local! {
    static QUEUE: RefCell<Option<Arc<LogQueue>>> = const { RefCell::new(None) };
}

struct CoreLog;

impl log::Log for CoreLog {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        let is_wanted = |queue: &Arc<LogQueue>| metadata.level() <= Level::Info || queue.wants_debug.load(Relaxed);
        let is_wanted = QUEUE.try_with(|queue| queue.borrow().as_ref().is_some_and(is_wanted));
        metadata.target().starts_with("projector_") && is_wanted == Ok(true)
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata())
            && let Some(queue) = QUEUE.with_borrow(Clone::clone)
        {
            queue.push(record.level(), record.args().to_string());
        }
    }

    fn flush(&self) {}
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

/// Whether this is an owner's thread. Python code runs there in a transport, or when the garbage collector strikes.
pub fn is_owner_thread() -> bool {
    QUEUE.try_with(|queue| queue.borrow().is_some()) == Ok(true)
}

impl LogQueue {
    pub fn new(port: String) -> Arc<Self> {
        Arc::new(Self { port, wants_debug: false.into(), lines: Mutex::default(), readers: Mutex::default() })
    }

    /// From now on, what this thread logs goes into the queue.
    pub fn collect_from_this_thread(self: Arc<Self>) {
        QUEUE.set(Some(self));
    }

    /// Before each call, since the program may have changed its logger's level.
    pub fn update_level(&self, py: Python<'_>) -> PyResult<()> {
        let wants_debug = || match logger(py)? {
            Some(logger) => logger.call_method1(pyo3::intern!(py, "isEnabledFor"), (PYTHON_DEBUG,))?.is_truthy(),
            None => Ok(false),
        };
        let wants_debug = unless_exiting(py, wants_debug).unwrap_or(Ok(false))?;
        self.wants_debug.store(wants_debug, Relaxed);
        // The command line, run in this process, may have set its own logger.
        static IS_OURS: LazyLock<bool> = LazyLock::new(|| log::set_logger(&CoreLog).is_ok());
        let level = if wants_debug { LevelFilter::Trace } else { LevelFilter::Info };
        if *IS_OURS && log::max_level() < level {
            log::set_max_level(level);
        }
        Ok(())
    }

    pub fn add_reader(&self, signal: &Arc<Signal>) {
        let mut readers = lock(&self.readers);
        if readers.len() == readers.capacity() {
            readers.retain(|reader| reader.strong_count() > 0);
        }
        readers.push_back(Arc::downgrade(signal));
    }

    /// A line of the package's own. It begins with the port, as the core's lines do.
    pub fn warn(&self, line: &str) {
        self.push(Level::Warn, format!("{}: {line}", self.port));
    }

    fn push(&self, level: Level, line: String) {
        let mut lines = lock(&self.lines);
        if lines.len() == MAX_LINES {
            lines.pop_front();
        }
        lines.push_back((level, line));
        drop(lines);
        let reader = lock(&self.readers).iter().find_map(Weak::upgrade);
        if let Some(reader) = reader {
            reader.wake();
        }
    }

    pub fn write(&self, py: Python<'_>) -> PyResult<()> {
        loop {
            let Some((level, line)) = lock(&self.lines).pop_front() else { return Ok(()) };
            let method = match level {
                Level::Error | Level::Warn => "warning",
                Level::Info => "info",
                Level::Debug | Level::Trace => "debug",
            };
            let write = || -> PyResult<()> {
                if level <= Level::Warn {
                    // A program that has not set logging up still sees a warning.
                    py.import("logging")?;
                }
                if let Some(logger) = logger(py)? {
                    logger.call_method1(method, ("%s", line))?;
                }
                Ok(())
            };
            unless_exiting(py, write).unwrap_or(Ok(()))?;
        }
    }
}
