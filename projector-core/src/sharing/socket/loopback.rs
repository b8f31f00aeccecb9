//! Where clients find the service on Windows and macOS: a loopback port, written with two secrets in a file that only
//! the service's user can read. Each side proves with one of them that it has read the file.

use super::handshake::Refusal;
use crate::link::Endpoint;
use crate::sharing::runtime_folder::runtime_folder;
use crate::timing::{LOCAL_CONNECT_TIMEOUT, SERVICE_TIMEOUT};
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

fn file(endpoint: &Endpoint) -> Option<PathBuf> {
    Some(runtime_folder()?.join(endpoint.identity() + ".service"))
}

fn expect_secret(stream: &mut TcpStream, secret: &str, timeout: Duration) -> Option<()> {
    let mut received = vec![0; secret.len()];
    stream.set_read_timeout(Some(timeout)).ok()?;
    stream.read_exact(&mut received).ok()?;
    if received == secret.as_bytes() { stream.set_nodelay(true).ok() } else { None }
}

/// `None` if no service listens.
pub(super) fn connect(endpoint: &Endpoint) -> io::Result<Option<Socket>> {
    Ok(connect_within(endpoint, SERVICE_TIMEOUT))
}

fn connect_within(endpoint: &Endpoint, timeout: Duration) -> Option<Socket> {
    let path = file(endpoint)?;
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
    pub fn bind(endpoint: &Endpoint) -> io::Result<Self> {
        if connect_within(endpoint, LOCAL_CONNECT_TIMEOUT).is_some() {
            return Err(io::ErrorKind::AddrInUse.into());
        }
        let path = file(endpoint).ok_or(io::ErrorKind::NotFound)?;
        let socket = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        let listener = Self { socket, secrets: Secrets { client: secret(), service: secret() }, path };
        listener.write_file().map(|()| listener)
    }

    fn write_file(&self) -> io::Result<()> {
        let Secrets { client, service } = &self.secrets;
        std::fs::write(&self.path, format!("{} {client} {service}", self.socket.local_addr()?.port()))
    }

    /// Waits for the next client that has read the file.
    pub fn accept(&self) -> io::Result<(Socket, Option<Refusal>)> {
        let (mut stream, _) = self.socket.accept()?;
        expect_secret(&mut stream, &self.secrets.client, LOCAL_CONNECT_TIMEOUT)
            .ok_or(io::ErrorKind::PermissionDenied)?;
        stream.write_all(self.secrets.service.as_bytes())?;
        Ok((stream.into(), None))
    }

    pub fn interrupt_accept(&self) -> io::Result<()> {
        TcpStream::connect_timeout(&self.socket.local_addr()?, LOCAL_CONNECT_TIMEOUT).map(drop)
    }

    /// Writes the file again if it has been removed.
    pub fn refresh(&self) {
        if !self.path.exists() {
            let _ = self.write_file();
        }
    }
}

impl Drop for ListeningSocket {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.path);
    }
}
