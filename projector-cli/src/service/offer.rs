//! What a projector offers over the network, the same by HTTP and by MQTT.

use super::served::Served;
use projector_core::owner::{Begun, Ticket};
use projector_core::vocabulary::ON;
use projector_core::{Command, Error, ErrorKind, Group, Model, Plan, Setting, Value, lookup, models};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    BadRequest,
    Withheld,
    Refused,
    Unavailable,
}

/// Why a request was not done.
#[derive(Clone, Debug)]
pub struct Denial {
    pub reason: Reason,
    pub message: String,
    pub may_have_run: bool,
}

impl Denial {
    pub fn new(reason: Reason, message: impl Into<String>) -> Self {
        Self { reason, message: message.into(), may_have_run: false }
    }
}

impl From<Error> for Denial {
    fn from(error: Error) -> Self {
        let reason = match error.kind() {
            ErrorKind::BadValue | ErrorKind::Unsupported => Reason::BadRequest,
            ErrorKind::Refused | ErrorKind::Rejected => Reason::Refused,
            _ => Reason::Unavailable,
        };
        Self { reason, message: error.to_string(), may_have_run: error.may_have_run() }
    }
}

fn power_target(model: &'static Model, command: &Command) -> Option<&'static str> {
    model.power_target(command).map(|state| state.name())
}

fn objection(model: &'static Model, command: &Command) -> Option<Denial> {
    let name = command.name();
    if power_target(model, command) == Some(ON) {
        Some(Denial::new(
            Reason::Withheld,
            format!("{name} may toggle, so it is not offered as a key; set power to on"),
        ))
    } else if command.is_destructive() || command.concerns_password() {
        Some(Denial::new(Reason::Withheld, format!("{name} is not offered over the network; use `projector send`")))
    } else if matches!(command.kind(), "read" | "write") {
        let setting = model.setting_of(command).map_or(name, Setting::name);
        Some(Denial::new(Reason::BadRequest, format!("{name} is not a key; use the setting {setting}")))
    } else {
        None
    }
}

/// The keys that deserve a button. One that selects a value has its setting's control instead.
pub fn buttons(model: &'static Model) -> impl Iterator<Item = &'static Command> {
    model.commands().iter().filter(move |key| objection(model, key).is_none() && key.kind() != "set")
}

/// Where a key is filed: with its setting, or else with the one that it is named after on any model.
pub fn group_of(model: &'static Model, key: &Command) -> Group {
    let mut all = models::all().flat_map(|model| model.settings());
    let namesake = || all.find(|setting| key.name().starts_with(setting.name()));
    model.setting_of(key).or_else(namesake).map_or(Group::Everyday, Setting::group)
}

impl Served {
    pub fn request(&self, plan: &Plan) -> Result<Ticket<Begun>, Denial> {
        Ok(self.owner.request(plan)?)
    }

    pub fn press(&self, key: &str) -> Result<Ticket<Option<Value>>, Denial> {
        let key = lookup::command(self.model(), key)?;
        objection(self.model(), key).map_or_else(|| Ok(self.owner.press(key.name())), Err)
    }
}
