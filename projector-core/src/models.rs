//! The built-in models, each with a module of typed commands generated from its table.

pub use crate::catalog::{advice, all, find};
#[cfg(feature = "spec-files")]
pub use crate::catalog::{from_yaml, load};

include!(concat!(env!("OUT_DIR"), "/typed.rs"));
