//! Reading the power state, and how far the result can be trusted.

use super::silence::Silence;
use super::{Exchange, Outgoing};
use crate::wire::Answer;
use crate::{Command, ErrorKind, Kind, Model, Quirk, Result, Setting, Value, value};
use log::debug;
use projector_table::vocabulary::{LAMP_HOURS, ON, POWER, STANDBY};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Certainty {
    Sure,
    /// The reply may be older than its request.
    Doubtful,
    /// Standby, by a silence that lost replies could explain.
    BriefSilence,
    LongSilence,
    /// Standby by silence, but the unit rejected another read, so it is there.
    Contradicted,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PowerReading {
    pub state: Value,
    pub certainty: Certainty,
}

/// A read other than the power's that a lit unit answers on any input.
pub(crate) fn witness(model: &'static Model) -> Option<&'static Command> {
    let reads = model.commands().iter().filter_map(|row| Some((row, model.read_by(row)?)));
    let others = reads.filter(|(_, setting)| setting.name() != POWER);
    others.min_by_key(|(_, setting)| (setting.name() != LAMP_HOURS, setting.kind() == Kind::Number)).map(|(row, _)| row)
}

impl Exchange {
    pub fn read_power(&mut self, power: &'static Setting, row: &'static Command) -> Result<PowerReading> {
        let reading = match self.read_power_once(power, row) {
            // A late state that comes during the other read spoils it, and shows that the unit is there.
            Ok(None) => self.read_power_once(power, row),
            reading => reading,
        };
        let unclear = PowerReading { state: Value::Choice(STANDBY), certainty: Certainty::Contradicted };
        let reading = reading.map(|reading| reading.unwrap_or(unclear));
        self.believe_on(reading.as_ref().is_ok_and(|reading| reading.state == Value::Choice(ON)));
        let reading = reading?;
        self.line_mut().change_timers(|timers, now| match (reading.state.as_str(), reading.certainty) {
            (Some(state), Certainty::Sure | Certainty::Doubtful) => timers.state_read(state, now),
            _ => timers.silence_read(),
        });
        Ok(reading)
    }

    fn read_power_once(&mut self, power: &'static Setting, row: &'static Command) -> Result<Option<PowerReading>> {
        let model = self.line().model();
        let was_dirty = self.line().tracker().is_dirty();
        match self.call(&Outgoing::of(model, row, &[])) {
            Ok(answer) => Ok(Some(self.reading_of(power, &answer, was_dirty))),
            Err(error) if error.kind() == ErrorKind::NoReply && model.has(Quirk::SilentStandby) => self.ask_witness(),
            Err(error) => Err(error),
        }
    }

    fn reading_of(&self, power: &'static Setting, answer: &Answer, was_dirty: bool) -> PowerReading {
        let may_be_old = answer.inherited || was_dirty || self.line().tracker().noise().junk > 0;
        let certainty = if may_be_old { Certainty::Doubtful } else { Certainty::Sure };
        PowerReading { state: value::from_bytes(power, answer.data()), certainty }
    }

    /// The power read met silence. That is standby only if a different read meets it too. Nothing if it is garbled.
    fn ask_witness(&mut self) -> Result<Option<PowerReading>> {
        let model = self.line().model();
        let (silence, asked_at) = (self.line().silence(), self.line().now());
        self.line_mut().set_owed_aside();
        self.line_mut().forgive();
        let outcome = witness(model).map(|row| self.glance(&Outgoing::of(model, row, &[])));
        match outcome.map(|outcome| outcome.map_err(|error| (error.kind(), error))) {
            Some(Ok(_)) => {
                debug!("the power is taken to be on, because another read is answered");
                return Ok(Some(PowerReading { state: Value::Choice(ON), certainty: Certainty::Sure }));
            }
            // A lit unit would have answered.
            Some(Err((ErrorKind::Refused, _))) => {
                let now = self.line().now();
                self.line_mut().set_silence(Some(Silence::after_frame(silence, asked_at, now)));
            }
            // The silence was the answer, so the next run need not wait for another.
            None | Some(Err((ErrorKind::NoReply, _))) => self.line_mut().set_owed_aside(),
            Some(Err((ErrorKind::Rejected, _))) => {
                return Ok(Some(PowerReading { state: Value::Choice(STANDBY), certainty: Certainty::Contradicted }));
            }
            Some(Err((ErrorKind::Garbled, _))) => return Ok(None),
            Some(Err((_, error))) => return Err(error),
        }
        let certainty = if self.line().is_long_silent() { Certainty::LongSilence } else { Certainty::BriefSilence };
        Ok(Some(PowerReading { state: Value::Choice(STANDBY), certainty }))
    }
}
