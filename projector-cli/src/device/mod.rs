//! The commands that do one thing on a projector, or on all of them.

mod action;
mod action_output;
mod apply_plan;
mod parse_args;
mod run_all;
mod run_one;
mod spinner;

pub use action_output::styled_value;
pub use apply_plan::saved_status;
pub use parse_args::{InputCache, command, settings};
pub use run_all::run_all;
pub use run_one::run;
