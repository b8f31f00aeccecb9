//! Who has made a request. It is stored with a pending request, and comes back with it after a restart.

use super::state_file::UnixSeconds;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct RequestLabel {
    /// The front end and its peer, for the log.
    pub client: String,
    /// Under which HTTP gives its outcome.
    pub id: Option<String>,
    pub batch: Option<BatchDetails>,
}

// The doc comments on this type are published in `openapi.json`.
/// What a batch asks for.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
pub struct BatchDetails {
    /// Its scene, if it has one.
    pub scene: Option<String>,
    /// Whether its settings have the projectors on or off; null if they do not say.
    pub switches_on: Option<bool>,
    /// For how many projectors it is.
    pub projectors: usize,
    /// When it was made, in seconds since 1970.
    pub time: UnixSeconds,
}

impl RequestLabel {
    pub fn of_client(client: &str) -> Self {
        Self { client: client.into(), ..Self::default() }
    }
}
