//! Serves the emulator on a pty or over TCP.

use super::{Emulator, Fault, cable::Cable};
use crate::Link;
use crate::link::Tcp;
use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, Shutdown, SocketAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

const STOP_POLL: Duration = Duration::from_millis(50);
/// A socket's timeout is coarse, so the last part of a wait for output is a sleep instead.
const SLEEP_BELOW: Duration = Duration::from_millis(10);
const SPIN: Duration = Duration::from_millis(1);
const WRITE_TIMEOUT: Duration = Duration::from_secs(1);
const MAX_CONNECTIONS: usize = 64;

/// An emulator being served. Dropping it stops the service.
#[derive(Debug)]
pub struct Server {
    port: String,
    stop: Arc<AtomicBool>,
    listener: Option<SocketAddr>,
    thread: Option<JoinHandle<()>>,
    #[cfg(feature = "sharing")]
    _mark: crate::sharing::EmulatorMark,
}

impl Server {
    fn new(port: String, stop: Arc<AtomicBool>, listener: Option<SocketAddr>, thread: JoinHandle<()>) -> Self {
        Self {
            #[cfg(feature = "sharing")]
            _mark: crate::sharing::EmulatorMark::new(&port),
            port,
            stop,
            listener,
            thread: Some(thread),
        }
    }

    /// What a client opens: `/dev/pts/3`, `tcp://127.0.0.1:4001`.
    pub fn port(&self) -> &str {
        &self.port
    }
}

impl Emulator {
    /// Serves it on a TCP address, as a serial-to-network bridge would. Port 0 takes a free one.
    ///
    /// # Errors
    /// If the address cannot be bound.
    pub fn serve_tcp(&self, address: &str) -> io::Result<Server> {
        let listener = TcpListener::bind(address)?;
        let mut address = listener.local_addr()?;
        if address.ip().is_unspecified() {
            address.set_ip(if address.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() });
        }
        let emulator = self.clone();
        let stop = Arc::new(AtomicBool::new(false));
        let stopped = stop.clone();
        let thread = Builder::new().spawn(move || accept_loop(&emulator, &listener, &stopped))?;
        let port = format!("tcp://{address}");
        Ok(Server::new(port, stop, Some(address), thread))
    }

    /// Serves it where a user asks: on an address, on a port of loopback, or by default on a pty where that works.
    ///
    /// # Errors
    /// If the address cannot be bound, or no pty can be made.
    pub fn serve(&self, listen: Option<&str>) -> io::Result<Server> {
        match listen.map(|address| address.trim_start_matches("tcp://")) {
            Some(port) if port.parse::<u16>().is_ok() => self.serve_tcp(&format!("127.0.0.1:{port}")),
            Some(address) => self.serve_tcp(address),
            // The serial port library is reported to fail on macOS ptys.
            #[cfg(target_os = "linux")]
            None => self.serve_pty(),
            #[cfg(not(target_os = "linux"))]
            None => self.serve_tcp("127.0.0.1:0"),
        }
    }

    /// Serves it on a new pseudo-terminal, which opens like a serial port.
    ///
    /// # Errors
    /// If no pty can be made.
    #[cfg(unix)]
    pub fn serve_pty(&self) -> io::Result<Server> {
        let (mut link, port) = super::pty::open()?;
        let emulator = self.clone();
        let stop = Arc::new(AtomicBool::new(false));
        let stopped = stop.clone();
        let mut cable = Cable::new(&mut emulator.device());
        // Stale bytes must already be waiting when the first client opens the port.
        flush(&emulator, &mut cable, &mut link)?;
        let thread = Builder::new().spawn(move || drop(serve_link(&emulator, cable, link, &stopped, true)))?;
        Ok(Server::new(port, stop, None, thread))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop.store(true, Relaxed);
        // A connection is the portable way to wake `accept`.
        let woken = self.listener.is_none_or(|address| TcpStream::connect_timeout(&address, WRITE_TIMEOUT).is_ok());
        if woken && let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

/// Writes the output that is due, and returns how long it is until there is more.
fn flush(emulator: &Emulator, cable: &mut Cable, link: &mut impl Link) -> io::Result<Option<Duration>> {
    let mut buffer = [0; 256];
    let mut device = emulator.device();
    let count = cable.collect(device.now(), &mut buffer);
    let due = cable.due_in(&mut device);
    drop(device);
    if count > 0 {
        link.send(&buffer[..count])?;
    }
    Ok(due)
}

/// Serves one link until `stop` is set. With `is_precise`, it spins around the times at which paced output is due,
/// because waking from a sleep can take as long as sending a byte.
fn serve_link(
    emulator: &Emulator,
    mut cable: Cable,
    mut link: impl Link,
    stop: &AtomicBool,
    is_precise: bool,
) -> io::Result<()> {
    let mut buffer = [0; 256];
    let mut spin_until = link.now();
    while !stop.load(Relaxed) {
        let due = flush(emulator, &mut cable, &mut link)?;
        let start = link.now();
        if is_precise && due.is_some_and(|due| due <= SPIN) && emulator.device().has(Fault::Paced) {
            spin_until = start + 2 * SPIN;
        }
        let spinning = start < spin_until;
        let wait = due.map_or(STOP_POLL, |due| STOP_POLL.min(due.saturating_sub(SLEEP_BELOW)));
        match link.receive(&mut buffer, if spinning { Duration::ZERO } else { wait })? {
            0 if spinning => std::thread::yield_now(),
            0 if wait.is_zero() => {
                let due = due.unwrap_or_default();
                let wake_early_by = if is_precise && due > SPIN { SPIN } else { Duration::ZERO };
                std::thread::sleep(due.saturating_sub(start.elapsed() + wake_early_by));
            }
            0 => {}
            count => cable.deliver(&mut emulator.device(), &buffer[..count]),
        }
    }
    Ok(())
}

fn accept_loop(emulator: &Emulator, listener: &TcpListener, stop: &AtomicBool) {
    std::thread::scope(|scope| {
        let mut connections: Vec<std::sync::Weak<TcpStream>> = Vec::new();
        for stream in listener.incoming() {
            if stop.load(Relaxed) {
                break;
            }
            connections.retain(|connection| connection.strong_count() > 0);
            let Ok((handle, stream)) = stream.and_then(|stream| Ok((Arc::new(stream.try_clone()?), stream))) else {
                std::thread::sleep(STOP_POLL);
                continue;
            };
            if connections.len() < MAX_CONNECTIONS {
                connections.push(Arc::downgrade(&handle));
                let _ = Builder::new().spawn_scoped(scope, move || {
                    // The connection counts as open for as long as this thread holds the handle.
                    let _handle = handle;
                    let cable = Cable::new(&mut emulator.device());
                    Tcp::over(stream, WRITE_TIMEOUT).and_then(|link| serve_link(emulator, cable, link, stop, false))
                });
            }
        }
        for connection in connections.iter().filter_map(std::sync::Weak::upgrade) {
            let _ = connection.shutdown(Shutdown::Both);
        }
    });
}
