//! Accepts PJLink connections, each on its own thread, and limits their number, their line length and their idle time.

use super::{auth::Challenge, commands::PjlinkHandler, parse};
use crate::service::connection_limiter::{ACCEPT_RETRY_DELAY, ConnectionLimiter};
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::{Duration, Instant};

pub const MAX_CONNECTIONS: usize = 128;
/// A digest, a command and the longest parameter take 167 bytes.
const MAX_LINE: usize = 256;
const IDLE_TIMEOUT: Duration = Duration::from_secs(30);
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);

pub fn accept_loop(listener: &TcpListener, handler: &PjlinkHandler, password: Option<&str>) {
    let limiter = &ConnectionLimiter::new(MAX_CONNECTIONS);
    std::thread::scope(|scope| {
        for (id, stream) in (0..).zip(listener.incoming()) {
            let Ok(stream) = stream.map(Arc::new) else {
                std::thread::sleep(ACCEPT_RETRY_DELAY);
                continue;
            };
            if let Some(evicted) = limiter.add(id, stream.clone()) {
                let _ = evicted.shutdown(Shutdown::Both);
            }
            let session = move || {
                // An error here means that the client has gone or misbehaved, which is not worth logging.
                let _ = serve_connection(&stream, handler, password, || limiter.mark_active(id));
                limiter.remove(id);
            };
            if std::thread::Builder::new().spawn_scoped(scope, session).is_err() {
                limiter.remove(id);
            }
        }
    });
}

fn serve_connection(
    mut stream: &TcpStream,
    handler: &PjlinkHandler,
    password: Option<&str>,
    mark_active: impl Fn() -> bool,
) -> io::Result<()> {
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(WRITE_TIMEOUT))?;
    let client = format!("PJLink from {}", stream.peer_addr()?.ip().to_canonical());
    let mut lines = LineReader { stream, pending: Vec::new() };
    let mut send_line = |text: &str| stream.write_all(format!("{text}\r").as_bytes());
    let mut challenge = match password {
        Some(password) => Some(Challenge::new(password).ok_or(io::ErrorKind::Other)?),
        None => None,
    };
    match &challenge {
        Some(challenge) => send_line(&format!("PJLINK 1 {}", challenge.token))?,
        None => send_line("PJLINK 0")?,
    }
    let mut deadline = Instant::now() + IDLE_TIMEOUT;
    loop {
        let text = lines.next(deadline)?;
        let line = parse::parse(&text);
        // Only the first line has to be authenticated.
        if let Some(challenge) = challenge.take()
            && !challenge.accepts(line.digest.unwrap_or_default())
        {
            return send_line("PJLINK ERRA");
        }
        let Some(command) = line.command else { continue };
        if !mark_active() {
            return Ok(());
        }
        send_line(&format!("%{}{}={}", command.class, command.name, handler.answer(&command, &client)))?;
        deadline = Instant::now() + IDLE_TIMEOUT;
    }
}

struct LineReader<'a> {
    stream: &'a TcpStream,
    pending: Vec<u8>,
}

impl LineReader<'_> {
    /// Reads the next line that is not empty. Fails if it is too long, or is not complete by `deadline`.
    fn next(&mut self, deadline: Instant) -> io::Result<Vec<u8>> {
        loop {
            match self.pending.iter().take(MAX_LINE).position(|byte| matches!(byte, b'\r' | b'\n')) {
                Some(0) => {
                    self.pending.remove(0);
                }
                Some(end) => return Ok(self.pending.drain(..end).collect()),
                None if self.pending.len() >= MAX_LINE => return Err(io::ErrorKind::InvalidData.into()),
                None => {
                    let left = deadline.checked_duration_since(Instant::now()).ok_or(io::ErrorKind::TimedOut)?;
                    self.stream.set_read_timeout(Some(left))?;
                    let mut buffer = [0; MAX_LINE];
                    match self.stream.read(&mut buffer)? {
                        0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                        count => self.pending.extend(&buffer[..count]),
                    }
                }
            }
        }
    }
}
