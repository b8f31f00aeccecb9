//! What is known of the projector. Every exchange updates it, and every decision reads it.

mod device_state;
mod power_tracker;
mod setting_values;

pub(crate) use {
    device_state::DeviceSnapshot,
    power_tracker::{Evidence, PowerSnapshot, UnconfirmedChange},
    setting_values::{Confirmation, UnconfirmedWrite},
};
pub(super) use {device_state::DeviceState, power_tracker::PowerTracker};
