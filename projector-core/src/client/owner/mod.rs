//! One thread that owns a line, for a program that serves a projector to others.
//!
//! An [`Owner`] has one queue for the calls of all its users, the known [`State`], and subscribers. It knows
//! nothing of any protocol that it is served by.
//!
//! ```
//! use projector_core::owner::{Begun, Owner, Polling};
//! use projector_core::{Plan, Projector, Value, models};
//!
//! let owner = Owner::start(Projector::open("emulator", models::find("4210x")?)?, Polling::Everything)?;
//! owner.subscribe(|notice| println!("{notice:?}"));
//! let (begun, _report) = owner.request_and_follow(&Plan::new().set("volume", 3))?;
//! assert!(matches!(begun.wait()?, Begun::Done(_)));
//! assert_eq!(owner.state().get("volume"), Some(&Value::Number(3)));
//! owner.press("menu").wait()?;
//! # Ok::<(), projector_core::Error>(())
//! ```

mod handle;
mod thread;

pub use crate::engine::{Notice, Polling, State};
pub use crate::runtime::{ResumedRequest, Ticket};
pub use handle::{Begun, Owner};
