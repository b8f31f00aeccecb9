//! Connections, with bounds on their number, their size and their silence.

use crate::service::crowd::Crowd;
use axum::Router;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::{TcpListener, TcpStream};
use tokio_io_timeout::TimeoutStream;

const MAX_CONNECTIONS: usize = 512;
const MAX_HEAD: usize = 16 * 1024;
/// For the head of the next request, and for a client to take what is written to it.
const PATIENCE: Duration = Duration::from_secs(10);
const ACCEPT_PAUSE: Duration = Duration::from_millis(50);

pub async fn run(listener: TcpListener, router: Router) {
    let crowd = Arc::new(Crowd::new(MAX_CONNECTIONS));
    for id in 0.. {
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(ACCEPT_PAUSE).await;
            continue;
        };
        let (router, its_crowd) = (router.clone(), crowd.clone());
        let task = tokio::spawn(async move {
            converse(stream, router, || its_crowd.spoke(id)).await;
            its_crowd.leave(id);
        });
        if let Some(displaced) = crowd.admit(id, task) {
            displaced.abort();
        }
    }
}

async fn converse(stream: TcpStream, router: Router, spoke: impl Fn() -> bool) {
    let _ = stream.set_nodelay(true);
    let mut stream = TimeoutStream::new(stream);
    stream.set_write_timeout(Some(PATIENCE));
    let router = TowerToHyperService::new(router);
    let service = service_fn(|request| {
        spoke();
        router.call(request)
    });
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(PATIENCE).max_buf_size(MAX_HEAD);
    // A client that goes away is no news.
    let _ = builder.serve_connection(TokioIo::new(Box::pin(stream)), service).await;
}
