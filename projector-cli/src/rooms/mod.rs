//! Projectors by name.

mod file;
mod select;

pub use select::select;
