//! Reads and presses on one projector, and what they show. Everything else in the client is made of these.

use super::knowledge::{Fact, Knowledge};
use super::route::{Insistence, Route};
use crate::exchange::{Event, Line, Outgoing, PowerReading, witness};
use crate::wire::Answer;
use crate::{Command, ErrorKind, Model, Result, Setting, Value, lookup, value};
use projector_table::vocabulary::{ON, POWER};
use std::time::{Duration, Instant};

pub(crate) struct Unit {
    route: Route,
    knowledge: Knowledge,
}

impl Unit {
    pub fn new(line: Line) -> Self {
        Self { knowledge: Knowledge::new(line.model()), route: Route::new(line) }
    }

    pub fn model(&self) -> &'static Model {
        self.line().model()
    }

    pub fn route(&mut self) -> &mut Route {
        &mut self.route
    }

    pub fn knowledge(&mut self) -> &mut Knowledge {
        &mut self.knowledge
    }

    pub fn line(&self) -> &Line {
        self.route.line()
    }

    pub fn line_mut(&mut self) -> &mut Line {
        self.route.line_mut()
    }

    pub fn now(&self) -> Instant {
        self.line().now()
    }

    pub fn tell(&self, event: Event) {
        self.line().options().tell(|| event);
    }

    pub fn pause(&mut self, pause: Duration) -> Result<()> {
        let until = self.now() + pause;
        self.line_mut().pause_until(until)
    }

    pub fn can_read_power(&self) -> bool {
        self.model().setting(POWER).is_some_and(Setting::is_readable)
    }

    pub fn call(&mut self, request: &Outgoing) -> Result<Answer> {
        self.call_with(request, Insistence::Usual)
    }

    pub fn glance(&mut self, request: &Outgoing) -> Result<Answer> {
        self.call_with(request, Insistence::Glance)
    }

    fn call_with(&mut self, request: &Outgoing, insistence: Insistence) -> Result<Answer> {
        let answer = self.route.call(request, insistence);
        match (&answer, request.expect.setting(), request.row) {
            (Ok(answer), Some(setting), _) => self.knowledge.learn(setting, value::from_bytes(setting, answer.data())),
            (Ok(_), None, Some(row)) if row.value_len() == request.value.len() => {
                self.knowledge.command_ran(row, request.value);
            }
            (Err(error), ..) if error.kind() == ErrorKind::Link => {
                self.knowledge.tell(Fact::Unreachable(error.clone()))
            }
            _ => {}
        }
        if request.power_target(self.model()).is_some() {
            self.tell_whether_starting();
        }
        answer
    }

    pub fn press(&mut self, row: &'static Command, value: &[u8]) -> Result<()> {
        self.call(&Outgoing::of(self.model(), row, value)).map(drop)
    }

    pub fn read(&mut self, setting: &'static Setting) -> Result<Value> {
        if setting.name() == POWER {
            return self.read_power().map(|reading| reading.state);
        }
        let answer = self.call(&Outgoing::of(self.model(), lookup::reader(self.model(), setting)?, &[]))?;
        Ok(value::from_bytes(setting, answer.data()))
    }

    pub fn read_power(&mut self) -> Result<PowerReading> {
        let power = lookup::setting(self.model(), POWER)?;
        let row = lookup::reader(self.model(), power)?;
        let reading = self.route.read_power(power, row);
        match &reading {
            Ok(reading) => self.knowledge.learn(power, reading.state.clone()),
            Err(error) if error.is_declined() || error.kind() == ErrorKind::Interrupted => {}
            Err(error) => self.knowledge.tell(Fact::Unreachable(error.clone())),
        }
        self.tell_whether_starting();
        reading
    }

    fn tell_whether_starting(&mut self) {
        let is_starting = self.line().timers().started_ago(self.now()).is_some();
        self.knowledge.tell(Fact::Starting(is_starting));
    }

    /// Makes a read other than the power's, once. A model that has none passes.
    pub fn ask_witness(&mut self) -> Result<()> {
        witness(self.model()).map_or(Ok(()), |row| self.glance(&Outgoing::of(self.model(), row, &[])).map(drop))
    }

    /// After a refusal: whether the unit reports on but has only just got there, so that a retry may work.
    pub fn is_settling(&mut self) -> Result<bool> {
        if !self.can_read_power() || self.read_power()?.state != Value::Choice(ON) {
            return Ok(false);
        }
        match self.ask_witness() {
            // Some models report on while they warm up, and refuse everything else.
            Err(error) if error.kind() == ErrorKind::Refused => {
                self.line_mut().change_timers(|timers, now| timers.keep_settling(now));
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
            _ => {}
        }
        Ok(self.may_be_settling())
    }

    pub fn may_be_settling(&self) -> bool {
        !self.line().timers().settling(self.now()).is_zero()
    }
}
