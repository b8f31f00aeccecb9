//! The MQTT topics of one projector, and its id in Home Assistant.

use super::broker::Broker;
use crate::service::topic_owner::digest;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use projector_core::{Model, Setting};

const AVAILABILITY: &str = "availability";
const COMMAND: &str = "command";
const ERROR: &str = "error";
const OUTCOME: &str = "outcome";
/// Home Assistant's default birth topic, which does not change with its discovery prefix.
const DEFAULT_BIRTH_TOPIC: &str = "homeassistant/status";
const MAX_READABLE_ID: usize = 40;

pub const SCENE: &str = "scene";
pub const ONLINE: &str = "online";
pub const OFFLINE: &str = "offline";

#[derive(Clone)]
pub struct Topics {
    /// `projector/hall`
    pub base: String,
    /// The device's id in Home Assistant, which allows only ASCII letters, digits and underscores.
    pub id: String,
    /// `projector/hall on BROKER`: the key under which the state file records who owns these topics.
    pub state_key: String,
    pub discovery: String,
    /// Where Home Assistant says that it has started.
    pub birth_topics: Vec<String>,
}

/// A room's name as one level of a topic. Two rooms never get the same level, because the rooms file rejects names that
/// differ only by a space and a hyphen.
fn topic_level(name: &str) -> String {
    let escape = |c: char| match c {
        ' ' => "-".into(),
        '-' | '_' | '.' => c.to_string(),
        _ if c.is_alphanumeric() => c.to_string(),
        _ => utf8_percent_encode(&c.to_string(), NON_ALPHANUMERIC).to_string(),
    };
    name.chars().map(escape).collect()
}

/// The settings that have topics. One is left out if a spec has given it the name of another topic.
pub fn published_settings(model: &'static Model) -> impl Iterator<Item = &'static Setting> {
    model.settings().iter().filter(|setting| ![AVAILABILITY, COMMAND, ERROR, OUTCOME].contains(&setting.name()))
}

impl Topics {
    pub fn new(broker: &Broker, name: &str) -> Self {
        let base = format!("{}/{}", broker.prefix, topic_level(name));
        let readable: String = name.chars().filter(char::is_ascii_alphanumeric).take(MAX_READABLE_ID).collect();
        let id = format!("projector_{readable}_{}", digest(&base));
        let discovery_prefix = &broker.discovery_prefix;
        let mut birth_topics = vec![format!("{discovery_prefix}/status"), DEFAULT_BIRTH_TOPIC.into()];
        birth_topics.dedup();
        let state_key = format!("{base} on {}", broker.display_name());
        Self { state_key, discovery: format!("{discovery_prefix}/device/{id}/config"), birth_topics, base, id }
    }

    pub fn value(&self, setting: &str) -> String {
        format!("{}/{setting}", self.base)
    }

    pub fn set(&self, setting: &str) -> String {
        format!("{}/{setting}/set", self.base)
    }

    /// The inverse of [`set`](Self::set).
    pub fn setting_in_set_topic<'a>(&self, topic: &'a str) -> Option<&'a str> {
        topic.strip_prefix(&self.base)?.strip_prefix('/')?.strip_suffix("/set")
    }

    pub fn command(&self) -> String {
        self.value(COMMAND)
    }

    pub fn error(&self) -> String {
        self.value(ERROR)
    }

    pub fn outcome(&self) -> String {
        self.value(OUTCOME)
    }

    pub fn availability(&self) -> String {
        self.value(AVAILABILITY)
    }

    /// Where the broker retains the owner record.
    pub fn owner(&self) -> String {
        format!("{}/owner", self.availability())
    }

    /// Lists the values that are not being read now, and when each was last known.
    pub fn remembered(&self) -> String {
        format!("{}/remembered", self.availability())
    }

    /// Lists the settings whose published values the projector has not shown.
    pub fn presumed(&self) -> String {
        format!("{}/presumed", self.availability())
    }

    /// An empty message on this topic changes nothing. If it comes back, commands can reach us.
    pub fn probe(&self) -> String {
        self.set(AVAILABILITY)
    }

    /// Where services bid for these topics, and so find out that they have the same name for two projectors.
    pub fn bids(&self) -> String {
        format!("{}/claim", self.availability())
    }

    /// The fix for a broker whose access rules block one of these topics.
    pub fn access_advice(&self) -> String {
        format!("let this user read and write {}/#", self.base)
    }
}
