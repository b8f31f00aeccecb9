//! Replies, and matching them with requests. Nothing here does I/O or reads a clock.

mod decoder;
mod reply;
#[cfg(feature = "std")]
mod resync;
#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "the client uses more of it than the decoder"))]
mod tracker;

pub use decoder::{Decoder, Reply};
#[cfg(feature = "std")]
pub(crate) use {
    reply::{Answer, DONE, Expect, REFUSED, REJECTED},
    resync::{Outcome, Resync, Step},
    tracker::{Noise, Tracker},
};
