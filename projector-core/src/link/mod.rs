//! Ways to reach a projector. Links move bytes and know nothing of the protocol.

mod address;
mod clock;
mod connection;
mod fork;
mod link_trait;
mod other_readers;
mod port;
mod rfc2217;
#[cfg(feature = "serial")]
mod serial;
mod tcp;
mod waiter;

pub use link_trait::Link;
#[cfg(feature = "serial")]
pub use serial::ports;
pub(crate) use {
    address::{Address, Endpoint, port_name},
    clock::now,
    fork::NotInherited,
    port::Port,
    tcp::Tcp,
    waiter::{Waiter, is_ready},
};
