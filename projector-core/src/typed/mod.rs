//! What the generated modules in [`models`](crate::models) build on.

#[cfg(feature = "std")]
mod client;
pub(crate) mod traits;

#[cfg(feature = "std")]
pub use client::{Client, Plan};
pub use traits::{Belongs, Commands, Readable, UnknownByte, Writable};
