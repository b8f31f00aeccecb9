//! The broker's address and credentials, from the options and the rooms file.

use super::{ownership_bid, tls};
use crate::args::MqttArgs;
use crate::error::{CliError, CliResult};
use crate::rooms::target::TargetProjector;
use crate::support::env;
use crate::support::mutex::lock;
use axum::http::Uri;
use log::{info, warn};
use percent_encoding::percent_decode_str;
use rumqttc::{MqttOptions, Transport};
use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;

const KEEP_ALIVE_SECONDS: u16 = 10;
/// Generous, because a larger packet ends the connection before its topic is read. A retained one would end every new
/// connection too.
pub const MAX_PACKET: usize = 64 << 20;
const MAX_PREFIX: usize = 200;

pub struct Broker {
    host: String,
    port: u16,
    user: Option<String>,
    password: Option<String>,
    transport: Transport,
    pub prefix: String,
    pub discovery_prefix: String,
    /// How many of our connections are open and accepted.
    pub connections: AtomicUsize,
    /// The errors logged since the broker last worked, so that each is logged once and not for every projector.
    reported_errors: Mutex<HashSet<String>>,
}

/// The message never quotes the URL, which might hold a password.
fn bad_url(why: &str) -> CliError {
    CliError::usage(format!("the broker's URL {why}; write it as mqtt://USER@HOST:1883, or with mqtts://"))
}

pub fn no_broker_error() -> CliError {
    CliError::usage("there is no broker; give --mqtt, or url under [mqtt] in the rooms file")
}

fn topic_prefix(given: Option<&str>, default: &str) -> CliResult<String> {
    let prefix = given.unwrap_or(default).trim_end_matches('/');
    let is_forbidden = |c: char| c.is_control() || matches!(c, '+' | '#');
    if prefix.is_empty() || prefix.len() > MAX_PREFIX || prefix.starts_with('$') || prefix.contains(is_forbidden) {
        return Err(CliError::usage(format!(
            "{prefix:?} cannot begin a topic; write one such as {default}, without + or #"
        )));
    }
    Ok(prefix.into())
}

/// Combines the options with the rooms file's `[mqtt]` table. The options take precedence.
fn merge_settings(options: MqttArgs, mut file: MqttArgs) -> CliResult<MqttArgs> {
    if options.url.is_some() {
        // The file's password and certificate authority are for the file's broker only.
        file.password = None;
        file.ca = None;
    }
    let url = options.url.or(file.url);
    let needs_password = url.is_some() && file.password.is_none();
    Ok(MqttArgs {
        url,
        password: if needs_password { env::secret("PROJECTOR_MQTT_PASSWORD")? } else { file.password },
        ca: options.ca.or(file.ca),
        prefix: options.prefix.or(file.prefix),
        discovery: options.discovery.or(file.discovery),
    })
}

impl Broker {
    /// Returns `None` if neither the options nor the rooms file configure MQTT.
    pub fn from_args(options: &MqttArgs, targets: &[TargetProjector]) -> CliResult<Option<Self>> {
        let from_file = targets.first().map(|room| room.mqtt.clone()).unwrap_or_default();
        let settings = merge_settings(options.clone(), from_file)?;
        match &settings.url {
            Some(url) => Self::from_url(url.trim(), &settings).map(Some),
            None if settings.ca.is_none() && settings.prefix.is_none() && settings.discovery.is_none() => Ok(None),
            None => Err(no_broker_error()),
        }
    }

    fn from_url(url: &str, settings: &MqttArgs) -> CliResult<Self> {
        let url: Uri = url.parse().map_err(|_| bad_url("is malformed"))?;
        let (transport, default_port) = match (url.scheme_str().map(str::to_lowercase).as_deref(), &settings.ca) {
            (Some("mqtt"), None) => (Transport::tcp(), 1883),
            (Some("mqtt"), Some(_)) => return Err(bad_url("asks for no encryption, yet an authority is given")),
            (Some("mqtts"), ca) => (tls::transport(ca.as_deref())?, 8883),
            _ => return Err(bad_url("has no known scheme")),
        };
        let authority =
            url.authority().filter(|found| !found.host().is_empty()).ok_or_else(|| bad_url("has no host"))?;
        let user = authority.as_str().rsplit_once('@').map(|(user, _)| user);
        if user.is_some_and(|user| user.contains(':')) {
            return Err(bad_url("holds a password, which belongs in PROJECTOR_MQTT_PASSWORD"));
        } else if user.is_none() && settings.password.is_some() {
            return Err(bad_url("names no user for the password"));
        } else if !matches!(url.path(), "" | "/") || url.query().is_some() {
            return Err(bad_url("has a path, for which there is --mqtt-prefix"));
        }
        let port = match authority.port_u16() {
            Some(port) => port,
            None if authority.as_str().ends_with(authority.host()) => default_port,
            None => return Err(bad_url("has an impossible port")),
        };
        Ok(Self {
            host: authority.host().trim_matches(['[', ']']).into(),
            port,
            user: user.map(|user| percent_decode_str(user).decode_utf8_lossy().into()),
            password: settings.password.clone(),
            transport,
            prefix: topic_prefix(settings.prefix.as_deref(), "projector")?,
            discovery_prefix: topic_prefix(settings.discovery.as_deref(), "homeassistant")?,
            connections: AtomicUsize::new(0),
            reported_errors: Mutex::default(),
        })
    }

    /// The options for a new connection. Its session is clean, so the broker queues no commands while we are offline.
    pub fn options(&self) -> MqttOptions {
        let client_id = format!("projector{:08x}{:06x}", ownership_bid::random(), ownership_bid::random() >> 8);
        let mut options = MqttOptions::new(client_id, rumqttc::Broker::tcp(&self.host, self.port));
        options.set_transport(self.transport.clone()).set_clean_session(true);
        options.set_keep_alive(KEEP_ALIVE_SECONDS).set_max_packet_size(MAX_PACKET, MAX_PACKET);
        if let Some(user) = &self.user {
            match &self.password {
                Some(password) => options.set_credentials(user, password.clone()),
                None => options.set_username(user),
            };
        }
        options
    }

    pub fn display_name(&self) -> String {
        format!("the broker at {}:{}", self.host, self.port)
    }

    /// Logs, once, an error that affects every projector. `room` and `topic` are those of the first that met it.
    pub fn report_error(&self, cause: &str, room: &str, topic: &str) {
        if lock(&self.reported_errors).insert(cause.into()) {
            warn!(
                "{}: {cause}. Neither {room} ({topic}) nor any other room is on MQTT until that is mended",
                self.display_name()
            );
        }
    }

    pub fn report_success(&self) {
        let errors = std::mem::take(&mut *lock(&self.reported_errors));
        if !errors.is_empty() {
            info!("{} answers again", self.display_name());
        }
    }
}
