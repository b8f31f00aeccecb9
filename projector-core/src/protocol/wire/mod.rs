//! Replies, and matching them with requests. Nothing here does I/O or reads a clock.
#![cfg_attr(
    not(feature = "std"),
    allow(dead_code, unused_imports, reason = "the client uses more of it than the decoder")
)]

mod decoder;
mod reply;
mod resync;
mod tracker;

pub use decoder::{Decoder, Reply};
pub(crate) use {
    projector_table::frame::{DONE, REFUSED, REJECTED},
    reply::{Answer, Expect},
    resync::{Resync, ResyncOutcome, ResyncStep},
    tracker::{Noise, Tracker},
};
