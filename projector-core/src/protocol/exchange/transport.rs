//! What the protocol needs of the world.

use super::event::Event;
use crate::Result;
use crate::time::Time;
use alloc::string::String;
use core::time::Duration;

/// Bytes and a clock. The provided methods suit a line that is always there, as a UART is.
pub(crate) trait Transport {
    fn now(&self) -> Time;

    async fn send(&mut self, bytes: &[u8]) -> Result<()>;

    /// Gives what has arrived, or waits for it. It may give nothing before `until`. While the port is closed it only
    /// waits, and it fails as interrupted once nobody wants the exchange.
    async fn receive(&mut self, buffer: &mut [u8], until: Time) -> Result<usize>;

    fn is_open(&self) -> bool {
        true
    }

    /// Opens the port, and says how long to listen before the first request.
    async fn open(&mut self) -> Result<Duration> {
        Ok(Duration::ZERO)
    }

    /// Before a read is sent again: closes a connection that brings nothing back.
    fn close_if_dead(&mut self) {}

    /// Whether no reply has come over the connection yet. One that was meant for an earlier run still may.
    fn is_new(&self) -> bool {
        false
    }

    /// After silence: fails if that was the network's. What has not reached the unit by now never will.
    async fn confirm_delivery(&mut self) -> Result<()> {
        Ok(())
    }

    /// After an exchange that was stopped: what has not reached the unit by now never will.
    fn discard_undelivered(&mut self) {}

    /// Called just before the frame of a command goes out. An error stops it.
    fn before_command(&mut self) -> Result<()> {
        Ok(())
    }

    /// Another program that reads the port, if one is known.
    fn other_reader(&mut self) -> Option<String> {
        None
    }

    /// Whether something more urgent is waiting, so that an unanswered read should not be sent again now.
    fn is_needed_elsewhere(&mut self) -> bool {
        false
    }

    fn emit(&mut self, _event: impl FnOnce() -> Event) {}
}
