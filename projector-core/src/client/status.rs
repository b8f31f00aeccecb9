//! Every setting in one go.

use super::unit::Unit;
use crate::{Error, ErrorKind, Result, Value};
use projector_table::names;
use projector_table::vocabulary::{COOLING, POWER, STANDBY, WARMING_UP};

/// Every readable setting, in the order of the model's table but with the power first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Status(Vec<(&'static str, Result<Value>)>);

impl Status {
    /// The value of a setting, if it was read.
    pub fn get(&self, setting: &str) -> Option<&Value> {
        self.iter().find(|(name, _)| names::same(name, setting))?.1.ok()
    }

    /// Each setting with its value, or with the reason why it is unavailable.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, core::result::Result<&Value, &Error>)> {
        self.0.iter().map(|(name, value)| (*name, value.as_ref()))
    }
}

fn is_dark(power: &Result<Value>) -> bool {
    matches!(power, Ok(Value::Choice(STANDBY | WARMING_UP | COOLING)))
}

pub(super) fn read_all(unit: &mut Unit) -> Result<Status> {
    let power = read_power(unit)?;
    if let Some(power) = power.clone().filter(is_dark) {
        return Ok(Status(vec![(POWER, power)]));
    }
    let mut entries: Vec<_> = power.map(|power| (POWER, power)).into_iter().collect();
    for setting in unit.model().settings().iter().filter(|setting| setting.is_readable() && setting.name() != POWER) {
        let value = unit.read(setting);
        match &value {
            // Old firmware may ignore a read. The power read tells that from a line that has died.
            Err(error) if error.is_unanswered() => match read_power(unit)? {
                Some(power) if is_dark(&power) => return Ok(Status(vec![(POWER, power)])),
                None if entries.last().is_none_or(|(_, last)| last.is_err()) => return Err(error.clone()),
                _ => {}
            },
            Err(error) if !error.is_declined() => return Err(error.clone()),
            _ => {}
        }
        entries.push((setting.name(), value));
    }
    Ok(Status(entries))
}

/// Nothing if the model cannot report it, and the outer error if the line fails.
fn read_power(unit: &mut Unit) -> Result<Option<Result<Value>>> {
    match unit.read_power().map(|reading| reading.state) {
        Err(error) if error.kind() == ErrorKind::Unsupported => Ok(None),
        Err(error) if !error.is_declined() => Err(error),
        power => Ok(Some(power)),
    }
}
