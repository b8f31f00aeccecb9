//! Connections, each on a thread, with bounds on their number, their lines and their silence.

use super::{auth::Challenge, commands::PjlinkHandler, parse};
use crate::service::connection_limiter::ConnectionLimiter;
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::{Duration, Instant};

pub const MAX_CONNECTIONS: usize = 128;
/// A digest, a command and the longest parameter take 167 bytes.
const MAX_LINE: usize = 256;
const IDLE: Duration = Duration::from_secs(30);
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

pub fn serve(listener: &TcpListener, handler: &PjlinkHandler, password: Option<&str>) {
    let connections = &ConnectionLimiter::new(MAX_CONNECTIONS);
    std::thread::scope(|scope| {
        for (id, stream) in (0..).zip(listener.incoming()) {
            let Ok(stream) = stream.map(Arc::new) else {
                std::thread::sleep(ACCEPT_PAUSE);
                continue;
            };
            if let Some(evicted) = connections.add(id, stream.clone()) {
                let _ = evicted.shutdown(Shutdown::Both);
            }
            let session = move || {
                // A client that goes away is no news.
                let _ = serve_connection(&stream, handler, password, || connections.mark_active(id));
                connections.remove(id);
            };
            if std::thread::Builder::new().spawn_scoped(scope, session).is_err() {
                connections.remove(id);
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
    let who = format!("PJLink from {}", stream.peer_addr()?.ip().to_canonical());
    let mut lines = LineReader { stream, pending: Vec::new() };
    let mut say = |text: &str| stream.write_all(format!("{text}\r").as_bytes());
    let mut challenge = password.map(|password| Challenge::new(password).ok_or(io::ErrorKind::Other)).transpose()?;
    say(&challenge.as_ref().map_or("PJLINK 0".into(), |challenge| format!("PJLINK 1 {}", challenge.token)))?;
    let mut idle_until = Instant::now() + IDLE;
    loop {
        let text = lines.next(idle_until)?;
        let line = parse::parse(&text);
        if challenge.take().is_some_and(|challenge| !challenge.accepts(line.digest.unwrap_or_default())) {
            return say("PJLINK ERRA");
        }
        let Some(command) = line.command else { continue };
        if !mark_active() {
            return Ok(());
        }
        say(&format!("%{}{}={}", command.class, command.name, handler.answer(&command, &who)))?;
        idle_until = Instant::now() + IDLE;
    }
}

struct LineReader<'a> {
    stream: &'a TcpStream,
    pending: Vec<u8>,
}

impl LineReader<'_> {
    /// The next line that is not empty. One that is too long, or not whole by `deadline`, is an error.
    fn next(&mut self, deadline: Instant) -> io::Result<Vec<u8>> {
        loop {
            match self.pending.iter().take(MAX_LINE).position(|byte| matches!(byte, b'\r' | b'\n')) {
                Some(0) => drop(self.pending.remove(0)),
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
