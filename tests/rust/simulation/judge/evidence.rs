//! What the engine could have known at some time. It sees the unit only through the line, so it sees it late.

use crate::simulation::history::{Frame, History, Moment, Reply};
use projector_core::Value;
use std::ops::Range;
use std::time::Duration;

/// The longest that one step takes on a faulty line, and for how long a lost or late reply can disturb later ones.
pub const LONGEST_STEP: Duration = Duration::from_secs(8);
/// On a line that answers, an owner that polls or waits has seen a change of power by then.
pub const POWER_SEEN_WITHIN: Duration = Duration::from_secs(3);
/// And by then on a unit that is silent, or after line faults.
pub const POWER_SURELY_SEEN_WITHIN: Duration = Duration::from_secs(18);
/// A power command counts as a change under way for this long, whatever the unit reports.
pub const UNCONFIRMED_FOR: Duration = Duration::from_secs(16);
/// And power-on does for this long while an MP model stays silent.
const SILENT_START_FOR: Duration = Duration::from_secs(122);
/// Power-on goes out this soon after the read that called for it.
const POWER_ON_AFTER_READ: Duration = Duration::from_secs(1);

/// Whether a power-on found the unit on, although that had been silent at a read just before.
pub fn warm_up_ended_unseen(history: &History, command: &Frame) -> bool {
    let is_silent_warm_up = |read: &Frame| {
        read.is_read()
            && read.reply == Reply::Silent
            && read.power_before == "warming-up"
            && command.sent.time <= read.sent.time + POWER_ON_AFTER_READ
    };
    command.row.name() == "power-on"
        && command.power_before == "on"
        && history.frames_between(Moment::default(), command.sent).last().is_some_and(is_silent_warm_up)
}

/// Warming up counts as on, and cooling as standby.
pub fn settled(value: &Value) -> Value {
    match value {
        Value::Choice("warming-up") => Value::Choice("on"),
        Value::Choice("cooling") => Value::Choice("standby"),
        other => other.clone(),
    }
}

fn touches(period: &Range<Duration>, from: Duration, to: Moment) -> bool {
    period.start <= to.time && from.saturating_sub(LONGEST_STEP) <= period.end
}

impl History {
    /// An idle owner that does not poll finds the line as its last frame left it.
    fn last_listened(&self, time: Duration) -> Duration {
        match self.frames_between(Moment::default(), Moment { time, order: 0 }).last() {
            Some(frame) if !self.has_polls() => frame.sent.time,
            _ => time,
        }
    }

    /// Whether a line fault or a suspend may have disturbed an exchange between the two.
    pub fn had_line_fault(&self, from: Duration, to: Moment) -> bool {
        let from = self.last_listened(from);
        self.frames_around(LONGEST_STEP, from, to).iter().any(|frame| frame.met_line_fault)
            || self.noisy_periods.iter().chain(&self.suspends).any(|period| touches(period, from, to))
    }

    /// Whether the unit's silence may have held up an exchange between the two.
    pub fn had_silence(&self, from: Duration, to: Moment) -> bool {
        self.frames_around(LONGEST_STEP, from, to).iter().any(|frame| frame.reply == Reply::Silent)
    }

    pub fn was_sent(&self, row: &str, lead: Duration, from: Duration, to: Moment) -> bool {
        self.frames_around(lead, from, to).iter().any(|frame| frame.row.name() == row)
    }

    pub fn had_power_state(&self, states: &[&'static str], from: Duration, to: Moment) -> bool {
        let had = self.values_between("power", from, to);
        states.iter().any(|state| had.contains(&&Value::Choice(state)))
    }

    /// The earliest time of which the engine's idea of the power may still be, at `time`.
    fn power_known_from(&self, mut time: Duration) -> Duration {
        for suspend in self.suspends.iter().rev() {
            if suspend.start < time && time < suspend.end + POWER_SURELY_SEEN_WITHIN {
                time = suspend.start;
            }
        }
        let recently = time.saturating_sub(POWER_SURELY_SEEN_WITHIN);
        let is_slow =
            self.had_line_fault(recently, Moment::end_of(time)) || self.had_silence(time, Moment::end_of(time));
        let delay = if is_slow { POWER_SURELY_SEEN_WITHIN } else { POWER_SEEN_WITHIN };
        // Nothing is read while the line is dead, nor by an idle owner that does not poll.
        let is_sure_read = |frame: &&Frame| {
            frame.row.name() == "power-read" && !frame.met_line_fault && frame.sent.time + delay <= time
        };
        let earlier_frames = self.frames_between(Moment::default(), Moment::end_of(time));
        let last_read = earlier_frames.iter().rfind(is_sure_read).map_or(Duration::ZERO, |frame| frame.sent.time);
        last_read.saturating_sub(self.unit.lag("power"))
    }

    /// Whether the engine could have taken the power to be in this state, at some time between the two.
    pub fn could_seem(&self, state: &'static str, from: Duration, to: Moment) -> bool {
        let known_from = self.power_known_from(from);
        let had = |states: &[&'static str]| self.had_power_state(states, known_from, to);
        if had(&[state]) {
            return true;
        }
        let is_silent_model = self.unit.silence_means_standby();
        match state {
            "warming-up" => self.may_await_power_on(known_from, to),
            "cooling" => self.was_sent("power-off", UNCONFIRMED_FOR, known_from, to),
            "standby" => is_silent_model && (self.had_silence(known_from, to) || self.had_line_fault(known_from, to)),
            "on" => is_silent_model && had(&["warming-up"]),
            _ => false,
        }
    }

    /// Whether a power-on may have counted as a warm-up under way, at some time between the two.
    pub fn may_await_power_on(&self, from: Duration, to: Moment) -> bool {
        let is_silent = self.unit.silence_means_standby() && self.had_silence(from, to);
        self.was_sent("power-on", if is_silent { SILENT_START_FOR } else { UNCONFIRMED_FOR }, from, to)
    }

    pub fn could_seem_off(&self, from: Duration, to: Moment) -> bool {
        self.could_seem("standby", from, to) || self.could_seem("cooling", from, to)
    }

    pub fn could_seem_changing(&self, from: Duration, to: Moment) -> bool {
        self.could_seem("warming-up", from, to) || self.could_seem("cooling", from, to)
    }

    /// Whether the unit had this state throughout, and for long enough before that the engine has no other in mind.
    pub fn was_steadily(&self, state: &'static str, from: Duration, to: Moment) -> bool {
        let since = from.saturating_sub(POWER_SURELY_SEEN_WITHIN);
        let has_power_command = self
            .frames_around(Duration::ZERO, since, to)
            .iter()
            .any(|frame| frame.subject == "power" && !frame.is_read());
        self.values_between("power", since, to) == [&Value::Choice(state)] && !has_power_command
    }
}
