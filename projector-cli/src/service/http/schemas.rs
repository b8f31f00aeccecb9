//! The bodies of the API's requests and responses. The types' names and doc comments are published in `openapi.json`.

use crate::service::outcome::{LastFailure, RequestOutcome};
use crate::service::projector_handle::ProjectorHandle;
use projector_core::{Value, vocabulary::POWER};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json, json};
use std::collections::HashMap;
use utoipa::ToSchema;

/// A number, or else the text that `projector get` prints. A switch also takes true and false.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
#[allow(dead_code, reason = "it only describes the JSON")]
pub enum SettingValue {
    Number(i64),
    Text(String),
    Switch(bool),
}

/// A setting's value, or null.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
#[allow(dead_code, reason = "it only describes the JSON")]
pub enum KnownValue {
    Number(i64),
    Text(String),
    Unknown,
}

/// Maps each setting's name to its requested value.
#[derive(Deserialize)]
pub struct RequestedSettings(pub Map<String, Json>);

/// What is known of one projector.
#[derive(ToSchema)]
#[allow(dead_code, reason = "it only describes the JSON")]
pub struct ProjectorState {
    /// Its model's id.
    model: String,
    /// Whether it answers.
    reachable: bool,
    /// Why it does not.
    trouble: Option<String>,
    /// The last known value of each setting; null if there is none.
    settings: HashMap<String, KnownValue>,
    /// The values that are waiting for warm-up or cooling.
    pending: HashMap<String, SettingValue>,
    /// The settings whose values are not being read now, each with when it was last known, in seconds since 1970.
    remembered: Option<HashMap<String, i64>>,
    /// Since when it has not answered, in seconds since 1970.
    unreachable_since: Option<i64>,
    /// The last request that failed, until its setting next changes.
    failure: Option<LastFailure>,
    /// The settings whose values the projector has neither reported nor acknowledged.
    presumed: Option<Vec<String>>,
    /// When its temperature alert began or, once that is over, when it ended, in seconds since 1970.
    too_hot_at: Option<i64>,
    /// When that alert began, until it is known to be over.
    too_hot_since: Option<i64>,
    /// For a model that is silent in standby: since when it has not answered, if it was lit and took no power-off.
    silent_since: Option<i64>,
    /// After a change or a scene, its outcome.
    request: Option<RequestOutcome>,
    /// After a change that is done, what came of each of its settings.
    #[schema(value_type = Option<Object>)]
    results: Option<Json>,
}

/// The JSON that [`ProjectorState`] describes. Optional members that do not apply are left out.
pub fn projector_json(projector: &ProjectorHandle) -> Json {
    let state = projector.owner.state();
    let mut body = json!(state);
    if state.is_power_presumed() {
        body["presumed"] = json!([POWER]);
    }
    let history = projector.history();
    let remembered = history.remembered();
    for name in remembered.keys() {
        if body["settings"][name].is_null() {
            body["settings"][name] = json!(history.saved_value(name));
        }
    }
    if !remembered.is_empty() {
        body["remembered"] = json!(remembered);
    }
    for (name, value) in history.json_members().into_iter().filter(|(_, value)| !value.is_null()) {
        body[name] = value;
    }
    body
}

/// One change for several projectors. It has `settings`, `scene` or both.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Batch {
    /// Their names.
    pub projectors: Vec<String>,
    /// As for one projector. They count for more than the scene.
    #[schema(value_type = Option<HashMap<String, SettingValue>>)]
    pub settings: Option<RequestedSettings>,
    /// A scene of the rooms file.
    pub scene: Option<String>,
}

/// What came of a batch for one projector.
#[derive(Serialize, ToSchema)]
pub struct BatchResult {
    /// The status that it would have had by itself: 200 if it is done, 202 if it is pending.
    pub status: u16,
    /// Otherwise the cause and the mend.
    pub error: Option<String>,
    /// With 202, what it waits to do.
    #[schema(value_type = Option<HashMap<String, SettingValue>>)]
    pub pending: Option<Json>,
    /// Its outcome.
    #[schema(required = false)]
    pub request: RequestOutcome,
}

/// How far to move a number.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Adjustment {
    /// What to add; negative to subtract.
    #[schema(examples(-2))]
    #[serde(deserialize_with = "whole_number")]
    pub by: i64,
}

fn whole_number<'de, D: serde::Deserializer<'de>>(json: D) -> Result<i64, D::Error> {
    let whole = projector_table::number::whole(&Value::deserialize(json)?.to_string());
    whole.ok_or_else(|| serde::de::Error::custom("`by` must be a whole number"))
}

/// A key was taken.
#[derive(Serialize, ToSchema)]
pub struct Pressed {
    /// The setting's new value, if the request named one and the model can report it. With 202, the value asked for.
    #[schema(value_type = Option<SettingValue>)]
    pub value: Option<Value>,
    /// For a request for the power, its outcome.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub request: Option<RequestOutcome>,
}

/// Every projector by its name, in the order of the rooms file.
pub struct AllProjectors<'a>(pub &'a [ProjectorHandle]);

impl Serialize for AllProjectors<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|projector| (&projector.name, projector_json(projector))))
    }
}
