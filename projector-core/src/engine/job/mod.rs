//! A call consists of one job, or of one job for each setting of its plan. A job is a small state machine: it names its
//! next step, and is given the response.

mod any_job;
mod convergence;
mod from_call;
mod power_job;
mod progress;
mod read_job;
mod send_job;
mod set_job;

pub(crate) use power_job::Taken;

pub(crate) use from_call::{Impact, check};
pub(super) use {
    any_job::{Job, JobKind},
    from_call::CallJobs,
    progress::Progress,
    set_job::InputRole,
};
