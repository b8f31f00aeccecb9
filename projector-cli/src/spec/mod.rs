//! `projector spec`: the subcommands for a model's YAML file.

mod check;
mod diff;
mod import;

pub use {check::check, diff::diff, import::import};
