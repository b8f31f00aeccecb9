//! `projector._native`: the core for Python. The package around it gives the public names, types and docs.

mod client;
mod convert;
mod emulator;
mod exit;
mod hooks;
mod plan;
mod table;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::{client::Client, emulator::Emulator, table::Table};
    use pyo3::prelude::*;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        module.py().import("atexit")?.call_method1("register", (super::exit::Sentinel,)).map(drop)
    }

    #[pyfunction]
    fn run_command_line(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| projector_cli::run(arguments))
    }
}
