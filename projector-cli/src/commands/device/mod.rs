//! The subcommands that act once on a projector, or on every projector with `--all`: `status`, `get`, `set`, `apply`,
//! `adjust`, `toggle`, `on`, `off`, `send` and `raw`.

mod action;
mod action_output;
mod apply_plan;
mod parse_args;
mod power_advice;
mod run_all;
mod run_one;
mod warnings;

pub use action_output::{is_presumed_standby, styled_value};
pub use apply_plan::saved_status;
pub use parse_args::{InputCache, command, readable_settings};
pub use run_all::run_all;
pub use run_one::run;
pub use warnings::{report_warning, status_warning};
