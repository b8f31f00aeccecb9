//! Time on the line: when it is safe to send, and how long to listen.

use super::{Event, Options, Outgoing, silence::Silence, timers::Timers};
use crate::link::{INTERRUPT_POLL, Note, Port, Wait};
use crate::wire::{Answer, Expect, Noise, REJECTED, Tracker};
use crate::{CrcForm, Error, ErrorKind, Model, Result};
use projector_table::Parts;
use projector_table::frame::{HEAD_LEN, hex, masked_hex};
use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// Silence that ends a message: three times the gap that USB adapters leave.
const QUIET: Duration = Duration::from_millis(50);
/// Silence after which the rest of a cut message is given up on.
const CUT: Duration = Duration::from_millis(250);
/// How long to listen for a newer power state, when the one that came may be an earlier call's.
const NEWER_STATE: Duration = Duration::from_millis(120);
/// How long an unanswered request is remembered, at least.
const OWED_FOR: Duration = Duration::from_secs(5);
const MAX_JUNK: usize = 32;
/// More unasked frames and text than this within one timeout is babble.
const MAX_CHATTER: usize = 160;
/// So are more bytes than this that go on until the timeout.
const MAX_UNENDING: usize = 20;
const MAX_DRAIN: usize = 1 << 20;
const MAX_HEARD: usize = 96;
const MAX_SHOWN: usize = 16;
/// The CRC's place in a frame. In the whole form it depends on the password.
const CRC_BYTES: std::ops::Range<usize> = 5..7;

/// Whether the projector has taken a code before. If so it will not reject it, and an `02` must be an echo.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Familiarity {
    Proven,
    Untried,
}

/// All that came back after one request.
#[derive(Debug, Default)]
pub(crate) struct Capture {
    pub bytes: Vec<u8>,
    /// From the request to the last byte.
    pub latency: Option<Duration>,
    pub noise: Noise,
}

pub(crate) struct Line {
    port: Port,
    model: &'static Model,
    options: Options,
    tracker: Tracker,
    timers: Timers,
    silence: Option<Silence>,
    /// When each of the latest requests is given up on.
    expiries: VecDeque<Instant>,
    /// What the next run has been told: the timers, and whether a request was unanswered.
    noted: (Timers, bool),
    last_heard: Instant,
    /// The first bytes since the last request.
    heard: Vec<u8>,
    /// The last request's code, if it carried a password.
    secret: Option<u8>,
    /// The line was quiet before the last request, so an echo from before it is unlikely.
    echo_overdue: bool,
}

/// The port, and what it is used with.
impl Line {
    pub fn new(port: Port, model: &'static Model, options: Options) -> Self {
        Self {
            last_heard: port.now(),
            port,
            model,
            options,
            tracker: Tracker::default(),
            timers: Timers::default(),
            silence: None,
            expiries: VecDeque::new(),
            noted: Default::default(),
            heard: Vec::new(),
            secret: None,
            echo_overdue: false,
        }
    }

    pub fn model(&self) -> &'static Model {
        self.model
    }

    pub fn port(&self) -> &Port {
        &self.port
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn options_mut(&mut self) -> &mut Options {
        &mut self.options
    }

    pub fn timers(&self) -> &Timers {
        &self.timers
    }

    pub fn change_timers(&mut self, change: impl FnOnce(&mut Timers, Instant)) {
        change(&mut self.timers, self.port.now());
        self.leave_note();
    }

    /// Takes on the timers of the service that has the line. They still hold if it stops.
    pub fn follow_timers(&mut self, theirs: &Note) {
        self.timers = Timers::default();
        self.timers.adopt(theirs, self.model.parts().hold_seconds, self.port.now());
        self.noted.0 = self.timers;
    }

    pub fn now(&self) -> Instant {
        self.port.now()
    }

    pub fn hold_left(&self) -> Duration {
        self.timers.hold(self.now())
    }

    /// Gives the port to something that may have to wait, as long as the options allow.
    pub fn with_port<T>(&mut self, act: impl FnOnce(&mut Port, Wait) -> T) -> T {
        act(
            &mut self.port,
            Wait { timeout: self.options.reply_timeout(), interrupt: &|| self.options.is_interrupted() },
        )
    }

    pub fn open(&mut self) -> Result<()> {
        let settle_time = self.with_port(Port::open)?;
        if let Some(note) = self.port.memo().and_then(|memo| memo.load()) {
            self.adopt(note);
        }
        let until = self.now() + settle_time;
        while self.now() < until {
            self.listen(until)?;
        }
        Ok(())
    }

    fn adopt(&mut self, note: Note) {
        let now = self.now();
        self.timers.adopt(&note, self.model.parts().hold_seconds, now);
        self.noted = (self.timers, !note.owed.is_empty());
        if self.expiries.is_empty() {
            for code in note.owed {
                let expect = self.model.command_by_code(code).map_or(Expect::Ack, |row| Expect::of(self.model, row));
                self.tracker.sent(code, expect);
                self.expiries.push_back(now + note.owed_for.min(self.owed_for()));
            }
        }
    }

    /// Tells the next run on this port of the timers and of unanswered requests. A healthy line writes nothing.
    pub(super) fn leave_note(&mut self) {
        let (now, is_owed) = (self.now(), self.tracker.owed().len() > 0);
        let before = std::mem::replace(&mut self.noted, (self.timers, is_owed));
        if let Some(memo) = self.port.memo().filter(|_| is_owed || before != self.noted) {
            let owed_for = if is_owed { self.owed_left() } else { Duration::ZERO };
            memo.save(&Note { owed: self.tracker.owed().collect(), owed_for, ..self.timers.note(now) });
        }
    }

    /// Waits, and takes in what comes meanwhile. A port that fails while idle is opened again by the next request.
    pub fn pause_until(&mut self, until: Instant) -> Result<()> {
        while self.now() < until {
            if !self.port.is_open() {
                let pause = until.saturating_duration_since(self.now());
                return self.with_port(|_, wait| wait.sleep(pause)).map_err(|_| Error::interrupted());
            }
            match self.listen(until) {
                Err(error) if self.port.is_open() => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }

    /// Listens for a while after a reply, and says whether something like a second reply came.
    pub fn hears_another_reply(&mut self) -> Result<bool> {
        self.pause_until(self.last_heard + NEWER_STATE + QUIET)?;
        self.tracker.flush();
        Ok(self.tracker.noise().junk > 0)
    }

    /// Sends a code whose reply has no known shape, and gives whatever comes within `wait`.
    pub fn capture(&mut self, code: u8, wait: Duration) -> Result<Capture> {
        self.clear_for(Expect::Open, Familiarity::Untried)?;
        self.forget_owed();
        self.tracker.begin();
        let sent_at = self.now();
        self.transmit(&Outgoing { code, value: &[], row: None, expect: Expect::Open }, CrcForm::Head)?;
        loop {
            let has_begun =
                self.tracker.answer().is_some() || self.tracker.may_be_complete() || self.tracker.noise().junk > 0;
            let until = if has_begun { (sent_at + wait).min(self.last_heard + QUIET) } else { sent_at + wait };
            if self.now() >= until {
                break;
            }
            self.listen(until)?;
        }
        self.tracker.flush();
        let latency = (!self.heard.is_empty()).then(|| self.last_heard.saturating_duration_since(sent_at));
        Ok(Capture { bytes: self.heard.clone(), latency, noise: self.tracker.noise() })
    }

    /// Tells the observer of a request, without its password.
    pub fn tell_sent(&self, request: &Outgoing, frame: &[u8]) {
        let hides = |at| request.is_secret() && (at >= HEAD_LEN || CRC_BYTES.contains(&at));
        self.options.tell(|| Event::Sent(masked_hex(frame, hides)));
    }
}

/// The steps of one exchange.
impl Line {
    pub(super) fn tracker(&self) -> &Tracker {
        &self.tracker
    }

    pub(super) fn begin_call(&mut self) {
        self.tracker.begin();
    }

    pub(super) fn take_answer(&mut self) -> Option<Answer> {
        self.tracker.take_answer()
    }

    /// Stops guarding against replies that were given up on.
    pub(super) fn forgive(&mut self) {
        self.tracker.forgive();
    }

    /// Gives up on every unanswered request.
    pub(super) fn abandon_owed(&mut self) {
        self.tracker.keep_latest(0);
        self.leave_note();
    }

    /// The same, when no reply to them can come.
    pub(super) fn forget_owed(&mut self) {
        self.abandon_owed();
        self.forgive();
    }

    fn owed_for(&self) -> Duration {
        OWED_FOR.max(3 * self.options.reply_timeout())
    }

    /// How long until the latest unanswered request is given up on.
    pub(super) fn owed_left(&self) -> Duration {
        self.expiries.back().map_or(Duration::ZERO, |expiry| expiry.saturating_duration_since(self.now()))
    }

    pub(super) fn silence(&self) -> Option<Silence> {
        self.silence
    }

    pub(super) fn set_silence(&mut self, silence: Option<Silence>) {
        self.silence = silence;
    }

    pub(super) fn is_long_silent(&self) -> bool {
        self.silence.is_some_and(|silence| silence.rules_out_lost_replies(self.now()))
    }

    /// Takes in what comes first, waiting no later than `until`. Gives the number of bytes.
    fn listen(&mut self, until: Instant) -> Result<usize> {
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
    pub(super) fn show_heard(&self) -> String {
        self.show_received(&self.heard[..self.heard.len().min(MAX_SHOWN)])
    }

    /// Makes the line ready for a request: open, past the hold, and with all earlier bytes accounted for.
    pub(super) fn clear_for(&mut self, next: Expect, familiarity: Familiarity) -> Result<()> {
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

    pub(super) fn transmit(&mut self, request: &Outgoing, form: CrcForm) -> Result<()> {
        let frame = request.frame(form);
        self.tell_sent(request, &frame);
        self.secret = request.is_secret().then_some(request.code);
        self.heard.clear();
        self.tracker.sent(request.code, request.expect);
        self.expiries.push_back(self.now() + self.owed_for());
        self.port.send(&frame).inspect_err(|_| self.silence = None)
    }

    /// Listens until the reply to the current call is whole, or `wait` is over.
    pub(super) fn await_answer(&mut self, wait: Duration) -> Result<Option<Answer>> {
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
    pub(super) fn is_garbled(&self) -> bool {
        let noise = self.tracker.noise();
        let is_unending = self.heard.len() > MAX_UNENDING && self.now() < self.last_heard + QUIET;
        noise.junk > 0 || noise.looped || noise.chatter > MAX_CHATTER || is_unending
    }
}

/// An echo left on the line would be the first thing that the next run sees.
impl Drop for Line {
    fn drop(&mut self) {
        let power = self.model.commands().iter().map(|row| Expect::of(self.model, row)).find(|next| next.is_power());
        let awaits_echo = self.tracker.confusable_echoes(power.unwrap_or(Expect::Ack)).next().is_some();
        self.port.drop_if_spent();
        if awaits_echo && self.port.is_open() && self.hold_left().is_zero() {
            let _ = self.port.receive(&mut [0], (self.last_heard + QUIET).saturating_duration_since(self.port.now()));
        }
    }
}
