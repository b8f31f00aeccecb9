//! The MQTT front end, with Home Assistant's discovery. Each projector has its own connection, and so its own last will.
//!
//! `reconnect` keeps a projector connected. On each connection, `handshake` checks the broker's access rules and who
//! owns the topics, and then `session` publishes the state and runs the commands.

mod broker;
mod client_state;
mod commands;
mod connection;
mod disconnect_reason;
mod discovery;
mod handshake;
mod ownership;
mod ownership_bid;
mod reconnect;
mod session;
mod take_over;
mod tls;
mod topics;

pub use broker::Broker;
pub use reconnect::MqttFrontEnd;
pub use take_over::take_over;
