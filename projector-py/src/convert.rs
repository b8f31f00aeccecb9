//! Values and errors across the boundary.

use crate::exit::or_stay;
use projector_core::{Advice, CrcForm, Error, ErrorKind, Kind, Setting, Value};
use projector_table::number;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyFloat, PyString};
use std::io;
use std::time::Duration;

/// One of the package's exceptions, by its class name.
pub fn exception(py: Python<'_>, class: &str, message: String) -> PyErr {
    let made = or_stay(py, || py.import("projector._errors")?.getattr(class)?.call1((message,)));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

pub const CALL_DOCTOR: &str = ", or call projector.doctor(port)";

pub fn in_own_words(error: Error) -> Error {
    match error.advice() {
        Some(Advice::Diagnose) => error.with_hint(CALL_DOCTOR),
        Some(Advice::AssumeStandby) => error.with_hint(", or give assume_standby=True to count silence as off"),
        _ => error,
    }
}

pub fn raised(py: Python<'_>, error: &Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::BadValue => "BadValueError",
        ErrorKind::Unsupported => "UnsupportedError",
        ErrorKind::BadSpec => "SpecError",
        ErrorKind::Superseded => "SupersededError",
        ErrorKind::Refused => "RefusedError",
        ErrorKind::Rejected => "RejectedError",
        ErrorKind::NoReply => "NoReplyError",
        ErrorKind::Garbled => "GarbledError",
        ErrorKind::Deadline => "DeadlineError",
        ErrorKind::Unconfirmed => "UnconfirmedError",
        _ => "LinkError",
    };
    let exception = match (error.kind(), error.io_kind()) {
        // Only closing interrupts a call without an exception of its own.
        (ErrorKind::Interrupted, _) => closed(py),
        (ErrorKind::Link | ErrorKind::Busy, kind) => {
            let kind = if error.kind() == ErrorKind::Busy { Some(io::ErrorKind::ResourceBusy) } else { kind };
            with_errno(py, exception(py, class, error.to_string()), errno_name(kind))
        }
        _ => exception(py, class, error.to_string()),
    };
    let described = || {
        exception.value(py).setattr("outcome", error.outcome().name())?;
        exception.value(py).setattr("may_have_run", error.may_have_run())
    };
    described().err().unwrap_or(exception)
}

pub fn closed(py: Python<'_>) -> PyErr {
    with_errno(py, exception(py, "LinkError", "the projector is closed; open a new one".into()), "EBADF")
}

fn with_errno(py: Python<'_>, exception: PyErr, name: &str) -> PyErr {
    let set = or_stay(py, || exception.value(py).setattr("errno", py.import("errno")?.getattr(name)?));
    set.err().unwrap_or(exception)
}

/// The error may have come through a service, so only its kind is known and not the system's own number.
fn errno_name(kind: Option<io::ErrorKind>) -> &'static str {
    use io::ErrorKind::*;
    match kind {
        Some(NotFound) => "ENOENT",
        Some(PermissionDenied) => "EACCES",
        Some(ResourceBusy) => "EBUSY",
        Some(ConnectionRefused) => "ECONNREFUSED",
        Some(ConnectionReset | UnexpectedEof) => "ECONNRESET",
        Some(ConnectionAborted) => "ECONNABORTED",
        Some(BrokenPipe) => "EPIPE",
        Some(TimedOut) => "ETIMEDOUT",
        Some(HostUnreachable) => "EHOSTUNREACH",
        Some(NetworkUnreachable) => "ENETUNREACH",
        Some(NetworkDown) => "ENETDOWN",
        Some(AddrNotAvailable) => "EADDRNOTAVAIL",
        Some(NotConnected) => "ENOTCONN",
        _ => "EIO",
    }
}

pub trait OrRaise<T> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T>;
}

impl<T> OrRaise<T> for projector_core::Result<T> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T> {
        self.map_err(|error| raised(py, &in_own_words(error)))
    }
}

pub fn seconds(py: Python<'_>, name: &str, seconds: f64) -> PyResult<Duration> {
    let wrong =
        |_| exception(py, "BadValueError", format!("{name} must be a positive number of seconds, not {seconds}"));
    Duration::try_from_secs_f64(seconds).map_err(wrong)
}

pub fn crc_form(py: Python<'_>, form: Option<&str>) -> PyResult<Option<CrcForm>> {
    form.map(str::parse).transpose().map_err(|message| exception(py, "BadValueError", message))
}

/// The number of a float such as `8.0`.
fn whole_float(object: &Bound<'_, PyAny>) -> Option<i64> {
    number::whole(&object.cast::<PyFloat>().ok()?.value().to_string())
}

/// What an error calls a value of the wrong type.
fn kind_of(object: &Bound<'_, PyAny>) -> PyResult<String> {
    let is_fraction = number::is_fraction(&object.str()?.to_string_lossy());
    Ok(if is_fraction { "a fraction".into() } else { object.get_type().name()?.to_string() })
}

/// How far to adjust a number, in any spelling that its value may have.
pub fn to_steps(by: &Bound<'_, PyAny>) -> PyResult<i64> {
    if by.hasattr("__index__")? {
        return by.extract();
    }
    let whole = whole_float(by).or_else(|| number::whole(&by.cast::<PyString>().ok()?.to_string_lossy()));
    whole.map_or_else(|| Err(PyTypeError::new_err(format!("by takes an int, not {}", kind_of(by)?))), Ok)
}

/// `setting` is what the value is for, so that a wrong type can be answered with what is allowed.
pub fn to_value(object: &Bound<'_, PyAny>, setting: Option<&Setting>) -> PyResult<Value> {
    if let Ok(switch) = object.cast::<PyBool>() {
        Ok(switch.is_true().into())
    } else if let Ok(text) = object.cast::<PyString>() {
        Ok(text.to_string_lossy().into_owned().into())
    } else if let Ok(bytes) = object.cast::<PyBytes>() {
        Ok(Value::Bytes(bytes.as_bytes().into()))
    } else if let Ok(bytes) = object.cast::<PyByteArray>() {
        Ok(Value::Bytes(bytes.to_vec()))
    } else if let Some(number) = whole_float(object) {
        Ok(number.into())
    } else if object.hasattr("__index__")? {
        // Too large for any range, which the core then names.
        object.extract().map(Value::Number).or_else(|_| Ok(object.str()?.to_string().into()))
    } else {
        let wanted = setting.map_or("a value is an int, a bool, a str or bytes".into(), |setting| {
            let kind = match setting.kind() {
                Kind::Number => "an int",
                Kind::Switch => "a bool",
                _ => "a str",
            };
            format!("{} takes {kind} ({})", setting.name(), setting.settable_text())
        });
        Err(PyTypeError::new_err(format!("{wanted}, not {}", kind_of(object)?)))
    }
}

/// A choice becomes a member of its enum, which the package makes when it is first needed.
pub fn from_value(py: Python<'_>, setting: &Setting, value: &Value) -> PyResult<Py<PyAny>> {
    let choices = || py.import("projector._choice");
    match value {
        Value::Number(number) => number.into_py_any(py),
        Value::Switch(on) => on.into_py_any(py),
        Value::Choice(name) => {
            let names: Vec<_> = setting.choices().iter().map(|choice| choice.name()).collect();
            or_stay(py, || choices()?.call_method1("member", (setting.name(), *name, names)).map(Bound::unbind))
        }
        Value::Unknown(byte) => {
            or_stay(py, || choices()?.call_method1("Unknown", (value.to_string(), *byte)).map(Bound::unbind))
        }
        other => other.to_string().into_py_any(py),
    }
}
