//! Which of a model's commands are offered as keys over the network. HTTP and MQTT offer the same ones.

use super::request_error::RequestError;
use crate::error::FailureKind;
use projector_core::{Command, Group, Model, PowerState, Setting, models};

fn switches_on(model: &'static Model, command: &Command) -> bool {
    model.power_target(command).is_some_and(|target| PowerState::from_name(target.name()) == Some(PowerState::On))
}

/// Fails, with the reason, if the command is not offered as a key.
pub fn check_offered(model: &'static Model, command: &Command) -> Result<(), RequestError> {
    let name = command.name();
    if switches_on(model, command) {
        let message = format!("{name} may toggle, so it is not offered as a key; set power to on");
        return Err(RequestError::new(FailureKind::Forbidden, message));
    }
    if command.is_destructive() || command.concerns_password() {
        let message = format!("{name} is not offered over the network; use `projector send`");
        return Err(RequestError::new(FailureKind::Forbidden, message));
    }
    if matches!(command.kind(), "read" | "write") {
        let setting = model.setting_of(command).map_or(name, Setting::name);
        let message = format!("{name} is not a key; use the setting {setting}");
        return Err(RequestError::new(FailureKind::BadRequest, message));
    }
    Ok(())
}

/// The keys that get a button. A key that selects a value gets none, because its setting has a control.
pub fn buttons(model: &'static Model) -> impl Iterator<Item = &'static Command> {
    model.commands().iter().filter(move |key| check_offered(model, key).is_ok() && key.kind() != "set")
}

/// The group that a key is shown in: its setting's, or else that of any model's setting whose name it begins with.
pub fn group_of(model: &'static Model, key: &Command) -> Group {
    if let Some(setting) = model.setting_of(key) {
        return setting.group();
    }
    let mut all_settings = models::all().flat_map(|model| model.settings());
    match all_settings.find(|setting| key.name().starts_with(setting.name())) {
        Some(setting) => setting.group(),
        None => Group::Everyday,
    }
}
