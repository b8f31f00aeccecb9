use super::Projector;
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

fn is_declined(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Refused | ErrorKind::Rejected)
}

fn is_dark(power: &Result<Value>) -> bool {
    matches!(power, Ok(Value::Choice(STANDBY | WARMING_UP | COOLING)))
}

impl Projector {
    /// Reads every setting, and carries on past one that is unavailable. In standby, and while the unit warms up or
    /// cools, only the power state is read.
    pub fn status(&mut self) -> Result<Status> {
        let power = self.power_for_status()?;
        if let Some(power) = power.clone().filter(is_dark) {
            return Ok(Status(vec![(POWER, power)]));
        }
        let mut entries: Vec<_> = power.map(|power| (POWER, power)).into_iter().collect();
        for setting in self.model.settings().iter().filter(|setting| setting.is_readable() && setting.name() != POWER) {
            let value = self.get(setting.name());
            match &value {
                // Old firmware may ignore a read. The power read tells that from a line that has died.
                Err(error) if matches!(error.kind(), ErrorKind::NoReply | ErrorKind::Garbled) => {
                    match self.power_for_status()? {
                        Some(power) if is_dark(&power) => return Ok(Status(vec![(POWER, power)])),
                        None if entries.last().is_none_or(|(_, last)| last.is_err()) => return Err(error.clone()),
                        _ => {}
                    }
                }
                Err(error) if !is_declined(error) => return Err(error.clone()),
                _ => {}
            }
            entries.push((setting.name(), value));
        }
        Ok(Status(entries))
    }

    /// Nothing if the model cannot report it, and the outer error if the line fails.
    fn power_for_status(&mut self) -> Result<Option<Result<Value>>> {
        match self.get(POWER) {
            Err(error) if error.kind() == ErrorKind::Unsupported => Ok(None),
            Err(error) if !is_declined(&error) => Err(error),
            power => Ok(Some(power)),
        }
    }
}
