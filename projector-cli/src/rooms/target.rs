//! The projector that a command acts on, as given by the options or by an entry in the rooms file.

use crate::{args::MqttArgs, rooms::Scenes};
use projector_core::{CrcForm, Model};
use std::{net::SocketAddr, path::PathBuf, time::Duration};

/// A projector, and how to reach it.
#[derive(Clone)]
#[allow(missing_docs, reason = "the rest are the keys of a room")]
pub struct TargetProjector {
    /// Its name in the rooms file.
    pub name: Option<String>,
    pub port: String,
    pub model: &'static Model,
    /// The spec file that its entry in the rooms file names.
    pub spec: Option<PathBuf>,
    pub timeout: Option<Duration>,
    pub crc: Option<CrcForm>,
    pub assumes_standby: bool,
    pub allows_partial: bool,
    pub pjlink: Option<SocketAddr>,
    pub pjlink_password: Option<String>,
    /// The `[mqtt]` table of its rooms file.
    pub(crate) mqtt: MqttArgs,
    /// The scenes of its rooms file, or `None` if it is not from one.
    pub(crate) scenes: Option<Scenes>,
}

impl TargetProjector {
    /// A projector with no name and no other options.
    pub fn new(port: String, model: &'static Model) -> Self {
        Self {
            name: None,
            port,
            model,
            spec: None,
            timeout: None,
            crc: None,
            assumes_standby: false,
            allows_partial: false,
            pjlink: None,
            pjlink_password: None,
            mqtt: MqttArgs::default(),
            scenes: None,
        }
    }

    /// Whether its port is the word `emulator`.
    pub fn is_emulated(&self) -> bool {
        self.port.eq_ignore_ascii_case("emulator")
    }

    /// Its name in messages: the room's name, or else the port.
    pub fn label(&self) -> &str {
        self.name.as_ref().unwrap_or(&self.port)
    }

    /// Its name in URLs and MQTT topics: the room's name, or else the model's id.
    pub fn network_name(&self) -> &str {
        self.name.as_deref().unwrap_or(self.model.id())
    }
}
