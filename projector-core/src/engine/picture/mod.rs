//! The one picture of the unit. Every exchange adds to it, and every decision reads it.

mod lamp;
mod values;
mod whole;

pub(crate) use lamp::{Note, Proof, Timers, Unconfirmed, remembered_for};
pub(super) use {lamp::Lamp, whole::Picture};
