//! The HTTP front end: the API, its event stream, the metrics and the page.
//!
//! `listener` binds the address, `connections` accepts clients, and `access_control` checks each request before it
//! reaches a route.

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
mod request_log;
mod schemas;
mod submit;

pub use listener::HttpListener;
pub use request_log::RequestLog;
