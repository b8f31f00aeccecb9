//! Finds the bytes in what people paste, and explains them. The fuzz targets include this folder, so it uses nothing
//! else of this crate.

mod explain;
mod hex;
mod pasted_log;
mod spoilt_by_encoding;
mod string_literal;

pub use explain::{Part, explain};
pub use hex::parse_hex;
pub use pasted_log::{Pasted, find_bytes};
