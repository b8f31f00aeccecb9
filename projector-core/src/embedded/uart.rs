//! A UART and a clock as the engine's port.

use crate::exchange::Transport;
use crate::time::Time;
use crate::timing::MAX_TIMER_DELAY;
use crate::{Error, ErrorKind, Result};
use alloc::vec::Vec;
use core::future::poll_fn;
use core::pin::pin;
use core::task::Poll;
use core::time::Duration;
use embedded_hal_async::delay::DelayNs;
use embedded_io_async::{Read, Write};
use projector_table::frame::HEAD_LEN;

/// A timer that can also tell the time.
pub trait Clock: DelayNs {
    /// The time since any fixed moment, such as the start of the program. It must not wrap round.
    fn now(&self) -> Duration;
}

pub(super) struct Uart<U, K> {
    pub uart: U,
    pub clock: K,
    /// What is left of a frame that was cut in its value.
    unsent: Vec<u8>,
    has_just_failed: bool,
}

impl<U: Write, K> Uart<U, K> {
    pub fn new(uart: U, clock: K) -> Self {
        Self { uart, clock, unsent: Vec::new(), has_just_failed: false }
    }

    /// The CRC may not cover a value, so the unit would take the next frame's first bytes for the rest of it.
    async fn finish_value(&mut self) -> Result<()> {
        while !self.unsent.is_empty() {
            let count = self.uart.write(&self.unsent).await.ok().filter(|count| *count > 0).ok_or_else(failure)?;
            self.unsent.drain(..count.min(self.unsent.len()));
        }
        Ok(())
    }
}

fn failure() -> Error {
    Error::new(ErrorKind::Link, "the UART failed; check the cable and the baud rate")
}

impl<U: Read + Write, K: Clock> Transport for Uart<U, K> {
    fn now(&self) -> Time {
        Time::ZERO + self.clock.now()
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.finish_value().await?;
        // A head that is cut fails its CRC, and is better left so than run late.
        let (head, value) = bytes.split_at(HEAD_LEN.min(bytes.len()));
        self.uart.write_all(head).await.map_err(|_| failure())?;
        self.unsent = value.into();
        self.finish_value().await?;
        self.uart.flush().await.map_err(|_| failure())
    }

    async fn receive(&mut self, buffer: &mut [u8], until: Time) -> Result<usize> {
        self.finish_value().await?;
        let wait = until.since(self.now()).min(MAX_TIMER_DELAY);
        let nanoseconds = wait.as_nanos().try_into().unwrap_or(u32::MAX);
        let read = {
            let (mut read, mut delay) = (pin!(self.uart.read(buffer)), pin!(self.clock.delay_ns(nanoseconds)));
            poll_fn(|context| match read.as_mut().poll(context) {
                Poll::Ready(read) => Poll::Ready(Some(read)),
                Poll::Pending if wait.is_zero() => Poll::Ready(None),
                Poll::Pending => delay.as_mut().poll(context).map(|()| None),
            })
            .await
        };
        match read {
            None => Ok(0),
            Some(Ok(count @ 1..)) => {
                self.has_just_failed = false;
                Ok(count.min(buffer.len()))
            }
            // One overrun or framing error is noise. If it has damaged a reply, the tracker notices.
            Some(_) if !core::mem::replace(&mut self.has_just_failed, true) => Ok(0),
            // It may fail at once for ever, and time has to pass for a deadline to come.
            Some(_) => {
                self.clock.delay_ms(1).await;
                Err(failure())
            }
        }
    }
}
