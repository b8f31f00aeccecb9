//! The bodies of the API's requests and responses. The types' names and doc comments are published in `openapi.json`.

use crate::service::outcome::{LastFailure, RequestOutcome};
use crate::service::projector_handle::ProjectorHandle;
use projector_core::{Value, vocabulary::POWER};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json, json};
use std::collections::BTreeMap;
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
#[derive(Serialize, ToSchema)]
pub struct ProjectorState {
    /// Its model's id.
    model: &'static str,
    /// Whether it answers.
    reachable: bool,
    /// Why it does not.
    trouble: Option<String>,
    /// The last known value of each setting; null if there is none.
    #[schema(value_type = HashMap<String, KnownValue>)]
    settings: Map<String, Json>,
    /// The values that are waiting for warm-up or cooling.
    #[schema(value_type = HashMap<String, SettingValue>)]
    pending: Map<String, Json>,
    /// The settings whose values are not being read now, each with when it was last known, in seconds since 1970.
    #[serde(skip_serializing_if = "Option::is_none")]
    remembered: Option<BTreeMap<String, i64>>,
    /// Since when it has not answered, in seconds since 1970.
    #[serde(skip_serializing_if = "Option::is_none")]
    unreachable_since: Option<i64>,
    /// The last request that failed, until its setting next changes.
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<LastFailure>,
    /// The settings whose values the projector has neither reported nor acknowledged.
    #[serde(skip_serializing_if = "Option::is_none")]
    presumed: Option<Vec<&'static str>>,
    /// When its temperature alert began or, once that is over, when it ended, in seconds since 1970.
    #[serde(skip_serializing_if = "Option::is_none")]
    too_hot_at: Option<i64>,
    /// When that alert began, until it is known to be over.
    #[serde(skip_serializing_if = "Option::is_none")]
    too_hot_since: Option<i64>,
    /// For a model that is silent in standby: since when it has not answered, if it was lit and took no power-off.
    #[serde(skip_serializing_if = "Option::is_none")]
    silent_since: Option<i64>,
    /// After a change or a scene, its outcome.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub request: Option<RequestOutcome>,
    /// After a change that is done, what came of each of its settings.
    #[schema(value_type = Option<Object>)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub results: Option<Json>,
}

impl ProjectorState {
    pub fn of(projector: &ProjectorHandle) -> Self {
        let (model, state, history) = (projector.owner.model(), projector.owner.state(), projector.history());
        let mut settings = Map::new();
        for setting in model.settings() {
            let value = state.get(setting.name()).or(history.saved_value(setting.name()));
            if setting.is_readable() || value.is_some() {
                settings.insert(setting.name().into(), json!(value));
            }
        }
        let troubles = history.troubles();
        Self {
            model: model.id(),
            reachable: state.is_reachable() == Some(true),
            trouble: state.trouble().map(ToString::to_string),
            settings,
            pending: state.pending().iter().map(|(name, value)| ((*name).into(), json!(value))).collect(),
            remembered: Some(history.remembered()).filter(|remembered| !remembered.is_empty()),
            unreachable_since: troubles.unreachable_since,
            failure: troubles.failure,
            presumed: state.is_power_presumed().then(|| vec![POWER]),
            too_hot_at: troubles.too_hot_at,
            too_hot_since: troubles.too_hot_since,
            silent_since: troubles.silent_since,
            request: None,
            results: None,
        }
    }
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
        serializer.collect_map(self.0.iter().map(|projector| (&projector.name, ProjectorState::of(projector))))
    }
}
