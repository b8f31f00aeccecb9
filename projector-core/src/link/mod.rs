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

#[cfg(feature = "serial")]
pub use serial::ports;
pub(crate) use {
    address::{Address, Endpoint},
    clock::now,
    fork::NotInherited,
    port::Port,
    tcp::Tcp,
    waiter::{Waiter, is_ready},
};
pub use {
    address::{port_identity, port_name},
    link_trait::Link,
};
