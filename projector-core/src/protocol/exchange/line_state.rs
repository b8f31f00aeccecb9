//! What is known of the traffic on a line: the requests that await a reply, and what has come back.

use super::outgoing::Outgoing;
use super::possibly_late_reads::DeferredReads;
use super::silence::Silence;
use crate::protocol::wire::{Answer, DONE, Expect, Noise, REJECTED, Tracker};
use crate::time::Time;
use crate::timing::{END_OF_MESSAGE, INCOMPLETE_MESSAGE_TIMEOUT, MIN_REPLY_LIFETIME};
use crate::{CrcForm, Model};
use alloc::{collections::VecDeque, string::String, vec::Vec};
use core::time::Duration;
use projector_table::frame::{hex, masked_hex};

/// More unasked frames and text than this within one timeout counts as a garbled line.
const MAX_CHATTER: usize = 160;
/// So do more bytes than this that go on until the timeout.
const MAX_UNENDING: usize = 20;
const MAX_RECEIVED: usize = 96;
const MAX_SHOWN: usize = 16;

pub(crate) struct LineState {
    pub(super) model: &'static Model,
    pub(super) tracker: Tracker,
    pub(super) silence: Option<Silence>,
    /// When each of the latest requests is given up on.
    expiries: VecDeque<Time>,
    pub(super) deferred: DeferredReads,
    /// Until then, the reply to an unknown read of another process may come.
    unlisted_reply_until: Option<Time>,
    pub(super) opened_at: Time,
    pub(super) last_sent: Time,
    pub(super) last_received: Time,
    /// The first bytes since the last request.
    pub(super) received: Vec<u8>,
    /// The last request's code, if it carried a password.
    secret: Option<u8>,
    /// The line was quiet before the last request, so an echo from before it is unlikely.
    pub(super) echo_overdue: bool,
    /// The last power state may have been the answer to an earlier read.
    pub(super) is_behind: bool,
    /// The form of CRC that last worked.
    pub(super) form: CrcForm,
    /// The codes that the projector has taken.
    pub(super) proven: [bool; 256],
}

fn reply_lifetime(timeout: Duration) -> Duration {
    MIN_REPLY_LIFETIME.max(3 * timeout)
}

impl LineState {
    pub fn new(model: &'static Model, now: Time) -> Self {
        Self {
            model,
            tracker: Tracker::default(),
            silence: None,
            expiries: VecDeque::new(),
            deferred: DeferredReads::default(),
            unlisted_reply_until: None,
            opened_at: now,
            last_sent: now,
            last_received: now,
            received: Vec::new(),
            secret: None,
            echo_overdue: false,
            is_behind: false,
            form: CrcForm::default(),
            proven: [false; 256],
        }
    }

    pub fn last_sent(&self) -> Time {
        self.last_sent
    }

    /// The codes of the unanswered requests.
    pub fn outstanding(&self) -> impl ExactSizeIterator<Item = u8> + '_ {
        self.tracker.outstanding()
    }

    /// How long until the latest of them is given up on.
    pub fn outstanding_for(&self, now: Time) -> Duration {
        self.expiries.back().map_or(Duration::ZERO, |expiry| expiry.since(now))
    }

    /// After another process has had the port: its unanswered requests replace ours.
    pub fn inherit(&mut self, outstanding: &[u8], left: Duration, timeout: Duration, now: Time) {
        *self = Self { form: self.form, proven: self.proven, ..Self::new(self.model, now) };
        for code in outstanding {
            self.await_again(*code, now + left.min(reply_lifetime(timeout)));
        }
    }

    /// The other process may also have sent a read that it did not list.
    pub fn expect_unlisted_reply(&mut self, timeout: Duration, now: Time) {
        self.unlisted_reply_until = Some(now + reply_lifetime(timeout));
        self.tracker.mark_desync();
    }

    pub fn may_get_unlisted_reply(&self, now: Time) -> bool {
        self.unlisted_reply_until.is_some_and(|until| now < until)
    }

    /// The first answer to a read may be the unlisted one, if that was the same read. Ours would then still come.
    pub(super) fn record_answer(&mut self, request: &Outgoing, answer: &Answer, now: Time) {
        if request.is_read()
            && answer.status == DONE
            && let Some(until) = self.unlisted_reply_until.take().filter(|until| now < *until)
        {
            self.await_again(request.code, until.max(self.expiries.back().copied().unwrap_or(until)));
        }
    }

    /// Until when an echo may come that the next run would take for its first reply.
    pub fn echo_due(&self) -> Option<Time> {
        let power = self.model.commands().iter().map(|row| Expect::of(self.model, row)).find(|next| next.is_power());
        self.tracker.confusable_echoes(power.unwrap_or(Expect::Ack)).next().map(|_| self.last_received + END_OF_MESSAGE)
    }

    fn await_again(&mut self, code: u8, expiry: Time) {
        let expect = self.model.command_by_code(code).map_or(Expect::Ack, |row| Expect::of(self.model, row));
        self.tracker.sent(code, expect);
        self.expiries.push_back(expiry);
    }

    /// Gives up on every unanswered request, when no reply to them can come.
    pub(super) fn forget_outstanding(&mut self) {
        self.tracker.keep_latest(0);
        self.tracker.clear_desync();
    }

    /// Stops waiting for the unanswered reads, because their silence is taken for an answer.
    pub(super) fn defer_outstanding(&mut self, now: Time) {
        let expiries = self.expiries.iter().skip(self.expiries.len().saturating_sub(self.tracker.outstanding().len()));
        self.deferred.add_unanswered(self.tracker.outstanding().zip(expiries.copied()).collect(), now);
        self.tracker.keep_latest(0);
    }

    /// Waits for them again, because their late reply could pass for the next request's.
    pub(super) fn restore_deferred(&mut self, now: Time) {
        let Some(reads) = self.deferred.take(now) else { return };
        self.tracker.keep_latest(0);
        self.expiries.clear();
        for (code, expiry) in reads {
            self.await_again(code, expiry);
        }
    }

    pub(super) fn is_long_silent(&self, now: Time) -> bool {
        self.silence.is_some_and(|silence| silence.rules_out_lost_replies(now))
    }

    pub(super) fn record_sent(&mut self, request: &Outgoing, timeout: Duration, now: Time) {
        self.secret = request.is_secret.then_some(request.code);
        self.last_sent = now;
        self.received.clear();
        self.tracker.sent(request.code, request.expect);
        if request.is_raw {
            self.tracker.ignore_width_of_latest();
        }
        self.expiries.push_back(now + reply_lifetime(timeout));
        self.deferred.record_sent((request.code, now + reply_lifetime(timeout)), now);
    }

    pub(super) fn record_received(&mut self, bytes: &[u8], now: Time) {
        let signs_of_life = |tracker: &Tracker| (tracker.replies(), tracker.noise().junk);
        let before = signs_of_life(&self.tracker);
        self.last_received = now;
        self.received.extend(bytes.iter().take(MAX_RECEIVED - self.received.len()));
        self.tracker.push(bytes);
        // Unasked frames do not count: some units send them in standby.
        if signs_of_life(&self.tracker) != before {
            self.silence = None;
        }
    }

    /// A loopback would bring a password back, so after one only the bytes of a reply are shown.
    pub(super) fn show_received(&self, bytes: &[u8], received_in_all: usize) -> String {
        let Some(code) = self.secret else { return hex(bytes) };
        masked_hex(bytes, |at| received_in_all > 2 || (bytes[at] > REJECTED && bytes[at] != code))
    }

    /// The first bytes since the last request, for a message.
    pub(super) fn show_latest(&self) -> String {
        self.show_received(&self.received[..self.received.len().min(MAX_SHOWN)], self.received.len())
    }

    /// A code that the unit has taken before will not be rejected, so after it an `02` must be an echo.
    pub(super) fn is_proven(&self, request: &Outgoing) -> bool {
        // With another value, the same code may still be rejected for its CRC.
        self.proven[usize::from(request.code)] && request.value.is_empty()
    }

    /// For how long the line must have been quiet before this request.
    pub(super) fn quiet_needed(&self, next: &Outgoing) -> Duration {
        let could_mislead = |echo| echo != REJECTED || !self.is_proven(next);
        if self.tracker.is_mid_message() {
            INCOMPLETE_MESSAGE_TIMEOUT
        } else if self.tracker.confusable_echoes(next.expect).any(could_mislead) || self.tracker.noise().junk > 0 {
            END_OF_MESSAGE
        } else {
            Duration::ZERO
        }
    }

    /// An echo that looks like a refusal is allowed for longer, because it can be reconsidered if no reply follows.
    pub(super) fn expire_echoes(&mut self, next: Expect, timeout: Duration, now: Time) {
        let quiet_for = now.since(self.last_received);
        self.echo_overdue = quiet_for >= END_OF_MESSAGE;
        if self.echo_overdue {
            self.tracker.forget_echoes_like_success(next);
        }
        if self.echo_overdue && quiet_for >= timeout {
            self.tracker.forget_echoes_like_refusal();
        }
    }

    pub(super) fn expire_requests(&mut self, now: Time) {
        self.tracker.keep_latest(self.expiries.iter().filter(|expiry| **expiry > now).count());
        let answered = self.expiries.len().saturating_sub(self.tracker.outstanding().len());
        self.expiries.drain(..answered);
    }

    /// Whether what came since the last request is more than silence and a little chatter.
    pub(super) fn is_garbled(&self, now: Time) -> bool {
        let Noise { chatter, junk, looped } = self.tracker.noise();
        let is_unending = self.received.len() > MAX_UNENDING && now < self.last_received + END_OF_MESSAGE;
        junk > 0 || looped || chatter > MAX_CHATTER || is_unending
    }
}
