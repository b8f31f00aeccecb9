//! Ways to reach a projector. Links move bytes and know nothing of the protocol.

mod address;
mod clock;
mod connection;
mod memo;
mod pipe;
mod port;
mod rfc2217;
#[cfg(feature = "serial")]
mod serial;
mod tcp;
mod turn;
mod wait;

#[cfg(not(target_os = "linux"))]
pub(crate) use memo::private_folder;
#[cfg(feature = "serial")]
pub use serial::ports;
pub(crate) use {
    address::Place,
    clock::now,
    memo::Memo,
    pipe::Opener,
    port::Port,
    tcp::Tcp,
    wait::{INTERRUPT_POLL, Wait, is_ready},
};
pub use {address::port_name, pipe::Link};
