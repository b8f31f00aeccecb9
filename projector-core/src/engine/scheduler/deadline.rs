//! How long a job may wait, for its turn or for the unit.

use crate::engine::call::Call;
use crate::time::Time;
use crate::timing::{DEFAULT_DEADLINE, MAX_DEADLINE};
use core::time::Duration;

#[derive(Clone, Copy, Debug)]
pub(super) struct Deadline {
    /// When the call was made.
    pub start: Time,
    pub end: Time,
}

impl Deadline {
    pub fn of(call: &Call, now: Time) -> Self {
        let start = now - call.waited;
        let allowed = call.action.explicit_deadline().unwrap_or(DEFAULT_DEADLINE).min(MAX_DEADLINE);
        Self { start, end: start + allowed }
    }

    pub fn allowed(&self) -> Duration {
        self.end.since(self.start)
    }

    /// Takes on the other's end, if that is later.
    pub fn extend_to(&mut self, other: Self) {
        self.end = self.end.max(other.end);
    }
}
