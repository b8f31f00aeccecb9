//! A call is one job, or one for each setting of its plan. A job names its next step, and hears what came of it.

mod change;
mod check;
mod course;
mod progress;
mod single;
mod survey;
mod switch;
mod work;

pub(crate) use check::{Impact, check};
pub(super) use {
    progress::Progress,
    work::{Ending, Job, Work},
};
