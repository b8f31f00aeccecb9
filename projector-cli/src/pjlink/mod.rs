//! `pjlink`: PJLink Class 1 in front of a serial line.
//!
//! `server` holds the connections, `line` and `auth` read them, and `answers` maps a command to the `state` that
//! is known. Only `worker` touches the projector.

mod answers;
mod auth;
pub mod line;
mod server;
mod state;
mod worker;

use crate::args::{Global, Pjlink};
use crate::failure::{Failure, Outcome, UNREACHABLE};
use crate::output::{note, print};
use crate::stop::Stop;
use crate::target::{Target, from_env};
use answers::Bridge;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener, ToSocketAddrs};
use std::sync::Arc;

const USUAL: SocketAddr = SocketAddr::new(IpAddr::V4(Ipv4Addr::LOCALHOST), 4352);

/// `ADDRESS:PORT`, an address alone, or a port alone, which is on loopback.
pub fn parse_address(text: &str) -> Result<SocketAddr, String> {
    let local = || text.starts_with("localhost:").then(|| text.to_socket_addrs().ok()?.min()).flatten();
    (text.parse().ok())
        .or_else(|| text.parse().ok().map(|port| SocketAddr::new(USUAL.ip(), port)))
        .or_else(|| text.parse().ok().map(|address| SocketAddr::new(address, USUAL.port())))
        .or_else(local)
        .ok_or_else(|| format!("{text:?} is not an address to listen on; write one such as {USUAL}"))
}

struct Plan {
    target: Target,
    address: SocketAddr,
    password: Option<String>,
}

fn plan(global: &Global, options: &Pjlink) -> Outcome<Vec<Plan>> {
    if global.all && options.listen.is_some() {
        return Err(Failure::usage("with --all, each address comes from `pjlink` in the rooms file; drop --listen"));
    }
    let listen = options.listen.as_deref().map(parse_address).transpose().map_err(Failure::usage)?;
    let mut plans = Vec::new();
    for target in global.targets()? {
        let Some(address) = listen.or(target.pjlink).or((!global.all).then_some(USUAL)) else {
            note(format_args!("{}: not served, because it has no pjlink address", target.name.unwrap_or_default()));
            continue;
        };
        let password = target.pjlink_password.clone().or_else(|| from_env("PJLINK_PASSWORD"));
        if password.is_none() && !address.ip().is_loopback() && !options.no_password {
            return Err(Failure::usage(format!(
                "{address} is open to the network; set PJLINK_PASSWORD or pjlink-password in the rooms file, \
                 or give --no-password"
            )));
        }
        plans.push(Plan { target, address, password });
    }
    if plans.is_empty() {
        return Err(Failure::usage(format!(
            "nothing to serve; add pjlink = \"{USUAL}\" to a projector in the rooms file"
        )));
    }
    Ok(plans)
}

pub fn run(global: &Global, options: &Pjlink) -> Outcome {
    let plans = plan(global, options)?;
    crate::rooms::allow_many_ports(plans.len() * server::MAX_CONNECTIONS / 4);
    // All that can fail comes first, so that a failed start has sent nothing.
    let mut ready = Vec::new();
    for Plan { target, address, password } in plans {
        let bridge = Arc::new(Bridge::new(&target));
        let worker = worker::Worker::new(global, &target, bridge.shared.clone())?;
        let taken =
            |cause| Failure::new(UNREACHABLE, format!("cannot listen on {address}: {cause}; choose another address"));
        let listener = TcpListener::bind(address).map_err(taken)?;
        ready.push((listener.local_addr().map_err(taken)?, listener, bridge, worker, password));
    }
    let stop = Stop::on_signal()?;
    let no_thread = |cause| Failure::new(UNREACHABLE, format!("cannot start a thread: {cause}"));
    let mut workers = Vec::new();
    for (address, listener, bridge, worker, password) in ready {
        let lock = if password.is_some() { "with a password" } else { "without a password" };
        let inputs: String = bridge.inputs().map(|(number, name)| format!("\n  input {number}: {name}")).collect();
        // A service goes on even if nobody reads its output.
        let _ = print(format_args!("{}: PJLink {lock} on {address}{inputs}", bridge.name));
        workers.push((bridge.shared.clone(), std::thread::Builder::new().spawn(|| worker.run()).map_err(no_thread)?));
        std::thread::Builder::new()
            .spawn(move || server::serve(&listener, &bridge, password.as_deref()))
            .map_err(no_thread)?;
    }
    stop.wait();
    workers.iter().for_each(|(shared, _)| shared.change(|state| state.stopping = true));
    for (_, thread) in workers {
        let _ = thread.join();
    }
    Ok(())
}
