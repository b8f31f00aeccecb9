//! "Given what was read, what next?" Nothing here does I/O or reads a clock.

pub(crate) mod means;
mod plan;
pub(crate) mod power;
mod report;
mod status;

pub use plan::Plan;
pub(crate) use plan::{Checked, DEFAULT_DEADLINE, LONGEST_DEADLINE, Line, Manner, Wish};
pub use report::{ApplyError, Entry, Outcome, Report};
pub use status::Status;
