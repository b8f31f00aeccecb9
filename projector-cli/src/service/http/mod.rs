//! HTTP: the API, its stream of events, and the page. `server` holds the connections, and `guard` judges each request.

mod api;
mod bodies;
mod controls;
mod door;
mod events;
mod guard;
mod half_close;
mod metrics;
mod page;
mod problem;
mod server;

pub use door::Door;
