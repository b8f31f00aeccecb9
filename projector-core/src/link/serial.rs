//! A local serial port.

use super::address::{Endpoint, NO_NETWORK_PORT};
#[cfg(unix)]
use super::fork::CloseOnFork;
use super::link_trait::{Link, received};
use super::waiter::Waiter;
use crate::timing::LOCK_POLL;
use serialport::SerialPort;
use std::io::{self, ErrorKind, Read, Write};
use std::time::Duration;

#[cfg(unix)]
type Native = serialport::TTYPort;
#[cfg(windows)]
type Native = serialport::COMPort;

pub(super) struct Serial {
    #[cfg(unix)]
    _close_on_fork: CloseOnFork,
    port: Native,
    write_timeout: Duration,
}

impl Serial {
    /// Opens the port as 8N1 without flow control, and waits for its turn if it is busy.
    pub fn open(path: &str, endpoint: Option<&Endpoint>, baud: u32, wait: Waiter) -> io::Result<Self> {
        let mut busy = io::Error::from(ErrorKind::ResourceBusy);
        let attempt = |slice: Duration| match open_native(path, endpoint, baud).map_err(|error| explain(path, error)) {
            Err(error) if error.kind() == ErrorKind::ResourceBusy => {
                busy = error;
                std::thread::sleep(slice.min(LOCK_POLL));
                Ok(None)
            }
            opened => opened.map(Some),
        };
        let port = wait.repeat(attempt)?.ok_or(busy)?;
        Ok(Self {
            #[cfg(unix)]
            _close_on_fork: CloseOnFork::new(&descriptor(&port)),
            port,
            write_timeout: wait.timeout,
        })
    }

    /// Frees the port for others. While the result is kept the device stays open, so that an adapter does not drop DTR.
    #[cfg(unix)]
    pub fn unlock(self, path: &str) -> Option<std::fs::File> {
        use rustix::fs::{Mode, OFlags};
        let _ = rustix::termios::ioctl_tiocnxcl(descriptor(&self.port));
        let flags = OFlags::WRONLY | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
        rustix::fs::open(path, flags, Mode::empty()).ok().map(Into::into)
    }

    /// Windows gives a port to one handle at a time.
    #[cfg(windows)]
    pub fn unlock(self, _path: &str) -> Option<std::fs::File> {
        None
    }
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "the crate's port gives only a raw descriptor")]
fn descriptor(port: &Native) -> std::os::fd::BorrowedFd<'_> {
    // SAFETY: the port keeps its descriptor open until it is dropped, which the borrow rules out.
    unsafe { std::os::fd::BorrowedFd::borrow_raw(std::os::fd::AsRawFd::as_raw_fd(port)) }
}

/// The crate's exclusive mode sets a flag before it has the lock. On a pty that flag outlives a killed client, and
/// then keeps out everyone but root. So the lock comes first, and a pty gets the lock alone.
#[cfg(unix)]
fn open_native(path: &str, endpoint: Option<&Endpoint>, baud: u32) -> serialport::Result<Native> {
    let port = serialport::new(path, baud).exclusive(false).open_native()?;
    rustix::fs::flock(descriptor(&port), rustix::fs::FlockOperation::NonBlockingLockExclusive)
        .map_err(|_| serialport::Error::new(serialport::ErrorKind::NoDevice, "it is locked"))?;
    // Only then can no write outlast its timeout.
    rustix::io::ioctl_fionbio(descriptor(&port), true).map_err(io::Error::from)?;
    if !endpoint.is_some_and(Endpoint::is_pty) {
        rustix::termios::ioctl_tiocexcl(descriptor(&port)).map_err(io::Error::from)?;
    }
    Ok(port)
}

/// Unix raises DTR and RTS on opening, and some converters take their power from them.
#[cfg(windows)]
fn open_native(path: &str, _: Option<&Endpoint>, baud: u32) -> serialport::Result<Native> {
    let mut port = serialport::new(path, baud).open_native()?;
    // A virtual port may have no such lines.
    let _ = (port.write_data_terminal_ready(true), port.write_request_to_send(true));
    Ok(port)
}

fn explain(path: &str, error: serialport::Error) -> io::Error {
    let listed = || ports().iter().any(|port| path.to_uppercase().ends_with(&port.to_uppercase()));
    // The crate reports a busy port as NoDevice, and on Windows a missing one too.
    let kind = match error.kind {
        serialport::ErrorKind::NoDevice if cfg!(unix) || listed() => ErrorKind::ResourceBusy,
        serialport::ErrorKind::NoDevice => ErrorKind::NotFound,
        serialport::ErrorKind::Io(kind) => kind,
        _ => ErrorKind::Other,
    };
    let message = match kind {
        ErrorKind::NotFound if is_like_host(path) => {
            format!(
                "no such serial port. For a serial bridge at that address, write tcp://{path}:PORT. {NO_NETWORK_PORT}"
            )
        }
        ErrorKind::NotFound => match ports().join(", ") {
            found if found.is_empty() => "no such port, and no serial port was found; plug the adapter in".into(),
            found => format!("no such port; plug the adapter in, or use one of: {found}"),
        },
        ErrorKind::ResourceBusy => "the port is busy; close the program that has it open, or raise the timeout".into(),
        ErrorKind::PermissionDenied => {
            "permission denied; join the group that owns the port (dialout or uucp on Linux), and log in again".into()
        }
        _ => format!("cannot be opened as a serial port ({error}); `projector ports` lists those there are"),
    };
    io::Error::new(kind, message)
}

fn is_like_host(name: &str) -> bool {
    name.contains(['.', ':']) && !name.contains(['/', '\\']) || name == "localhost"
}

/// The names of this computer's serial ports.
pub fn ports() -> Vec<String> {
    // The crate panics without this folder, as in some containers.
    if cfg!(target_os = "linux") && !std::path::Path::new("/sys/class/tty").is_dir() {
        return Vec::new();
    }
    let mut names: Vec<_> = serialport::available_ports().into_iter().flatten().map(|port| port.port_name).collect();
    names.sort();
    names
}

impl Link for Serial {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.port.set_timeout(self.write_timeout)?;
        self.port.write_all(bytes)
    }

    #[cfg(unix)]
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        self.port.set_timeout(timeout)?;
        received(self.port.read(buffer))
    }

    /// A driver may wait to fill the buffer, so this asks only for what is waiting, or else for one byte.
    #[cfg(windows)]
    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let waiting = self.port.bytes_to_read()? as usize;
        if waiting == 0 && timeout.is_zero() {
            return Ok(0);
        }
        // To Windows, a timeout of zero means none at all.
        self.port.set_timeout(timeout.max(Duration::from_millis(1)))?;
        let wanted = waiting.max(1).min(buffer.len());
        received(self.port.read(&mut buffer[..wanted]))
    }
}

/// The exclusive flag would last for as long as any process has the device open.
#[cfg(unix)]
impl Drop for Serial {
    fn drop(&mut self) {
        let _ = rustix::termios::ioctl_tiocnxcl(descriptor(&self.port));
    }
}
