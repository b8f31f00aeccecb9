//! A link by its name, opened again after it fails.

use super::memo::{Memo, Note};
use super::rfc2217::Rfc2217;
use super::tcp::{Raw, Tcp};
use crate::emulator::Emulator;
use crate::{Error, ErrorKind, Link, Model, Result, value::quoted};
use std::io;
use std::net::ToSocketAddrs;
use std::time::{Duration, Instant};

const FIRST_BACK_OFF: Duration = Duration::from_millis(100);
const LONGEST_BACK_OFF: Duration = Duration::from_secs(1);
/// A bridge hands over what it has buffered, or its telnet greeting, just after it accepts.
const BRIDGE_SETTLE: Duration = Duration::from_millis(20);

enum Address {
    Serial(String),
    Bridge {
        host: String,
        telnet: bool,
    },
    Emulator(&'static Model),
    /// The caller's link: only the caller could open it again.
    Attached,
}

pub(crate) struct Port {
    pub name: String,
    address: Address,
    baud: u32,
    timeout: Duration,
    link: Option<Box<dyn Link>>,
    memo: Option<Memo>,
    /// The last attempt to open, if it failed: why, when to try again, and after what pause.
    failure: Option<(Error, Instant, Duration)>,
}

fn parse(name: &str, model: &'static Model) -> Result<Address> {
    let bad = |why: &str| {
        let forms = "a serial port such as /dev/ttyUSB0 or COM3, tcp://host:port, rfc2217://host:port, or emulator";
        Error::new(ErrorKind::BadValue, format!("the port {} {why}; give {forms}", quoted(name)))
    };
    let is_host = |host: &str| {
        host.rsplit_once(':').is_some_and(|(name, port)| !name.is_empty() && port.parse::<u16>().is_ok_and(|n| n > 0))
    };
    let Some((scheme, host)) = name.split_once("://") else {
        return match name {
            _ if name.eq_ignore_ascii_case("emulator") => Ok(Address::Emulator(model)),
            _ if name.is_empty() || name.contains('\0') => Err(bad("is not a name")),
            _ if is_host(name) && !name.contains(['/', '\\']) => Err(bad("lacks tcp:// in front")),
            _ => Ok(Address::Serial(name.into())),
        };
    };
    let telnet = match scheme.to_ascii_lowercase().as_str() {
        "tcp" | "socket" => false,
        "rfc2217" => true,
        _ => return Err(bad("has an unknown scheme")),
    };
    let host = host.trim_end_matches('/');
    is_host(host).then(|| Address::Bridge { host: host.into(), telnet }).ok_or_else(|| bad("lacks a host or a port"))
}

impl Port {
    /// A port that is not open yet.
    pub fn named(name: &str, model: &'static Model, timeout: Duration) -> Result<Self> {
        let (name, baud) = (name.trim(), model.baud());
        let address = parse(name, model)?;
        Ok(Self { name: name.into(), address, baud, timeout, link: None, memo: None, failure: None })
    }

    pub fn attached(link: Box<dyn Link>) -> Self {
        let (name, address) = ("the link".into(), Address::Attached);
        Self { name, address, baud: 0, timeout: Duration::ZERO, link: Some(link), memo: None, failure: None }
    }

    pub fn is_open(&self) -> bool {
        self.link.is_some()
    }

    /// How long to listen after opening, before the first request.
    pub fn settle_time(&self) -> Duration {
        if matches!(self.address, Address::Bridge { telnet: false, .. }) { BRIDGE_SETTLE } else { Duration::ZERO }
    }

    /// Opens the port, and gives what an earlier run noted about it.
    pub fn open(&mut self) -> Result<Note> {
        let mut back_off = FIRST_BACK_OFF;
        if let Some((error, retry_at, last_pause)) = &self.failure {
            let pause = retry_at.saturating_duration_since(Instant::now());
            if pause > self.timeout {
                return Err(error.clone());
            }
            std::thread::sleep(pause);
            back_off = LONGEST_BACK_OFF.min(*last_pause * 2);
        }
        self.failure = None;
        if let Err(cause) = self.connect() {
            let error = Error::link(&self.name, &cause);
            self.memo = None;
            self.failure = Some((error.clone(), Instant::now() + back_off, back_off));
            return Err(error);
        }
        Ok(self.memo.as_ref().and_then(Memo::load).unwrap_or_default())
    }

    fn connect(&mut self) -> io::Result<()> {
        self.link = Some(match &self.address {
            #[cfg(feature = "serial")]
            Address::Serial(path) => {
                let serial = super::serial::Serial::open(path, self.baud, self.timeout)?;
                self.memo = Memo::of_device(path);
                Box::new(serial)
            }
            #[cfg(not(feature = "serial"))]
            Address::Serial(path) => return Err(io::Error::other(format!("{path} needs the `serial` feature"))),
            Address::Bridge { host, telnet } => {
                let unknown = |cause| io::Error::new(io::ErrorKind::NotFound, format!("{cause}; check the host name"));
                let addresses: Vec<_> = host.to_socket_addrs().map_err(unknown)?.collect();
                // Gives up our own turn before waiting for one.
                self.memo = None;
                self.memo = addresses.iter().min().and_then(|address| Memo::named(&address.to_string()));
                if let Some(memo) = &mut self.memo {
                    memo.take_turn(self.timeout);
                }
                let tcp = Tcp::connect(&addresses, self.timeout)?;
                match telnet {
                    true => Box::new(Rfc2217::negotiate(tcp, self.baud, self.timeout)?),
                    false => Box::new(Raw::new(tcp)),
                }
            }
            Address::Emulator(model) => Box::new(Emulator::new(model).link()),
            Address::Attached => return Err(io::ErrorKind::NotConnected.into()),
        });
        Ok(())
    }

    pub fn save(&self, note: &Note) {
        if let Some(memo) = &self.memo {
            memo.save(note);
        }
    }

    pub fn now(&self) -> Instant {
        self.link.as_ref().map_or_else(Instant::now, |link| link.now())
    }

    pub fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.with_link(|link| link.send(bytes))
    }

    pub fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> Result<usize> {
        self.with_link(|link| link.receive(buffer, timeout)).map(|count| count.min(buffer.len()))
    }

    fn with_link<T>(&mut self, act: impl FnOnce(&mut dyn Link) -> io::Result<T>) -> Result<T> {
        let result = match &mut self.link {
            Some(link) => act(link.as_mut()),
            None => Err(io::ErrorKind::NotConnected.into()),
        };
        result.map_err(|cause| {
            if matches!(self.address, Address::Attached) {
                return Error::link(&self.name, &cause);
            }
            self.link = None;
            let lost = format!("the link failed ({cause}); check the adapter or the bridge, and try again");
            let explained = cause.kind() == io::ErrorKind::Unsupported;
            Error::link(&self.name, &if explained { cause } else { io::Error::new(cause.kind(), lost) })
        })
    }
}
