//! A call that has been submitted to an owner. A thread waits for it, or a coroutine polls it.

use crate::convert::raised;
use crate::exit::unless_exiting;
use crate::log_queue::{LogQueue, is_owner_thread};
use crate::mutex::lock;
use crate::transport::LastException;
use crate::wakeup::Signal;
use projector_core::{Error, ErrorKind};
use pyo3::exceptions::{PyException, PyRuntimeError};
use pyo3::prelude::*;
use std::cell::Cell;
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

/// A thread that waits looks for Ctrl-C this often.
const SIGNAL_POLL: Duration = Duration::from_millis(40);

thread_local! {
    static IS_IN_SIGNAL_HANDLER: Cell<bool> = const { Cell::new(false) };
}

/// Whether this thread is running a signal handler in the middle of one of its calls.
pub fn is_in_signal_handler() -> bool {
    IS_IN_SIGNAL_HANDLER.get()
}

/// Makes the result for Python, once the GIL is held.
type Convert = Box<dyn FnOnce(Python<'_>, &Reporter) -> PyResult<Py<PyAny>> + Send>;

enum Progress {
    Running(Pin<Box<dyn Future<Output = Convert> + Send>>),
    Done(Convert),
    Ended,
}

/// Where a call's log and its transport's exceptions are.
#[derive(Clone)]
pub struct Reporter {
    pub log: Arc<LogQueue>,
    pub last_exception: LastException,
}

impl Reporter {
    /// The exception for an error, with what the transport raised as its cause.
    pub fn raised(&self, py: Python<'_>, error: &Error) -> PyErr {
        let cause = if error.kind() == ErrorKind::Link { lock(&self.last_exception).take() } else { None };
        let exception = raised(py, error);
        match cause {
            Some(cause) if !cause.is_instance_of::<PyException>(py) => return cause,
            Some(cause) => {
                if let Ok(number) = cause.value(py).getattr("errno") {
                    let _ = exception.value(py).setattr("errno", number);
                }
                exception.set_cause(py, Some(cause));
            }
            None => {}
        }
        exception
    }
}

/// Dropping it cancels the call.
#[pyclass(frozen, module = "projector._native")]
pub struct Call {
    progress: Mutex<Progress>,
    signal: Arc<Signal>,
    reporter: Reporter,
    process: u32,
}

impl Call {
    /// The call has its place in the order when this returns.
    pub fn start<T: Send + 'static>(
        py: Python<'_>,
        reporter: Reporter,
        future: impl Future<Output = projector_core::Result<T>> + Send + 'static,
        convert: impl FnOnce(Python<'_>, T, &Reporter) -> PyResult<Py<PyAny>> + Send + 'static,
    ) -> PyResult<Self> {
        let future = async move {
            let result = future.await;
            Box::new(move |py: Python<'_>, reporter: &Reporter| match result {
                Ok(output) => convert(py, output, reporter),
                Err(error) => Err(reporter.raised(py, &error)),
            }) as Convert
        };
        reporter.log.update_level(py)?;
        let (progress, signal) = (Mutex::new(Progress::Running(Box::pin(future))), Arc::<Signal>::default());
        reporter.log.add_reader(&signal);
        let call = Self { progress, signal, reporter, process: std::process::id() };
        call.poll(py);
        Ok(call)
    }

    /// Says whether it is over. The GIL is released, because the owner may hold a lock while it waits for the GIL.
    fn poll(&self, py: Python<'_>) -> bool {
        py.detach(|| self.poll_detached())
    }

    fn poll_detached(&self) -> bool {
        self.signal.clear();
        let mut progress = lock(&self.progress);
        let Progress::Running(future) = &mut *progress else { return true };
        match future.as_mut().poll(&mut Context::from_waker(&Waker::from(self.signal.clone()))) {
            Poll::Ready(convert) => *progress = Progress::Done(convert),
            Poll::Pending => return false,
        }
        true
    }

    fn wait_until_done(&self, py: Python<'_>) -> PyResult<()> {
        loop {
            if is_owner_thread() || self.process != std::process::id() {
                let message = "a call cannot be waited for in a transport's method, or across a fork";
                return if self.poll(py) { Ok(()) } else { Err(PyRuntimeError::new_err(message)) };
            }
            let is_done = py.detach(|| {
                self.poll_detached() || {
                    self.signal.wait(SIGNAL_POLL);
                    self.poll_detached()
                }
            });
            self.reporter.log.write(py)?;
            if is_done {
                return Ok(());
            }
            let was_in_handler = IS_IN_SIGNAL_HANDLER.replace(true);
            let handled = unless_exiting(py, || py.check_signals()).unwrap_or(Ok(()));
            IS_IN_SIGNAL_HANDLER.set(was_in_handler);
            handled?;
        }
    }
}

#[pymethods]
impl Call {
    /// Blocks until it is over. An exception, such as that of Ctrl-C, cancels it.
    pub fn wait(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        self.wait_until_done(py).inspect_err(|_| self.cancel())?;
        self.result(py)
    }

    /// `callback` is called, from any thread, when `is_done` should be asked again.
    fn on_wake(&self, callback: Py<PyAny>) {
        let _ = self.signal.callback.set(callback);
    }

    fn is_done(&self, py: Python<'_>) -> PyResult<bool> {
        let is_done = self.poll(py);
        self.reporter.log.write(py)?;
        Ok(is_done)
    }

    fn result(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        let progress = std::mem::replace(&mut *lock(&self.progress), Progress::Ended);
        let Progress::Done(convert) = progress else { return Err(PyRuntimeError::new_err("the call has no result")) };
        let result = convert(py, &self.reporter);
        self.reporter.log.write(py)?;
        result
    }

    /// Nothing more is sent for it.
    fn cancel(&self) {
        let _future = std::mem::replace(&mut *lock(&self.progress), Progress::Ended);
    }
}
