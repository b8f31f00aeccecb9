//! A client that closes its side with its request, as `nc -N` does, still wants the answer. One that closes it later has
//! given up, and its request is withdrawn.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};
use tokio::io::{AsyncRead, ReadBuf};
use tokio::net::tcp::OwnedReadHalf;
use tokio::sync::Notify;

const WITH_THE_REQUEST: Duration = Duration::from_millis(300);

enum InputState {
    Unused,
    LastReadAt(Instant),
    Ended,
}

/// It keeps an early end of the input from its reader, and tells `ended` instead.
pub struct HalfCloseReader {
    stream: OwnedReadHalf,
    input: InputState,
    ended: Arc<Notify>,
}

impl HalfCloseReader {
    pub fn new(stream: OwnedReadHalf, ended: Arc<Notify>) -> Self {
        Self { stream, input: InputState::Unused, ended }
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
        match self.input {
            _ if buffer.filled().len() > before => self.input = InputState::LastReadAt(Instant::now()),
            InputState::LastReadAt(at) if at.elapsed() < WITH_THE_REQUEST => {
                self.input = InputState::Ended;
                self.ended.notify_one();
                return Poll::Pending;
            }
            InputState::Ended => return Poll::Pending,
            _ => {}
        }
        Poll::Ready(Ok(()))
    }
}
