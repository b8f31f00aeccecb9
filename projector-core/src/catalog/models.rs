//! The built-in models, each with a module of typed commands generated from its table.
//!
//! The module of a model whose spec extends another needs the feature `all-models`, so that it costs other users no
//! build time. [`find`] has every model without it.

pub use crate::catalog::{advice, all, find, find_silently};
#[cfg(feature = "spec-files")]
pub use crate::catalog::{from_yaml, load};

include!(concat!(env!("OUT_DIR"), "/modules.rs"));
