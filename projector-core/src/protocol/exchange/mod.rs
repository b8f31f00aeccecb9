//! One request and its reply. Bytes and time come from a [`Transport`].

mod event;
mod line_state;
mod outgoing;
mod perform_step;
mod possibly_late_reads;
#[cfg(feature = "std")]
mod probe;
mod read_power;
mod retry;
mod send_receive;
mod silence;
mod step;
mod transport;

pub use {event::Event, step::Capture};
pub(crate) use {
    line_state::LineState,
    outgoing::Outgoing,
    perform_step::{listen, perform},
    retry::taken_by,
    step::{Certainty, Expectation, LinkOptions, PowerReading, Response, Step},
    transport::Transport,
};
