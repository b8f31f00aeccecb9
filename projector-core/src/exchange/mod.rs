//! One request and its reply, on a line of our own.

mod aside;
mod call;
mod event;
mod line;
mod options;
mod outgoing;
mod power;
mod silence;
mod timers;

pub(crate) use {
    call::Exchange,
    line::{Capture, Line},
    options::Interrupt,
    outgoing::Outgoing,
    power::{Certainty, PowerReading, witness},
};
pub use {event::Event, options::Options};
