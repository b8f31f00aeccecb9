//! Where the API and the page are offered, and on what terms.

use super::guard::Guard;
use super::{api, metrics, page, server};
use crate::args::ServeArgs;
use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use crate::listen;
use crate::output::{print, print_stderr};
use crate::service::served::Served;
use crate::target::non_empty_env;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener};

pub struct Door {
    listener: TcpListener,
    address: SocketAddr,
    guard: Guard,
}

impl Door {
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
        let guard = Guard::new(token, &options.allow_frame)?;
        let (listener, address) = listen::bind(address)?;
        Ok(Self { listener, address, guard })
    }

    /// It must be called within the runtime.
    pub fn serve(self, all: &[Served]) -> CliResult {
        let Self { listener, mut address, guard } = self;
        let listener = listener.set_nonblocking(true).and_then(|()| tokio::net::TcpListener::from_std(listener));
        let listener = listener.map_err(|cause| CliError::new(EXIT_UNREACHABLE, format!("cannot listen: {cause}")))?;
        tokio::spawn(server::run(
            listener,
            guard.protect(api::router(all).merge(metrics::router(all)).merge(page::router())),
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
