//! The one picture of the unit. Every exchange adds to it, and every decision reads it.

mod device_state;
mod power_tracker;
mod setting_values;

pub(crate) use power_tracker::{Evidence, PowerSnapshot, PowerTimers, UnconfirmedChange, remembered_for};
pub(super) use {device_state::DeviceState, power_tracker::PowerTracker};
