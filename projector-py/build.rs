//! Lets a plain `cargo test --workspace` find libpython.

fn main() {
    pyo3_build_config::add_libpython_rpath_link_args();
}
