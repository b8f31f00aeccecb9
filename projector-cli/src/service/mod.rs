//! `serve` and `pjlink`: an owner for each projector, and the fronts on them. Each front has a folder.

mod audit_log;
mod autosave;
mod connection_limiter;
mod display_names;
mod history;
mod http;
mod mqtt;
mod pjlink;
mod projector_handle;
mod request_policy;
mod run;
mod state_file;
mod topic_owner;

pub use mqtt::take_over;
pub use run::{serve, serve_pjlink};
