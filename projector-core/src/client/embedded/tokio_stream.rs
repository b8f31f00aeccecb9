//! The client on a stream and the timer of tokio.

use super::client::Client;
use super::uart::{Clock, Medium, Uart};
use crate::client::typed::Commands;
use core::time::Duration;
use embedded_hal_async::delay::DelayNs;
use embedded_io_adapters::tokio_1::FromTokio;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::time::Instant;

/// A [`Client`] on any stream of tokio's, such as a `TcpStream` or tokio-serial's port. It runs on its caller's task and
/// starts no thread, so it also works while the runtime's time is paused. A model's `attach_tokio` makes one.
///
/// The stream is the caller's: it is not opened again after a failure, and other programs do not take turns on it.
pub type TokioClient<C, S> = Client<C, FromTokio<S>, TokioClock>;

/// The runtime's clock, which needs its time driver.
#[derive(Clone, Copy, Debug)]
pub struct TokioClock {
    start: Instant,
}

impl DelayNs for TokioClock {
    async fn delay_ns(&mut self, nanoseconds: u32) {
        tokio::time::sleep(Duration::from_nanos(nanoseconds.into())).await;
    }
}

impl Clock for TokioClock {
    fn now(&self) -> Duration {
        self.start.elapsed()
    }
}

impl<C: Commands, S: AsyncRead + AsyncWrite + Unpin> TokioClient<C, S> {
    /// The generated `attach_tokio` calls this.
    #[doc(hidden)]
    pub fn attach_tokio(stream: S) -> Self {
        Self::on(Uart::new(FromTokio::new(stream), TokioClock { start: Instant::now() }, Medium::Stream))
    }
}
