//! A local serial port.

use super::address::{Endpoint, NO_NETWORK_PORT};
use super::fork::NotInherited;
use super::link_trait::{Link, received};
use super::waiter::Waiter;
use crate::timing::DEFAULT_TIMEOUT;
use serialport::SerialPort;
use std::io::{self, ErrorKind};
use std::time::Duration;

const PLUG_IN: &str = "plug the adapter in. With a deadline, a power-on waits for it";
const IF_PLUGGED_IN: &str = if cfg!(target_os = "linux") {
    ". If it is plugged in, see `sudo dmesg`: brltty takes CH340 adapters for braille displays"
} else {
    ""
};

#[cfg(unix)]
type Native = serialport::TTYPort;
#[cfg(windows)]
type Native = serialport::COMPort;

pub(super) struct Serial {
    port: NotInherited<Native>,
    write_timeout: Duration,
    /// Another program had it at the first attempt.
    pub was_busy: bool,
}

impl Serial {
    /// Opens the port as 8N1 without flow control, and waits for its turn if it is busy.
    pub fn open(path: &str, endpoint: Option<&Endpoint>, baud: u32, wait: Waiter) -> io::Result<Self> {
        let mut busy = None;
        let attempt = || match open_native(path, endpoint, baud).map_err(|error| explain(path, error)) {
            Err(error) if error.kind() == ErrorKind::ResourceBusy => {
                busy = Some(error);
                Ok(None)
            }
            opened => opened.map(Some),
        };
        match wait.retry(attempt)? {
            Some(port) => {
                Ok(Self { port: NotInherited::new(port), write_timeout: wait.timeout, was_busy: busy.is_some() })
            }
            None => Err(busy.unwrap_or_else(|| ErrorKind::ResourceBusy.into())),
        }
    }

    pub fn is_inherited(&self) -> bool {
        self.port.is_inherited()
    }
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "the crate's port gives only a raw descriptor")]
fn descriptor(port: &Native) -> std::os::fd::BorrowedFd<'_> {
    // SAFETY: the port keeps its descriptor open until it is dropped, which the borrow rules out.
    unsafe { std::os::fd::BorrowedFd::borrow_raw(std::os::fd::AsRawFd::as_raw_fd(port)) }
}

/// Fails if another program has set the exclusive flag. The system lets root pass it, and the crate would then clear it.
/// The result keeps the device open.
#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "no safe wrapper has this request")]
fn check_not_exclusive(path: &str) -> serialport::Result<std::os::fd::OwnedFd> {
    use rustix::fs::{Mode, OFlags};
    let busy = || serialport::Error::new(serialport::ErrorKind::NoDevice, "it is exclusive");
    let flags = OFlags::WRONLY | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let device = match rustix::fs::open(path, flags, Mode::empty()) {
        Err(rustix::io::Errno::BUSY) => return Err(busy()),
        opened => opened.map_err(io::Error::from)?,
    };
    let mut is_exclusive: libc::c_int = 0;
    // SAFETY: the descriptor is open, and the request writes one int.
    unsafe { libc::ioctl(std::os::fd::AsRawFd::as_raw_fd(&device), libc::TIOCGEXCL, &raw mut is_exclusive) };
    if is_exclusive == 0 { Ok(device) } else { Err(busy()) }
}

/// The crate's exclusive mode sets a flag before it has the lock. On a pty that flag outlives a killed client, and
/// then keeps out everyone. So the lock comes first, and a pty gets the lock alone.
#[cfg(unix)]
fn open_native(path: &str, endpoint: Option<&Endpoint>, baud: u32) -> serialport::Result<Native> {
    use rustix::termios::{self, ControlModes, OptionalActions};
    #[cfg(target_os = "linux")]
    let _device = check_not_exclusive(path)?;
    let port = serialport::new(path, baud).exclusive(false).open_native()?;
    let device = descriptor(&port);
    rustix::fs::flock(device, rustix::fs::FlockOperation::NonBlockingLockExclusive)
        .map_err(|_| serialport::Error::new(serialport::ErrorKind::NoDevice, "it is locked"))?;
    // Only then can no write outlast its timeout.
    rustix::io::ioctl_fionbio(device, true).map_err(io::Error::from)?;
    if !endpoint.is_some_and(Endpoint::is_pty) {
        termios::ioctl_tiocexcl(device).map_err(io::Error::from)?;
    }
    // With HUPCL, closing the port drops DTR, from which some converters take their power. A driver may lack it.
    if let Ok(mut settings) = termios::tcgetattr(device)
        && settings.control_modes.contains(ControlModes::HUPCL)
    {
        settings.control_modes.remove(ControlModes::HUPCL);
        let _ = termios::tcsetattr(device, OptionalActions::Now, &settings);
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
            found if found.is_empty() => {
                format!("no such port, and no serial port was found; {PLUG_IN}{IF_PLUGGED_IN}")
            }
            found => format!("no such port; use one of {found}, or {PLUG_IN}{IF_PLUGGED_IN}"),
        },
        ErrorKind::ResourceBusy => "the port is busy; close the program that has it open, or raise the timeout".into(),
        ErrorKind::PermissionDenied => {
            "permission denied; join the group that owns the port (dialout or uucp on Linux), and log in again".into()
        }
        _ => match ports().join(", ") {
            found if found.is_empty() => format!("cannot be opened as a serial port ({error}), and none was found"),
            found => format!("cannot be opened as a serial port ({error}); use one of {found}"),
        },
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

fn send(port: &mut dyn SerialPort, bytes: &[u8], timeout: Duration) -> io::Result<()> {
    port.set_timeout(timeout)?;
    port.write_all(bytes)
}

#[cfg(unix)]
fn receive(port: &mut dyn SerialPort, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
    port.set_timeout(timeout)?;
    received(port.read(buffer))
}

/// A driver may wait to fill the buffer, so this asks only for what is waiting, or else for one byte.
#[cfg(windows)]
fn receive(port: &mut dyn SerialPort, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
    let waiting = port.bytes_to_read()? as usize;
    if waiting == 0 && timeout.is_zero() {
        return Ok(0);
    }
    // To Windows, a timeout of zero means none at all.
    port.set_timeout(timeout.max(Duration::from_millis(1)))?;
    let wanted = waiting.max(1).min(buffer.len());
    received(port.read(&mut buffer[..wanted]))
}

impl Link for Serial {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        send(&mut *self.port, bytes, self.write_timeout)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        receive(&mut *self.port, buffer, timeout)
    }
}

/// A caller's own port, which it has set to [the model's speed](crate::Model::baud), 8N1.
impl Link for Native {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        send(self, bytes, DEFAULT_TIMEOUT)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        receive(self, buffer, timeout)
    }

    fn name(&self) -> Option<String> {
        SerialPort::name(self)
    }
}

/// The same for what `serialport::new(…).open()` gives.
impl Link for Box<dyn SerialPort> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        send(self.as_mut(), bytes, DEFAULT_TIMEOUT)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        receive(self.as_mut(), buffer, timeout)
    }

    fn name(&self) -> Option<String> {
        self.as_ref().name()
    }
}
