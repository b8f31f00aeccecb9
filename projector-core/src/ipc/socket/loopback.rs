//! Where clients find the service on Windows and macOS: a loopback port, written with two secrets in a file that only
//! the service's user can read. Each side proves with one of them that it has read the file.

use crate::link::{Endpoint, is_ready, runtime_folder};
use crate::timing::LOCAL_CONNECT_TIMEOUT;
use rustix::event::PollFlags;
use socket2::Socket;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::path::PathBuf;
use std::time::Duration;

struct Secrets {
    client: String,
    service: String,
}

fn secret() -> String {
    // The standard library keys its hashers from the system's random numbers.
    let keyed = RandomState::new();
    format!("{:016x}{:016x}", keyed.hash_one(0), keyed.hash_one(1))
}

fn file(name: &str) -> Option<PathBuf> {
    Some(runtime_folder()?.join(format!("{name}.service")))
}

fn expect_secret(stream: &mut TcpStream, secret: &str, timeout: Duration) -> Option<()> {
    let mut received = vec![0; secret.len()];
    stream.set_read_timeout(Some(timeout)).ok()?;
    stream.read_exact(&mut received).ok()?;
    if received == secret.as_bytes() { stream.set_nodelay(true).ok() } else { None }
}

pub(crate) fn connect(name: &str, _: &Endpoint, timeout: Duration) -> Option<Socket> {
    let path = file(name)?;
    let text = std::fs::read_to_string(&path).ok()?;
    let [port, client, service] = text.split(' ').collect::<Vec<_>>().try_into().ok()?;
    let address = (Ipv4Addr::LOCALHOST, port.parse().ok()?).into();
    let Ok(mut stream) = TcpStream::connect_timeout(&address, LOCAL_CONNECT_TIMEOUT) else {
        // The service was killed. If it was only slow, it writes the file again.
        let _ = std::fs::remove_file(path);
        return None;
    };
    stream.write_all(client.as_bytes()).ok()?;
    expect_secret(&mut stream, service, timeout).map(|()| stream.into())
}

pub(crate) struct ListeningSocket {
    socket: TcpListener,
    secrets: Secrets,
    path: PathBuf,
}

impl ListeningSocket {
    pub fn bind(name: &str, endpoint: &Endpoint) -> io::Result<Self> {
        if connect(name, endpoint, LOCAL_CONNECT_TIMEOUT).is_some() {
            return Err(io::ErrorKind::AddrInUse.into());
        }
        let path = file(name).ok_or(io::ErrorKind::NotFound)?;
        let socket = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        socket.set_nonblocking(true)?;
        let listener = Self { socket, secrets: Secrets { client: secret(), service: secret() }, path };
        listener.write_file().map(|()| listener)
    }

    fn write_file(&self) -> io::Result<()> {
        let Secrets { client, service } = &self.secrets;
        std::fs::write(&self.path, format!("{} {client} {service}", self.socket.local_addr()?.port()))
    }

    /// The next client that is allowed in, if one comes within `timeout`.
    pub fn accept(&self, timeout: Duration) -> io::Result<Option<Socket>> {
        if !self.path.exists() {
            self.write_file()?;
        }
        if !is_ready(&self.socket, PollFlags::IN, timeout)? {
            return Ok(None);
        }
        let mut stream = self.socket.accept()?.0;
        stream.set_nonblocking(false)?;
        if expect_secret(&mut stream, &self.secrets.client, LOCAL_CONNECT_TIMEOUT).is_none() {
            return Ok(None);
        }
        stream.write_all(self.secrets.service.as_bytes()).map(|()| Some(stream.into()))
    }
}

impl Drop for ListeningSocket {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.path);
    }
}
