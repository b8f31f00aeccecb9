//! An open link of any kind.

use super::link_trait::Link;
use super::rfc2217::{Rfc2217, is_negotiation};
use super::tcp::Tcp;
use crate::timing::BRIDGE_SETTLE;
use std::io;
use std::time::Duration;

pub(super) enum Connection {
    Direct(Box<dyn Link>),
    #[cfg(feature = "serial")]
    Serial(super::serial::Serial),
    Raw(RawBridge),
    Rfc2217(Rfc2217),
}

impl Connection {
    pub fn link(&self) -> &dyn Link {
        match self {
            Self::Direct(link) => link.as_ref(),
            #[cfg(feature = "serial")]
            Self::Serial(link) => link,
            Self::Raw(link) => link,
            Self::Rfc2217(link) => link,
        }
    }

    pub fn link_mut(&mut self) -> &mut dyn Link {
        match self {
            Self::Direct(link) => link.as_mut(),
            #[cfg(feature = "serial")]
            Self::Serial(link) => link,
            Self::Raw(link) => link,
            Self::Rfc2217(link) => link,
        }
    }

    fn tcp(&self) -> Option<&Tcp> {
        match self {
            Self::Raw(RawBridge(tcp)) => Some(tcp),
            Self::Rfc2217(link) => Some(link.tcp()),
            _ => None,
        }
    }

    /// Whether the system is known to be still trying to deliver something to a bridge.
    pub fn has_undelivered(&self) -> bool {
        self.tcp().is_some_and(Tcp::has_undelivered)
    }

    /// Whether it is a forked child's copy of its parent's connection.
    pub fn is_inherited(&self) -> bool {
        #[cfg(feature = "serial")]
        if let Self::Serial(serial) = self {
            return serial.is_inherited();
        }
        self.tcp().is_some_and(Tcp::is_inherited)
    }

    /// How long to listen before the first request.
    pub fn settle_time(&self) -> Duration {
        if matches!(self, Self::Raw(_)) { BRIDGE_SETTLE } else { Duration::ZERO }
    }
}

/// A bridge that should be raw. One in telnet mode would swallow every `ff`, so its greeting is an error.
pub(super) struct RawBridge(pub Tcp);

impl Link for RawBridge {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.send(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let count = self.0.receive(buffer, timeout)?;
        if is_negotiation(self.0.greeting()) {
            let message = "the bridge is in telnet mode; use rfc2217:// in place of tcp://, or set the bridge to raw";
            return Err(io::Error::new(io::ErrorKind::Unsupported, message));
        }
        Ok(count)
    }
}
