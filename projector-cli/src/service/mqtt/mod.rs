//! MQTT, with Home Assistant's discovery. Each projector has a connection of its own, and so its own last will.
//!
//! `presence` connects again and again. On each connection, `arrival` finds out what the broker allows and whose the
//! topics are, and `session` then serves them.

mod broker;
mod client_state;
mod commands;
mod connection;
mod discovery;
mod handshake;
mod ownership_bid;
mod reconnect;
mod session;
mod take_over;
mod tls;
mod topics;

pub use broker::Broker;
pub use reconnect::MqttFrontEnd;
pub use take_over::take_over;
