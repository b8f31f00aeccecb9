//! MQTT, with Home Assistant's discovery. Each projector has a connection of its own, and so its own last will.
//!
//! `presence` connects again and again. On each connection, `arrival` finds out what the broker allows and whose the
//! topics are, and `session` then serves them.

mod arrival;
mod attendance;
mod broker;
mod claim;
mod discovery;
mod link;
mod orders;
mod presence;
mod session;
mod take_over;
mod tls;
mod topics;

pub use attendance::Service;
pub use broker::Broker;
pub use take_over::take_over;
