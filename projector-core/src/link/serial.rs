//! A local serial port.

use super::{Link, received};
use std::io::{self, ErrorKind, Read, Write};
use std::time::{Duration, Instant};

#[cfg(unix)]
type Native = serialport::TTYPort;
#[cfg(windows)]
type Native = serialport::COMPort;

const BUSY_POLL: Duration = Duration::from_millis(5);

pub(super) struct Serial {
    port: Native,
    write_timeout: Duration,
}

impl Serial {
    /// Opens the port as 8N1 without flow control, waiting up to `timeout` for its turn.
    pub fn open(path: &str, baud: u32, timeout: Duration) -> io::Result<Self> {
        let give_up = Instant::now() + timeout;
        loop {
            match serialport::new(path, baud).open_native().map_err(|error| explain(path, error)) {
                Ok(port) => return Ok(Self { port, write_timeout: timeout }),
                Err(error) if error.kind() != ErrorKind::ResourceBusy || Instant::now() >= give_up => {
                    return Err(error);
                }
                Err(_) => std::thread::sleep(BUSY_POLL),
            }
        }
    }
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
        serialport::SerialPort::set_timeout(&mut self.port, self.write_timeout)?;
        self.port.write_all(bytes)
    }

    fn receive(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        use serialport::SerialPort;
        if cfg!(windows) && timeout.is_zero() && self.port.bytes_to_read()? == 0 {
            return Ok(0);
        }
        // To Windows, a timeout of zero means none at all.
        self.port.set_timeout(if cfg!(windows) { timeout.max(Duration::from_millis(1)) } else { timeout })?;
        received(self.port.read(buffer))
    }
}

/// A pty keeps its exclusive flag after we close it, which would lock out everyone but root.
#[cfg(unix)]
impl Drop for Serial {
    fn drop(&mut self) {
        let _ = self.port.set_exclusive(false);
    }
}
