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
//! | Work in async code, and follow changes | A model's `open_async`, or [`AsyncProjector`] |
//! | Write code for several models | [`typed`] |
//! | Have types for a spec of your own | [`include_model!`] |
//! | Test without a projector | [`emulator::Emulator`] |
//! | Use a stream that you have opened | [`Options::attach`] and [`Link`], or for tokio a model's `attach_tokio` |
//! | Read another controller's frames | A model's `Command::decode` and `Command::decoder` |
//! | Run on a microcontroller (`no_std` with `alloc`) | `embedded::Client`, or [`Request`] and [`Decoder`] for frames alone |
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `std` (default) | The clients and TCP links. For `no_std`, set `default-features = false`. |
//! | `sharing` (default) | Taking turns with other programs, and going through `projector serve` |
//! | `emulator` (default) | The emulator |
//! | `serial` (default) | Serial ports |
//! | `spec-files` (default) | Models that are read from a YAML file at run time |
//! | `all-models` | Typed modules for the models whose specs extend another. By name, every model is always there. |
//! | `serde` | The command line's JSON, for values, plans, reports and the generated types |
//! | `embedded` | The client for microcontrollers |
//! | `tokio` | That client on any `AsyncRead + AsyncWrite`, with no thread |
//!
//! An ordinary client shares its port with the other programs on the computer. During a call and for 250 ms after it,
//! it holds a lock, which is a local socket on Linux and a file elsewhere, and a blocking client has a timer thread. It
//! keeps a small record of the port in a runtime folder, and connects to `projector serve` if that has the port.
//! [`Options::exclusive`] turns all of that off, and so does leaving out the feature `sharing`.
//!
//! The `log` crate gets power commands and retries at info level, and the reason for every skipped byte at debug level.
//! At trace level it gets the traffic too, with passwords masked. Each line begins with the client's port.
//!
//! Nothing here has been tried on a real projector: the evidence is Dell's documents and public field reports.
#![cfg_attr(not(feature = "std"), no_std)]
#![warn(clippy::missing_errors_doc)]

extern crate alloc;

mod catalog;
mod client;
#[cfg(feature = "emulator")]
pub mod emulator;
#[cfg(any(feature = "std", feature = "embedded"))]
#[cfg_attr(not(feature = "sharing"), allow(dead_code, unused_imports, reason = "one caller needs less than a service"))]
mod engine;
mod error;
#[cfg(feature = "std")]
#[cfg_attr(
    not(all(feature = "sharing", feature = "emulator")),
    allow(dead_code, unused_imports, reason = "they use more")
)]
mod link;
#[cfg_attr(not(feature = "sharing"), allow(unused_imports, unused_macros, reason = "the runtime uses more of it"))]
mod logging;
#[cfg_attr(not(feature = "std"), allow(dead_code, reason = "the engine uses more of it"))]
mod plan;
mod protocol;
#[cfg(feature = "std")]
#[cfg_attr(not(feature = "sharing"), allow(dead_code, unused_imports, reason = "sharing uses more of it"))]
mod runtime;
#[cfg(feature = "serde")]
mod serialise;
#[cfg(feature = "sharing")]
mod sharing;
#[cfg_attr(not(feature = "sharing"), allow(dead_code, reason = "the engine and the records use more of it"))]
mod time;
mod timing;

#[doc(hidden)]
pub use catalog::for_generated_code as generated;
pub use catalog::{lookup, models};
pub use client::{status::Status, typed};
pub use error::{Advice, CallOutcome, Error, ErrorKind, Reason, Result};
pub use plan::Plan;
pub use plan::report::{ApplyError, Entry, Outcome, Report, Skip};
pub use projector_table::frame::{CrcForm, Frame};
pub use projector_table::{Choice, Command, Erratum, Group, Kind, Model, Quirk, Setting, vocabulary};
pub use protocol::value::{Password, Value};
pub use protocol::wire::{Decoder, Reply};
pub use protocol::{capture, power_state::PowerState, request::Request, request_decoder::RequestDecoder};

#[cfg(feature = "embedded")]
pub use client::embedded;
#[cfg(any(feature = "std", feature = "embedded"))]
pub use engine::Wait;
#[cfg(feature = "serial")]
pub use link::ports;
#[cfg(feature = "std")]
pub use {
    client::{asynchronous::AsyncProjector, blocking::Projector, changes::Changes, owner, value_watch},
    link::{Link, port_identity},
    protocol::exchange::Event,
    runtime::Options,
};
