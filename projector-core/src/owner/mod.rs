//! One thread that owns a line, for a program that serves a projector to others.
//!
//! An [`Owner`] has a queue of jobs, the known [`State`], the requests that are pending, and subscribers. It knows
//! nothing of any protocol that it is served by.
//!
//! ```
//! use projector_core::owner::{Begun, Owner, Polling};
//! use projector_core::{Plan, Projector, Value, models};
//!
//! let owner = Owner::start(Projector::open("emulator", models::find("4210x")?)?, Polling::Everything)?;
//! owner.subscribe(|notice| println!("{notice:?}"));
//! let begun = owner.request(&Plan::new().set("volume", 3))?.wait()?;
//! assert!(matches!(begun, Begun::Done(_)));
//! assert_eq!(owner.state().get("volume"), Some(&Value::Number(3)));
//! owner.run(|projector| projector.send("menu", &[])).wait()?;
//! # Ok::<(), projector_core::Error>(())
//! ```

mod board;
mod handle;
mod queue;
mod relay;
mod schedule;
mod state;
mod ticket;
mod worker;

pub use handle::Owner;
pub use queue::Begun;
pub use schedule::Polling;
pub use state::{Notice, State};
pub use ticket::Ticket;
