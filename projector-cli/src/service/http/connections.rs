//! Accepts HTTP connections, and limits their number, the size of a request's head, and their idle time.

use super::half_close;
use crate::service::connection_limiter::{ACCEPT_RETRY_DELAY, ConnectionLimiter};
use axum::Router;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper::{Request, body::Incoming};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Notify;
use tokio_io_timeout::TimeoutWriter;

const MAX_CONNECTIONS: usize = 512;
const MAX_HEAD: usize = 16 * 1024;
/// How long a client has to send the head of its next request, or to read what is written to it.
const IO_TIMEOUT: Duration = Duration::from_secs(10);

pub async fn accept_loop(listener: TcpListener, router: Router) {
    let limiter = Arc::new(ConnectionLimiter::new(MAX_CONNECTIONS));
    for id in 0.. {
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(ACCEPT_RETRY_DELAY).await;
            continue;
        };
        let router = router.clone();
        let task_limiter = limiter.clone();
        let task = tokio::spawn(async move {
            serve_connection(stream, router, || task_limiter.mark_active(id)).await;
            task_limiter.remove(id);
        });
        if let Some(evicted) = limiter.add(id, task) {
            evicted.abort();
        }
    }
}

async fn serve_connection(stream: TcpStream, router: Router, mark_active: impl Fn() -> bool) {
    let _ = stream.set_nodelay(true);
    let Ok(peer) = stream.peer_addr() else { return };
    let (input, output) = stream.into_split();
    let half_closed = Arc::<Notify>::default();
    let mut output = TimeoutWriter::new(output);
    output.set_timeout(Some(IO_TIMEOUT));
    let stream = tokio::io::join(half_close::HalfCloseReader::new(input, half_closed.clone()), Box::pin(output));
    let router = TowerToHyperService::new(router);
    let service = service_fn(|mut request: Request<Incoming>| {
        mark_active();
        let client = ClientLabel::of(&request, peer.ip().to_canonical());
        request.extensions_mut().insert(client);
        router.call(request)
    });
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(IO_TIMEOUT).max_buf_size(MAX_HEAD);
    let mut connection = std::pin::pin!(builder.serve_connection(TokioIo::new(stream), service));
    // An error here means that the client has gone, which is not worth logging.
    tokio::select! {
        _ = connection.as_mut() => return,
        () = half_closed.notified() => connection.as_mut().graceful_shutdown(),
    }
    let _ = connection.await;
}

/// Names the sender of a request, for the log.
#[derive(Clone)]
pub struct ClientLabel(pub String);

impl ClientLabel {
    fn of(request: &Request<Incoming>, peer: IpAddr) -> Self {
        let forwarded = request.headers().get("x-forwarded-for").and_then(|value| value.to_str().ok());
        // The last address in the list is the one that the nearest proxy saw.
        let client = forwarded.and_then(|list| list.rsplit(',').next()?.trim().parse::<IpAddr>().ok());
        Self(match client {
            Some(client) => format!("HTTP from {client} through {peer}"),
            None => format!("HTTP from {peer}"),
        })
    }
}
