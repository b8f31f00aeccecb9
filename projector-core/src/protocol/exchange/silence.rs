//! How long a unit has answered nothing. On some models that is the only sign of standby.

use crate::time::Time;
use crate::timing::{MAX_GAP_IN_SILENCE, SILENCE_PROVES_STANDBY};

/// Two rounds of three power reads and another read.
const PROOF_FRAMES: u32 = 8;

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
        now <= self.until + MAX_GAP_IN_SILENCE
    }

    pub fn rules_out_lost_replies(&self, now: Time) -> bool {
        self.reaches(now) && self.frames >= PROOF_FRAMES && self.until >= self.since + SILENCE_PROVES_STANDBY
    }
}
