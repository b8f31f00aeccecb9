//! The calls that are not done yet: how they begin and end, which replaces which, and whose turn it is.

mod arrival;
mod calls;
mod hearing;
mod order;

pub(super) use {calls::Queue, order::Urgency};
