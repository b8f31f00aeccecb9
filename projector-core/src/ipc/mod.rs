//! Reaching a projector through the service that owns its port, on the same computer.
//!
//! The client sends whole calls, and the service's engine runs them among its own.

mod channel;
mod client;
mod fields;
mod message;
mod packed;
#[cfg(target_os = "linux")]
mod peer_permissions;
#[cfg_attr(target_os = "linux", path = "socket/linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "socket/loopback.rs")]
mod socket;

pub(crate) use {
    channel::{Channel, WriteHalf},
    client::ServiceConnection,
    fields::{Sender, from_line, to_line},
    message::{Greeting, Introduction, ToClient, ToService, answer_to_earlier_release},
    socket::{ListeningSocket, connect},
};
