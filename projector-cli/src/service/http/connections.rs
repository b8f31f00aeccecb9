//! Connections, with bounds on their number, their size and their silence.

use super::half_close;
use crate::service::connection_limiter::ConnectionLimiter;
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
/// For the head of the next request, and for a client to take what is written to it.
const IO_TIMEOUT: Duration = Duration::from_secs(10);
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

pub async fn run(listener: TcpListener, router: Router) {
    let limiter = Arc::new(ConnectionLimiter::new(MAX_CONNECTIONS));
    for id in 0.. {
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(ACCEPT_PAUSE).await;
            continue;
        };
        let (router, task_limiter) = (router.clone(), limiter.clone());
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
    let (Ok(peer), (input, output)) = (stream.peer_addr(), stream.into_split()) else { return };
    let (mut output, input_ended) = (TimeoutWriter::new(output), Arc::<Notify>::default());
    output.set_timeout(Some(IO_TIMEOUT));
    let stream = tokio::io::join(half_close::HalfCloseReader::new(input, input_ended.clone()), Box::pin(output));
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
    // A client that goes away is no news.
    tokio::select! {
        _ = connection.as_mut() => return,
        () = input_ended.notified() => connection.as_mut().graceful_shutdown(),
    }
    let _ = connection.await;
}

/// Who has sent a request, for the log.
#[derive(Clone)]
pub struct ClientLabel(pub String);

impl ClientLabel {
    fn of(request: &Request<Incoming>, peer: IpAddr) -> Self {
        let forwarded = request.headers().get("x-forwarded-for").and_then(|value| value.to_str().ok());
        Self(match forwarded.and_then(|all| all.rsplit(',').next()?.trim().parse::<IpAddr>().ok()) {
            Some(client) => format!("HTTP from {client} through {peer}"),
            None => format!("HTTP from {peer}"),
        })
    }
}
