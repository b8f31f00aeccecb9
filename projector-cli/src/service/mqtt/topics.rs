//! The topics and the ID of one projector.

use super::broker::Broker;
use crate::service::topic_owner::digest;
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

const AVAILABILITY: &str = "availability";
const COMMAND: &str = "command";
const ERROR: &str = "error";
/// Home Assistant does not move this with its discovery prefix.
const USUAL_BIRTH: &str = "homeassistant/status";
const MAX_READABLE_ID: usize = 40;

pub const SCENE: &str = "scene";
pub const ONLINE: &str = "online";
pub const OFFLINE: &str = "offline";

#[derive(Clone)]
pub struct Topics {
    /// `projector/hall`
    pub base: String,
    /// For Home Assistant, which takes only ASCII letters, digits and underscores.
    pub id: String,
    /// `projector/hall on BROKER`, under which the service remembers whose they are.
    pub state_key: String,
    pub discovery: String,
    /// Where Home Assistant says that it has started.
    pub birth_topics: Vec<String>,
}

/// Two rooms never get the same level: the rooms file refuses names that differ only by a space and a hyphen.
fn level(name: &str) -> String {
    let spell = |c: char| match c {
        ' ' => "-".into(),
        '-' | '_' | '.' => c.to_string(),
        _ if c.is_alphanumeric() => c.to_string(),
        _ => utf8_percent_encode(&c.to_string(), NON_ALPHANUMERIC).to_string(),
    };
    name.chars().map(spell).collect()
}

/// Whether a spec has given a setting the name of one of the other topics.
pub fn is_reserved(setting: &str) -> bool {
    [AVAILABILITY, COMMAND, ERROR].contains(&setting)
}

impl Topics {
    pub fn new(broker: &Broker, name: &str) -> Self {
        let base = format!("{}/{}", broker.prefix, level(name));
        let readable: String = name.chars().filter(char::is_ascii_alphanumeric).take(MAX_READABLE_ID).collect();
        let (id, home) = (format!("projector_{readable}_{}", digest(&base)), &broker.discovery_prefix);
        let mut birth_topics = vec![format!("{home}/status"), USUAL_BIRTH.into()];
        birth_topics.dedup();
        let state_key = format!("{base} on {}", broker.display_name());
        Self { state_key, discovery: format!("{home}/device/{id}/config"), birth_topics, base, id }
    }

    pub fn value(&self, setting: &str) -> String {
        format!("{}/{setting}", self.base)
    }

    pub fn change(&self, setting: &str) -> String {
        format!("{}/{setting}/set", self.base)
    }

    /// The setting that a topic asks to change.
    pub fn changed_by<'a>(&self, topic: &'a str) -> Option<&'a str> {
        topic.strip_prefix(&self.base)?.strip_prefix('/')?.strip_suffix("/set")
    }

    pub fn command(&self) -> String {
        self.value(COMMAND)
    }

    pub fn error(&self) -> String {
        self.value(ERROR)
    }

    pub fn availability(&self) -> String {
        self.value(AVAILABILITY)
    }

    /// Where the broker keeps the mark of the installation that has these topics.
    pub fn owner(&self) -> String {
        format!("{}/owner", self.availability())
    }

    /// Which values are from the past, and from when.
    pub fn remembered(&self) -> String {
        format!("{}/remembered", self.availability())
    }

    /// An empty message here changes nothing, and comes back if commands can reach us.
    pub fn probe(&self) -> String {
        self.change(AVAILABILITY)
    }

    /// Where services find out that they have the same name for two projectors.
    pub fn claim(&self) -> String {
        format!("{}/claim", self.availability())
    }
}
