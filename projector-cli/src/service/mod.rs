//! `serve` and `pjlink`: an owner for each projector, and the fronts on them. Each front has a folder.

mod crowd;
mod http;
mod label;
mod mqtt;
mod offer;
mod pjlink;
mod run;
mod served;

pub use run::{serve, serve_pjlink};
