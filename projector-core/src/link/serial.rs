//! A local serial port.

use super::{Link, received};
use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

#[cfg(unix)]
type Native = serialport::TTYPort;
#[cfg(windows)]
type Native = serialport::COMPort;

const BUSY_POLL: Duration = Duration::from_millis(5);
/// Too short for a byte to arrive in, even at 115200 baud.
const JUST_NOW: Duration = Duration::from_micros(80);

pub(super) struct Serial {
    port: Native,
    write_timeout: Duration,
    /// When a read last left nothing behind.
    emptied_at: Option<Instant>,
}

impl Serial {
    /// Opens the port as 8N1 without flow control, waiting up to `timeout` for its turn.
    pub fn open(path: &str, baud: u32, timeout: Duration) -> io::Result<Self> {
        let give_up = Instant::now() + timeout;
        loop {
            match serialport::new(path, baud).open_native().map_err(|error| explain(path, error)) {
                Ok(port) => return Ok(Self { port: prepare(port)?, write_timeout: timeout, emptied_at: None }),
                Err(error) if error.kind() != ErrorKind::ResourceBusy || Instant::now() >= give_up => {
                    return Err(error);
                }
                Err(_) => std::thread::sleep(BUSY_POLL),
            }
        }
    }
}

#[cfg(unix)]
#[allow(unsafe_code, reason = "the crate's port gives only a raw descriptor")]
fn descriptor(port: &Native) -> std::os::fd::BorrowedFd<'_> {
    // SAFETY: the port keeps its descriptor open until it is dropped, which the borrow rules out.
    unsafe { std::os::fd::BorrowedFd::borrow_raw(std::os::fd::AsRawFd::as_raw_fd(port)) }
}

fn prepare(port: Native) -> io::Result<Native> {
    #[cfg(unix)]
    rustix::io::ioctl_fionbio(descriptor(&port), true)?;
    Ok(port)
}

/// Writes what fits without first polling, as the crate would, and says how much. It reports any failure next.
#[cfg(unix)]
fn write_at_once(port: &Native, bytes: &[u8]) -> usize {
    rustix::io::write(descriptor(port), bytes).unwrap_or(0)
}

#[cfg(not(unix))]
fn write_at_once(_: &Native, _: &[u8]) -> usize {
    0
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
        let rest = &bytes[write_at_once(&self.port, bytes)..];
        serialport::SerialPort::set_timeout(&mut self.port, self.write_timeout)?;
        self.port.write_all(rest)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        use serialport::SerialPort;
        let just_emptied = self.emptied_at.is_some_and(|at| at.elapsed() < JUST_NOW);
        if timeout.is_zero() && (just_emptied || self.port.bytes_to_read()? == 0) {
            return Ok(0);
        }
        // To Windows, a timeout of zero means none at all.
        self.port.set_timeout(if cfg!(windows) { timeout.max(Duration::from_millis(1)) } else { timeout })?;
        let count = received(self.port.read(buffer))?;
        self.emptied_at = (count < buffer.len()).then(Instant::now);
        Ok(count)
    }
}

/// A pty keeps its exclusive flag after we close it, which would lock out everyone but root.
#[cfg(unix)]
impl Drop for Serial {
    fn drop(&mut self) {
        let _ = self.port.set_exclusive(false);
    }
}
