//! The steps of one exchange: when it is safe to send, and how long to listen.

use super::{Familiarity, Line, NEWER_STATE, OWED_FOR, QUIET};
use crate::exchange::{Event, Outgoing, silence::Silence};
use crate::link::INTERRUPT_POLL;
use crate::wire::{Answer, Expect, REJECTED, Tracker};
use crate::{CrcForm, Error, ErrorKind, Result};
use log::debug;
use projector_table::frame::{hex, masked_hex};
use std::time::{Duration, Instant};

/// Silence after which the rest of a cut message is given up on.
const CUT: Duration = Duration::from_millis(250);
const MAX_JUNK: usize = 32;
/// More unasked frames and text than this within one timeout is babble.
const MAX_CHATTER: usize = 160;
/// So are more bytes than this that go on until the timeout.
const MAX_UNENDING: usize = 20;
const MAX_DRAIN: usize = 1 << 20;
const MAX_HEARD: usize = 96;
const MAX_SHOWN: usize = 16;

impl Line {
    pub fn tracker(&self) -> &Tracker {
        &self.tracker
    }

    pub fn begin_call(&mut self) {
        self.tracker.begin();
    }

    pub fn take_answer(&mut self) -> Option<Answer> {
        self.tracker.take_answer()
    }

    /// Stops guarding against replies that were given up on.
    pub fn forgive(&mut self) {
        self.tracker.forgive();
    }

    /// Gives up on every unanswered request, when no reply to them can come.
    pub fn forget_owed(&mut self) {
        self.tracker.keep_latest(0);
        self.leave_note();
        self.forgive();
    }

    /// Stops waiting for the unanswered reads, because their silence is taken for an answer.
    pub fn set_owed_aside(&mut self) {
        let expiries = self.expiries.iter().skip(self.expiries.len().saturating_sub(self.tracker.owed().len()));
        self.set_aside.add_unanswered(self.tracker.owed().zip(expiries.copied()).collect(), self.port.now());
        self.tracker.keep_latest(0);
        self.leave_note();
    }

    /// Waits for them again, because their late reply could pass for the next request's.
    pub fn recall_set_aside(&mut self) -> Result<()> {
        if let Some(until) = self.set_aside.last_expiry(self.now()).filter(|_| self.silence.is_none()) {
            // The unit has woken. Most likely it never heard them, and they would swallow its replies.
            debug!("waiting for late replies to the reads from before the unit woke");
            self.pause_until(until)?;
        }
        let Some(reads) = self.set_aside.take(self.now()) else { return Ok(()) };
        self.tracker.keep_latest(0);
        self.expiries.clear();
        reads.into_iter().for_each(|(code, expiry)| self.await_again(code, expiry));
        Ok(())
    }

    pub(super) fn owed_for(&self) -> Duration {
        OWED_FOR.max(3 * self.options.reply_timeout())
    }

    /// How long until the latest unanswered request is given up on.
    pub fn owed_left(&self) -> Duration {
        self.expiries.back().map_or(Duration::ZERO, |expiry| expiry.saturating_duration_since(self.now()))
    }

    pub(in crate::exchange) fn silence(&self) -> Option<Silence> {
        self.silence
    }

    pub(in crate::exchange) fn set_silence(&mut self, silence: Option<Silence>) {
        self.silence = silence;
    }

    pub fn is_long_silent(&self) -> bool {
        self.silence.is_some_and(|silence| silence.rules_out_lost_replies(self.now()))
    }

    /// Takes in what comes first, waiting no later than `until`. Gives the number of bytes.
    pub(super) fn listen(&mut self, until: Instant) -> Result<usize> {
        if self.options.is_interrupted() {
            return Err(Error::interrupted());
        }
        let mut buffer = [0; 256];
        let wait = until.saturating_duration_since(self.now());
        let wait = if self.options.can_be_interrupted() { wait.min(INTERRUPT_POLL) } else { wait };
        let count = self.port.receive(&mut buffer, wait).inspect_err(|_| self.silence = None)?;
        if count > 0 {
            self.take_in(&buffer[..count]);
        }
        Ok(count)
    }

    fn take_in(&mut self, bytes: &[u8]) {
        let signs_of_life = |tracker: &Tracker| (tracker.replies(), tracker.noise().junk);
        let before = signs_of_life(&self.tracker);
        self.last_heard = self.now();
        self.heard.extend(bytes.iter().take(MAX_HEARD - self.heard.len()));
        self.options.tell(|| Event::Received(self.show_received(bytes)));
        self.tracker.push(bytes);
        // Unasked frames do not count: some units send them in standby.
        if signs_of_life(&self.tracker) != before {
            self.silence = None;
        }
    }

    /// A loopback would bring a password back, so after one only the bytes of a reply are shown.
    fn show_received(&self, bytes: &[u8]) -> String {
        let Some(code) = self.secret else { return hex(bytes) };
        masked_hex(bytes, |at| self.heard.len() > 2 || (bytes[at] > REJECTED && bytes[at] != code))
    }

    /// The first bytes since the last request, for a message.
    pub fn show_heard(&self) -> String {
        self.show_received(&self.heard[..self.heard.len().min(MAX_SHOWN)])
    }

    /// Makes the line ready for a request: open, past the hold, and with all earlier bytes accounted for.
    pub(in crate::exchange) fn clear_for(&mut self, next: Expect, familiarity: Familiarity) -> Result<()> {
        self.port.drop_if_spent();
        if self.port.is_open() {
            match self.hold_and_drain(next, familiarity) {
                // It failed while idle, so nothing is lost by opening it again now.
                Err(error) if error.kind() == ErrorKind::Link && !self.port.is_open() => {}
                result => return result,
            }
        }
        self.open()?;
        self.hold_and_drain(next, familiarity)
    }

    fn hold_and_drain(&mut self, next: Expect, familiarity: Familiarity) -> Result<()> {
        let hold = self.hold_left();
        if !hold.is_zero() {
            self.options.tell(|| Event::Holding(hold));
            self.pause_until(self.now() + hold)?;
        }
        self.drain(next, familiarity)?;
        self.tracker.flush();
        self.expire_echoes(next);
        self.expire_requests();
        Ok(())
    }

    /// Listens until the line has been quiet for as long as what came last calls for.
    fn drain(&mut self, next: Expect, familiarity: Familiarity) -> Result<()> {
        let give_up = self.now() + self.options.reply_timeout();
        let mut drained = 0;
        loop {
            let until = self.last_heard + self.quiet_needed(next, familiarity);
            let count = self.listen(until)?;
            drained += count;
            if count == 0 && self.now() >= until {
                return Ok(());
            }
            if count > 0 && (self.now() >= give_up || drained > MAX_DRAIN) {
                let (seen, baud) = (self.show_heard(), self.model.baud());
                let message = format!(
                    "the line never goes quiet ({seen} …), so nothing was sent; check that it leads to a projector \
                     at {baud} baud, or run `projector doctor`"
                );
                return Err(Error::new(ErrorKind::Garbled, message));
            }
        }
    }

    fn quiet_needed(&self, next: Expect, familiarity: Familiarity) -> Duration {
        let could_mislead = |echo| echo != REJECTED || familiarity == Familiarity::Untried;
        if self.tracker.is_mid_message() {
            CUT
        } else if self.tracker.confusable_echoes(next).any(could_mislead) || self.tracker.noise().junk > 0 {
            QUIET
        } else {
            Duration::ZERO
        }
    }

    /// An echo that looks like a refusal is allowed for longer, because it can be reconsidered if no reply follows.
    fn expire_echoes(&mut self, next: Expect) {
        let quiet_for = self.now().saturating_duration_since(self.last_heard);
        self.echo_overdue = quiet_for >= QUIET;
        if self.echo_overdue {
            self.tracker.forget_echoes_like_success(next);
        }
        if self.echo_overdue && quiet_for >= self.options.reply_timeout() {
            self.tracker.forget_echoes_like_refusal();
        }
    }

    fn expire_requests(&mut self) {
        let now = self.now();
        self.tracker.keep_latest(self.expiries.iter().filter(|expiry| **expiry > now).count());
        let answered = self.expiries.len().saturating_sub(self.tracker.owed().len());
        self.expiries.drain(..answered);
    }

    pub fn transmit(&mut self, request: &Outgoing, form: CrcForm) -> Result<()> {
        let frame = request.frame(form);
        self.tell_sent(request, &frame);
        self.secret = request.is_secret().then_some(request.code);
        self.heard.clear();
        self.tracker.sent(request.code, request.expect);
        let expiry = self.now() + self.owed_for();
        self.expiries.push_back(expiry);
        self.set_aside.note_sent((request.code, expiry), self.port.now());
        self.port.send(&frame).inspect_err(|_| self.silence = None)
    }

    /// Listens until the reply to the current call is whole, or `wait` is over.
    pub fn await_answer(&mut self, wait: Duration) -> Result<Option<Answer>> {
        let (sent_at, replies_before) = (self.now(), self.tracker.replies());
        let deadline = sent_at + wait;
        while let Some(until) = self.listen_until(deadline) {
            let count = self.listen(until)?;
            let now = self.now();
            let is_still_coming = count > 0 && now < deadline;
            if now < until || is_still_coming {
                continue;
            }
            if now >= self.last_heard + QUIET {
                self.tracker.flush();
            }
            if self.tracker.answer().is_some() || now >= deadline {
                break;
            }
        }
        if self.echo_overdue && self.tracker.replies() == replies_before && !self.tracker.is_mid_message() {
            self.tracker.reconsider_echo();
        }
        let was_silent = self.tracker.replies() == replies_before && !self.is_garbled();
        self.silence = was_silent.then(|| Silence::after_frame(self.silence, sent_at, self.now()));
        Ok(self.tracker.take_answer())
    }

    /// Nothing if there is no more to wait for.
    fn listen_until(&self, deadline: Instant) -> Option<Instant> {
        match self.tracker.answer() {
            _ if self.tracker.noise().junk > MAX_JUNK => None,
            Some(answer) if answer.inherited => Some(deadline.min(self.last_heard + NEWER_STATE)),
            Some(_) => None,
            None if self.tracker.may_be_complete() => Some(deadline.min(self.last_heard) + QUIET),
            None => Some(deadline),
        }
    }

    /// Whether what came since the last request is more than silence and a little chatter.
    pub fn is_garbled(&self) -> bool {
        let noise = self.tracker.noise();
        let is_unending = self.heard.len() > MAX_UNENDING && self.now() < self.last_heard + QUIET;
        noise.junk > 0 || noise.looped || noise.chatter > MAX_CHATTER || is_unending
    }
}
