//! A UART and a clock as the engine's port.

use crate::protocol::exchange::Transport;
use crate::time::Time;
use crate::timing::{
    END_OF_MESSAGE, MAX_TIMER_DELAY, PARTIAL_FRAME_TIME, UART_ERROR_PAUSE, UART_NOISE_LIMIT, UART_WRITE_TIMEOUT,
};
use crate::{Error, ErrorKind, Result};
use core::future::poll_fn;
use core::pin::pin;
use core::task::Poll;
use core::time::Duration;
use embedded_hal_async::delay::DelayNs;
use embedded_io_async::{Read, Write};

/// A timer that can also tell the time.
pub trait Clock: DelayNs {
    /// The time since any fixed moment, such as the start of the program. It must not wrap round.
    fn now(&self) -> Duration;
}

/// What the unit has received of the last frame.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LastFrame {
    Whole,
    /// A write or a flush that fails or is dropped may have sent any number of its bytes.
    MaybeCut,
    /// It may be cut, but the UART holds no more of it. The unit will have discarded it by this time.
    DiscardedAt(Time),
}

/// What a failed read or write means.
#[derive(Clone, Copy)]
pub(super) enum Medium {
    /// An overrun or a framing error is noise, and the next read may work.
    Uart,
    /// It has ended for good.
    #[cfg(feature = "tokio")]
    Stream,
}

impl Medium {
    /// The error for a read or a write that has failed, or with `None` has met the end of the file.
    #[cfg_attr(not(feature = "tokio"), allow(unused_variables, reason = "a UART's errors are all alike"))]
    fn failure(self, cause: Option<impl embedded_io_async::Error>) -> Error {
        match self {
            Self::Uart => failure(),
            #[cfg(feature = "tokio")]
            Self::Stream => {
                let cause =
                    cause.map_or("the other end closed the connection".into(), |cause| alloc::format!("{cause}"));
                Error::new(ErrorKind::Link, cause + "; open a new stream, and attach that").permanent()
            }
        }
    }
}

pub(super) struct Uart<U, K> {
    pub uart: U,
    pub clock: K,
    medium: Medium,
    last_frame: LastFrame,
}

impl<U: Read + Write, K: Clock> Uart<U, K> {
    pub fn new(uart: U, clock: K, medium: Medium) -> Self {
        Self { uart, clock, medium, last_frame: LastFrame::Whole }
    }

    /// Keeps the line quiet until the unit has discarded a frame that may be cut. The CRC may not cover a value, so
    /// the unit would take the next frame's first bytes for the rest of it.
    pub async fn wait_out_cut_frame(&mut self) {
        // If this flush fails, the state stays as it is, and `send` reports the failure.
        if self.last_frame == LastFrame::MaybeCut && self.write_and_flush(&[]).await.is_ok() {
            self.last_frame = LastFrame::DiscardedAt(self.now() + PARTIAL_FRAME_TIME);
        }
        if let LastFrame::DiscardedAt(time) = self.last_frame {
            while self.now() < time {
                let wait = time.since(self.now());
                self.clock.delay_ns(nanoseconds(wait)).await;
            }
            self.last_frame = LastFrame::Whole;
        }
    }

    async fn write_and_flush(&mut self, mut bytes: &[u8]) -> Result<()> {
        let write = async {
            // `write_all` would panic at `Ok(0)`.
            while !bytes.is_empty() {
                match self.uart.write(bytes).await {
                    result @ (Ok(0) | Err(_)) => return Err(self.medium.failure(result.err())),
                    Ok(count) => bytes = &bytes[count.min(bytes.len())..],
                }
            }
            self.uart.flush().await.map_err(|cause| self.medium.failure(Some(cause)))
        };
        within(UART_WRITE_TIMEOUT, &mut self.clock, write).await.unwrap_or_else(|| Err(failure()))
    }
}

impl<U: Read + Write, K: Clock> Transport for Uart<U, K> {
    fn now(&self) -> Time {
        Time::ZERO + self.clock.now()
    }

    async fn send(&mut self, bytes: &[u8]) -> Result<()> {
        if self.last_frame != LastFrame::Whole {
            return Err(failure());
        }
        // Noted first, because this future may be dropped during the write.
        self.last_frame = LastFrame::MaybeCut;
        self.write_and_flush(bytes).await?;
        self.last_frame = LastFrame::Whole;
        Ok(())
    }

    async fn receive(&mut self, buffer: &mut [u8], until: Time) -> Result<usize> {
        let mut wait = until.since(self.now()).min(MAX_TIMER_DELAY);
        let mut first_error = None;
        loop {
            let error = match within(wait, &mut self.clock, self.uart.read(buffer)).await {
                None => return Ok(0),
                Some(Ok(count @ 1..)) => return Ok(count.min(buffer.len())),
                Some(result) => self.medium.failure(result.err()),
            };
            // Also before giving up, so that a caller who listens in a loop lets other futures run.
            self.clock.delay_ns(nanoseconds(UART_ERROR_PAUSE)).await;
            // Noise is waited out. The tracker notices a damaged reply.
            let now = self.now();
            if error.is_permanent() || now >= *first_error.get_or_insert(now) + UART_NOISE_LIMIT {
                return Err(error);
            }
            // Errors must not pass for silence, which means standby on some models. So the line has to be quiet for
            // a while before this gives nothing, even if that takes until after `until`.
            wait = END_OF_MESSAGE;
        }
    }
}

/// Gives the operation's output, or drops the operation and gives nothing when `wait` is over.
async fn within<T>(wait: Duration, clock: &mut impl Clock, operation: impl Future<Output = T>) -> Option<T> {
    let (mut operation, mut delay) = (pin!(operation), pin!(clock.delay_ns(nanoseconds(wait))));
    poll_fn(|context| match operation.as_mut().poll(context) {
        Poll::Ready(output) => Poll::Ready(Some(output)),
        Poll::Pending if wait.is_zero() => Poll::Ready(None),
        Poll::Pending => delay.as_mut().poll(context).map(|()| None),
    })
    .await
}

fn nanoseconds(wait: Duration) -> u32 {
    wait.as_nanos().try_into().unwrap_or(u32::MAX)
}

fn failure() -> Error {
    Error::new(ErrorKind::Link, "the UART or the stream has failed; check the cable or the bridge, and the baud rate")
}
