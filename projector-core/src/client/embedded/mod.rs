//! The typed client that runs on its caller's task: the same engine as on a desktop, on a UART and a clock. With the
//! feature `tokio`, `TokioClient` is this client on a stream of tokio's.
//!
//! On a microcontroller it needs `alloc`, with a heap of 16 KB, or of 24 KB for a plan of more than 16 settings.
//! `examples/firmware` in this crate's folder is a whole program.
//!
//! ```
//! use projector_core::embedded::{Client, Clock};
//! use projector_core::models::dell_4210x::{Power, Source};
//! use projector_core::typed::Plan;
//!
//! async fn start_show(uart: impl embedded_io_async::Read + embedded_io_async::Write, clock: impl Clock) {
//!     let mut projector = Client::new(uart, clock);
//!     if let Err(error) = projector.apply(&Plan::new().set(Power::On).set(Source::Hdmi)).await {
//!         log::warn!("{error}");
//!     }
//! }
//! ```

mod client;
mod run;
#[cfg(feature = "tokio")]
mod tokio_stream;
mod uart;

#[cfg(feature = "tokio")]
pub use tokio_stream::{TokioClient, TokioClock};
pub use {client::Client, uart::Clock};
