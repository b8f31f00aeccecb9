//! Given the value that was read, which command leads on? Every press must show progress, so a course always ends.

use crate::engine::device::DeviceState;
use crate::exchange::Outgoing;
use crate::set_strategy::{SetStrategy, StepKeys};
use crate::{Choice, Command, Error, Model, Reason, Result, Setting, Value, lookup};
use alloc::format;

/// The first press of a cycling key may only bring up its menu.
const MAX_IDLE_PRESSES: usize = 2;

#[derive(Clone, Debug)]
pub(crate) enum Aim {
    To(Value, SetStrategy),
    /// These become `To` at the first reading.
    By(i64),
    Opposite,
    /// Whatever one press of this key gives.
    Next(&'static Command),
}

pub(super) enum Move {
    Send(Outgoing),
    Arrived,
    /// The unit took the value, and reports one that says nothing against it.
    Unconfirmed,
    /// The unit goes no nearer.
    Stuck(Error),
    Impossible(Error),
}

pub(crate) struct Convergence {
    model: &'static Model,
    setting: &'static Setting,
    pub aim: Aim,
    pub can_be_read_back: bool,
    start: Option<Value>,
    /// The last reading, and whether the unit has taken a command since.
    last: Option<Value>,
    is_taken: bool,
    presses: usize,
    idle_presses: usize,
}

pub(super) fn has_no_opposite(name: &str, unknown: &Value) -> Error {
    Error::refused(format!("{name} is {unknown}, which has no opposite; set it to a value"))
}

fn number(value: &Value) -> i64 {
    value.as_number().unwrap_or_default()
}

impl Convergence {
    pub fn new(model: &'static Model, setting: &'static Setting, aim: Aim) -> Self {
        let lacks_byte = |choice: &Choice| matches!(&aim, Aim::To(target, SetStrategy::Direct(..)) if target.name() == Some(choice.name()) && choice.byte().is_none());
        let can_be_read_back = setting.is_readable() && !setting.choices().iter().any(lacks_byte);
        Self {
            model,
            setting,
            aim,
            can_be_read_back,
            start: None,
            last: None,
            is_taken: false,
            presses: 0,
            idle_presses: 0,
        }
    }

    /// The one command that gives the value, and does no harm if it is sent twice.
    pub fn write(&self) -> Option<Outgoing> {
        let Aim::To(_, SetStrategy::Direct(row, bytes)) = &self.aim else { return None };
        Some(Outgoing::of(self.model, row, bytes))
    }

    pub fn command_without_reading(&self) -> Option<Outgoing> {
        if let Aim::To(_, SetStrategy::BlindToggle(key)) = self.aim { Some(self.press(key)) } else { self.write() }
    }

    pub fn is_presumed_reached(&self, device: &DeviceState) -> bool {
        matches!(&self.aim, Aim::To(target, SetStrategy::BlindToggle(_)) if device.values.presumed(self.setting) == *target)
    }

    pub fn is_written(&self) -> bool {
        self.presses > 0 && matches!(self.aim, Aim::To(_, SetStrategy::Direct(..)))
    }

    pub fn note_taken(&mut self) {
        (self.is_taken, self.presses) = (true, self.presses + 1);
    }

    fn press(&self, key: &'static Command) -> Outgoing {
        Outgoing::of(self.model, key, &[])
    }

    pub(super) fn next_move(&mut self, value: &Value) -> Move {
        let before = self.last.replace(value.clone()).filter(|_| core::mem::take(&mut self.is_taken));
        self.start.get_or_insert_with(|| value.clone());
        let aim = match self.aim.clone() {
            Aim::To(target, _) if target == *value => return Move::Arrived,
            Aim::To(target, SetStrategy::Cycle(key) | SetStrategy::BlindToggle(key)) => {
                return self.cycle(key, before, value, &target);
            }
            Aim::To(target, SetStrategy::Step(keys)) => return self.step(keys, before, value, &target),
            Aim::To(target, SetStrategy::Direct(..)) if self.is_written() => return self.contradict(value, &target),
            Aim::To(_, SetStrategy::Direct(row, bytes)) => return Move::Send(Outgoing::of(self.model, row, &bytes)),
            Aim::Next(_) if self.presses > 0 => return Move::Arrived,
            Aim::Next(key) => return Move::Send(self.press(key)),
            Aim::By(steps) => self.aim_by(steps, number(value)),
            Aim::Opposite => self.aim_opposite(value),
        };
        match aim {
            Ok(aim) => self.aim = aim,
            Err(why) => return Move::Impossible(why),
        }
        self.next_move(value)
    }

    fn aim_at(&self, target: Value) -> Result<Aim> {
        SetStrategy::of(self.model, self.setting, &target).map(|means| Aim::To(target, means))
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
        let target = from.saturating_add(steps).clamp(from.min(least.into()), from.max(most.into()));
        if target == from || (least.into()..=most.into()).contains(&target) {
            return self.aim_at(target.into());
        }
        let keys = StepKeys::of(self.model, self.setting).ok_or_else(|| {
            let (name, range) = (self.setting.name(), self.setting.values_text());
            Error::refused(format!("{name} is {from}, but only {range} can be written; set it to a value"))
        })?;
        Ok(Aim::To(target.into(), SetStrategy::Step(keys)))
    }

    fn stuck(&self, at: &Value, target: &Value, why: &str) -> Move {
        let message = format!("{} is {at}, not {target}, {why}", self.setting.name());
        Move::Stuck(Error::refused(message).because(Reason::NotReached))
    }

    fn contradict(&self, value: &Value, target: &Value) -> Move {
        // An input without a signal may read as none.
        if lookup::value(self.model, self.setting, value).is_err() {
            return Move::Unconfirmed;
        }
        let message = format!("the projector took {} {target}, but reports {value}", self.setting.name());
        Move::Stuck(Error::refused(message).because(Reason::NotReached))
    }

    fn cycle(&mut self, key: &'static Command, before: Option<Value>, value: &Value, target: &Value) -> Move {
        let has_moved = before.as_ref().map(|before| before != value);
        self.idle_presses += usize::from(has_moved == Some(false));
        let is_full_circle = has_moved == Some(true) && self.start.as_ref() == Some(value);
        if is_full_circle || self.idle_presses >= MAX_IDLE_PRESSES || self.presses >= 2 * self.setting.choices().len() {
            let why = format!("after {} presses of its key; the present input may not offer it", self.presses);
            return self.stuck(value, target, &why);
        }
        Move::Send(self.press(key))
    }

    fn step(&self, keys: StepKeys, before: Option<Value>, value: &Value, target: &Value) -> Move {
        let distance = |value: &Value| number(target) - number(value);
        match before {
            Some(before) if distance(value).abs() >= distance(&before).abs() => {
                let (key, effect) = (
                    keys.towards(distance(&before)),
                    if before == *value { "changes nothing" } else { "leads no nearer" },
                );
                self.stuck(value, target, &format!("and a press of {} {effect}", key.name()))
            }
            _ => Move::Send(self.press(keys.towards(distance(value)))),
        }
    }
}
