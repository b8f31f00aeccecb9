//! Validates the PJLink options for one projector, binds its address, and starts serving.

use super::commands::{PjlinkHandler, WhenBusy};
use super::connections;
use crate::args::GlobalArgs;
use crate::error::{CliError, CliResult};
use crate::rooms::target::TargetProjector;
use crate::service::projector_handle::ProjectorHandle;
use crate::support::env;
use crate::support::listen;
use crate::support::output::print;
use std::net::{SocketAddr, TcpListener};

pub struct PjlinkListener {
    listener: TcpListener,
    address: SocketAddr,
    password: Option<String>,
    when_busy: WhenBusy,
}

/// Parses the value of the option `flag`, if it was given.
pub fn address_from_option(global: &GlobalArgs, value: Option<&str>, flag: &str) -> CliResult<Option<SocketAddr>> {
    let Some(text) = value else { return Ok(None) };
    if global.all {
        return Err(CliError::usage(format!(
            "with --all, each address comes from `pjlink` in the rooms file; drop {flag}"
        )));
    }
    Ok(Some(listen::parse(text, listen::PJLINK).map_err(CliError::usage)?))
}

impl PjlinkListener {
    pub fn open(
        address: SocketAddr,
        target: &TargetProjector,
        options: &crate::args::PjlinkOptions,
    ) -> CliResult<Self> {
        let password = match &target.pjlink_password {
            Some(password) => Some(password.clone()),
            None => env::secret("PJLINK_PASSWORD")?,
        };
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

    /// Prints the address and the inputs' numbers, and starts serving on a new thread.
    pub fn serve(self, projector: &ProjectorHandle) -> CliResult {
        let Self { listener, address, password, when_busy } = self;
        let handler = PjlinkHandler::new(projector, when_busy);
        let protection = if password.is_some() { "with a password" } else { "without a password" };
        let inputs: String =
            handler.inputs().iter().map(|input| format!("\n  input {}: {}", input.number, input.name)).collect();
        // The service keeps running if its standard output is closed.
        let _ = print(format_args!("{}: PJLink {protection} on {address}{inputs}", projector.title()));
        std::thread::Builder::new()
            .spawn(move || connections::accept_loop(&listener, &handler, password.as_deref()))
            .map_err(CliError::cannot_start_thread)?;
        Ok(())
    }
}
