//! A port with what is known of the traffic on it: the timers, and the requests that are owed a reply.

mod steps;

use super::{Event, Options, Outgoing, aside::SetAside, silence::Silence, timers::Timers};
use crate::link::{Note, Port, Wait};
use crate::wire::{Expect, Noise, Tracker};
use crate::{CrcForm, Error, Model, Result};
use projector_table::Parts;
use projector_table::frame::{HEAD_LEN, masked_hex};
use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// Silence that ends a message: three times the gap that USB adapters leave.
const QUIET: Duration = Duration::from_millis(50);
/// How long to listen for a newer power state, when the one that came may be an earlier call's.
const NEWER_STATE: Duration = Duration::from_millis(120);
/// How long an unanswered request is remembered, at least.
const OWED_FOR: Duration = Duration::from_secs(5);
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
    set_aside: SetAside,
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
            set_aside: SetAside::default(),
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
                self.await_again(code, now + note.owed_for.min(self.owed_for()));
            }
        }
    }

    fn await_again(&mut self, code: u8, expiry: Instant) {
        let expect = self.model.command_by_code(code).map_or(Expect::Ack, |row| Expect::of(self.model, row));
        self.tracker.sent(code, expect);
        self.expiries.push_back(expiry);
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
        self.pause_until(self.last_heard + NEWER_STATE)?;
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
