//! Reads whose silence was taken for standby.
//!
//! The tracker stops waiting for them, or a unit that wakes would have its first replies withheld. But they may only
//! be late. Until they have expired, no reply proves that the reads before it are over, so those are kept here too.

use crate::time::Time;
use alloc::vec::Vec;

/// A read's code, and when it is given up on.
pub(super) type Read = (u8, Time);

#[derive(Default)]
pub(super) struct DeferredReads {
    reads: Vec<Read>,
    in_doubt_until: Option<Time>,
}

impl DeferredReads {
    pub fn is_in_doubt(&self, now: Time) -> bool {
        self.in_doubt_until.is_some_and(|until| now < until)
    }

    pub fn add_unanswered(&mut self, unanswered: Vec<Read>, now: Time) {
        let last_expiry = unanswered.last().map(|(_, expiry)| *expiry);
        if !self.is_in_doubt(now) {
            self.reads = unanswered;
        }
        self.in_doubt_until = self.in_doubt_until.max(last_expiry);
    }

    pub fn record_sent(&mut self, read: Read, now: Time) {
        if self.is_in_doubt(now) {
            self.reads.retain(|(_, expiry)| *expiry > now);
            self.reads.push(read);
        }
    }

    /// When the last of them is given up on, or nothing if there is no doubt.
    pub fn last_expiry(&self, now: Time) -> Option<Time> {
        if !self.is_in_doubt(now) {
            return None;
        }
        self.reads.last().map(|(_, expiry)| *expiry).max(self.in_doubt_until)
    }

    /// Every read that may still get a reply, or nothing if there is no doubt.
    pub fn take(&mut self, now: Time) -> Option<Vec<Read>> {
        let mut taken = core::mem::take(self);
        taken.reads.retain(|(_, expiry)| *expiry > now);
        taken.is_in_doubt(now).then_some(taken.reads)
    }
}
