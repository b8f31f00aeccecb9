//! The clients. Each turns a method into a call for the engine, and the engine's answer into a result.

#[cfg(feature = "std")]
pub mod asynchronous;
#[cfg(feature = "std")]
pub mod blocking;
#[cfg(feature = "std")]
pub mod changes;
#[cfg(feature = "embedded")]
pub mod embedded;
#[cfg(feature = "std")]
pub mod owner;
pub mod status;
pub mod typed;
#[cfg(feature = "std")]
pub mod value_watch;
