//! What a maintainer does with the specs of Dell projectors, and a build does not need.
//!
//! It serves the `projector spec` subcommands and `cargo regenerate`, and may change in any release.

pub mod diff;
pub mod evidence;
pub mod import;
pub mod pages;
pub mod python;
