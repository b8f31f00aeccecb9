//! Addresses to listen on.

use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener, ToSocketAddrs};

pub const PJLINK: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 4352);
pub const HTTP: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 8352);

/// `ADDRESS:PORT`, or either alone, with the other as in `usual`.
pub fn parse(text: &str, usual: SocketAddr) -> Result<SocketAddr, String> {
    let local = || text.starts_with("localhost:").then(|| text.to_socket_addrs().ok()?.min()).flatten();
    (text.parse().ok())
        .or_else(|| text.parse().ok().map(|port| SocketAddr::new(usual.ip(), port)))
        .or_else(|| text.parse().ok().map(|address| SocketAddr::new(address, usual.port())))
        .or_else(local)
        .ok_or_else(|| format!("{text:?} is not an address to listen on; write one such as {usual}"))
}

/// The listener, and its address with the port that it got.
pub fn bind(address: SocketAddr) -> CliResult<(TcpListener, SocketAddr)> {
    let bound = TcpListener::bind(address)
        .or_else(|cause| bind_early(address, cause))
        .and_then(|listener| Ok((listener.local_addr()?, listener)));
    let taken =
        |cause| CliError::new(EXIT_UNREACHABLE, format!("cannot listen on {address}: {cause}; choose another address"));
    bound.map(|(address, listener)| (listener, address)).map_err(taken)
}

/// At boot an address may come after the service, which must not keep every room waiting for it.
#[cfg(target_os = "linux")]
fn bind_early(address: SocketAddr, cause: io::Error) -> io::Result<TcpListener> {
    use socket2::{Domain, Socket, Type};
    if cause.kind() != io::ErrorKind::AddrNotAvailable {
        return Err(cause);
    }
    let socket = Socket::new(Domain::for_address(address), Type::STREAM, None)?;
    if address.is_ipv4() { socket.set_freebind_v4(true) } else { socket.set_freebind_v6(true) }?;
    socket.set_reuse_address(true)?;
    socket.bind(&address.into())?;
    socket.listen(128)?;
    log::warn!("this computer does not have the address {} yet; it is served as soon as it does", address.ip());
    Ok(socket.into())
}

#[cfg(not(target_os = "linux"))]
fn bind_early(_: SocketAddr, cause: io::Error) -> io::Result<TcpListener> {
    Err(cause)
}

/// Makes room for the descriptors of `count` projectors.
pub fn raise_open_file_limit(count: usize) {
    #[cfg(unix)]
    {
        use rustix::process::{Resource::Nofile, getrlimit, setrlimit};
        let (mut limit, wanted) = (getrlimit(Nofile), 2048 + 8 * count as u64);
        limit.current = limit.current.map(|current| current.max(wanted.min(limit.maximum.unwrap_or(wanted))));
        let _ = setrlimit(Nofile, limit);
    }
    #[cfg(not(unix))]
    let _ = count;
}
