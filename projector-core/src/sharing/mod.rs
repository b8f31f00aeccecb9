//! Sharing a port with the other programs on this computer.
//!
//! Without a service, processes take turns, and each leaves a record for the next. With one, they send it their calls
//! over a local socket. `route` chooses between the two. `docs/protocol.md` has the rules, under "Between processes".

#[cfg(feature = "emulator")]
mod emulator_mark;
#[cfg_attr(target_os = "linux", path = "named_lock/abstract_socket.rs")]
#[cfg_attr(not(target_os = "linux"), path = "named_lock/file.rs")]
mod named_lock;
mod port_peers;
mod record;
mod remote_backend;
mod route;
mod runtime_folder;
mod server;
mod session;
mod socket;
mod turn;

#[cfg(feature = "emulator")]
pub(crate) use emulator_mark::EmulatorMark;
#[cfg(feature = "emulator")]
pub use emulator_mark::is_emulated;
pub(crate) use route::SharedRoute;
