//! What came of a request, as HTTP and MQTT give it. The types' names and doc comments are published in `openapi.json`.

use super::cause::Cause;
use super::request_error::RequestError;
use projector_core::{CallOutcome, Error, Report};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Where a request stands. Every one but `pending` is final.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    Pending,
    Done,
    PartlyDone,
    Superseded,
    Unconfirmed,
    Failed,
}

/// A setting of a request that is not known to be done.
#[derive(Clone, Serialize, ToSchema)]
pub struct Shortfall {
    setting: &'static str,
    outcome: Outcome,
    /// A stable code for the cause.
    #[schema(value_type = String)]
    cause: Cause,
    /// The cause in words.
    error: String,
}

/// What came of a request for one projector.
#[derive(Clone, Serialize, ToSchema)]
pub struct RequestOutcome {
    /// For /api/requests/{id}.
    pub id: String,
    pub outcome: Outcome,
    /// A stable code for the gravest cause, unless it is pending or done.
    #[schema(value_type = Option<String>)]
    cause: Option<Cause>,
    /// That cause in words.
    error: Option<String>,
    /// The settings that are not done, if the request was taken.
    not_done: Vec<Shortfall>,
    /// With the cause `silent`: since when it has not answered, in seconds since 1970.
    #[serde(skip_serializing_if = "Option::is_none")]
    silent_since: Option<i64>,
}

impl From<CallOutcome> for Outcome {
    fn from(outcome: CallOutcome) -> Self {
        match outcome {
            CallOutcome::Done => Self::Done,
            CallOutcome::PartlyDone => Self::PartlyDone,
            CallOutcome::Unconfirmed => Self::Unconfirmed,
            CallOutcome::Failed => Self::Failed,
            CallOutcome::Superseded => Self::Superseded,
        }
    }
}

/// A setting's failure in one line, for the log and for MQTT's error topic.
pub fn failure_line(setting: &str, error: &Error) -> String {
    format!("{setting}: {}: {error}", error.outcome().name())
}

impl RequestOutcome {
    fn new(id: &str, outcome: Outcome) -> Self {
        Self { id: id.into(), outcome, cause: None, error: None, not_done: Vec::new(), silent_since: None }
    }

    pub fn done(id: &str) -> Self {
        Self::new(id, Outcome::Done)
    }

    pub fn pending(id: &str) -> Self {
        Self::new(id, Outcome::Pending)
    }

    /// For a request that has failed as a whole.
    pub fn of_error(id: &str, error: &RequestError) -> Self {
        Self { cause: Some(error.cause), error: Some(error.message.clone()), ..Self::new(id, error.outcome.into()) }
    }

    pub fn of_report(id: &str, report: &Report, silent_since: Option<i64>) -> Self {
        let Some(gravest) = report.error() else { return Self::done(id) };
        let mut ended = Self::of_error(id, &gravest.into());
        for (setting, error) in report.failures() {
            let (outcome, cause) = (error.outcome().into(), Cause::of(error));
            ended.not_done.push(Shortfall { setting, outcome, cause, error: error.to_string() });
        }
        if ended.cause == Some(Cause::Silent) {
            ended.silent_since = silent_since;
        }
        ended
    }
}

/// The last request that failed or is unconfirmed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct LastFailure {
    pub setting: String,
    /// `failed` or `unconfirmed`.
    #[schema(required = false)]
    pub outcome: Outcome,
    /// The cause and the mend.
    pub error: String,
    /// A stable code for the cause.
    #[schema(value_type = String, required = false)]
    pub cause: Cause,
    /// When, in seconds since 1970.
    pub time: i64,
}
