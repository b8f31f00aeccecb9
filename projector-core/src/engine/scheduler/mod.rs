//! The calls that are not done yet: how they begin and end, which replaces which, and whose turn it is.

mod admission;
mod queue;
mod responses;
mod selection;

pub(super) use {queue::Scheduler, selection::Priority};
