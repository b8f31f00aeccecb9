//! `serve` and `pjlink`: an owner for each projector, and the fronts on them. Each front has a folder.

mod pjlink;
mod run;
mod served;

pub use run::pjlink;
