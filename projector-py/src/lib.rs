//! `projector._native`: the core for Python. The package around it gives the public names, types and docs.

mod call;
mod client;
mod convert;
mod emulator;
mod exit;
mod log_queue;
mod mutex;
mod plan;
mod shared_port;
mod table;
mod transport;
mod wakeup;
mod watch;

// The GIL keeps a fork from finding the list of ports locked.
#[pyo3::pymodule(name = "_native", gil_used = true)]
mod native {
    #[pymodule_export]
    use super::{call::Call, client::Client, emulator::Emulator, table::Table, watch::Watch};
    use pyo3::exceptions::PyImportError;
    use pyo3::prelude::*;
    use pyo3::sync::PyOnceLock;
    use std::path::PathBuf;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        // The statics hold one interpreter's objects, and note its end. Each interpreter has a `sys` of its own.
        static FIRST_SYS: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
        let sys = module.py().import("sys")?;
        if !sys.is(FIRST_SYS.get_or_init(module.py(), || sys.clone().unbind())) {
            return Err(PyImportError::new_err(
                "projector works in only one interpreter of a process, and another has imported it. Under mod_wsgi, \
                 set WSGIApplicationGroup %{GLOBAL}; under a host such as Kodi, run the projector command, or use \
                 the HTTP API of projector serve",
            ));
        }
        module.py().import("atexit")?.call_method1("register", (super::exit::Sentinel,)).map(drop)
    }

    /// Timeout, form of CRC, `assume_standby` and `allow_partial`.
    type RoomOptions = (Option<f64>, Option<&'static str>, bool, bool);
    /// Name, port, model's id, spec file and options.
    type Room = (String, String, &'static str, Option<PathBuf>, RoomOptions);

    #[pyfunction]
    fn rooms(py: Python<'_>, config: Option<PathBuf>, name: Option<String>) -> PyResult<Vec<Room>> {
        let rooms = py.detach(|| projector_cli::for_python::rooms(config.as_deref(), name.as_deref()));
        let mut rows = Vec::new();
        for room in rooms.map_err(|message| super::convert::exception(py, "BadValueError", message))? {
            let (timeout, crc) = (room.timeout.map(|timeout| timeout.as_secs_f64()), room.crc.map(|form| form.name()));
            let options = (timeout, crc, room.assumes_standby, room.allows_partial);
            rows.push((room.label().into(), room.port, room.model.id(), room.spec, options));
        }
        Ok(rows)
    }

    #[pyfunction]
    fn ports(py: Python<'_>) -> Vec<String> {
        py.detach(projector_core::ports)
    }

    #[pyfunction]
    fn run_command_line(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| projector_cli::run(arguments))
    }
}
