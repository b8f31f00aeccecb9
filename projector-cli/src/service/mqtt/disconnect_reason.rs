//! The reasons for which a projector's connection to the broker ends.

use super::connection::ConnectionLost;
use super::topics::Topics;

pub enum Disconnect {
    Lost(ConnectionLost),
    /// The broker's access rules forbid something that is needed. The text gives the cause and the fix.
    Refused(String),
    /// A service on `computer` owns the topics.
    Outranked {
        computer: String,
        /// The owner record that was current at the time. It may be empty.
        record: String,
    },
    /// An earlier service with our own claim is still running, as while a container is being replaced.
    SameClaim {
        computer: String,
    },
}

impl Disconnect {
    pub fn messages_dropped(topic: &str, topics: &Topics) -> Self {
        Self::Refused(format!("it drops messages on {topic}; {}", topics.access_advice()))
    }
}

impl From<ConnectionLost> for Disconnect {
    fn from(lost: ConnectionLost) -> Self {
        Self::Lost(lost)
    }
}
