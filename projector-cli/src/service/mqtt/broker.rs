//! Which broker is meant, and how to connect to it.

use super::{ownership_bid, tls};
use crate::args::MqttArgs;
use crate::env::non_empty_env;
use crate::error::{CliError, CliResult};
use crate::mutex::lock;
use crate::target::Target;
use axum::http::Uri;
use log::{info, warn};
use percent_encoding::percent_decode_str;
use rumqttc::{MqttOptions, Transport};
use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;

const KEEP_ALIVE_SECONDS: u16 = 10;
/// A larger message ends the connection, and a retained one would do so again each time.
const MAX_PACKET: usize = 16 << 20;
const MAX_PREFIX: usize = 200;

pub struct Broker {
    host: String,
    port: u16,
    user: Option<String>,
    password: Option<String>,
    transport: Transport,
    pub prefix: String,
    pub discovery_prefix: String,
    /// How many of our connections it has accepted now.
    pub connections: AtomicUsize,
    /// What has been logged since it last answered, so that many projectors do not each say it.
    reported_errors: Mutex<HashSet<String>>,
}

/// It never repeats the URL, which might hold a password.
fn bad_url(why: &str) -> CliError {
    CliError::usage(format!("the broker's URL {why}; write it as mqtt://USER@HOST:1883, or with mqtts://"))
}

fn prefix(given: Option<&str>, usual: &str) -> CliResult<String> {
    let prefix = given.unwrap_or(usual).trim_end_matches('/');
    let is_unfit = |c: char| c.is_control() || matches!(c, '+' | '#');
    if prefix.is_empty() || prefix.len() > MAX_PREFIX || prefix.starts_with('$') || prefix.contains(is_unfit) {
        return Err(CliError::usage(format!(
            "{prefix:?} cannot begin a topic; write one such as {usual}, without + or #"
        )));
    }
    Ok(prefix.into())
}

/// The options override the rooms file. Its password and authority are for its own broker only.
fn merged(options: &MqttArgs, file: MqttArgs) -> MqttArgs {
    let options = options.clone();
    let access = if options.url.is_some() { MqttArgs::default() } else { file.clone() };
    MqttArgs {
        url: options.url.or(access.url),
        password: access.password.or_else(|| non_empty_env("PROJECTOR_MQTT_PASSWORD")),
        ca: options.ca.or(access.ca),
        prefix: options.prefix.or(file.prefix),
        discovery: options.discovery.or(file.discovery),
    }
}

impl Broker {
    /// Nothing if neither the options nor the rooms file name one.
    pub fn from_args(options: &MqttArgs, targets: &[Target]) -> CliResult<Option<Self>> {
        let settings = merged(options, targets.first().map(|room| room.mqtt.clone()).unwrap_or_default());
        match &settings.url {
            Some(url) => Self::at(url.trim(), &settings).map(Some),
            None if settings.ca.is_none() && settings.prefix.is_none() && settings.discovery.is_none() => Ok(None),
            None => Err(CliError::usage("there is no broker; give --mqtt, or url under [mqtt] in the rooms file")),
        }
    }

    fn at(url: &str, settings: &MqttArgs) -> CliResult<Self> {
        let url: Uri = url.parse().map_err(|_| bad_url("is malformed"))?;
        let (transport, usual_port) = match (url.scheme_str().map(str::to_lowercase).as_deref(), &settings.ca) {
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
        let port = authority.port_u16().or(authority.as_str().ends_with(authority.host()).then_some(usual_port));
        Ok(Self {
            host: authority.host().trim_matches(['[', ']']).into(),
            port: port.ok_or_else(|| bad_url("has an impossible port"))?,
            user: user.map(|user| percent_decode_str(user).decode_utf8_lossy().into()),
            password: settings.password.clone(),
            transport,
            prefix: prefix(settings.prefix.as_deref(), "projector")?,
            discovery_prefix: prefix(settings.discovery.as_deref(), "homeassistant")?,
            connections: AtomicUsize::new(0),
            reported_errors: Mutex::default(),
        })
    }

    /// The session is clean, so that no command waits at the broker while the service is away.
    pub fn options(&self) -> MqttOptions {
        let client_id = format!("projector{:08x}{:06x}", ownership_bid::random(), ownership_bid::random() >> 8);
        let mut options = MqttOptions::new(client_id, rumqttc::Broker::tcp(&self.host, self.port));
        options.set_transport(self.transport.clone()).set_clean_session(true);
        options.set_keep_alive(KEEP_ALIVE_SECONDS).set_max_packet_size(MAX_PACKET, MAX_PACKET);
        match (&self.user, &self.password) {
            (Some(user), Some(password)) => options.set_credentials(user, password.clone()),
            (Some(user), None) => options.set_username(user),
            (None, _) => &mut options,
        };
        options
    }

    pub fn display_name(&self) -> String {
        format!("the broker at {}:{}", self.host, self.port)
    }

    /// Logs once a trouble that keeps every projector out. `room` has met it first, with this topic.
    pub fn report_error(&self, cause: &str, room: &str, topic: &str) {
        if lock(&self.reported_errors).insert(cause.into()) {
            warn!(
                "{}: {cause}. Neither {room} ({topic}) nor any other room is on MQTT until that is mended",
                self.display_name()
            );
        }
    }

    pub fn report_success(&self) {
        if !std::mem::take(&mut *lock(&self.reported_errors)).is_empty() {
            info!("{} answers again", self.display_name());
        }
    }
}
