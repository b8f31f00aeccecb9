//! The body of `/controls`: a model's settings, keys and scenes, as a client needs them to draw its controls. The types'
//! names and doc comments are published in `openapi.json`.

use crate::rooms::Scene;
use crate::service::display_names::{label, scene_label};
use crate::service::offered_keys::{buttons, group_of};
use crate::service::projector_handle::ProjectorHandle;
use crate::service::requests::requested_power;
use projector_core::{Command, Quirk, Setting};
use serde::Serialize;
use utoipa::ToSchema;

/// What a projector's model has.
#[derive(Serialize, ToSchema)]
pub struct Controls {
    /// The maker and the model.
    title: String,
    settings: Vec<SettingControl>,
    keys: Vec<KeyControl>,
    scenes: Vec<SceneControl>,
    /// Whether the model answers nothing in standby, so that an unplugged one looks the same.
    silent_in_standby: bool,
}

#[derive(Serialize, ToSchema)]
struct SceneControl {
    name: String,
    label: String,
    /// Whether it has the projector on or off; null if it does not say.
    switches_on: Option<bool>,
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
    /// The distance between the numbers from min to max.
    step: i64,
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
    pub fn of(projector: &ProjectorHandle) -> Self {
        let model = projector.model();
        let scene = |scene: &Scene| SceneControl {
            name: scene.name.clone(),
            label: scene_label(&scene.name),
            switches_on: scene.plan(model).ok().and_then(|plan| requested_power(model, &plan)),
        };
        let key = |key: &'static Command| KeyControl {
            name: key.name(),
            label: label(key.name()),
            group: group_of(model, key).name(),
            setting: model.setting_of(key).map(Setting::name),
        };
        let settings = model.settings().iter().map(SettingControl::of).collect();
        Self {
            title: model.title(),
            settings,
            keys: buttons(model).map(key).collect(),
            scenes: projector.scenes().iter().map(scene).collect(),
            silent_in_standby: model.has(Quirk::SilentStandby),
        }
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
            step: setting.step(),
            choices: choices
                .iter()
                .map(|choice| ChoiceControl { name: choice.name(), label: label(choice.name()) })
                .collect(),
        }
    }
}
