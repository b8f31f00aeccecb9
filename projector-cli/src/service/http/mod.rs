//! HTTP: the API, its stream of events, and the page. `server` holds the connections, and `guard` judges each request.

mod access_control;
mod api;
mod connections;
mod controls;
mod error_response;
mod events;
mod half_close;
mod listener;
mod metrics;
mod page;
mod schemas;

pub use listener::HttpListener;
