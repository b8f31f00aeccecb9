//! The blocking client: it runs the goals on a line of its own, or through a service.

mod apply;
mod knowledge;
mod projector;
mod pursuit;
mod route;
mod set;
mod status;
mod switching;
mod task;
mod unit;

pub(crate) use {
    knowledge::Fact,
    pursuit::Pursuit,
    switching::{Pace, begin_power_change},
    task::Requester,
    unit::Unit,
};
pub use {projector::Projector, status::Status, switching::Wait};
