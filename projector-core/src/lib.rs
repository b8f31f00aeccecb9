//! Control Dell projectors over their binary RS232 protocol.
//!
//! A model known at compile time has a module in [`models`], where a wrong command or value does not compile:
//!
//! ```
//! use projector_core::models::dell_4210x::{self, Command, LampHours, Source, Volume};
//!
//! let mut projector = dell_4210x::open("emulator")?; // or "/dev/ttyUSB0", "COM3", "tcp://host:port"
//! projector.set(Source::Hdmi)?;
//! projector.set(Volume::new(12)?)?;
//! projector.send(Command::Menu)?;
//! assert_eq!(projector.get::<LampHours>()?, 800);
//! # Ok::<(), projector_core::Error>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | Choose the model at run time | [`Projector`] and [`models::find`] |
//! | Share a projector between async tasks | [`AsyncProjector`] |
//! | Test without a projector | [`emulator::Emulator`] |
//! | Bring your own transport | [`Link`] |
//! | Drive a UART yourself, with `default-features = false` (`no_std` with `alloc`) | [`Request`] and [`Decoder`] |
//!
//! Nothing here has been tried on a real projector: the evidence is Dell's documents and public field reports.
#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod decoder;
mod error;
pub mod models;
mod request;
#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "the client uses more of it than the decoder"))]
mod tracker;
pub mod typed;
mod value;

pub use decoder::{Decoder, Reply};
pub use error::{Error, ErrorKind, Result};
pub use projector_table::frame::{CrcForm, Frame};
pub use projector_table::{Choice, Command, Erratum, Group, Kind, Model, Quirk, Setting};
pub use request::Request;
pub use value::{Password, Value};

#[cfg(feature = "std")]
mod client;
#[cfg(feature = "std")]
#[doc(hidden)]
pub mod diagnose;
#[cfg(feature = "std")]
pub mod emulator;
#[cfg(feature = "std")]
mod link;

#[cfg(feature = "std")]
pub use client::{AsyncProjector, Event, Options, Projector, Status, Wait};
#[cfg(feature = "std")]
pub use link::Link;

/// For the front ends in this workspace. Not stable.
#[doc(hidden)]
pub mod internal {
    #[cfg(feature = "serial")]
    pub use crate::link::serial::ports;
    pub use crate::request::{find_command, find_readable, find_setting};
    pub use crate::value::check_settable;
    pub use projector_table::{Role, frame::hex, names, vocabulary};
}
