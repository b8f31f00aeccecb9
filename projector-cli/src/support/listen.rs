//! Parses the addresses that the service listens on, and binds them.

use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener, ToSocketAddrs};

pub const PJLINK: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 4352);
pub const HTTP: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 8352);

/// Parses `ADDRESS:PORT`, or either part alone. The missing part is taken from `default`.
pub fn parse(text: &str, default: SocketAddr) -> Result<SocketAddr, String> {
    if let Ok(address) = text.parse() {
        return Ok(address);
    }
    if let Ok(port) = text.parse() {
        return Ok(SocketAddr::new(default.ip(), port));
    }
    if let Ok(ip) = text.parse() {
        return Ok(SocketAddr::new(ip, default.port()));
    }
    if text.starts_with("localhost:")
        && let Some(address) = text.to_socket_addrs().ok().and_then(Iterator::min)
    {
        return Ok(address);
    }
    Err(format!("{text:?} is not an address to listen on; write one such as {default}"))
}

/// Returns the listener and its actual address, which differs from `address` if that has port 0.
pub fn bind(address: SocketAddr) -> CliResult<(TcpListener, SocketAddr)> {
    let cannot_listen =
        |cause| CliError::new(EXIT_UNREACHABLE, format!("cannot listen on {address}: {cause}; choose another address"));
    let listener =
        TcpListener::bind(address).or_else(|cause| bind_unassigned(address, cause)).map_err(cannot_listen)?;
    let actual_address = listener.local_addr().map_err(cannot_listen)?;
    Ok((listener, actual_address))
}

/// Binds an address that this computer does not have yet. At boot the service may start before the address is
/// assigned, and the other rooms must not wait for that.
#[cfg(target_os = "linux")]
fn bind_unassigned(address: SocketAddr, cause: io::Error) -> io::Result<TcpListener> {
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
fn bind_unassigned(_: SocketAddr, cause: io::Error) -> io::Result<TcpListener> {
    Err(cause)
}
