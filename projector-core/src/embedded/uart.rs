//! A UART and a clock as the engine's port.

use crate::exchange::Port;
use crate::time::Time;
use crate::{Error, ErrorKind, Result};
use core::future::poll_fn;
use core::pin::pin;
use core::task::Poll;
use core::time::Duration;
use embedded_hal_async::delay::DelayNs;
use embedded_io_async::{Read, Write};

const LONGEST_DELAY: Duration = Duration::from_secs(1);

/// A timer that can also tell the time.
pub trait Clock: DelayNs {
    /// The time since any fixed moment, such as the start of the program. It must not wrap round.
    fn now(&self) -> Duration;
}

pub(super) struct Uart<U, K> {
    pub uart: U,
    pub clock: K,
}

fn failure() -> Error {
    Error::new(ErrorKind::Link, "the UART failed; check the cable and the baud rate")
}

impl<U: Read + Write, K: Clock> Port for Uart<U, K> {
    fn now(&self) -> Time {
        Time::ZERO + self.clock.now()
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.uart.write_all(bytes).await.map_err(|_| failure())?;
        self.uart.flush().await.map_err(|_| failure())
    }

    async fn receive(&mut self, buffer: &mut [u8], until: Time) -> Result<usize> {
        let wait = until.since(self.now()).min(LONGEST_DELAY);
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
            Some(Ok(count @ 1..)) => Ok(count.min(buffer.len())),
            // It may fail at once for ever, and time has to pass for a deadline to come.
            Some(Ok(0) | Err(_)) => {
                self.clock.delay_ms(1).await;
                Err(failure())
            }
        }
    }
}
