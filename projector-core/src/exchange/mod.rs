//! One request and its reply. Bytes and time come from a [`Port`].

mod aside;
#[cfg(feature = "std")]
mod capture;
mod event;
mod line;
mod listen;
mod outgoing;
mod perform;
mod port;
mod power;
mod request;
mod silence;
mod step;

pub use event::Event;
pub(crate) use {
    line::Line,
    outgoing::Outgoing,
    perform::{listen, perform},
    port::Port,
    power::PARTIAL_FRAME_TIME,
    step::{Capture, Certainty, Expectation, LinkOptions, PowerReading, Response, Step},
};
