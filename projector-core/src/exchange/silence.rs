//! How long a unit has answered nothing. On some models that is the only sign of standby.

use crate::time::Time;
use core::time::Duration;

/// As long as a reply is ever waited for, so that a unit which is only slow breaks the silence.
const PROOF_TIME: Duration = Duration::from_secs(5);
/// Two rounds of three power reads and another read.
const PROOF_FRAMES: u32 = 8;
/// After a longer time without asking, the silence before it says nothing about now.
const LONGEST_GAP: Duration = Duration::from_millis(2500);

#[derive(Clone, Copy, Debug)]
pub(super) struct Silence {
    since: Time,
    until: Time,
    frames: u32,
}

impl Silence {
    /// The silence with one more frame, which went unanswered from `sent_at` until `now`.
    pub fn after_frame(earlier: Option<Self>, sent_at: Time, now: Time) -> Self {
        match earlier.filter(|earlier| earlier.reaches(sent_at)) {
            Some(Self { since, frames, .. }) => Self { since, until: now, frames: frames.saturating_add(1) },
            None => Self { since: sent_at, until: now, frames: 1 },
        }
    }

    fn reaches(&self, now: Time) -> bool {
        now <= self.until + LONGEST_GAP
    }

    pub fn rules_out_lost_replies(&self, now: Time) -> bool {
        self.reaches(now) && self.frames >= PROOF_FRAMES && self.until >= self.since + PROOF_TIME
    }
}
