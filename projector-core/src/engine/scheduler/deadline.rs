//! How long a job may wait, for its turn or for the unit.

use crate::engine::call::Call;
use crate::time::Time;
use crate::timing::{DEADLINE_AFTER_PROGRESS, DEFAULT_DEADLINE, MAX_DEADLINE, MAX_DEFAULT_DEADLINE};
use core::time::Duration;

#[derive(Clone, Copy, Debug)]
pub(super) struct Deadline {
    /// When the call was made.
    pub start: Time,
    pub end: Time,
    /// How far `end` may be moved. An explicit deadline is exact.
    latest_end: Time,
}

impl Deadline {
    pub fn of(call: &Call, now: Time) -> Self {
        let start = now - call.waited;
        if let Some(allowed) = call.action.explicit_deadline() {
            let end = start + allowed.min(MAX_DEADLINE);
            return Self { start, end, latest_end: end };
        }
        let mut deadline = Self { start, end: start + DEFAULT_DEADLINE, latest_end: start + MAX_DEFAULT_DEADLINE };
        // Another process may have been extending it until now.
        deadline.end = call.pending_until.unwrap_or(deadline.end.max(deadline.end_after_progress(now)));
        deadline
    }

    /// In whole seconds if it has been extended, since it goes into a message.
    pub fn allowed(&self) -> Duration {
        let allowed = self.end.since(self.start);
        if self.end == self.latest_end { allowed } else { Duration::from_secs(allowed.as_secs()) }
    }

    /// The unit has shown that it is still on its way. A deadline that has passed, as in a suspend, is not revived.
    pub fn extend_after_progress(&mut self, now: Time) {
        if now < self.end {
            self.end = self.end.max(self.end_after_progress(now));
        }
    }

    fn end_after_progress(&self, now: Time) -> Time {
        (now + DEADLINE_AFTER_PROGRESS).min(self.latest_end)
    }

    /// Takes on the other's end, if that is later.
    pub fn extend_to(&mut self, other: Self) {
        self.end = self.end.max(other.end);
        self.latest_end = self.latest_end.max(other.latest_end);
    }
}
