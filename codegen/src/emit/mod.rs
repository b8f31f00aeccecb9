//! Rust source from checked models: their tables as statics, and their typed modules.

mod files;
mod static_tables;
mod typed;

pub use files::{Table, file_name, module, modules, tables};
