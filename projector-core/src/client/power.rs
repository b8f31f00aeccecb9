//! Switching on and off, safely: a frame goes out only after a read shows that it is needed.

use super::{Event, Projector};
use crate::Quirk;
use crate::request::find_setting;
use crate::{Command, Error, ErrorKind, Result, Value};
use projector_table::vocabulary::{COOLING, ON, POWER, POWER_SAVING, STANDBY, WARMING_UP};
use std::time::{Duration, Instant};

const DEFAULT_DEADLINE: Duration = Duration::from_secs(120);
const LONGEST_DEADLINE: Duration = Duration::from_secs(365 * 24 * 3600);
const POLL: Duration = Duration::from_millis(250);
/// How many reads must still say "on" before power-off is taken to be waiting for confirmation.
const CONFIRM_READS: usize = 3;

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

/// One power change in progress.
struct Change<'a> {
    projector: &'a mut Projector,
    goal: &'static str,
    row: &'static Command,
    /// The deadline, and how long it was.
    deadline: Option<(Instant, Duration)>,
    last: Option<Value>,
    /// A frame has gone out that the projector did not decline.
    sent: bool,
}

impl Projector {
    /// Switches on. It is safe to repeat: the power-on code goes only to a unit that reports standby or power
    /// saving, and only once. After it, the model's hold (5 s) delays the next command.
    pub fn power_on(&mut self, wait: Wait) -> Result<()> {
        self.change(ON, wait, Change::on)
    }

    /// Switches to standby. It is safe to repeat. A second frame follows only if the unit still reports on, as one
    /// that asks for confirmation does.
    pub fn power_off(&mut self, wait: Wait) -> Result<()> {
        self.change(STANDBY, wait, Change::off)
    }

    fn change<'a>(&'a mut self, goal: &'static str, wait: Wait, run: fn(&mut Change<'a>) -> Result<()>) -> Result<()> {
        let model = self.model;
        let unsupported = |what: &str| Error::new(ErrorKind::Unsupported, format!("the {} {what}", model.name()));
        let row = model.commands().iter().find(|row| model.power_target(row).is_some_and(|state| state.name() == goal));
        let row = row.ok_or_else(|| unsupported(&format!("has no command that sets the power to {goal}")))?;
        let limit = match wait {
            Wait::No => None,
            Wait::Yes => Some(DEFAULT_DEADLINE),
            Wait::AtMost(limit) => Some(limit.min(LONGEST_DEADLINE)),
        };
        if !find_setting(model, POWER)?.is_readable() {
            return match limit.is_some() || (goal == ON && model.has(Quirk::PowerOnToggles)) {
                true => Err(unsupported(&format!("cannot report its power state; send {} instead", row.name()))),
                false => self.press(row, &[]),
            };
        }
        let deadline = limit.map(|limit| (self.wire.line.now() + limit, limit));
        let mut change = Change { projector: self, goal, row, deadline, last: None, sent: false };
        run(&mut change).map_err(|error| {
            let left_open = change.sent && !matches!(error.kind(), ErrorKind::Deadline | ErrorKind::Refused);
            error.after_sending(left_open)
        })
    }
}

impl Change<'_> {
    fn on(&mut self) -> Result<()> {
        let silent = self.projector.model.has(Quirk::SilentStandby);
        let (mut cooled, mut unacknowledged) = (false, None);
        loop {
            match self.read()? {
                Value::Choice(ON) => return Ok(()),
                Value::Choice(WARMING_UP) if !self.waits() => return Ok(()),
                Value::Choice(COOLING) if self.waits() => cooled = true,
                Value::Choice(WARMING_UP) => unacknowledged = None,
                Value::Choice(STANDBY | POWER_SAVING) if !self.sent => {
                    match self.send() {
                        Ok(()) => {}
                        Err(error) if error.kind() == ErrorKind::NoReply && silent => self.tell(Event::Switching),
                        Err(error) if error.kind() == ErrorKind::NoReply && self.waits() => {
                            unacknowledged = Some(error)
                        }
                        // A lamp may rest a little longer than the unit says.
                        Err(error) if error.kind() == ErrorKind::Refused && self.waits() && (cooled || silent) => {}
                        Err(error) => return Err(error),
                    }
                    if !self.waits() {
                        return Ok(());
                    }
                }
                _ if self.sent => unacknowledged.take().map_or(Ok(()), Err)?,
                state => return Err(self.not_now(&state)),
            }
            self.pause()?;
        }
    }

    fn off(&mut self) -> Result<()> {
        let tells_warming = find_setting(self.projector.model, POWER)?.choices().iter().any(|c| c.name() == WARMING_UP);
        let (mut frames, mut still_on) = (0, 0);
        loop {
            match self.read()? {
                Value::Choice(STANDBY) => return Ok(()),
                Value::Choice(COOLING) if !self.waits() => return Ok(()),
                Value::Choice(COOLING | WARMING_UP) if self.waits() => {}
                state @ Value::Choice(WARMING_UP) => return Err(self.not_now(&state)),
                Value::Choice(ON) if frames == 1 && still_on + 1 < CONFIRM_READS => still_on += 1,
                state if frames == 0 || (frames == 1 && state == Value::Choice(ON)) => match self.send() {
                    Ok(()) if frames == 1 && !self.waits() => return Ok(()),
                    Err(error) if error.kind() == ErrorKind::Refused && frames == 0 => {
                        if !self.waits() || tells_warming {
                            return Err(error);
                        }
                    }
                    Err(error) if !matches!(error.kind(), ErrorKind::NoReply | ErrorKind::Refused) => {
                        return Err(error);
                    }
                    // The next read tells what a lost or refused frame did.
                    _ => {
                        frames += 1;
                        continue;
                    }
                },
                state if !self.waits() && frames == 2 => {
                    let message = format!("the projector is still {state} after two power-off commands; try again");
                    return Err(Error::new(ErrorKind::Refused, message));
                }
                _ if !self.waits() => return Ok(()),
                _ => {}
            }
            self.pause()?;
        }
    }

    fn waits(&self) -> bool {
        self.deadline.is_some()
    }

    fn tell(&self, event: Event) {
        self.projector.wire.line.tell(|| event);
    }

    fn send(&mut self) -> Result<()> {
        let result = self.projector.press(self.row, &[]);
        self.sent |= result.as_ref().err().is_none_or(Error::may_have_run);
        result.inspect(|()| self.tell(Event::Switching))
    }

    /// The state. A unit that has answered once may go quiet as its lamp strikes, which a wait rides out.
    fn read(&mut self) -> Result<Value> {
        loop {
            let hold = self.projector.wire.line.hold_left();
            if self.deadline.is_some_and(|(deadline, _)| self.projector.wire.line.now() + hold > deadline) {
                self.pause_for(hold)?;
            }
            match self.projector.get(POWER) {
                Ok(state) => {
                    self.tell(Event::Power(state.clone()));
                    return Ok(self.last.insert(state).clone());
                }
                Err(error) => match error.kind() {
                    ErrorKind::Refused if self.waits() => self.pause()?,
                    ErrorKind::NoReply | ErrorKind::Garbled if self.waits() && self.last.is_some() => self.pause()?,
                    _ => return Err(error),
                },
            }
        }
    }

    fn pause(&mut self) -> Result<()> {
        self.pause_for(POLL)
    }

    fn pause_for(&mut self, pause: Duration) -> Result<()> {
        let line = &mut self.projector.wire.line;
        let until = line.now() + pause;
        let Some((deadline, limit)) = self.deadline.filter(|(deadline, _)| *deadline < until && !pause.is_zero())
        else {
            return line.pause_until(until);
        };
        line.pause_until(deadline)?;
        let last = self.last.as_ref().map(|state| format!(" (last read: {state})")).unwrap_or_default();
        let (goal, seconds) = (self.goal, limit.as_secs_f32());
        let message = format!("the power is not {goal} after {seconds} s{last}; allow a longer deadline");
        Err(Error::new(ErrorKind::Deadline, message))
    }

    fn not_now(&self, state: &Value) -> Error {
        let mend = match state {
            Value::Unknown(_) => format!("if you are sure of its state, send {}", self.row.name()),
            _ => "try again later, or ask to wait (--wait)".into(),
        };
        Error::new(ErrorKind::Refused, format!("the power is {state}, so {} was not sent; {mend}", self.row.name()))
    }
}
