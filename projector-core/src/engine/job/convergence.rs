//! Chooses the next command from the value that was just read. Every key press must bring the value nearer, so that
//! the sequence always ends.

use crate::catalog::lookup;
use crate::engine::device::DeviceState;
use crate::plan::set_strategy::{SetStrategy, StepKeys};
use crate::protocol::exchange::Outgoing;
use crate::{Command, Error, Model, Reason, Result, Setting, Value};
use alloc::format;

/// The first press of a cycling key may only bring up its menu.
const MAX_IDLE_PRESSES: usize = 2;

/// Where the setting should end up. `By` and `Opposite` become `To` at the first reading.
#[derive(Clone, Debug)]
pub(crate) enum Aim {
    To(Value, SetStrategy),
    By(i64),
    Opposite,
    /// Whatever one press of this key gives.
    Next(&'static Command),
}

pub(super) enum Move {
    Send(Outgoing),
    Arrived,
    /// The unit took the value, and reports one that neither confirms nor contradicts it.
    Unconfirmed(Error),
    /// The commands bring the value no nearer.
    Stuck(Error),
    /// No command leads on from the value that was read.
    Impossible(Error),
}

pub(crate) struct Convergence {
    model: &'static Model,
    setting: &'static Setting,
    pub aim: Aim,
    pub can_be_read_back: bool,
    first_reading: Option<Value>,
    last_reading: Option<Value>,
    has_sent_since_reading: bool,
    commands_taken: usize,
    /// The presses of a cycling key that changed nothing.
    idle_presses: usize,
}

pub(super) fn has_no_opposite(name: &str, unknown: &Value) -> Error {
    Error::refused(format!("{name} is {unknown}, which has no opposite; set it to a value"))
        .because(Reason::UnknownValue)
}

fn number(value: &Value) -> i64 {
    value.as_number().unwrap_or_default()
}

/// Some choices have a command that selects them, but no byte by which a read could report them.
fn is_unreportable(setting: &Setting, aim: &Aim) -> bool {
    let Aim::To(target, SetStrategy::Direct(..)) = aim else { return false };
    setting.choices().iter().any(|choice| target.name() == Some(choice.name()) && choice.byte().is_none())
}

impl Convergence {
    pub fn new(model: &'static Model, setting: &'static Setting, aim: Aim) -> Self {
        Self {
            model,
            setting,
            can_be_read_back: setting.is_readable() && !is_unreportable(setting, &aim),
            aim,
            first_reading: None,
            last_reading: None,
            has_sent_since_reading: false,
            commands_taken: 0,
            idle_presses: 0,
        }
    }

    /// Forgets the commands so far, after the unit has dropped them.
    pub fn start_over(&mut self) {
        *self = Self::new(self.model, self.setting, self.aim.clone());
    }

    pub fn target(&self) -> Option<&Value> {
        if let Aim::To(target, _) = &self.aim { Some(target) } else { None }
    }

    pub fn has_write(&self) -> bool {
        matches!(self.aim, Aim::To(_, SetStrategy::Direct(..)))
    }

    /// The one command that gives the value, and does no harm if it is sent twice.
    pub fn write(&self) -> Option<Outgoing> {
        let Aim::To(_, SetStrategy::Direct(row, bytes)) = &self.aim else { return None };
        Some(Outgoing::of(self.model, row, bytes))
    }

    /// The command, if it does not depend on a reading.
    pub fn command_without_reading(&self) -> Option<Outgoing> {
        if let Aim::To(_, SetStrategy::BlindToggle(key)) = self.aim { Some(self.press(key)) } else { self.write() }
    }

    pub fn is_presumed_reached(&self, device: &DeviceState) -> bool {
        let Aim::To(target, SetStrategy::BlindToggle(_)) = &self.aim else { return false };
        device.values.presumed(self.setting) == *target
    }

    pub fn is_written(&self) -> bool {
        self.has_write() && self.commands_taken > 0
    }

    pub fn record_command_taken(&mut self) {
        self.has_sent_since_reading = true;
        self.commands_taken += 1;
    }

    fn press(&self, key: &'static Command) -> Outgoing {
        Outgoing::of(self.model, key, &[])
    }

    pub(super) fn next_move(&mut self, value: &Value) -> Move {
        let last_reading = self.last_reading.replace(value.clone());
        let before_command = if self.has_sent_since_reading { last_reading } else { None };
        self.has_sent_since_reading = false;
        self.first_reading.get_or_insert_with(|| value.clone());
        let absolute = match self.aim.clone() {
            Aim::To(target, _) if target == *value => return Move::Arrived,
            Aim::To(target, SetStrategy::Cycle(key) | SetStrategy::BlindToggle(key)) => {
                return self.cycle(key, before_command, value, &target);
            }
            Aim::To(target, SetStrategy::Step(keys)) => return self.step(keys, before_command, value, &target),
            Aim::To(target, SetStrategy::Direct(..)) if self.is_written() => {
                return self.after_ignored_write(value, &target);
            }
            Aim::To(_, SetStrategy::Direct(row, bytes)) => return Move::Send(Outgoing::of(self.model, row, &bytes)),
            Aim::Next(key) => return self.next_value(key, value),
            Aim::By(steps) => self.aim_by(steps, number(value)),
            Aim::Opposite => self.aim_opposite(value),
        };
        match absolute {
            Ok(aim) => self.aim = aim,
            Err(why) => return Move::Impossible(why),
        }
        self.next_move(value)
    }

    fn aim_at(&self, target: Value) -> Result<Aim> {
        let strategy = SetStrategy::of(self.model, self.setting, &target)?;
        Ok(Aim::To(target, strategy))
    }

    fn aim_opposite(&self, value: &Value) -> Result<Aim> {
        if let Value::Unknown(_) = value {
            return Err(has_no_opposite(self.setting.name(), value));
        }
        let mut values = self.setting.settable().map(|choice| Value::of_choice(self.setting, choice));
        self.aim_at(values.find(|other| other != value).unwrap_or_else(|| value.clone()))
    }

    fn aim_by(&self, steps: i64, from: i64) -> Result<Aim> {
        let (least, most) = self.setting.range().unwrap_or(0..=0).into_inner();
        // A unit may report a value beyond its table's range, and must not jump from there.
        let target = from
            .saturating_add(steps.saturating_mul(self.setting.step()))
            .clamp(from.min(least.into()), from.max(most.into()));
        if target == from || self.setting.allows(target) {
            return self.aim_at(target.into());
        }
        let Some(keys) = StepKeys::of(self.model, self.setting) else {
            let (name, range) = (self.setting.name(), self.setting.values_text());
            let message = format!("{name} is {from}, but only {range} can be written; set it to a value");
            return Err(Error::refused(message).because(Reason::UnknownValue));
        };
        Ok(Aim::To(target.into(), SetStrategy::Step(keys)))
    }

    fn stuck(&self, at: &Value, target: &Value, why: &str) -> Move {
        let message = format!("{} is {at}, not {target}, {why}", self.setting.name());
        Move::Stuck(Error::refused(message).because(Reason::NotReached))
    }

    fn after_ignored_write(&self, value: &Value, target: &Value) -> Move {
        let message = format!("the projector acknowledged {}={target}, but reports {value}", self.setting.name());
        // An input without a signal may read as none.
        if value.as_number().is_none() && lookup::value(self.model, self.setting, value).is_err() {
            return Move::Unconfirmed(Error::unconfirmed(message).because(Reason::NotReported));
        }
        Move::Stuck(Error::refused(message).because(Reason::NotReached))
    }

    fn next_value(&self, key: &'static Command, value: &Value) -> Move {
        if self.first_reading.as_ref() != Some(value) {
            Move::Arrived
        } else if self.commands_taken < MAX_IDLE_PRESSES {
            Move::Send(self.press(key))
        } else {
            let message = format!("{} is still {value}, and its key changes nothing", self.setting.name());
            Move::Stuck(Error::refused(message).because(Reason::NotReached))
        }
    }

    fn cycle(&mut self, key: &'static Command, before_press: Option<Value>, value: &Value, target: &Value) -> Move {
        let mut is_full_circle = false;
        match before_press {
            Some(before) if before == *value => self.idle_presses += 1,
            Some(_) => is_full_circle = self.first_reading.as_ref() == Some(value),
            None => {}
        }
        let presses = self.commands_taken;
        if is_full_circle || self.idle_presses >= MAX_IDLE_PRESSES || presses >= 2 * self.setting.choices().len() {
            let why = format!("after {presses} presses of its key; the present input may not offer it");
            return self.stuck(value, target, &why);
        }
        Move::Send(self.press(key))
    }

    fn step(&self, keys: StepKeys, before_press: Option<Value>, value: &Value, target: &Value) -> Move {
        let distance = |value: &Value| number(target) - number(value);
        if let Some(before) = before_press
            && distance(value).abs() >= distance(&before).abs()
        {
            let key = keys.towards(distance(&before));
            let effect = if before == *value { "changes nothing" } else { "leads no nearer" };
            return self.stuck(value, target, &format!("and a press of {} {effect}", key.name()));
        }
        Move::Send(self.press(keys.towards(distance(value))))
    }
}
