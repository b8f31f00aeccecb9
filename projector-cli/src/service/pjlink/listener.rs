//! Where one projector is offered, and on what terms.

use super::commands::{PjlinkHandler, WhenBusy};
use super::connections;
use crate::args::GlobalArgs;
use crate::env::non_empty_env;
use crate::error::{CliError, CliResult};
use crate::listen;
use crate::output::print;
use crate::service::projector_handle::ProjectorHandle;
use crate::target::Target;
use std::net::{SocketAddr, TcpListener};

pub struct PjlinkListener {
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

impl PjlinkListener {
    pub fn open(address: SocketAddr, target: &Target, options: &crate::args::PjlinkOptions) -> CliResult<Self> {
        let password = target.pjlink_password.clone().or_else(|| non_empty_env("PJLINK_PASSWORD"));
        if password.is_none() && !address.ip().is_loopback() && !options.no_password {
            return Err(CliError::usage(format!(
                "{address} is open to the network; set PJLINK_PASSWORD or pjlink-password in the rooms file, \
                 or give --no-password"
            )));
        }
        let (listener, address) = listen::bind(address)?;
        let when_busy = if options.strict { WhenBusy::Refuse } else { WhenBusy::Defer };
        Ok(Self { listener, address, password, when_busy })
    }

    pub fn serve(self, projector: &ProjectorHandle) -> CliResult {
        let Self { listener, address, password, when_busy } = self;
        let handler = PjlinkHandler::new(projector, when_busy);
        let lock = if password.is_some() { "with a password" } else { "without a password" };
        let inputs: String =
            handler.inputs().iter().map(|(number, name)| format!("\n  input {number}: {name}")).collect();
        // A service goes on even if nobody reads its output.
        let _ = print(format_args!("{}: PJLink {lock} on {address}{inputs}", projector.title()));
        let thread =
            std::thread::Builder::new().spawn(move || connections::serve(&listener, &handler, password.as_deref()));
        thread.map(drop).map_err(CliError::cannot_start_thread)
    }
}
