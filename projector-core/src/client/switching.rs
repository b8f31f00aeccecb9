//! Runs the power state machine on a unit, one step at a time, and keeps its deadline.

use super::knowledge::Fact;
use super::unit::Unit;
use crate::exchange::{Certainty, Event, PowerReading};
use crate::goal::power::{self, Failure, Goal, Heard, Next, Patience, PowerChange};
use crate::{Command, Error, ErrorKind, Model, Quirk, Result, Value};
use log::debug;
use projector_table::vocabulary::{POWER_SAVING, STANDBY};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

pub(super) const POLL: Duration = Duration::from_millis(250);
pub(super) const DEFAULT_DEADLINE: Duration = Duration::from_secs(120);
const LONGEST_DEADLINE: Duration = Duration::from_secs(365 * 24 * 3600);
/// A silent unit may have ignored power-on, or may be starting, and then a second one could switch it off.
/// So the second goes out after half of the deadline, within these bounds.
const SOONEST_RESEND: Duration = Duration::from_secs(20);
const LATEST_RESEND: Duration = Duration::from_secs(45);

/// Whether a power change waits for its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wait {
    /// Return once the change has begun. A unit that is busy with the opposite change is refused.
    No,
    /// Ride out any change under way, and return in the state asked for. Give up after 120 s.
    Yes,
    /// As `Yes`, with this deadline.
    AtMost(Duration),
}

/// When the next step of a goal is due.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    Now,
    /// The result is a moment away.
    Soon(Instant),
    /// The unit has to warm up, cool or settle first.
    Later(Instant),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Deadline {
    pub at: Instant,
    pub allowed: Duration,
}

impl Deadline {
    pub fn after(allowed: Duration, now: Instant) -> Self {
        Self { at: now + allowed, allowed }
    }
}

pub(super) struct Switching {
    change: PowerChange,
    next: Next,
    row: &'static Command,
    /// The machine's times count from here, which is before any power-on that is still remembered.
    epoch: Instant,
    head_start: Duration,
    deadline: Option<Deadline>,
    resend_after: Duration,
    first: Option<Value>,
    last: Option<Value>,
    last_error: Option<Error>,
    /// A stray reply came, so old replies may still be on their way.
    in_doubt: bool,
    /// A frame has gone out that the projector did not decline.
    sent: bool,
}

fn unsupported(model: &Model, what: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("the {} {what}", model.name()))
}

pub(super) fn power_row(model: &'static Model, goal: Goal) -> Result<&'static Command> {
    let leads_there = |row: &&Command| model.power_target(row).is_some_and(|state| state.name() == goal.state());
    let row = model.commands().iter().find(leads_there);
    row.ok_or_else(|| unsupported(model, &format!("has no command that sets the power to {}", goal.state())))
}

/// For a model that cannot report its power state.
pub(super) fn switch_blindly(unit: &mut Unit, goal: Goal, wait: Wait) -> Result<()> {
    let (model, row) = (unit.model(), power_row(unit.model(), goal)?);
    if wait != Wait::No || (goal == Goal::On && model.has(Quirk::PowerOnToggles)) {
        return Err(unsupported(model, &format!("cannot report its power state; send {} instead", row.name())));
    }
    unit.press(row, &[])
}

pub(super) fn change_power(unit: &mut Unit, goal: Goal, wait: Wait) -> Result<()> {
    let allowed = match wait {
        Wait::No => return begin_power_change(unit, goal, SOONEST_RESEND),
        Wait::Yes => DEFAULT_DEADLINE,
        Wait::AtMost(allowed) => allowed.min(LONGEST_DEADLINE),
    };
    if !unit.can_read_power() {
        return switch_blindly(unit, goal, wait);
    }
    let deadline = Deadline::after(allowed, unit.now());
    Switching::until(unit, goal, Patience::Persistent, deadline)?.run(unit)
}

/// Returns once the change has begun, or was not needed.
pub(crate) fn begin_power_change(unit: &mut Unit, goal: Goal, resend_after: Duration) -> Result<()> {
    unit.knowledge().tell(Fact::Wanted(goal.state()));
    if !unit.can_read_power() {
        return switch_blindly(unit, goal, Wait::No);
    }
    Switching::new(unit, goal, Patience::Begun, None, resend_after.max(SOONEST_RESEND))?.run(unit)
}

impl Switching {
    pub fn until(unit: &mut Unit, goal: Goal, patience: Patience, deadline: Deadline) -> Result<Self> {
        Self::new(unit, goal, patience, Some(deadline), (deadline.allowed / 2).clamp(SOONEST_RESEND, LATEST_RESEND))
    }

    fn new(
        unit: &mut Unit,
        goal: Goal,
        patience: Patience,
        deadline: Option<Deadline>,
        resend_after: Duration,
    ) -> Result<Self> {
        let row = power_row(unit.model(), goal)?;
        // Opening brings the note of an earlier run. A failure shows again at the first read.
        if !unit.line().port().is_open() && unit.model().has(Quirk::SilentStandby) {
            let _ = unit.route().connect();
        }
        let started_ago = unit.line().timers().started_ago(unit.now());
        let traits = power::Unit {
            toggles: unit.model().has(Quirk::PowerOnToggles),
            silent: unit.model().has(Quirk::SilentStandby),
            resend_after,
        };
        Ok(Self {
            change: PowerChange::new(goal, patience, traits, started_ago.map(|_| Duration::ZERO)),
            next: Next::Read,
            row,
            epoch: unit.now(),
            head_start: started_ago.unwrap_or_default(),
            deadline,
            resend_after,
            first: None,
            last: None,
            last_error: None,
            in_doubt: false,
            sent: false,
        })
    }

    /// The state before the change, if it was read.
    pub fn was(&self) -> Option<&Value> {
        self.first.as_ref()
    }

    pub fn has_sent(&self) -> bool {
        self.sent
    }

    /// From now on trouble is ridden out.
    pub fn persist(&mut self) {
        self.change.patience = Patience::Persistent;
    }

    fn run(mut self, unit: &mut Unit) -> Result<()> {
        let is_new_link = unit.line().port().is_new();
        loop {
            match self.step(unit) {
                ControlFlow::Continue(Pace::Now) => {}
                ControlFlow::Continue(Pace::Soon(at) | Pace::Later(at)) => {
                    unit.line_mut().pause_until(at).map_err(|error| error.after_sending(self.sent))?;
                }
                ControlFlow::Break(Ok(())) if is_new_link && self.reply_was_old(unit)? => {}
                ControlFlow::Break(result) => return result,
            }
        }
    }

    /// "It is there already" may rest on a reply that a bridge kept from an earlier run. Ours then follows it.
    pub fn reply_was_old(&mut self, unit: &mut Unit) -> Result<bool> {
        if self.sent || unit.route().is_through_service() || !unit.line_mut().hears_another_reply()? {
            return Ok(false);
        }
        debug!("reading the power again, because a second reply came");
        (self.next, self.first, self.in_doubt) = (Next::Read, None, true);
        Ok(true)
    }

    pub fn step(&mut self, unit: &mut Unit) -> ControlFlow<Result<()>, Pace> {
        if let Some(deadline) = self.deadline {
            let ready_at = unit.now() + unit.line().hold_left();
            let has_tried = self.last.is_some() || self.last_error.is_some();
            if unit.now() >= deadline.at && (has_tried || ready_at > unit.now()) && self.next != Next::Send {
                return ControlFlow::Break(Err(self.out_of_time(deadline)));
            } else if ready_at > deadline.at.max(unit.now()) {
                return ControlFlow::Continue(Pace::Later(deadline.at));
            }
        }
        let heard = match self.act(unit) {
            Ok(heard) => heard,
            Err(error) => return ControlFlow::Break(Err(error.after_sending(self.sent))),
        };
        let has_just_sent = self.next == Next::Send && heard != Heard::Refused;
        self.next = self.change.advance(heard, self.head_start + unit.now().saturating_duration_since(self.epoch));
        let now = unit.now();
        match self.next {
            Next::Succeed => ControlFlow::Break(Ok(())),
            Next::Fail(failure) => ControlFlow::Break(Err(self.explain(failure))),
            Next::PauseAndRead => {
                let at = now + POLL;
                ControlFlow::Continue(Pace::Later(self.deadline.map_or(at, |deadline| at.min(deadline.at))))
            }
            _ if has_just_sent || heard == Heard::BriefSilence => ControlFlow::Continue(Pace::Later(now)),
            _ => ControlFlow::Continue(Pace::Now),
        }
    }

    /// An error is one that no waiting can mend.
    fn act(&mut self, unit: &mut Unit) -> Result<Heard> {
        let outcome = match self.next {
            Next::Send => self.send(unit),
            Next::Check => self.check(unit),
            _ => self.read(unit),
        };
        let error = match outcome {
            Ok(heard) => return Ok(heard),
            Err(error) => error,
        };
        let heard = match (self.next, error.kind()) {
            (_, ErrorKind::Link) if !unit.line().port().can_reopen() || self.is_hopeless(&error) => return Err(error),
            (Next::Send, ErrorKind::Refused) => Heard::Refused,
            (Next::Send, ErrorKind::NoReply) => Heard::Unanswered,
            (_, ErrorKind::Refused | ErrorKind::NoReply | ErrorKind::Garbled | ErrorKind::Link) => Heard::Trouble,
            _ => return Err(error),
        };
        self.last_error = Some(error);
        Ok(heard)
    }

    /// Whether a port that has never worked is wrongly named or set up, rather than not there yet.
    fn is_hopeless(&self, error: &Error) -> bool {
        use std::io::ErrorKind::{InvalidData, NotFound, PermissionDenied, Unsupported};
        self.last.is_none() && matches!(error.io_kind(), Some(NotFound | PermissionDenied | Unsupported | InvalidData))
    }

    fn read(&mut self, unit: &mut Unit) -> Result<Heard> {
        let is_new_link = unit.line().port().is_new();
        let reading = unit.read_power()?;
        // Power-on may toggle on a unit whose table does not say so.
        let calls_for_power_on =
            self.change.goal == Goal::On && matches!(reading.state, Value::Choice(STANDBY | POWER_SAVING));
        if is_new_link && calls_for_power_on && !unit.route().is_through_service() {
            self.in_doubt |= unit.line_mut().hears_another_reply()?;
        }
        Ok(self.take_in(unit, reading))
    }

    fn take_in(&mut self, unit: &Unit, PowerReading { state, certainty }: PowerReading) -> Heard {
        unit.tell(Event::Power(state.clone()));
        let in_doubt = std::mem::take(&mut self.in_doubt);
        let heard = match (&state, certainty) {
            // Silence from before this change counts towards the time, but two rounds must be its own.
            (_, Certainty::LongSilence) if self.last.is_some() => Heard::LongSilence,
            (_, Certainty::BriefSilence | Certainty::LongSilence) => Heard::BriefSilence,
            (Value::Choice(name), Certainty::Sure) if !in_doubt => Heard::State(name),
            (Value::Choice(name), Certainty::Sure | Certainty::Doubtful) => Heard::Doubtful(name),
            _ => Heard::Unclear,
        };
        // The state before is the last that was read before anything happened.
        let is_provisional = matches!(heard, Heard::BriefSilence | Heard::Doubtful(_));
        if self.first.is_none() && !is_provisional {
            self.first = Some(state.clone());
        }
        self.last = Some(state);
        heard
    }

    fn check(&mut self, unit: &mut Unit) -> Result<Heard> {
        // The state that is being checked may turn out to be an old one.
        self.first.take_if(|first| !self.sent && self.last.as_ref() == Some(first));
        match unit.ask_witness() {
            Err(error) if error.kind() == ErrorKind::Garbled => self.in_doubt = true,
            Err(error) if !error.is_declined() && !error.is_unanswered() => return Err(error),
            _ => {}
        }
        Ok(Heard::Checked)
    }

    fn send(&mut self, unit: &mut Unit) -> Result<Heard> {
        if self.sent {
            debug!("sending {} again, because the unit's state shows no sign of it", self.row.name());
        }
        let result = if unit.route().is_through_service() {
            unit.route().switch_through_service(self.change.goal, self.resend_after)
        } else {
            unit.press(self.row, &[])
        };
        self.sent |= result.as_ref().err().is_none_or(Error::may_have_run);
        let needs_no_answer = self.change.goal == Goal::On && unit.model().has(Quirk::SilentStandby);
        if result.as_ref().err().is_none_or(|error| needs_no_answer && error.kind() == ErrorKind::NoReply) {
            unit.tell(Event::Switching);
        }
        result.map(|()| Heard::Taken)
    }

    fn explain(&self, failure: Failure) -> Error {
        let (name, state) = (self.row.name(), self.last.as_ref().map(Value::to_string).unwrap_or_default());
        let message = match (failure, &self.last_error) {
            (Failure::AsHeard, Some(error)) => return error.clone().after_sending(self.sent),
            (Failure::Unsure | Failure::AsHeard, _) => {
                let state = if matches!(self.last, Some(Value::Unknown(_))) { &state } else { "not certain" };
                format!("the power is {state}, so {name} was not sent; if you are sure of its state, send {name}")
            }
            (Failure::NotNow, _) => {
                format!("the power is {state}, so {name} was not sent; try again later, or ask to wait (--wait)")
            }
            (Failure::Reversed, _) => {
                format!("the power went back to {state}; someone else switched it, or the lamp did not strike")
            }
            (Failure::Ignored, _) => format!("the projector is still {state} after two power-off commands; try again"),
        };
        Error::new(ErrorKind::Refused, message).after_sending(self.sent && failure != Failure::Reversed)
    }

    fn out_of_time(&self, deadline: Deadline) -> Error {
        let (goal, seconds) = (self.change.goal.state(), deadline.allowed.as_secs_f32());
        let last = match (&self.last, &self.last_error) {
            (Some(state), _) => format!(" (last read: {state})"),
            // It never answered, and the error says what to check.
            (None, Some(error)) => return error.clone(),
            (None, None) => String::new(),
        };
        let message = format!("the power is not {goal} after {seconds} s{last}; allow a longer deadline");
        Error::new(ErrorKind::Deadline, message).after_sending(self.sent)
    }
}
