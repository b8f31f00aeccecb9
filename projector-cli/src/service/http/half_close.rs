//! Tells a half-closed connection from an abandoned one.
//!
//! A client that shuts down its sending side straight after its request, as `nc -N` does, still wants the response.
//! One that closes later has given up, and its request is withdrawn.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};
use tokio::io::{AsyncRead, ReadBuf};
use tokio::net::tcp::OwnedReadHalf;
use tokio::sync::Notify;

/// An end of input that comes this soon after the last data is a half-close.
const HALF_CLOSE_WINDOW: Duration = Duration::from_millis(300);

enum InputState {
    NothingRead,
    LastReadAt(Instant),
    HalfClosed,
}

/// Hides a half-close from hyper, which would abort the request, and notifies `half_closed` instead.
pub struct HalfCloseReader {
    stream: OwnedReadHalf,
    input: InputState,
    half_closed: Arc<Notify>,
}

impl HalfCloseReader {
    pub fn new(stream: OwnedReadHalf, half_closed: Arc<Notify>) -> Self {
        Self { stream, input: InputState::NothingRead, half_closed }
    }
}

impl AsyncRead for HalfCloseReader {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        ready!(Pin::new(&mut self.stream).poll_read(context, buffer))?;
        if buffer.filled().len() > before {
            self.input = InputState::LastReadAt(Instant::now());
            return Poll::Ready(Ok(()));
        }
        // Reading nothing means that the input has ended.
        match self.input {
            InputState::LastReadAt(at) if at.elapsed() < HALF_CLOSE_WINDOW => {
                self.input = InputState::HalfClosed;
                self.half_closed.notify_one();
                Poll::Pending
            }
            InputState::HalfClosed => Poll::Pending,
            InputState::LastReadAt(_) | InputState::NothingRead => Poll::Ready(Ok(())),
        }
    }
}
