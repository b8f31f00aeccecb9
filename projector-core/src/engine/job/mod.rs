//! A call is one job, or one for each setting of its plan. A job names its next step, and hears what came of it.

mod any_job;
mod convergence;
mod from_call;
mod power_job;
mod progress;
mod read_job;
mod send_job;
mod set_job;

pub(crate) use from_call::{Impact, check};
pub(super) use {
    any_job::{Ending, Job, JobKind},
    progress::Progress,
};
