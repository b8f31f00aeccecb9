//! Ways to reach a projector. Links move bytes and know nothing of the protocol.

mod address;
mod bridge_lock;
mod clock;
mod connection;
mod emulator_mark;
mod fork;
mod link_trait;
mod named_lock;
mod other_readers;
mod port;
mod record_file;
mod rfc2217;
mod runtime_folder;
#[cfg(feature = "serial")]
mod serial;
mod tcp;
mod waiter;
mod waiting_lock;

#[cfg(target_os = "linux")]
pub(crate) use named_lock::abstract_address;
#[cfg(not(target_os = "linux"))]
pub(crate) use runtime_folder::runtime_folder;
#[cfg(feature = "serial")]
pub use serial::ports;
pub(crate) use {
    address::Endpoint,
    clock::now,
    emulator_mark::EmulatorMark,
    fork::{CloseOnFork, Creator},
    port::{Port, Turn},
    record_file::{RecordFile, Stored},
    tcp::Tcp,
    waiter::{Waiter, is_ready},
};
pub use {address::port_name, emulator_mark::is_emulated, link_trait::Link};
