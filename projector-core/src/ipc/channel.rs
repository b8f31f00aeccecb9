//! Lines of text over a local socket.

use crate::link::{Opener, is_ready};
use crate::timing::SOCKET_WRITE_TIMEOUT;
use rustix::event::PollFlags;
use socket2::Socket;
use std::io::{self, ErrorKind, Read, Write};
use std::mem::MaybeUninit;
use std::sync::Arc;
use std::time::Duration;

const LONGEST_LINE: usize = 1 << 20;

pub(crate) struct Channel {
    socket: Arc<Socket>,
    opener: Opener,
    pending: Vec<u8>,
}

/// The writing half, which another thread can hold.
#[derive(Clone)]
pub(crate) struct WriteHalf(Arc<Socket>);

impl WriteHalf {
    pub fn send(&self, line: &str) -> io::Result<()> {
        (&*self.0).write_all(format!("{line}\n").as_bytes())
    }

    pub fn hang_up(&self) {
        let _ = self.0.shutdown(std::net::Shutdown::Both);
    }
}

impl Channel {
    pub fn new(socket: Socket) -> io::Result<Self> {
        socket.set_write_timeout(Some(SOCKET_WRITE_TIMEOUT))?;
        Ok(Self { socket: Arc::new(socket), opener: Opener::this_process(), pending: Vec::new() })
    }

    pub fn write_half(&self) -> WriteHalf {
        WriteHalf(self.socket.clone())
    }

    /// A forked child shares the socket, and must not use it.
    pub fn is_ours(&self) -> bool {
        self.opener.is_this_process()
    }

    /// Whether the other side has gone, and has said nothing more.
    pub fn has_hung_up(&self) -> bool {
        let is_readable =
            self.pending.is_empty() && is_ready(&*self.socket, PollFlags::IN, Duration::ZERO).unwrap_or(true);
        is_readable && !matches!(self.socket.peek(&mut [MaybeUninit::uninit()]), Ok(1))
    }

    /// The next line, if it is whole after one wait of `timeout`.
    pub fn receive(&mut self, timeout: Duration) -> io::Result<Option<String>> {
        if !self.pending.contains(&b'\n') && is_ready(&*self.socket, PollFlags::IN, timeout)? {
            let mut buffer = [0; 4096];
            match (&*self.socket).read(&mut buffer)? {
                0 => return Err(ErrorKind::UnexpectedEof.into()),
                count => self.pending.extend(&buffer[..count]),
            }
        }
        match self.pending.iter().position(|byte| *byte == b'\n') {
            Some(end) => {
                let line: Vec<u8> = self.pending.drain(..=end).collect();
                Ok(Some(String::from_utf8_lossy(&line).trim_end_matches('\n').into()))
            }
            None if self.pending.len() > LONGEST_LINE => Err(ErrorKind::InvalidData.into()),
            None => Ok(None),
        }
    }
}

/// Closing alone would tell the other side nothing while a forked child has the socket too.
impl Drop for Channel {
    fn drop(&mut self) {
        if self.is_ours() {
            self.write_half().hang_up();
        }
    }
}
