//! `projector spec`: the subcommands for a model's YAML file.

mod check;
mod diff;
mod import;
mod python;
mod verify;

pub use {check::check, diff::diff, import::import, python::python, verify::verify};
