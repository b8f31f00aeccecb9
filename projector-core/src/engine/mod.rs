//! One queue of calls, one picture of the unit, and polls when there is room.
//!
//! The engine has no thread, port or clock. A driver gives it calls, asks it for the next [`Step`], performs that on
//! the line, and tells it what was heard. `docs/architecture.md` lists what it promises.
//!
//! [`Step`]: crate::exchange::Step

mod call;
mod job;
mod picture;
mod polls;
pub(crate) mod power_sequence;
mod queue;
mod small_map;
mod state;
mod turns;

pub use {
    call::Wait,
    polls::Polling,
    state::{Notice, State},
};
pub(crate) use {
    call::{Action, Call, CallId, News, Response},
    job::{Impact, check},
    picture::{Note, Proof, Timers, Unconfirmed, remembered_for},
    polls::Demand,
    state::OfModel,
    turns::{Engine, Turn},
};
