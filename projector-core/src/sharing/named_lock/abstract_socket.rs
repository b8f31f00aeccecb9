//! A lock that the processes of one computer find by its name, on Linux: an abstract socket, which all users share
//! whatever their temporary folders are. It ends when it is dropped, or with its process.

use crate::link::NotInherited;
use crate::runtime::Wakeup;
use socket2::{Domain, SockAddr, Socket, Type};
use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::thread::{Builder, JoinHandle};

const PREFIX: &str = "projector-rs232-lock/";
const STACK: usize = 64 * 1024;

pub(super) struct NamedLock {
    /// `None` if the system has no place for the lock.
    socket: Option<Arc<NotInherited<Socket>>>,
    listener: Option<JoinHandle<()>>,
}

/// A name that is too long for a socket's address keeps its end.
fn abstract_address(prefix: &str, name: &str) -> io::Result<SockAddr> {
    const LONGEST_ADDRESS: usize = 104;
    let name = &name[name.len().saturating_sub(LONGEST_ADDRESS - prefix.len())..];
    SockAddr::unix(format!("\0{prefix}{name}"))
}

/// It never waits, because a listener may have been stopped.
pub(super) fn connect(prefix: &str, name: &str) -> io::Result<Socket> {
    let socket = Socket::new(Domain::UNIX, Type::STREAM, None)?;
    socket.set_nonblocking(true)?;
    socket.connect(&abstract_address(prefix, name)?)?;
    Ok(socket)
}

pub(super) fn bind(prefix: &str, name: &str) -> io::Result<NotInherited<Socket>> {
    let socket = NotInherited::new(Socket::new(Domain::UNIX, Type::STREAM, None)?);
    socket.bind(&abstract_address(prefix, name)?)?;
    Ok(socket)
}

impl NamedLock {
    /// `None` if another has it.
    pub fn try_take(name: &str) -> Option<Self> {
        match bind(PREFIX, name) {
            Err(error) if error.kind() == ErrorKind::AddrInUse => None,
            bound => Some(Self { socket: bound.ok().map(Arc::new), listener: None }),
        }
    }

    pub fn is_inherited(&self) -> bool {
        self.socket.as_ref().is_some_and(|socket| socket.is_inherited())
    }

    /// Has each [`notify_holder`](Self::notify_holder) wake a driver. Says whether it will.
    pub fn wake_when_notified(&mut self, wakeup: &Arc<Wakeup>) -> bool {
        if self.listener.is_none()
            && let Some(socket) = self.socket.clone().filter(|socket| socket.listen(1).is_ok())
        {
            let wakeup = wakeup.clone();
            let listen = move || {
                while socket.accept().err().is_none_or(|error| error.kind() == ErrorKind::Interrupted) {
                    wakeup.wake();
                }
            };
            self.listener = Builder::new().name("projector lock".into()).stack_size(STACK).spawn(listen).ok();
        }
        self.listener.is_some()
    }

    pub fn notify_holder(name: &str) {
        let _ = connect(PREFIX, name);
    }
}

/// The listener has the socket too, so the lock is free only when that has ended.
impl Drop for NamedLock {
    fn drop(&mut self) {
        let (Some(socket), Some(listener)) = (&self.socket, self.listener.take()) else { return };
        if socket.is_inherited() {
            // The thread did not come through the fork.
            std::mem::forget(listener);
        } else if socket.shutdown(std::net::Shutdown::Both).is_ok() {
            let _ = listener.join();
        }
    }
}
