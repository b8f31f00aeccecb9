//! A port's name, and where it leads.

use super::waiter::Waiter;
use crate::{Error, ErrorKind, Result};
use projector_table::names::quoted;
use std::io;
use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;

/// What pyserial's URLs may carry. None of it changes what we send.
const PYSERIAL_OPTIONS: [&str; 4] = ["logging", "ign_set_control", "poll_modem", "timeout"];

pub(super) const NO_NETWORK_PORT: &str = "A projector's own network port is not supported";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Raw,
    Rfc2217,
}

#[derive(Clone, Debug)]
pub(crate) enum Address {
    Serial(String),
    Bridge {
        host: String,
        dialect: Dialect,
    },
    #[cfg(feature = "emulator")]
    Emulator,
    /// The caller's link: only the caller could open it again.
    Attached,
}

/// The same for every name of a port.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Endpoint {
    Device(PathBuf),
    /// Never empty.
    Bridge(Vec<SocketAddr>),
}

fn is_host_and_port(text: &str) -> bool {
    text.rsplit_once(':').is_some_and(|(host, port)| !host.is_empty() && port.parse::<u16>().is_ok_and(|n| n > 0))
}

impl Address {
    pub fn parse(name: &str) -> Result<Self> {
        Self::read(name).map_err(|why| {
            let forms = "a serial port such as /dev/ttyUSB0 or COM3, tcp://host:port, rfc2217://host:port, or emulator";
            Error::new(ErrorKind::BadValue, format!("the port {} {why}; give {forms}. {NO_NETWORK_PORT}", quoted(name)))
        })
    }

    fn read(name: &str) -> std::result::Result<Self, String> {
        let Some((scheme, rest)) = name.split_once("://") else {
            return match name {
                #[cfg(feature = "emulator")]
                _ if name.eq_ignore_ascii_case("emulator") => Ok(Self::Emulator),
                _ if name.is_empty() || name.contains('\0') => Err("is not a name".into()),
                _ if is_host_and_port(name) && !name.contains(['/', '\\']) => Err("lacks tcp:// in front".into()),
                _ => Ok(Self::Serial(name.into())),
            };
        };
        let dialect = match scheme.to_ascii_lowercase().as_str() {
            "tcp" | "socket" => Dialect::Raw,
            "rfc2217" => Dialect::Rfc2217,
            _ => return Err("has an unknown scheme".into()),
        };
        let (host, query) = rest.split_once('?').unwrap_or((rest, ""));
        let mut options = query.split('&').filter_map(|option| option.split('=').next()).filter(|key| !key.is_empty());
        if let Some(unknown) = options.find(|key| !PYSERIAL_OPTIONS.contains(key)) {
            return Err(format!("has the unknown option {}", quoted(unknown)));
        }
        match host.trim_end_matches('/') {
            host if is_host_and_port(host) => Ok(Self::Bridge { host: host.into(), dialect }),
            _ => Err("lacks a host or a port".into()),
        }
    }

    /// Nothing for a device that is not plugged in, and for what no other program can reach. Without a waiter, the
    /// look-up of a host name cannot be interrupted.
    pub fn locate(&self, waiter: Option<Waiter>) -> io::Result<Option<Endpoint>> {
        Ok(match self {
            Self::Serial(name) => device_path(name).map(Endpoint::Device),
            Self::Bridge { host, .. } => Some(Endpoint::Bridge(resolve(host, waiter)?)),
            _ => None,
        })
    }
}

fn device_path(name: &str) -> Option<PathBuf> {
    if cfg!(windows) {
        Some(name.trim_start_matches(r"\\.\").to_uppercase().into())
    } else {
        std::fs::canonicalize(name).ok()
    }
}

/// A text that is the same for all names of a port, as far as that can be told without looking up a host name.
pub fn port_identity(port: &str) -> String {
    match Address::parse(port) {
        Ok(Address::Serial(name)) => device_path(&name).map_or(name, |path| path.display().to_string()),
        Ok(Address::Bridge { host, .. }) => host.to_lowercase(),
        _ => port.to_lowercase(),
    }
}

fn resolve(host: &str, waiter: Option<Waiter>) -> io::Result<Vec<SocketAddr>> {
    let found = match waiter {
        Some(waiter) if host.parse::<SocketAddr>().is_err() => look_up_in_thread(host.into(), waiter)?,
        _ => host.to_socket_addrs().map(Vec::from_iter),
    };
    let cause = match found {
        Ok(addresses) if !addresses.is_empty() => return Ok(addresses),
        Ok(_) => "the host has no address".to_owned(),
        Err(cause) => cause.to_string(),
    };
    Err(io::Error::new(io::ErrorKind::NotFound, format!("{cause}; check the host name")))
}

/// The system's resolver cannot be interrupted, and has a timeout of its own. The inner result is the resolver's.
fn look_up_in_thread(host: String, waiter: Waiter) -> io::Result<io::Result<Vec<SocketAddr>>> {
    let (sender, receiver) = oneshot::channel();
    std::thread::Builder::new().spawn(move || sender.send(host.to_socket_addrs().map(Vec::from_iter)))?;
    loop {
        if let Some(found) = waiter.repeat(|slice| Ok(receiver.recv_timeout(slice).ok()))? {
            return Ok(found);
        }
    }
}

#[cfg(target_os = "linux")]
const PTY_MAJORS: std::ops::RangeInclusive<u32> = 136..=143;

impl Endpoint {
    /// A name for files and locks. It is the same for every path that leads to a device, even in another container,
    /// and for no other device.
    pub fn identity(&self) -> String {
        #[cfg(target_os = "linux")]
        if let Self::Device(path) = self
            && let Ok(device) = rustix::fs::stat(path)
            && device.st_rdev != 0
        {
            let (major, minor) = (rustix::fs::major(device.st_rdev), rustix::fs::minor(device.st_rdev));
            // Each container may number its ptys from zero.
            let instance = if PTY_MAJORS.contains(&major) { device.st_dev } else { 0 };
            return format!("device.{major}.{minor}.{instance}");
        }
        let text = match self {
            Self::Device(path) => path.display().to_string(),
            Self::Bridge(addresses) => addresses.iter().min().map(ToString::to_string).unwrap_or_default(),
        };
        text.replace(|c: char| !c.is_ascii_alphanumeric(), "-").trim_start_matches('-').into()
    }

    /// A pty outlives its clients, and its number is soon reused for another.
    #[cfg(unix)]
    pub fn is_pty(&self) -> bool {
        let Self::Device(path) = self else { return false };
        #[cfg(target_os = "linux")]
        return rustix::fs::stat(path).is_ok_and(|device| PTY_MAJORS.contains(&rustix::fs::major(device.st_rdev)));
        #[cfg(not(target_os = "linux"))]
        return path.starts_with("/dev/pts") || path.to_string_lossy().starts_with("/dev/ttys");
    }
}

/// A path as the name of a port.
///
/// # Errors
/// `BadValue` if it is not UTF-8.
pub fn port_name(path: &std::path::Path) -> Result<&str> {
    path.to_str().ok_or_else(|| {
        Error::new(ErrorKind::BadValue, format!("the port {path:?} is not UTF-8; give a link to it that is"))
    })
}
