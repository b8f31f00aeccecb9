//! A model's table, as a client needs it to draw controls.

use crate::service::label::label;
use crate::service::offer::{buttons, group_of};
use projector_core::{Command, Model, Setting};
use serde::Serialize;
use utoipa::ToSchema;

/// What a projector's model has.
#[derive(Serialize, ToSchema)]
pub struct Controls {
    /// The maker and the model.
    title: String,
    settings: Vec<SettingControl>,
    keys: Vec<KeyControl>,
}

#[derive(Serialize, ToSchema)]
struct SettingControl {
    name: &'static str,
    label: String,
    description: &'static str,
    /// everyday, picture, geometry, sound, setup or information.
    group: &'static str,
    /// number, switch, choice or text.
    kind: &'static str,
    readable: bool,
    writable: bool,
    unit: Option<&'static str>,
    min: Option<i32>,
    max: Option<i32>,
    /// The values that can be asked for, or for a setting that is only read, all of them.
    choices: Vec<ChoiceControl>,
}

#[derive(Serialize, ToSchema)]
struct ChoiceControl {
    name: &'static str,
    label: String,
}

#[derive(Serialize, ToSchema)]
struct KeyControl {
    name: &'static str,
    label: String,
    group: &'static str,
    /// The setting that it changes.
    setting: Option<&'static str>,
}

impl Controls {
    pub fn of(model: &'static Model) -> Self {
        let key = |key: &'static Command| KeyControl {
            name: key.name(),
            label: label(key.name()),
            group: group_of(model, key).name(),
            setting: model.setting_of(key).map(Setting::name),
        };
        let settings = model.settings().iter().map(SettingControl::of).collect();
        Self { title: model.title(), settings, keys: buttons(model).map(key).collect() }
    }
}

impl SettingControl {
    fn of(setting: &'static Setting) -> Self {
        let choices: Vec<_> =
            if setting.is_writable() { setting.settable().collect() } else { setting.choices().iter().collect() };
        Self {
            name: setting.name(),
            label: label(setting.name()),
            description: setting.description(),
            group: setting.group().name(),
            kind: setting.kind().name(),
            readable: setting.is_readable(),
            writable: setting.is_writable(),
            unit: setting.unit(),
            min: setting.range().map(|range| *range.start()),
            max: setting.range().map(|range| *range.end()),
            choices: choices
                .iter()
                .map(|choice| ChoiceControl { name: choice.name(), label: label(choice.name()) })
                .collect(),
        }
    }
}
