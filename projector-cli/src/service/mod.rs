//! `serve` and `pjlink`: an owner for each projector, and the fronts on them. Each front has a folder.

mod crowd;
mod diary;
mod http;
mod journal;
mod keeper;
mod label;
mod mark;
mod memory;
mod mqtt;
mod offer;
mod pjlink;
mod run;
mod served;

pub use mqtt::take_over;
pub use run::{serve, serve_pjlink};
