//! One queue of calls, one picture of the unit, and polls when there is room.
//!
//! The engine has no thread, port or clock. A driver gives it calls, asks it for the next [`Step`], performs that on
//! the line, and tells it what was heard. `docs/architecture.md` lists what it promises.
//!
//! [`Step`]: crate::exchange::Step

mod call;
mod device;
mod job;
mod poll_schedule;
pub(crate) mod power_sequence;
mod published_state;
mod scheduler;
mod small_map;
mod step_loop;

pub use {
    call::Wait,
    poll_schedule::Polling,
    published_state::{Notice, State},
};
pub(crate) use {
    call::{Action, Call, CallEvent, CallId, CallOutput},
    device::{Evidence, PowerSnapshot, UnconfirmedChange},
    job::{Impact, check},
    poll_schedule::PollSet,
    published_state::OfModel,
    step_loop::{Engine, NextStep},
};
