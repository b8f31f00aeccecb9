//! MQTT, with Home Assistant's discovery. Each projector has a connection of its own, and so its own last will.

mod broker;
mod claim;
mod discovery;
mod link;
mod presence;
mod topics;

pub use broker::Broker;
pub use presence::serve;
