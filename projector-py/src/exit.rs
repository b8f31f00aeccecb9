//! Before Python 3.14, a daemon thread that runs bytecode while the interpreter finalizes is ended by unwinding its
//! stack, which aborts the process if Rust frames are on it. So once Python exits, only that thread calls back.

use pyo3::prelude::*;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(2);

static EXITING_THREAD: OnceLock<ThreadId> = OnceLock::new();
static HANDLERS_ARE_RUNNING: AtomicBool = AtomicBool::new(false);
static CALLBACKS: AtomicUsize = AtomicUsize::new(0);

/// Runs Python code, unless another thread is ending the interpreter.
pub fn unless_exiting<T>(_attached: Python<'_>, callback: impl FnOnce() -> T) -> Option<T> {
    CALLBACKS.fetch_add(1, SeqCst);
    let result = EXITING_THREAD.get().is_none_or(|id| *id == thread::current().id()).then(callback);
    CALLBACKS.fetch_sub(1, SeqCst);
    result
}

/// Calls into Python from a thread without the GIL. Nothing if the interpreter is ending.
pub fn call_back<T>(callback: impl FnOnce(Python<'_>) -> T) -> Option<T> {
    Python::try_attach(|py| unless_exiting(py, || callback(py))).flatten()
}

/// As [`unless_exiting`], for a caller that needs the result: it waits for the end of the process.
pub fn or_stay<T>(py: Python<'_>, callback: impl FnOnce() -> T) -> T {
    unless_exiting(py, callback).unwrap_or_else(|| {
        loop {
            py.detach(thread::park);
        }
    })
}

/// A handler for `atexit` that does nothing when it is called. Python drops its handlers once it has called them all,
/// so the program's own handlers can still use a projector, or join a thread that does.
#[pyclass(frozen, module = "projector._native")]
pub struct Sentinel;

#[pymethods]
impl Sentinel {
    fn __call__(&self) {
        HANDLERS_ARE_RUNNING.store(true, SeqCst);
    }
}

impl Drop for Sentinel {
    fn drop(&mut self) {
        // multiprocessing clears the handlers in a forked child, which is not ending.
        if HANDLERS_ARE_RUNNING.load(SeqCst) {
            Python::try_attach(begin_exit);
        }
    }
}

/// Waits for the callbacks in progress.
fn begin_exit(py: Python<'_>) {
    EXITING_THREAD.get_or_init(|| thread::current().id());
    let give_up = Instant::now() + PATIENCE;
    py.detach(|| {
        while CALLBACKS.load(SeqCst) > 0 && Instant::now() < give_up {
            thread::sleep(Duration::from_millis(1));
        }
    });
}
