//! A projector, as the options or the rooms file name it.

use crate::{args::MqttArgs, rooms::Scenes};
use projector_core::{CrcForm, Model};
use std::{net::SocketAddr, path::PathBuf, time::Duration};

#[derive(Clone)]
pub struct Target {
    /// Its name in the rooms file.
    pub name: Option<String>,
    pub port: String,
    pub model: &'static Model,
    /// The file in the rooms file's entry that the model is from.
    pub spec: Option<PathBuf>,
    pub timeout: Option<Duration>,
    pub crc: Option<CrcForm>,
    pub pjlink: Option<SocketAddr>,
    pub pjlink_password: Option<String>,
    /// What its rooms file says of a broker.
    pub mqtt: MqttArgs,
    /// Those of its rooms file, if it is from one.
    pub scenes: Option<Scenes>,
}

pub fn non_empty_env(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

impl Target {
    pub fn is_emulated(&self) -> bool {
        self.port.eq_ignore_ascii_case("emulator")
    }

    /// What it is called in messages.
    pub fn label(&self) -> &str {
        self.name.as_ref().unwrap_or(&self.port)
    }
}
