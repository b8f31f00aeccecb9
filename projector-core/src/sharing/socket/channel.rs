//! A local socket that carries a line of text, and then messages. Each message is its length in four bytes, and CBOR.

use crate::link::{NotInherited, is_ready};
use crate::timing::SOCKET_WRITE_TIMEOUT;
use rustix::event::PollFlags;
use serde::{Serialize, de::DeserializeOwned};
use socket2::Socket;
use std::io::{self, ErrorKind, Read, Write};
use std::mem::MaybeUninit;
use std::sync::Arc;
use std::time::{Duration, Instant};

const MAX_MESSAGE_LEN: usize = 1 << 20;
const HEADER_LEN: usize = size_of::<u32>();

pub(crate) struct Channel {
    socket: Arc<NotInherited<Socket>>,
    /// Bytes that have been received and not yet taken.
    unread: Vec<u8>,
}

/// The writing half, which another thread can hold.
pub(crate) struct Sender(Arc<NotInherited<Socket>>);

impl Sender {
    pub fn send_line(&self, line: &str) -> io::Result<()> {
        (&**self.0).write_all(format!("{line}\n").as_bytes())
    }

    pub fn send(&self, message: &impl Serialize) -> io::Result<()> {
        let mut bytes = vec![0; HEADER_LEN];
        ciborium::into_writer(message, &mut bytes).map_err(io::Error::other)?;
        let len = u32::try_from(bytes.len() - HEADER_LEN).map_err(io::Error::other)?;
        bytes[..HEADER_LEN].copy_from_slice(&len.to_be_bytes());
        (&**self.0).write_all(&bytes)
    }

    pub fn hang_up(&self) {
        if !self.is_inherited() {
            let _ = self.0.shutdown(std::net::Shutdown::Both);
        }
    }

    pub fn is_inherited(&self) -> bool {
        self.0.is_inherited()
    }
}

impl Channel {
    pub fn new(socket: Socket) -> io::Result<Self> {
        socket.set_write_timeout(Some(SOCKET_WRITE_TIMEOUT))?;
        Ok(Self { socket: Arc::new(NotInherited::new(socket)), unread: Vec::new() })
    }

    pub fn sender(&self) -> Sender {
        Sender(self.socket.clone())
    }

    /// Whether the other side has gone, and has sent nothing more.
    pub fn has_hung_up(&self) -> bool {
        let is_readable =
            self.unread.is_empty() && is_ready(&**self.socket, PollFlags::IN, Duration::ZERO).unwrap_or(true);
        is_readable && !matches!(self.socket.peek(&mut [MaybeUninit::uninit()]), Ok(1))
    }

    /// The next line, if it is whole within `timeout`.
    pub fn receive_line(&mut self, timeout: Duration) -> io::Result<Option<String>> {
        let line = self.take(timeout, |unread| Some(unread.iter().position(|byte| *byte == b'\n')? + 1))?;
        Ok(line.map(|line| String::from_utf8_lossy(&line).trim_end_matches('\n').into()))
    }

    /// The next message, if it is whole within `timeout`.
    pub fn receive<T: DeserializeOwned>(&mut self, timeout: Duration) -> io::Result<Option<T>> {
        let whole_len = |unread: &[u8]| {
            let (header, body) = unread.split_first_chunk()?;
            Some(HEADER_LEN + body.get(..u32::from_be_bytes(*header) as usize)?.len())
        };
        let Some(bytes) = self.take(timeout, whole_len)? else { return Ok(None) };
        ciborium::from_reader(&bytes[HEADER_LEN..]).map(Some).map_err(|_| ErrorKind::InvalidData.into())
    }

    /// Reads until `whole_len` gives the length of something that is complete, and takes that.
    fn take(&mut self, timeout: Duration, whole_len: fn(&[u8]) -> Option<usize>) -> io::Result<Option<Vec<u8>>> {
        let give_up = Instant::now() + timeout;
        loop {
            let left = give_up.saturating_duration_since(Instant::now());
            if let Some(len) = whole_len(&self.unread) {
                return Ok(Some(self.unread.drain(..len).collect()));
            } else if self.unread.len() > MAX_MESSAGE_LEN {
                return Err(ErrorKind::InvalidData.into());
            } else if is_ready(&**self.socket, PollFlags::IN, left)? {
                let mut buffer = [0; 4096];
                match (&**self.socket).read(&mut buffer)? {
                    0 => return Err(ErrorKind::UnexpectedEof.into()),
                    count => self.unread.extend(&buffer[..count]),
                }
            } else if left.is_zero() {
                return Ok(None);
            }
        }
    }
}

/// A sender may keep the socket open for longer.
impl Drop for Channel {
    fn drop(&mut self) {
        self.sender().hang_up();
    }
}
