//! By which commands a model gives a setting a value.

use crate::catalog::lookup;
use crate::catalog::lookup::row;
use crate::protocol::value;
use crate::{Command, Error, ErrorKind, Kind, Model, Result, Setting, Value};
use alloc::{format, vec::Vec};
use projector_table::{Parts, Role, names};

#[derive(Clone, Debug)]
pub(crate) enum SetStrategy {
    /// One command, with these value bytes. Sending it twice does no harm.
    Direct(&'static Command, Vec<u8>),
    /// A key that moves to the next value, and a read that tells when to stop.
    Cycle(&'static Command),
    /// Keys that add and subtract, and a read that tells when to stop.
    Step(StepKeys),
    /// A key that toggles, with no read.
    BlindToggle(&'static Command),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StepKeys {
    pub up: &'static Command,
    pub down: &'static Command,
}

impl StepKeys {
    pub fn of(model: &'static Model, setting: &Setting) -> Option<Self> {
        Some(Self { up: row(model, setting.parts().step_up)?, down: row(model, setting.parts().step_down)? })
    }

    pub fn towards(self, difference: i64) -> &'static Command {
        if difference > 0 { self.up } else { self.down }
    }
}

impl SetStrategy {
    /// `target` is a checked value.
    pub fn of(model: &'static Model, setting: &Setting, target: &Value) -> Result<Self> {
        let choice = setting.choices().iter().find(|choice| Some(choice.name()) == target.name());
        if let Some(select) = row(model, choice.and_then(|choice| choice.parts().select)) {
            return Ok(Self::Direct(select, Vec::new()));
        }
        if let Some(write) = row(model, setting.parts().write) {
            return Ok(Self::Direct(write, value::to_written_bytes(setting, target)));
        }
        match (row(model, setting.parts().cycle), StepKeys::of(model, setting)) {
            (Some(key), _) if setting.is_readable() => Ok(Self::Cycle(key)),
            (Some(key), _) if setting.kind() == Kind::Switch => Ok(Self::BlindToggle(key)),
            (_, Some(keys)) if setting.is_readable() => Ok(Self::Step(keys)),
            _ => Err(Error::new(ErrorKind::Unsupported, format!("no command sets {}", setting.name()))),
        }
    }
}

/// The setting that a row with these value bytes changes, and its new value if the row tells.
pub(crate) fn effect(
    model: &'static Model,
    row: Option<&'static Command>,
    bytes: &[u8],
) -> Option<(&'static Setting, Option<Value>)> {
    let row = row.filter(|row| row.value_len() == bytes.len() && model.read_by(row).is_none())?;
    let setting = model.setting_of(row)?;
    let target = match row.parts().role {
        Role::Sets { choice, .. } => setting.choices().get(choice).map(|choice| Value::of_choice(setting, choice)),
        Role::Writes(_) => Some(Value::from_bytes(setting, bytes)),
        _ => None,
    };
    Some((setting, target))
}

/// How `adjust` or `toggle` goes about it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Relative<Keys> {
    /// Read the setting, and set the value that follows.
    ByReading(&'static Setting),
    /// Press keys, with no way to know the result.
    Blindly(Keys),
}

fn cannot(model: &'static Model, verb: &str, name: &str, can: impl Fn(&str) -> bool) -> Error {
    let keys =
        model.commands().iter().filter_map(|key| key.name().strip_suffix("-up").or(key.name().strip_suffix("-in")));
    let mut able: Vec<_> = model.settings().iter().map(Setting::name).chain(keys).filter(|name| can(name)).collect();
    able.sort_unstable();
    able.dedup();
    match lookup::setting(model, name) {
        Ok(setting) => {
            let message =
                format!("the {} cannot {verb} {}; it can {verb}: {}", model.name(), setting.name(), names::list(able));
            Error::new(ErrorKind::Unsupported, message)
        }
        Err(unknown) => unknown,
    }
}

pub(crate) fn adjusting(model: &'static Model, name: &str) -> Result<Relative<StepKeys>> {
    if let Some(setting) = model.setting(name).filter(|setting| setting.is_adjustable_number()) {
        return Ok(Relative::ByReading(setting));
    }
    let (up, down) =
        model.step_keys(name).ok_or_else(|| cannot(model, "adjust", name, |name| model.can_adjust(name)))?;
    Ok(Relative::Blindly(StepKeys { up, down }))
}

pub(crate) fn toggling(model: &'static Model, name: &str) -> Result<Relative<&'static Command>> {
    let way = match model.setting(name) {
        Some(setting) if setting.is_two_way() => Some(Relative::ByReading(setting)),
        setting => setting.and_then(|setting| row(model, setting.parts().cycle)).map(Relative::Blindly),
    };
    way.ok_or_else(|| cannot(model, "toggle", name, |name| model.setting(name).is_some_and(Setting::can_toggle)))
}
