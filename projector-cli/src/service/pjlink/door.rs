//! Where one projector is offered, and on what terms.

use super::answers::{Bridge, WhenBusy};
use super::server;
use crate::args::GlobalArgs;
use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use crate::listen;
use crate::output::print;
use crate::service::served::Served;
use crate::target::{Target, non_empty_env};
use std::net::{SocketAddr, TcpListener};

pub struct Door {
    listener: TcpListener,
    address: SocketAddr,
    password: Option<String>,
    when_busy: WhenBusy,
}

/// The address that the option `flag` gives.
pub fn given_address(global: &GlobalArgs, text: Option<&str>, flag: &str) -> CliResult<Option<SocketAddr>> {
    if global.all && text.is_some() {
        return Err(CliError::usage(format!(
            "with --all, each address comes from `pjlink` in the rooms file; drop {flag}"
        )));
    }
    text.map(|text| listen::parse(text, listen::PJLINK)).transpose().map_err(CliError::usage)
}

impl Door {
    pub fn open(address: SocketAddr, target: &Target, terms: &crate::args::PjlinkOptions) -> CliResult<Self> {
        let password = target.pjlink_password.clone().or_else(|| non_empty_env("PJLINK_PASSWORD"));
        if password.is_none() && !address.ip().is_loopback() && !terms.no_password {
            return Err(CliError::usage(format!(
                "{address} is open to the network; set PJLINK_PASSWORD or pjlink-password in the rooms file, \
                 or give --no-password"
            )));
        }
        let (listener, address) = listen::bind(address)?;
        let when_busy = if terms.strict { WhenBusy::Refuse } else { WhenBusy::Promise };
        Ok(Self { listener, address, password, when_busy })
    }

    pub fn serve(self, served: &Served) -> CliResult {
        let Self { listener, address, password, when_busy } = self;
        let bridge = Bridge::new(served, when_busy);
        let lock = if password.is_some() { "with a password" } else { "without a password" };
        let inputs: String =
            bridge.inputs().iter().map(|(number, name)| format!("\n  input {number}: {name}")).collect();
        // A service goes on even if nobody reads its output.
        let _ = print(format_args!("{}: PJLink {lock} on {address}{inputs}", served.title()));
        let thread = std::thread::Builder::new().spawn(move || server::serve(&listener, &bridge, password.as_deref()));
        thread.map(drop).map_err(|cause| CliError::new(EXIT_UNREACHABLE, format!("cannot start a thread: {cause}")))
    }
}
