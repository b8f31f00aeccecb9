//! Lines of text over a local socket.

use crate::link::{Opener, is_ready};
use rustix::event::PollFlags;
use socket2::Socket;
use std::io::{self, ErrorKind, Read, Write};
use std::sync::Arc;
use std::time::Duration;

const LONGEST_LINE: usize = 4096;
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);

pub(crate) struct Channel {
    socket: Arc<Socket>,
    opener: Opener,
    pending: Vec<u8>,
}

impl Channel {
    pub fn new(socket: Socket) -> io::Result<Self> {
        socket.set_write_timeout(Some(WRITE_TIMEOUT))?;
        Ok(Self { socket: Arc::new(socket), opener: Opener::this_process(), pending: Vec::new() })
    }

    /// A test for when it is not the other side's turn to speak: anything from it then means that it has hung up.
    pub fn hang_up_test(&self) -> impl Fn() -> bool + Send + Sync + use<> {
        let (socket, opener) = (self.socket.clone(), self.opener);
        move || !opener.is_this_process() || is_ready(&*socket, PollFlags::IN, Duration::ZERO).unwrap_or(true)
    }

    pub fn say(&self, line: &str) -> io::Result<()> {
        (&*self.socket).write_all(format!("{}\n", line.replace('\n', " ")).as_bytes())
    }

    /// The next line, if it is whole after one wait of `timeout`.
    pub fn hear(&mut self, timeout: Duration) -> io::Result<Option<String>> {
        if !self.pending.contains(&b'\n') && is_ready(&*self.socket, PollFlags::IN, timeout)? {
            let mut buffer = [0; 512];
            match (&*self.socket).read(&mut buffer)? {
                0 => return Err(ErrorKind::UnexpectedEof.into()),
                count => self.pending.extend(&buffer[..count]),
            }
        }
        match self.pending.iter().position(|byte| *byte == b'\n') {
            Some(end) => {
                let line: Vec<u8> = self.pending.drain(..=end).collect();
                Ok(Some(String::from_utf8_lossy(&line).replace(char::is_control, "")))
            }
            None if self.pending.len() > LONGEST_LINE => Err(ErrorKind::InvalidData.into()),
            None => Ok(None),
        }
    }
}

/// Closing alone would tell the other side nothing while a forked child has the socket too.
impl Drop for Channel {
    fn drop(&mut self) {
        if self.opener.is_this_process() {
            let _ = self.socket.shutdown(std::net::Shutdown::Both);
        }
    }
}
