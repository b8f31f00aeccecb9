//! What a power-on means for the time after it. These outlast a run, in the port's note.

use crate::link::Note;
use projector_table::vocabulary::{ON, WARMING_UP};
use std::time::{Duration, Instant};

/// The projector counts the hold from the frame's arrival.
const HOLD_MARGIN: Duration = Duration::from_millis(75);
const USUAL_HOLD_SECONDS: u8 = 5;
/// How long a power-on is remembered while the unit does not confirm it.
const STARTING_FOR: Duration = Duration::from_secs(120);
/// How long a unit may refuse commands after it first reports on.
const SETTLING_FOR: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Timers {
    hold_until: Option<Instant>,
    starting_until: Option<Instant>,
    settling_until: Option<Instant>,
    seen_dark: bool,
}

fn left(until: Option<Instant>, now: Instant) -> Duration {
    until.map_or(Duration::ZERO, |until| until.saturating_duration_since(now))
}

impl Timers {
    /// How long nothing may be sent.
    pub fn hold(&self, now: Instant) -> Duration {
        left(self.hold_until, now)
    }

    /// How long refusals may still be the end of the warm-up.
    pub fn settling(&self, now: Instant) -> Duration {
        left(self.settling_until, now)
    }

    /// How long ago a power-on went out that has not led to "on" yet.
    pub fn started_ago(&self, now: Instant) -> Option<Duration> {
        Some(left(self.starting_until, now))
            .filter(|left| !left.is_zero())
            .map(|left| STARTING_FOR.saturating_sub(left))
    }

    pub fn power_on_sent(&mut self, hold_seconds: u8, now: Instant) {
        self.hold_until = (hold_seconds > 0).then(|| now + Duration::from_secs(hold_seconds.into()) + HOLD_MARGIN);
        self.starting_until = Some(now + STARTING_FOR);
    }

    /// Power-on was declined, or power-off has been sent.
    pub fn not_starting(&mut self) {
        (self.hold_until, self.starting_until) = (None, None);
    }

    pub fn keep_settling(&mut self, now: Instant) {
        self.settling_until = Some(now + SETTLING_FOR);
    }

    pub fn settled(&mut self) {
        self.settling_until = None;
    }

    /// The unit has said what state it is in.
    pub fn state_read(&mut self, state: &str, now: Instant) {
        let is_starting = self.started_ago(now).is_some();
        if state == ON && (is_starting || self.seen_dark) {
            self.keep_settling(now);
        }
        self.seen_dark = state != ON;
        self.starting_until = match state {
            WARMING_UP if is_starting => self.starting_until,
            WARMING_UP => Some(now + STARTING_FOR),
            _ => None,
        };
    }

    pub fn silence_read(&mut self) {
        self.seen_dark = true;
    }

    pub fn note(&self, now: Instant) -> Note {
        let (hold, settling) = (self.hold(now), self.settling(now));
        Note { hold, settling, starting: left(self.starting_until, now), ..Note::default() }
    }

    /// Takes in what another run knows. The limits guard against a clock that was set back.
    pub fn adopt(&mut self, note: &Note, hold_seconds: u8, now: Instant) {
        let longest_hold = Duration::from_secs(hold_seconds.max(USUAL_HOLD_SECONDS).into()) + HOLD_MARGIN;
        let end = |left: Duration, limit: Duration| (!left.is_zero()).then(|| now + left.min(limit));
        self.hold_until = self.hold_until.max(end(note.hold, longest_hold));
        self.starting_until = self.starting_until.max(end(note.starting, STARTING_FOR));
        self.settling_until = self.settling_until.max(end(note.settling, SETTLING_FOR));
    }
}
