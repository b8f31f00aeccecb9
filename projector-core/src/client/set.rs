//! Changing one setting, by whichever means the model has.

use super::switching::{DEFAULT_DEADLINE, POLL, Wait, change_power};
use super::unit::Unit;
use crate::goal::means::{self, Means, Relative, StepKeys};
use crate::goal::power::Goal;
use crate::{Command, Error, ErrorKind, Result, Setting, Value, lookup};
use log::{debug, warn};
use projector_table::vocabulary::{ON, POWER, SOURCE, STANDBY, WARMING_UP};
use std::time::Duration;

/// A unit may take a moment to show a key's effect. Pressing again before that would overshoot.
const SETTLE: Duration = Duration::from_millis(100);
const SETTLE_READS: usize = 3;
const MAX_BLIND_PRESSES: u64 = 100;

/// How far the projector went.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Reached {
    /// It took a command for the value. Only a read could confirm that.
    Told,
    /// A read shows the value.
    Seen,
    /// Its keys lead no nearer than `at`.
    Stuck { at: Value, why: Error },
}

pub(super) fn set(unit: &mut Unit, name: &str, value: &Value) -> Result<()> {
    let setting = lookup::setting(unit.model(), name)?;
    let target = lookup::value(unit.model(), setting, value)?;
    if let (POWER, Value::Choice(state)) = (setting.name(), &target) {
        return change_power(unit, Goal::of(state), Wait::No);
    }
    match reach_once_settled(unit, setting, &target)? {
        Reached::Stuck { why, .. } => Err(why),
        Reached::Told | Reached::Seen => Ok(()),
    }
}

/// A unit that has only just come on refuses commands for a while.
fn reach_once_settled(unit: &mut Unit, setting: &'static Setting, target: &Value) -> Result<Reached> {
    let means = Means::of(unit.model(), setting, target)?;
    let give_up = unit.now() + DEFAULT_DEADLINE;
    loop {
        match reach(unit, setting, target, &means) {
            Err(error) if error.kind() == ErrorKind::Refused && unit.may_be_settling() && unit.now() < give_up => {
                if !unit.is_settling()? {
                    return Err(error);
                }
                debug!("trying {} again, because the unit has only just come on", setting.name());
                unit.pause(POLL)?;
            }
            result => return result,
        }
    }
}

pub(super) fn reach(unit: &mut Unit, setting: &'static Setting, target: &Value, means: &Means) -> Result<Reached> {
    let reached = match means {
        Means::Direct(command, bytes) => unit.press(command, bytes).map(|()| Reached::Told),
        Means::Cycle(key) => cycle(unit, setting, key, target),
        Means::Step(keys) => step(unit, setting, *keys, target),
        Means::BlindToggle(_) if unit.knowledge().presumed(setting) == *target => Ok(Reached::Told),
        Means::BlindToggle(key) => unit.press(key, &[]).map(|()| Reached::Told),
    }?;
    // The input is what a unit refuses for longest.
    if setting.name() == SOURCE {
        unit.line_mut().change_timers(|timers, _| timers.settled());
    }
    Ok(reached)
}

fn stuck(setting: &Setting, at: Value, target: &Value, why: &str) -> Result<Reached> {
    let why = Error::new(ErrorKind::Refused, format!("{} is {at}, not {target}, {why}", setting.name()));
    Ok(Reached::Stuck { at, why })
}

/// Presses a key, and gives the value after it. `presses` counts those before.
fn press_and_read(
    unit: &mut Unit,
    setting: &'static Setting,
    key: &'static Command,
    before: &Value,
    presses: usize,
) -> Result<Value> {
    unit.press(key, &[]).map_err(|error| error.after_sending(presses > 0))?;
    read_change(unit, setting, before).map_err(|error| error.after_sending(true))
}

fn read_change(unit: &mut Unit, setting: &'static Setting, before: &Value) -> Result<Value> {
    for _ in 0..SETTLE_READS {
        let value = unit.read(setting)?;
        if value != *before {
            return Ok(value);
        }
        unit.pause(SETTLE)?;
    }
    unit.read(setting)
}

fn cycle(unit: &mut Unit, setting: &'static Setting, key: &'static Command, target: &Value) -> Result<Reached> {
    let start = unit.read(setting)?;
    let (mut current, mut presses, mut is_full_circle) = (start.clone(), 0, false);
    while current != *target {
        if is_full_circle || presses == 2 * setting.choices().len() {
            let why = format!("after {presses} presses of its key; the present input may not offer it");
            return stuck(setting, current, target, &why);
        }
        let next = press_and_read(unit, setting, key, &current, presses)?;
        is_full_circle = next == start && current != start;
        (current, presses) = (next, presses + 1);
    }
    Ok(Reached::Seen)
}

/// Every press must bring the value nearer, so this ends whatever the keys do.
fn step(unit: &mut Unit, setting: &'static Setting, keys: StepKeys, target: &Value) -> Result<Reached> {
    let distance = |value: &Value| target.as_number().unwrap_or_default() - value.as_number().unwrap_or_default();
    let (mut current, mut presses) = (unit.read(setting)?, 0);
    while current != *target {
        let key = keys.towards(distance(&current));
        let next = press_and_read(unit, setting, key, &current, presses)?;
        if next == current {
            return stuck(setting, next, target, &format!("and a press of {} changes nothing", key.name()));
        } else if distance(&next).abs() >= distance(&current).abs() {
            return stuck(setting, next, target, &format!("and a press of {} leads no nearer", key.name()));
        }
        (current, presses) = (next, presses + 1);
    }
    Ok(Reached::Seen)
}

pub(super) fn adjust(unit: &mut Unit, name: &str, by: i64) -> Result<Option<Value>> {
    let setting = match means::adjusting(unit.model(), name)? {
        Relative::ByReading(setting) => setting,
        Relative::Blindly(keys) => return press_repeatedly(unit, keys.towards(by), by.unsigned_abs()).map(|()| None),
    };
    let before = unit.read(setting)?;
    let (now, range) = (before.as_number().unwrap_or_default(), setting.range().unwrap_or(0..=0));
    let target = now.saturating_add(by).clamp((*range.start()).into(), (*range.end()).into());
    // A value beyond the table's range must not jump the wrong way.
    if (target - now).signum() != by.signum() || by == 0 {
        return Ok(Some(before));
    }
    change_and_read(unit, setting, &before, target.into())
}

fn press_repeatedly(unit: &mut Unit, key: &'static Command, presses: u64) -> Result<()> {
    if presses > MAX_BLIND_PRESSES {
        let message = format!("{} is pressed at most {MAX_BLIND_PRESSES} times at once; ask for less", key.name());
        return Err(Error::new(ErrorKind::BadValue, message));
    }
    (0..presses).try_for_each(|pressed| unit.press(key, &[]).map_err(|error| error.after_sending(pressed > 0)))
}

pub(super) fn toggle(unit: &mut Unit, name: &str) -> Result<Option<Value>> {
    let setting = match means::toggling(unit.model(), name)? {
        Relative::ByReading(setting) => setting,
        Relative::Blindly(key) => return press_cycling_key(unit, key),
    };
    let before = unit.read(setting)?;
    if let Value::Unknown(_) = before {
        let message = format!("{} is {before}, which has no opposite; set it to a value", setting.name());
        return Err(Error::new(ErrorKind::Refused, message));
    }
    if setting.name() == POWER {
        let goal = if matches!(before, Value::Choice(ON | WARMING_UP)) { STANDBY } else { ON };
        return change_power(unit, Goal::of(goal), Wait::No).map(|()| Some(Value::Choice(goal)));
    }
    let other = setting.settable().map(|choice| Value::of_choice(setting, choice)).find(|value| *value != before);
    change_and_read(unit, setting, &before, other.unwrap_or_else(|| before.clone()))
}

fn press_cycling_key(unit: &mut Unit, key: &'static Command) -> Result<Option<Value>> {
    let Some(setting) = unit.model().setting_of(key).filter(|setting| setting.is_readable()) else {
        return unit.press(key, &[]).map(|()| None);
    };
    let before = unit.read(setting)?;
    press_and_read(unit, setting, key, &before, 0).map(Some)
}

fn change_and_read(unit: &mut Unit, setting: &'static Setting, before: &Value, target: Value) -> Result<Option<Value>> {
    match reach_once_settled(unit, setting, &target)? {
        Reached::Seen => Ok(Some(target)),
        Reached::Told => read_change(unit, setting, before).map(Some).map_err(|error| error.after_sending(true)),
        Reached::Stuck { at, why } => {
            warn!("{why}");
            Ok(Some(at))
        }
    }
}
