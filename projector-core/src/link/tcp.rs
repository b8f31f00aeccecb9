//! A TCP connection to a serial-to-network bridge.

use super::fork::NotInherited;
use super::link_trait::{Link, received};
use super::waiter::{Waiter, is_ready};
use crate::timing::{BUSY_BRIDGE_PAUSE, MIN_RETRANSMISSION_LIMIT};
use rustix::event::PollFlags;
use socket2::{Domain, SockRef, Socket, Type};
use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::time::{Duration, Instant};

const MAX_GREETING: usize = 256;
/// Fewer printable bytes than this are no message.
const MIN_MESSAGE: usize = 10;
/// Words with which a bridge says that somebody else has its serial port.
const BUSY_WORDS: [&str; 3] = ["in use", "inuse", "busy"];

pub(crate) struct Tcp {
    stream: NotInherited<TcpStream>,
    /// The first bytes. A bridge that turns us away says why in them.
    greeting: Vec<u8>,
    /// Nothing has come since the last write.
    awaiting: bool,
}

fn dial(address: SocketAddr, wait: Waiter) -> io::Result<TcpStream> {
    let socket = Socket::new(Domain::for_address(address), Type::STREAM, None)?;
    socket.set_nonblocking(true)?;
    if let Err(error) = socket.connect(&address.into()) {
        let in_progress = rustix::io::Errno::from_io_error(&error) == Some(rustix::io::Errno::INPROGRESS);
        if !in_progress && error.kind() != ErrorKind::WouldBlock {
            return Err(error);
        }
    }
    let attempt = |slice| {
        let ready = is_ready(&socket, PollFlags::OUT, slice)?;
        socket.take_error()?.map_or(Ok(ready.then_some(())), Err)
    };
    wait.repeat(attempt)?.ok_or_else(|| io::Error::new(ErrorKind::TimedOut, "connection timed out"))?;
    socket.set_nonblocking(false)?;
    // A killed process must not leave a frame for the system to deliver minutes later.
    socket.set_linger(Some(Duration::ZERO))?;
    limit_retransmission(&socket, wait.timeout.max(MIN_RETRANSMISSION_LIMIT));
    Ok(socket.into())
}

/// The system ends the connection if the bridge acknowledges nothing for this long. A network that is down then cannot
/// pass for a silent projector, or deliver a frame minutes later. A system that lacks the option keeps its own limit.
#[allow(unsafe_code, reason = "no safe wrapper has this option on every system")]
fn limit_retransmission(socket: &Socket, limit: Duration) {
    #[cfg(unix)]
    {
        const TCP_RXT_CONNDROPTIME: libc::c_int = 0x80;
        const TCP_USER_TIMEOUT: libc::c_int = 18;
        let (option, value) = match std::env::consts::OS {
            "linux" => (TCP_USER_TIMEOUT, limit.as_millis() as libc::c_int),
            "macos" => (TCP_RXT_CONNDROPTIME, limit.as_secs() as libc::c_int),
            _ => return,
        };
        let (descriptor, len) = (std::os::fd::AsRawFd::as_raw_fd(socket), size_of_val(&value) as libc::socklen_t);
        // SAFETY: the socket is open, and the call reads one int.
        unsafe { libc::setsockopt(descriptor, libc::IPPROTO_TCP, option, (&raw const value).cast(), len) };
    }
    #[cfg(windows)]
    {
        use windows_sys::Win32::Networking::WinSock::{IPPROTO_TCP, TCP_MAXRT, setsockopt};
        let (handle, seconds) = (std::os::windows::io::AsRawSocket::as_raw_socket(socket), limit.as_secs() as u32);
        // SAFETY: the socket is open, and the call reads four bytes.
        unsafe { setsockopt(handle as _, IPPROTO_TCP, TCP_MAXRT, (&raw const seconds).cast(), 4) };
    }
}

impl Tcp {
    /// A bridge that takes one client needs a moment to listen again, so one that refuses is dialled for `patience`.
    pub(super) fn connect(addresses: &[SocketAddr], patience: Duration, wait: Waiter) -> io::Result<Self> {
        let (mut failure, give_up) = (io::Error::from(ErrorKind::NotFound), Instant::now() + patience);
        loop {
            for address in addresses {
                match dial(*address, wait) {
                    Ok(stream) => return Self::over(stream, wait.timeout),
                    Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
                    Err(error) => failure = error,
                }
            }
            if failure.kind() != ErrorKind::ConnectionRefused || Instant::now() >= give_up {
                break;
            }
            wait.sleep(BUSY_BRIDGE_PAUSE)?;
        }
        let advice = "check the address and the port, that the bridge is on, and that nobody else is connected to it";
        Err(io::Error::new(failure.kind(), format!("cannot connect: {failure}; {advice}")))
    }

    pub fn over(stream: TcpStream, write_timeout: Duration) -> io::Result<Self> {
        stream.set_nodelay(true)?;
        stream.set_write_timeout(Some(write_timeout))?;
        Ok(Self { stream: NotInherited::new(stream), greeting: Vec::new(), awaiting: false })
    }

    pub(super) fn greeting(&self) -> &[u8] {
        &self.greeting
    }

    /// Only Linux tells. Elsewhere the limit on retransmission ends the connection instead.
    pub(super) fn has_undelivered(&self) -> bool {
        unacknowledged_bytes(&self.stream).is_some_and(|count| count > 0)
    }

    pub(super) fn is_inherited(&self) -> bool {
        self.stream.is_inherited()
    }

    /// The line of text with which a bridge ended a new connection.
    fn closing_message(&self) -> Option<String> {
        let said = self.greeting.trim_ascii_end();
        let text = said.rsplit(|byte| !(b' '..=b'~').contains(byte) && !matches!(byte, b'\r' | b'\n')).next()?;
        let words = String::from_utf8_lossy(text).split_whitespace().collect::<Vec<_>>().join(" ");
        let follows_reply = self.greeting.first().is_some_and(|first| *first <= 3);
        (words.len() >= MIN_MESSAGE && self.greeting.len() < MAX_GREETING && !follows_reply).then_some(words)
    }

    /// Puts the bridge's own reason in place of "broken pipe".
    fn explain(&self, cause: io::Error) -> io::Error {
        let Some(words) = self.closing_message() else { return cause };
        let (kind, advice) = if BUSY_WORDS.iter().any(|busy| words.to_lowercase().contains(busy)) {
            (ErrorKind::ResourceBusy, "it is busy; disconnect its other client, or raise the timeout")
        } else {
            (ErrorKind::ConnectionRefused, "check its settings and its serial port")
        };
        io::Error::new(kind, format!("the bridge says {words:?} and hangs up: {advice}"))
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let count = self.stream.receive(buffer, timeout)?;
        self.greeting.extend(buffer[..count].iter().take(MAX_GREETING - self.greeting.len()));
        self.awaiting &= count == 0;
        Ok(count)
    }
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "no safe wrapper has this request")]
fn unacknowledged_bytes(stream: &TcpStream) -> Option<libc::c_int> {
    let mut count: libc::c_int = 0;
    // SAFETY: the descriptor is open, and the request writes one int.
    let status = unsafe { libc::ioctl(std::os::fd::AsRawFd::as_raw_fd(stream), libc::TIOCOUTQ, &raw mut count) };
    (status == 0).then_some(count)
}

#[cfg(not(target_os = "linux"))]
fn unacknowledged_bytes(_: &TcpStream) -> Option<i32> {
    None
}

/// A caller's own connection to a bridge in raw mode. It is not dialled again after a failure.
impl Link for TcpStream {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        // A link has no step in which to set these once.
        self.set_nodelay(true)?;
        limit_retransmission(&SockRef::from(&*self), MIN_RETRANSMISSION_LIMIT);
        self.write_all(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        if is_ready(self, PollFlags::IN, timeout)? { received(self.read(buffer)) } else { Ok(0) }
    }

    fn name(&self) -> Option<String> {
        Some(format!("tcp://{}", self.peer_addr().ok()?))
    }
}

impl Link for Tcp {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.awaiting = true;
        self.stream.write_all(bytes).map_err(|cause| {
            let _ = self.read(&mut [0; MAX_GREETING], Duration::ZERO);
            self.explain(cause)
        })
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        self.read(buffer, timeout).map_err(|cause| self.explain(cause))
    }
}

/// Closing with no time to linger throws away what was not delivered. If all was, the connection ends in order.
impl Drop for Tcp {
    fn drop(&mut self) {
        if !self.is_inherited() && unacknowledged_bytes(&self.stream).map_or(!self.awaiting, |count| count == 0) {
            let _ = SockRef::from(&*self.stream).set_linger(None);
            let _ = self.stream.shutdown(Shutdown::Both);
        }
    }
}
