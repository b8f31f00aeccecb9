//! Where the API and the page are offered, and on what terms.

use super::access_control::AccessControl;
use super::{api, connections, metrics, page};
use crate::args::ServeArgs;
use crate::env::non_empty_env;
use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use crate::listen;
use crate::output::{print, print_stderr};
use crate::service::projector_handle::ProjectorHandle;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener};

pub struct HttpListener {
    listener: TcpListener,
    address: SocketAddr,
    access_control: AccessControl,
}

impl HttpListener {
    pub fn open(options: &ServeArgs) -> CliResult<Self> {
        let given = options.listen.as_deref().map(|text| listen::parse(text, listen::HTTP));
        let address = given.unwrap_or(Ok(listen::HTTP)).map_err(CliError::usage)?;
        let token = non_empty_env("PROJECTOR_TOKEN");
        if token.as_ref().is_some_and(|token| !token.bytes().all(|byte| byte.is_ascii_graphic())) {
            return Err(CliError::usage("PROJECTOR_TOKEN must be ASCII without spaces, or no client could send it"));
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

    /// It must be called within the runtime.
    pub fn serve(self, all: &[ProjectorHandle]) -> CliResult {
        let Self { listener, mut address, access_control } = self;
        let listener = listener.set_nonblocking(true).and_then(|()| tokio::net::TcpListener::from_std(listener));
        let listener = listener.map_err(|cause| CliError::new(EXIT_UNREACHABLE, format!("cannot listen: {cause}")))?;
        tokio::spawn(connections::run(
            listener,
            access_control.protect(api::router(all).merge(metrics::router(all)).merge(page::router())),
        ));

        let is_everywhere = address.ip().is_unspecified();
        if is_everywhere {
            address.set_ip(if address.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() });
        }
        // A service goes on even if nobody reads its output.
        let _ = print(format_args!("http://{address}/"));
        if is_everywhere {
            print_stderr(format_args!("other devices reach it at this computer's address, on port {}", address.port()));
        }
        Ok(())
    }
}
