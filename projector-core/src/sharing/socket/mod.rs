//! The local socket between a service and its clients, and what travels over it.

mod channel;
mod client;
mod decode;
mod encode;
mod handshake;
pub(super) mod messages;
#[cfg(target_os = "linux")]
mod peer_permissions;
#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "loopback.rs")]
mod system;

pub(super) use {
    channel::{Channel, Sender},
    client::ServiceConnection,
    decode::MessageDecoder,
    handshake::{Greeting, Refusal, await_client_greeting},
    messages::{ToClient, ToService},
    system::ListeningSocket,
};
