//! Reaching a projector through the service that owns its port, on the same computer.
//!
//! The client sends whole calls, and the service's engine runs them among its own.

#[cfg(target_os = "linux")]
mod access;
mod channel;
mod fields;
#[cfg_attr(target_os = "linux", path = "meeting/linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "meeting/loopback.rs")]
mod meeting;
mod message;
mod packed;
mod remote;

pub(crate) use {
    channel::{Channel, Voice},
    fields::{Sender, from_line, to_line},
    meeting::{Listener, connect},
    message::{Greeting, Introduction, LONGEST_TIMEOUT, ToClient, ToService, answer_to_earlier_release},
    remote::Remote,
};
