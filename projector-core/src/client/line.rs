//! Time on the line: when it is safe to send, and how long to listen.

use super::{Event, Options};
use crate::link::{Note, Port};
use crate::tracker::{Answer, Expect, REJECTED, Tracker};
use crate::{Error, ErrorKind, Model, Result};
use projector_table::Parts;
use projector_table::frame::{HEAD_LEN, hex, masked_hex};
use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// Silence that ends a message: three times the gap that USB adapters leave.
pub(crate) const QUIET: Duration = Duration::from_millis(50);
/// Silence after which the rest of a cut message is given up on.
const CUT: Duration = Duration::from_millis(250);
/// How long to listen for a newer power state, when the one that came may be an earlier call's.
const NEWER_STATE: Duration = Duration::from_millis(120);
/// How long an unanswered request is remembered, at least.
const OWED_FOR: Duration = Duration::from_secs(5);
/// The projector counts the hold from the frame's arrival.
const HOLD_MARGIN: Duration = Duration::from_millis(100);
const INTERRUPT_POLL: Duration = Duration::from_millis(50);
const MAX_JUNK: usize = 32;
const MAX_DRAIN: usize = 1 << 20;
const MAX_HEARD: usize = 64;
/// The CRC's place in a frame. In the whole form it depends on the password.
const CRC_BYTES: std::ops::Range<usize> = 5..7;

pub(crate) struct Line {
    pub(super) port: Port,
    pub model: &'static Model,
    pub(super) options: Options,
    /// Events are not even made while this is set.
    pub(super) unobserved: bool,
    pub tracker: Tracker,
    /// When each of the latest requests is given up on.
    expiries: VecDeque<Instant>,
    hold_until: Option<Instant>,
    /// Whether the next run has been left a note.
    noted: bool,
    pub last_heard: Instant,
    /// The first bytes since the last request.
    pub heard: Vec<u8>,
    /// The last request's code, if it carried a password.
    secret: Option<u8>,
    /// The line was quiet before the last request, so an echo from before it is unlikely.
    echo_overdue: bool,
}

impl Line {
    pub(super) fn new(port: Port, model: &'static Model, options: Options) -> Self {
        Self {
            last_heard: port.now(),
            port,
            model,
            options,
            unobserved: false,
            tracker: Tracker::default(),
            expiries: VecDeque::new(),
            hold_until: None,
            noted: false,
            heard: Vec::new(),
            secret: None,
            echo_overdue: false,
        }
    }

    pub fn now(&self) -> Instant {
        self.port.now()
    }

    pub fn timeout(&self) -> Duration {
        self.options.timeout
    }

    pub fn tell(&self, event: impl FnOnce() -> Event) {
        if let Some(observer) = self.options.observer.as_ref().filter(|_| !self.unobserved) {
            observer(&event());
        }
    }

    pub fn open(&mut self) -> Result<()> {
        let note = self.port.open()?;
        let now = self.now();
        self.noted |= note != Note::default();
        // The limits guard against a clock that was set back.
        self.hold_until = self.hold_until.max(Some(now + note.hold.min(self.hold().max(OWED_FOR + HOLD_MARGIN))));
        if self.expiries.is_empty() {
            for code in note.owed {
                let expect = self.model.command_by_code(code).map_or(Expect::Ack, |row| Expect::of(self.model, row));
                self.tracker.sent(code, expect);
                self.expiries.push_back(now + note.owed_for.min(self.owed_for()));
            }
        }
        self.pause_until(now + self.port.settle_time())
    }

    fn hold(&self) -> Duration {
        match self.model.parts().hold_seconds {
            0 => Duration::ZERO,
            seconds => Duration::from_secs(seconds.into()) + HOLD_MARGIN,
        }
    }

    fn owed_for(&self) -> Duration {
        OWED_FOR.max(3 * self.timeout())
    }

    /// When the latest unanswered request is given up on.
    pub fn owed_until(&self) -> Instant {
        self.expiries.back().copied().unwrap_or_else(|| self.now())
    }

    pub fn hold_left(&self) -> Duration {
        self.hold_until.map_or(Duration::ZERO, |until| until.saturating_duration_since(self.now()))
    }

    pub fn set_holding(&mut self, holding: bool) {
        self.hold_until = holding.then(|| self.now() + self.hold());
        self.leave_note();
    }

    /// Tells the next run on this port of a hold and of unanswered requests. A healthy line writes nothing.
    pub fn leave_note(&mut self) {
        let (hold, owed): (_, Vec<_>) = (self.hold_left(), self.tracker.owed().collect());
        let worth_noting = !hold.is_zero() || !owed.is_empty();
        if std::mem::replace(&mut self.noted, worth_noting) || worth_noting {
            let owed_for = self.owed_until().saturating_duration_since(self.now());
            self.port.save(&Note { hold, owed, owed_for });
        }
    }

    fn check_interrupt(&self) -> Result<()> {
        match self.options.interrupt.as_ref().is_some_and(|interrupt| interrupt()) {
            true => Err(Error::new(ErrorKind::Interrupted, "interrupted")),
            false => Ok(()),
        }
    }

    /// Takes in what comes first, waiting no later than `until`. Gives the number of bytes.
    pub fn listen(&mut self, until: Instant) -> Result<usize> {
        let mut wait = until.saturating_duration_since(self.now());
        if self.options.interrupt.is_some() {
            self.check_interrupt()?;
            wait = wait.min(INTERRUPT_POLL);
        }
        let mut buffer = [0; 256];
        let count = self.port.receive(&mut buffer, wait)?;
        let bytes = &buffer[..count];
        if count > 0 {
            self.last_heard = self.now();
            self.heard.extend(bytes.iter().take(MAX_HEARD - self.heard.len()));
            self.tracker.push(bytes);
            self.tell(|| Event::Received(self.show_received(bytes)));
        }
        Ok(count)
    }

    /// A loopback would bring a password back, so after one only the bytes of a reply are shown.
    pub fn show_received(&self, bytes: &[u8]) -> String {
        let Some(code) = self.secret else { return hex(bytes) };
        masked_hex(bytes, |at| self.heard.len() > 2 || (bytes[at] > REJECTED && bytes[at] != code))
    }

    pub fn pause_until(&mut self, until: Instant) -> Result<()> {
        while self.now() < until {
            self.listen(until)?;
        }
        Ok(())
    }

    /// Makes the line ready for a request: open, past the hold, and with all earlier bytes accounted for.
    /// `proven` says that the projector has taken this code before.
    pub fn clear_for(&mut self, next: Expect, proven: bool) -> Result<()> {
        if self.port.is_open() {
            match self.wait_and_drain(next, proven) {
                // It failed while idle, so nothing is lost by opening it again now.
                Err(_) if !self.port.is_open() => {}
                result => return result,
            }
        }
        self.open()?;
        self.wait_and_drain(next, proven)
    }

    fn wait_and_drain(&mut self, next: Expect, proven: bool) -> Result<()> {
        let hold = self.hold_left();
        if !hold.is_zero() {
            self.tell(|| Event::Holding(hold));
            self.pause_until(self.now() + hold)?;
        }
        let (give_up, mut drained) = (self.now() + self.timeout(), 0);
        loop {
            // A proven code will not be rejected, so an `02` before its reply is an echo: no need to wait for it.
            let awaits_echo = self.tracker.confusable_echoes(next).any(|echo| echo != REJECTED || !proven);
            let silence = match self.tracker.is_mid_message() {
                true => CUT,
                false if awaits_echo || self.tracker.noise.junk > 0 => QUIET,
                false => Duration::ZERO,
            };
            let until = self.last_heard + silence;
            let count = self.listen(until)?;
            drained += count;
            if count == 0 && self.now() >= until {
                break;
            }
            if count > 0 && (self.now() >= give_up || drained > MAX_DRAIN) {
                let (seen, baud) = (self.show_received(&self.heard[..self.heard.len().min(16)]), self.model.baud());
                let message = format!(
                    "the line never goes quiet ({seen} …), so nothing was sent; check that it leads to a projector \
                     at {baud} baud, or run `projector doctor`"
                );
                return Err(Error::new(ErrorKind::Garbled, message));
            }
        }
        self.tracker.flush();
        let now = self.now();
        self.echo_overdue = now >= self.last_heard + QUIET;
        if self.echo_overdue {
            self.tracker.forget_echoes(next, now < self.last_heard + self.timeout());
        }
        let unexpired = self.expiries.iter().filter(|expiry| **expiry > now).count();
        self.tracker.keep_latest(unexpired);
        self.expiries.drain(..self.expiries.len().saturating_sub(self.tracker.owed().len()));
        Ok(())
    }

    pub fn transmit(&mut self, frame: &[u8], expect: Expect, secret: bool) -> Result<()> {
        let code = frame[HEAD_LEN - 1];
        self.tell(|| Event::Sent(masked_hex(frame, |at| secret && (at >= HEAD_LEN || CRC_BYTES.contains(&at)))));
        self.secret = secret.then_some(code);
        self.heard.clear();
        self.tracker.sent(code, expect);
        self.expiries.push_back(self.now() + self.owed_for());
        self.port.send(frame)
    }

    /// Listens until the reply to the current call is whole, or `wait` is over.
    pub fn await_answer(&mut self, wait: Duration) -> Result<Option<Answer>> {
        let (deadline, replies_before) = (self.now() + wait, self.tracker.replies);
        while self.tracker.noise.junk <= MAX_JUNK {
            let until = match &self.tracker.answer {
                Some(answer) if !answer.inherited => break,
                Some(_) => deadline.min(self.last_heard + NEWER_STATE),
                None if self.tracker.may_be_complete() => deadline.min(self.last_heard) + QUIET,
                None => deadline,
            };
            let count = self.listen(until)?;
            let now = self.now();
            if now < until || (count > 0 && now < deadline) {
                continue;
            }
            if now >= self.last_heard + QUIET {
                self.tracker.flush();
            }
            if self.tracker.answer.is_some() || now >= deadline {
                break;
            }
        }
        if self.echo_overdue && self.tracker.replies == replies_before && !self.tracker.is_mid_message() {
            self.tracker.reconsider_echo();
        }
        Ok(self.tracker.answer.take())
    }
}

/// An echo left on the line would be the first thing that the next run sees.
impl Drop for Line {
    fn drop(&mut self) {
        let power = self.model.commands().iter().map(|row| Expect::of(self.model, row)).find(|next| next.is_power());
        let pending = self.tracker.confusable_echoes(power.unwrap_or(Expect::Ack)).next().is_some();
        if pending && self.port.is_open() && self.hold_left().is_zero() {
            let _ = self.port.receive(&mut [0], (self.last_heard + QUIET).saturating_duration_since(self.port.now()));
        }
    }
}
