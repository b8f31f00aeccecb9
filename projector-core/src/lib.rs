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
//! | Reach a state from any other | [`Projector::apply`] and [`Plan`] |
//! | Serve a projector to others, with its state and its changes | [`owner::Owner`] |
//! | Share a projector between async tasks | [`AsyncProjector`] |
//! | Test without a projector | [`emulator::Emulator`] |
//! | Bring your own transport | [`Link`] |
//! | Drive a UART yourself, with `default-features = false` (`no_std` with `alloc`) | [`Request`] and [`Decoder`] |
//!
//! The `log` crate gets, at debug level, the reason for every byte that is skipped and every command that is repeated.
//! At trace level it gets the traffic too, with passwords masked.
//!
//! Nothing here has been tried on a real projector: the evidence is Dell's documents and public field reports.
#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

mod catalog;
mod error;
pub mod lookup;
pub mod models;
mod request;
pub mod typed;
mod value;
mod wire;

pub use error::{Error, ErrorKind, Result};
pub use projector_table::frame::{CrcForm, Frame};
pub use projector_table::{Choice, Command, Erratum, Group, Kind, Model, Quirk, Setting, vocabulary};
pub use request::Request;
pub use value::{Password, Value};
pub use wire::{Decoder, Reply};

// The engine and what it stands on need no `std`. Without it, nothing drives them yet.
#[cfg_attr(not(feature = "std"), allow(dead_code, unused_imports))]
mod engine;
#[cfg_attr(not(feature = "std"), allow(dead_code, unused_imports))]
mod exchange;
#[cfg_attr(not(feature = "std"), allow(dead_code, unused_imports))]
mod goal;
#[cfg_attr(not(feature = "std"), allow(dead_code))]
mod time;

#[cfg(feature = "std")]
mod asynchronous;
#[cfg(feature = "std")]
mod client;
#[cfg(feature = "std")]
pub mod diagnose;
#[cfg(feature = "std")]
mod driver;
#[cfg(feature = "std")]
pub mod emulator;
#[cfg(feature = "std")]
mod link;
#[cfg(feature = "std")]
pub mod owner;
#[cfg(feature = "std")]
mod sharing;

#[cfg(feature = "serial")]
pub use link::ports;
#[cfg(feature = "std")]
pub use {
    asynchronous::AsyncProjector,
    client::Projector,
    driver::Options,
    engine::Wait,
    exchange::Event,
    goal::{ApplyError, Entry, Outcome, Plan, Report, Status},
    link::Link,
};
