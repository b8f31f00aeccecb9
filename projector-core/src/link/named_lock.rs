//! A lock that the processes of one computer find by its name. It ends when it is dropped, or with its process.
//!
//! On Linux it is an abstract socket, which all users share whatever their temporary folders are. Elsewhere it is a
//! [`FileLock`].

#[cfg(unix)]
use super::fork::CloseOnFork;
use std::fs::{File, TryLockError};

pub(super) enum Attempt<T> {
    Taken(T),
    HeldByAnother,
    /// The system has no place for the lock.
    Unavailable,
}

pub(super) struct FileLock {
    #[cfg(unix)]
    _close_on_fork: CloseOnFork,
    _file: File,
}

/// The same file for every user, so not in `TMPDIR`. It is only ever locked, never written.
#[cfg(unix)]
fn lock_file(name: &str) -> Option<File> {
    use rustix::fs::{Mode, OFlags};
    let path = format!("/tmp/projector-rs232-{name}.lock");
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let readable_by_all = Mode::RUSR | Mode::RGRP | Mode::ROTH;
    if let Ok(made) = rustix::fs::open(&path, flags | OFlags::CREATE | OFlags::EXCL, readable_by_all) {
        // The umask may have narrowed it.
        let _ = rustix::fs::fchmod(&made, readable_by_all);
        return Some(made.into());
    }
    rustix::fs::open(&path, flags, Mode::empty()).ok().map(File::from)
}

#[cfg(not(unix))]
fn lock_file(name: &str) -> Option<File> {
    File::create(super::runtime_folder::runtime_folder()?.join(format!("{name}.lock"))).ok()
}

impl FileLock {
    pub fn try_take(name: &str) -> Attempt<Self> {
        let Some(file) = lock_file(name) else { return Attempt::Unavailable };
        match file.try_lock() {
            Ok(()) => Attempt::Taken(Self {
                #[cfg(unix)]
                _close_on_fork: CloseOnFork::new(&file),
                _file: file,
            }),
            Err(TryLockError::WouldBlock) => Attempt::HeldByAnother,
            Err(TryLockError::Error(_)) => Attempt::Unavailable,
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub(super) type NamedLock = FileLock;

#[cfg(target_os = "linux")]
pub(super) struct NamedLock {
    _close_on_fork: CloseOnFork,
    _socket: socket2::Socket,
}

/// A name that is too long for a socket's address keeps its end.
#[cfg(target_os = "linux")]
pub(crate) fn abstract_address(prefix: &str, name: &str) -> std::io::Result<socket2::SockAddr> {
    const LONGEST_ADDRESS: usize = 104;
    let name = &name[name.len().saturating_sub(LONGEST_ADDRESS - prefix.len())..];
    socket2::SockAddr::unix(format!("\0{prefix}{name}"))
}

#[cfg(target_os = "linux")]
impl NamedLock {
    pub fn try_take(name: &str) -> Attempt<Self> {
        use socket2::{Domain, Socket, Type};
        let Ok(socket) = Socket::new(Domain::UNIX, Type::STREAM, None) else { return Attempt::Unavailable };
        let lock = Self { _close_on_fork: CloseOnFork::new(&socket), _socket: socket };
        match abstract_address("projector-rs232-lock/", name).and_then(|address| lock._socket.bind(&address)) {
            Ok(()) => Attempt::Taken(lock),
            Err(error) if error.kind() == std::io::ErrorKind::AddrInUse => Attempt::HeldByAnother,
            Err(_) => Attempt::Unavailable,
        }
    }
}
