//! A projector as one device for Home Assistant, made from its model's table.

use super::topics::{self, SCENE, Topics};
use crate::service::display_names::{label, scene_label};
use crate::service::projector_handle::ProjectorHandle;
use crate::service::request_policy::{buttons, group_of};
use crate::service::topic_owner::digest;
use projector_core::vocabulary::{OFF, ON, POWER, POWER_STATES, TEMPERATURE_ALERT, WARMING_UP};
use projector_core::{Choice, Command, Group, Kind, Model, Setting};
use projector_table::names;
use serde_json::{Map, Value as Json, json};

/// What to publish, in order. A component that is merely left out of a payload stays, so those of an `earlier`
/// payload that have gone are first sent with their platform alone, which removes them.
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
    let (model, mut components) = (projector.model(), Components { topics, all: Map::new() });
    let mut settings: Vec<_> = model.settings().iter().filter(|setting| !topics::is_reserved(setting.name())).collect();
    settings.sort_by_key(|setting| setting.group());
    settings.into_iter().for_each(|setting| components.add_setting(setting));
    buttons(model).for_each(|key| components.add_button(model, key));
    projector
        .scenes()
        .iter()
        .filter(|_| model.setting(SCENE).is_none())
        .for_each(|scene| components.add_scene(&scene.name));
    json!({
        "device": { "identifiers": [topics.id], "name": projector.name, "manufacturer": model.maker(), "model": model.name() },
        "origin": { "name": "projector-rs232", "sw_version": env!("CARGO_PKG_VERSION") },
        "availability_topic": topics.availability(),
        "components": components.all,
    })
}

/// Home Assistant keeps a stale value, and logs an error, for one that it was not told of. `None` makes it unknown.
fn only(values: &[&str]) -> String {
    format!("{{{{ value if value in {} else None }}}}", json!(values))
}

fn only_within(min: i32, max: i32) -> String {
    format!("{{{{ value if {min} <= value | int({}) <= {max} else None }}}}", min - 1)
}

/// It takes the option `none` for no value.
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
            (true, _) => control(setting),
            (false, true) => sensor(setting),
            // It has only its keys.
            (false, false) => return,
        };
        component["state_topic"] = self.topics.value(setting.name()).into();
        if setting.is_writable() {
            component["command_topic"] = self.topics.change(setting.name()).into();
        }
        if let Some(unit) = setting.unit().filter(|_| setting.kind() == Kind::Number) {
            component["unit_of_measurement"] = unit.into();
        }
        self.add(platform, setting.name(), setting.group(), component);
    }

    fn add_power(&mut self) {
        let is_lit =
            format!("{{{{ '{ON}' if value in {} else ('{OFF}' if value else None) }}}}", json!([ON, WARMING_UP]));
        let switch = json!({
            "state_topic": self.topics.value(POWER), "command_topic": self.topics.change(POWER),
            "value_template": is_lit, "payload_on": ON, "payload_off": OFF, "icon": "mdi:projector",
        });
        self.add("switch", POWER, Group::Everyday, switch);
        let state = json!({
            "state_topic": self.topics.value(POWER), "device_class": "enum",
            "value_template": only(&POWER_STATES), "options": POWER_STATES,
        });
        self.add("sensor", "power-state", Group::Everyday, state);
    }

    /// Its name may be anything, so its key has a digest of it.
    fn add_scene(&mut self, name: &str) {
        let key = format!("scene_{}", digest(&names::squash(name)));
        self.add(
            "button",
            &key,
            Group::Everyday,
            json!({ "command_topic": self.topics.change(SCENE), "payload_press": name }),
        );
        self.all[&format!("button_{key}")]["name"] = scene_label(name).into();
    }

    fn add_button(&mut self, model: &'static Model, key: &Command) {
        let button = json!({ "command_topic": self.topics.command(), "payload_press": key.name() });
        self.add("button", key.name(), group_of(model, key), button);
    }
}

fn two_way() -> Json {
    json!({ "payload_on": ON, "payload_off": OFF, "value_template": only(&[ON, OFF]) })
}

fn control(setting: &Setting) -> (&'static str, Json) {
    match setting.range().map(|range| range.into_inner()) {
        Some((min, max)) => ("number", json!({ "min": min, "max": max, "value_template": only_within(min, max) })),
        None if setting.kind() == Kind::Switch => ("switch", two_way()),
        None => {
            let options = options(setting.settable());
            ("select", json!({ "value_template": only(&options), "options": options }))
        }
    }
}

fn sensor(setting: &Setting) -> (&'static str, Json) {
    let mut component = json!({ "value_template": "{{ value or None }}" });
    match setting.kind() {
        Kind::Switch => {
            let mut component = two_way();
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
