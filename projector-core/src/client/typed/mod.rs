//! What the generated modules in [`models`](crate::models) build on.
//!
//! Each model has its own types, since its ranges and choices are its own. A function for several models is generic
//! over their `Command` enum, and over each setting that it uses:
//!
//! ```
//! use projector_core::models::{dell_1609wx, dell_4210x};
//! use projector_core::typed::{Client, Commands, Plan, Readable, Writable};
//! use projector_core::{Result, Wait};
//!
//! fn start_show<C: Commands>(projector: &mut Client<C>, input: impl Writable<C>) -> Result<()> {
//!     if !projector.is_on()? {
//!         projector.power_on(Wait::Yes)?;
//!     }
//!     projector.apply(&Plan::new().set(input))?;
//!     Ok(())
//! }
//!
//! fn lamp_is_old<C: Commands, Hours: Readable<C, Output = u16>>(projector: &mut Client<C>) -> Result<bool> {
//!     Ok(projector.get::<Hours>()? > 2000)
//! }
//!
//! let (mut hall, mut lab) = (dell_4210x::open("emulator")?, dell_1609wx::open("emulator")?);
//! start_show(&mut hall, dell_4210x::Source::Hdmi)?;
//! start_show(&mut lab, dell_1609wx::Source::Dvi)?;
//! assert!(!lamp_is_old::<_, dell_4210x::LampHours>(&mut hall)?);
//!
//! // To keep several models in one list, use them by name.
//! for mut projector in [hall.into_inner(), lab.into_inner()] {
//!     projector.set("volume", 3)?;
//! }
//! # Ok::<(), projector_core::Error>(())
//! ```

#[cfg(feature = "std")]
mod asynchronous;
#[cfg(feature = "std")]
mod client;
mod plan;
#[cfg(feature = "std")]
mod selection;
mod status;
pub(crate) mod traits;

pub use plan::Plan;
pub use status::Status;
pub use traits::{Adjustable, Belongs, Commands, Readable, Toggleable, UnknownByte, Writable};
#[cfg(feature = "std")]
pub use {asynchronous::AsyncClient, client::Client, selection::Selection};
