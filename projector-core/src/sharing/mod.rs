//! Reaching a projector through the service that owns its port, on the same computer.
//!
//! The service runs each call as its own, so a client gets only its own replies and sees a clean line.

#[cfg(target_os = "linux")]
mod access;
mod channel;
#[cfg_attr(target_os = "linux", path = "meeting/linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "meeting/loopback.rs")]
mod meeting;
mod message;
mod remote;

pub(crate) use {
    channel::Channel,
    meeting::Listener,
    message::{Ask, Call, Response, Shape, Success},
    remote::{HEARTBEAT, Remote, ServiceId},
};
