//! `projector serve` and `projector pjlink`. The service runs one owner for each projector, and the front ends (HTTP,
//! MQTT and PJLink) share it. Each front end has a folder.

mod audit_log;
mod cause;
mod connection_limiter;
mod display_names;
mod http;
mod last_known;
mod mqtt;
mod offered_keys;
mod outcome;
mod pjlink;
mod projector_handle;
mod request_error;
mod request_label;
mod requests;
mod run;
mod state_file;
mod state_file_writer;
mod tokio_runtime;
mod topic_owner;

pub use mqtt::take_over;
pub use run::{serve, serve_pjlink};
