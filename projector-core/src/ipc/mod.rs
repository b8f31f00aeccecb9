//! Reaching a projector through the service that owns its port, on the same computer.
//!
//! The client sends whole calls, and the service's engine runs them among its own.

mod channel;
mod client;
mod decode;
mod encode;
mod handshake;
pub(crate) mod messages;
#[cfg(target_os = "linux")]
mod peer_permissions;
mod port_record;
#[cfg_attr(target_os = "linux", path = "socket/linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "socket/loopback.rs")]
mod socket;

pub(crate) use {
    channel::{Channel, WriteHalf},
    client::ServiceConnection,
    decode::MessageDecoder,
    handshake::{Greeting, accept_client},
    messages::{ToClient, ToService},
    port_record::{LastChange, PortRecord},
    socket::{ListeningSocket, connect},
};
