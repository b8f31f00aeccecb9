//! Ways to reach a projector. Links move bytes and know nothing of the protocol.

mod address;
mod bridge_lock;
mod clock;
mod connection;
mod link_trait;
mod port;
mod record_files;
mod rfc2217;
#[cfg(feature = "serial")]
mod serial;
mod tcp;
mod waiter;

#[cfg(not(target_os = "linux"))]
pub(crate) use record_files::private_folder;
#[cfg(feature = "serial")]
pub use serial::ports;
pub(crate) use {
    address::Endpoint,
    clock::now,
    link_trait::Opener,
    port::Port,
    record_files::RecordFiles,
    tcp::Tcp,
    waiter::{Waiter, is_ready},
};
pub use {address::port_name, link_trait::Link};
