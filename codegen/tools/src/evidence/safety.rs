//! What is safe to try on somebody's projector. The run follows these rules, and the report gives them as its reasons.

use super::reading::{UNLISTED, describe, value_of_choice};
use projector_table::vocabulary::{KEYSTONE_SETTINGS, MUTE, POWER, SOURCE, VIDEO_MODE, VOLUME};
use projector_table::{Command, Group, Kind, Model, Parts, Role, Setting};

/// The rows that are never sent.
pub(super) fn reason_never_to_send(row: &Command) -> Option<&'static str> {
    match row.parts().role {
        Role::Key => Some("a plain key is never sent"),
        Role::Does(_) if row.concerns_password() => Some("a password command is never sent"),
        Role::Does(_) => Some("it cannot be undone, so it is never sent"),
        _ => None,
    }
}

/// Whether the table has commands that change it. The power is left to the power cycle.
pub fn is_changeable(setting: &Setting) -> bool {
    setting.name() != POWER && (setting.is_writable() || setting.has_cycling_key())
}

/// Whether a change of its reading is likely to be a command's doing. Counters and frequencies move by themselves.
pub fn is_steady(setting: &Setting) -> bool {
    let has_named_values = matches!(setting.kind(), Kind::Choice | Kind::Switch);
    setting.is_readable() && setting.name() != POWER && (is_changeable(setting) || has_named_values)
}

/// Whether a unit can keep a value of it for each preset.
pub fn belongs_to_preset(setting: &Setting) -> bool {
    setting.group() == Group::Picture && setting.name() != VIDEO_MODE
}

/// Whether `setting` can have another value once `selector`, which is the input or the preset, has changed.
pub fn depends_on(setting: &Setting, selector: &str) -> bool {
    match selector {
        SOURCE => !matches!(setting.group(), Group::Everyday | Group::Setup) || setting.name() == VOLUME,
        VIDEO_MODE => belongs_to_preset(setting),
        _ => false,
    }
}

/// The setting, and those that its trial can change too. A preset can reset the picture values, and a picture value can
/// select another preset. A keystone key can end the automatic correction, and the volume the mute.
pub fn linked_settings<'m>(model: &'m Model, setting: &'m Setting) -> Vec<&'m Setting> {
    let mut linked = vec![setting];
    for other in model.settings().iter().filter(|other| other.name() != setting.name()) {
        let are_picture = [setting, other].iter().all(|it| it.group() == Group::Picture);
        let are_keystone = [setting, other].iter().all(|it| KEYSTONE_SETTINGS.contains(&it.name()));
        if are_picture || are_keystone || (setting.name(), other.name()) == (VOLUME, MUTE) {
            linked.push(other);
        }
    }
    linked
}

/// Whether the table offers a way back to this value.
pub fn can_be_put_back(setting: &Setting, value: i64) -> bool {
    let parts = setting.parts();
    if setting.kind() == Kind::Number {
        return (parts.step_up.is_some() && parts.step_down.is_some())
            || (parts.write.is_some() && setting.allows(value));
    }
    // A key that cycles comes back to where it began, unless other commands have left its round.
    let is_only_cycled = setting.has_cycling_key() && parts.write.is_none() && value != UNLISTED;
    (is_only_cycled && setting.choices().iter().all(|choice| choice.parts().select.is_none()))
        || setting.settable().any(|choice| value_of_choice(setting, choice) == Some(value))
}

/// Why a trial of the setting could not be undone, and what the owner can do about it. `values_of` gives the values
/// that a setting has to end with: one, or one for each preset.
pub fn reason_not_to_try(model: &Model, setting: &Setting, values_of: impl Fn(&Setting) -> Vec<i64>) -> Option<String> {
    if belongs_to_preset(setting) && model.setting(VIDEO_MODE).is_none() && model.command(VIDEO_MODE).is_some() {
        return Some("it can overwrite a preset, and this table cannot read the presets; try a fuller table".into());
    }
    for linked in linked_settings(model, setting) {
        let (name, values) = (linked.name(), values_of(linked));
        let subject = if name == setting.name() { name.into() } else { format!("it can change {name}, which") };
        if values.is_empty() && linked.is_readable() {
            return Some(format!(
                "{subject} could not be read; run this again on another input, or with the corrected spec"
            ));
        } else if values.is_empty() && linked.kind() == Kind::Number {
            return Some(format!("{subject} has no read in this table"));
        } else if values.is_empty() {
            return Some(format!("{subject} has no read, and nobody said what it showed; run this at a terminal"));
        } else if let Some(value) = values.iter().find(|value| !can_be_put_back(linked, **value)) {
            let value = describe(linked, *value);
            return Some(format!(
                "{subject} was {value}, and could not have been put back; give it another value first"
            ));
        }
    }
    None
}
