//! A projector in software, for your tests and ours. It is driven by the same tables as the client.
//!
//! ```
//! use projector_core::{ErrorKind, Options, emulator::Emulator, models};
//!
//! let model = models::find("4210x")?;
//! let emulator = Emulator::new(model);
//! let mut projector = Options::new().attach(emulator.link(), model)?;
//! projector.set("volume", 3)?;
//! assert_eq!(emulator.get("volume")?.as_number(), Some(3));
//!
//! emulator.set("power", "standby")?;
//! assert_eq!(projector.get("volume").unwrap_err().kind(), ErrorKind::Refused);
//! # Ok::<(), projector_core::Error>(())
//! ```

mod cable;
mod device;
mod fault;
mod handle;
#[cfg(unix)]
mod pty;
mod server;
mod values;

#[cfg(feature = "sharing")]
pub use crate::sharing::is_emulated;
pub use device::Record;
pub use fault::Fault;
pub use handle::Emulator;
pub use server::Server;
