//! Home Assistant's discovery message, which describes a projector as one device. It is built from the model's table.

use super::topics::{self, SCENE, Topics};
use crate::service::display_names::{label, scene_label};
use crate::service::offered_keys::{buttons, group_of};
use crate::service::projector_handle::ProjectorHandle;
use crate::service::topic_owner::digest;
use projector_core::vocabulary::{OFF, ON, POWER, POWER_STATES, TEMPERATURE_ALERT};
use projector_core::{Choice, Command, Group, Kind, Model, PowerState, Setting};
use projector_table::names;
use serde_json::{Map, Value as Json, json};

/// The discovery messages to publish, in order.
///
/// Home Assistant keeps a component that a new message merely leaves out. To remove one that was in the `earlier`
/// message, a first message lists it with nothing but its platform.
pub fn payloads(projector: &ProjectorHandle, topics: &Topics, earlier: Option<&str>) -> Vec<String> {
    let device = device(projector, topics);
    let earlier: Json = earlier.and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default();
    let mut with_removals = device.clone();
    for (key, component) in earlier["components"].as_object().into_iter().flatten() {
        if device["components"].get(key).is_none() {
            with_removals["components"][key] = json!({ "platform": component["platform"] });
        }
    }
    if with_removals == device { vec![device.to_string()] } else { vec![with_removals.to_string(), device.to_string()] }
}

fn device(projector: &ProjectorHandle, topics: &Topics) -> Json {
    let model = projector.model();
    let mut components = Components { topics, all: Map::new() };
    let mut settings: Vec<_> = topics::published_settings(model).collect();
    settings.sort_by_key(|setting| setting.group());
    for setting in settings {
        components.add_setting(setting);
    }
    for key in buttons(model) {
        components.add_button(model, key);
    }
    // A setting that is called `scene` would have the same topic as the scenes.
    if model.setting(SCENE).is_none() {
        for scene in projector.scenes() {
            components.add_scene(&scene.name);
        }
    }
    json!({
        "device": { "identifiers": [topics.id], "name": projector.name, "manufacturer": model.maker(), "model": model.name() },
        "origin": { "name": "projector-rs232", "sw_version": env!("CARGO_PKG_VERSION") },
        "availability_topic": topics.availability(),
        "components": components.all,
    })
}

/// A value template that turns anything but `values` into `None`, which makes the state unknown. Given a value that it
/// does not expect, Home Assistant would log an error and keep showing the old one.
fn template_for_values(values: &[&str]) -> String {
    format!("{{{{ value if value in {} else None }}}}", json!(values))
}

/// The same for a number from `min` to `max`.
fn template_for_range(min: i32, max: i32) -> String {
    format!("{{{{ value if {min} <= value | int({}) <= {max} else None }}}}", min - 1)
}

/// The options of a select. `none` is left out, because Home Assistant reads it as "no value".
fn options<'a>(choices: impl IntoIterator<Item = &'a Choice>) -> Vec<&'a str> {
    choices.into_iter().map(Choice::name).filter(|name| *name != "none").collect()
}

struct Components<'a> {
    topics: &'a Topics,
    all: Map<String, Json>,
}

impl Components<'_> {
    fn add(&mut self, platform: &str, name: &str, group: Group, mut component: Json) {
        let key = format!("{platform}_{}", name.replace('-', "_"));
        component["platform"] = platform.into();
        component["name"] = label(name).into();
        component["unique_id"] = format!("{}_{key}", self.topics.id).into();
        if group != Group::Everyday {
            let can_change = component.get("command_topic").is_some();
            component["entity_category"] = if can_change { "config" } else { "diagnostic" }.into();
        }
        self.all.insert(key, component);
    }

    fn add_setting(&mut self, setting: &Setting) {
        if setting.name() == POWER {
            return self.add_power();
        }
        let (platform, mut component) = match (setting.is_writable(), setting.is_readable()) {
            (true, _) => writable_component(setting),
            (false, true) => read_only_component(setting),
            // The setting can only be changed by its keys, which have buttons.
            (false, false) => return,
        };
        component["state_topic"] = self.topics.value(setting.name()).into();
        if setting.is_writable() {
            component["command_topic"] = self.topics.set(setting.name()).into();
        }
        if setting.kind() == Kind::Number
            && let Some(unit) = setting.unit()
        {
            component["unit_of_measurement"] = unit.into();
        }
        self.add(platform, setting.name(), setting.group(), component);
    }

    fn add_power(&mut self) {
        let on_states = [PowerState::On, PowerState::WarmingUp].map(PowerState::name);
        let on_or_off = format!("{{{{ '{ON}' if value in {} else ('{OFF}' if value else None) }}}}", json!(on_states));
        let switch = json!({
            "state_topic": self.topics.value(POWER), "command_topic": self.topics.set(POWER),
            "value_template": on_or_off, "payload_on": ON, "payload_off": OFF, "icon": "mdi:projector",
        });
        self.add("switch", POWER, Group::Everyday, switch);
        let state = json!({
            "state_topic": self.topics.value(POWER), "device_class": "enum",
            "value_template": template_for_values(&POWER_STATES), "options": POWER_STATES,
        });
        self.add("sensor", "power-state", Group::Everyday, state);
    }

    /// A scene's name may hold any character, so its key is made from a digest of the name.
    fn add_scene(&mut self, name: &str) {
        let key = format!("scene_{}", digest(&names::squash(name)));
        self.add(
            "button",
            &key,
            Group::Everyday,
            json!({ "command_topic": self.topics.set(SCENE), "payload_press": name }),
        );
        self.all[&format!("button_{key}")]["name"] = scene_label(name).into();
    }

    fn add_button(&mut self, model: &'static Model, key: &Command) {
        let button = json!({ "command_topic": self.topics.command(), "payload_press": key.name() });
        self.add("button", key.name(), group_of(model, key), button);
    }
}

fn on_off_component() -> Json {
    json!({ "payload_on": ON, "payload_off": OFF, "value_template": template_for_values(&[ON, OFF]) })
}

fn writable_component(setting: &Setting) -> (&'static str, Json) {
    match setting.range().map(|range| range.into_inner()) {
        Some((min, max)) => {
            let template = template_for_range(min, max);
            ("number", json!({ "min": min, "max": max, "step": setting.step(), "value_template": template }))
        }
        None if setting.kind() == Kind::Switch => ("switch", on_off_component()),
        None => {
            let options = options(setting.settable());
            ("select", json!({ "value_template": template_for_values(&options), "options": options }))
        }
    }
}

fn read_only_component(setting: &Setting) -> (&'static str, Json) {
    let mut component = json!({ "value_template": "{{ value or None }}" });
    match setting.kind() {
        Kind::Switch => {
            let mut component = on_off_component();
            if setting.name() == TEMPERATURE_ALERT {
                component["device_class"] = "problem".into();
            }
            return ("binary_sensor", component);
        }
        Kind::Number if setting.unit() == Some("h") => {
            component["device_class"] = "duration".into();
            component["state_class"] = "total_increasing".into();
        }
        _ => {}
    }
    ("sensor", component)
}
