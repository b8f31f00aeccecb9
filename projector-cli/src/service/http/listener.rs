//! Validates the HTTP options, binds the address, and starts serving.

use super::access_control::AccessControl;
use super::request_log::RequestLog;
use super::{api, connections, metrics, page};
use crate::args::ServeArgs;
use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use crate::service::projector_handle::ProjectorHandle;
use crate::support::env;
use crate::support::listen;
use crate::support::output::{print, print_stderr};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener};

pub struct HttpListener {
    listener: TcpListener,
    address: SocketAddr,
    access_control: AccessControl,
}

impl HttpListener {
    pub fn open(options: &ServeArgs) -> CliResult<Self> {
        let address = match &options.listen {
            Some(text) => listen::parse(text, listen::HTTP).map_err(CliError::usage)?,
            None => listen::HTTP,
        };
        let token = env::secret("PROJECTOR_TOKEN")?;
        if token.as_ref().is_some_and(|token| !token.bytes().all(|byte| byte.is_ascii_graphic())) {
            return Err(CliError::usage(
                "the token in PROJECTOR_TOKEN_FILE or PROJECTOR_TOKEN must be ASCII without spaces, or no client could send it",
            ));
        }
        if token.is_none() && !address.ip().is_loopback() && !options.no_token {
            return Err(CliError::usage(format!(
                "{address} is open to the network; set PROJECTOR_TOKEN to a long secret, or give --no-token"
            )));
        }
        let access_control = AccessControl::new(token, &options.allow_frame)?;
        let (listener, address) = listen::bind(address)?;
        Ok(Self { listener, address, access_control })
    }

    /// Starts serving in the background, and prints the page's URL. Call it inside the tokio runtime.
    pub fn serve(self, projectors: &[ProjectorHandle], requests: RequestLog) -> CliResult {
        let Self { listener, mut address, access_control } = self;
        let listener = listener.set_nonblocking(true).and_then(|()| tokio::net::TcpListener::from_std(listener));
        let listener = listener.map_err(|cause| CliError::new(EXIT_UNREACHABLE, format!("cannot listen: {cause}")))?;
        let router = api::router(projectors, requests).merge(metrics::router(projectors)).merge(page::router());
        tokio::spawn(connections::accept_loop(listener, access_control.protect(router)));

        let is_on_all_interfaces = address.ip().is_unspecified();
        if is_on_all_interfaces {
            address.set_ip(if address.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() });
        }
        // The service keeps running if its standard output is closed.
        let _ = print(format_args!("http://{address}/"));
        if is_on_all_interfaces {
            print_stderr(format_args!("other devices reach it at this computer's address, on port {}", address.port()));
        }
        Ok(())
    }
}
