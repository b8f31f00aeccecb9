//! The package's adapter around a pyserial-like object, as a link.

use crate::exit::call_back;
use crate::mutex::lock;
use projector_core::Link;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// What the object last raised. It becomes the cause of the call's error.
pub type LastException = Arc<Mutex<Option<PyErr>>>;

pub struct Transport {
    /// A weak proxy. The garbage collector cannot see what an owner's thread holds, so it could not free a cycle.
    pub adapter: Py<PyAny>,
    pub last_exception: LastException,
}

impl Transport {
    fn call<T>(&self, call: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> io::Result<T> {
        let attempt = |py: Python<'_>| {
            call(self.adapter.bind(py)).map_err(|error| {
                let failure = io::Error::other(error.to_string());
                let _earlier = lock(&self.last_exception).replace(error);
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
