//! The JSON body of every error response, and the extractors that reject a malformed request with one.

use crate::error::FailureKind;
use crate::service::cause::Cause;
use crate::service::outcome::{Outcome, RequestOutcome};
use crate::service::request_error::RequestError;
use axum::Json;
use axum::extract::{FromRequest, FromRequestParts, Path, Request};
use axum::http::{StatusCode, request::Parts};
use axum::response::{IntoResponse, Response};
use serde::{Serialize, de::DeserializeOwned};
use std::time::Duration;
use utoipa::ToSchema;

const MAX_BODY: usize = 16 * 1024;
const BODY_TIMEOUT: Duration = Duration::from_secs(10);

/// Why a request failed.
#[derive(Serialize, ToSchema)]
pub struct Problem {
    #[serde(skip)]
    pub status: StatusCode,
    /// The cause and the mend.
    pub error: String,
    /// A stable code for the cause.
    #[schema(value_type = String, required = false)]
    cause: Cause,
    /// What came of it. It is never `pending` or `done`.
    #[schema(required = false)]
    outcome: Outcome,
    /// Whether the projector may have changed all the same.
    may_have_run: bool,
    /// If some settings of a change failed, what came of each.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Object>)]
    results: Option<Box<serde_json::Value>>,
    /// For a change, a scene or a request for the power, its outcome in full.
    #[serde(skip_serializing_if = "Option::is_none")]
    request: Option<Box<RequestOutcome>>,
}

impl Problem {
    pub fn new(status: StatusCode, error: impl Into<String>) -> Self {
        let cause = match status {
            StatusCode::UNAUTHORIZED => Cause::Unauthorized,
            StatusCode::FORBIDDEN => Cause::Forbidden,
            StatusCode::NOT_FOUND => Cause::NotFound,
            StatusCode::SERVICE_UNAVAILABLE => Cause::Busy,
            _ => Cause::BadRequest,
        };
        Self {
            status,
            error: error.into(),
            cause,
            outcome: Outcome::Failed,
            may_have_run: false,
            results: None,
            request: None,
        }
    }

    pub fn because(self, cause: Cause) -> Self {
        Self { cause, ..self }
    }

    pub fn with_outcome(self, outcome: RequestOutcome) -> Self {
        Self { outcome: outcome.outcome, request: Some(outcome.into()), ..self }
    }

    pub fn bad_request(error: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, error)
    }

    pub fn with_results(self, results: serde_json::Value) -> Self {
        Self { results: Some(results.into()), ..self }
    }
}

impl From<RequestError> for Problem {
    fn from(error: RequestError) -> Self {
        let status = match error.kind {
            FailureKind::BadRequest => StatusCode::BAD_REQUEST,
            FailureKind::NotFound => StatusCode::NOT_FOUND,
            FailureKind::Forbidden => StatusCode::FORBIDDEN,
            FailureKind::Refused => StatusCode::CONFLICT,
            FailureKind::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
        };
        Self {
            outcome: error.outcome.into(),
            may_have_run: error.may_have_run,
            cause: error.cause,
            ..Self::new(status, error.message)
        }
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        (self.status, Json(self)).into_response()
    }
}

/// Extracts the parameters in a request's path.
pub struct PathParams<T>(pub T);

impl<T: DeserializeOwned + Send, S: Send + Sync> FromRequestParts<S> for PathParams<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Problem> {
        let params = Path::from_request_parts(parts, state).await;
        params.map(|Path(params)| Self(params)).map_err(|_| Problem::bad_request("the path is not UTF-8"))
    }
}

/// Extracts a JSON body whatever its `Content-Type`, because `curl -d` labels it as a form.
pub struct JsonBody<T>(pub T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for JsonBody<T> {
    type Rejection = Problem;

    async fn from_request(request: Request, _: &S) -> Result<Self, Problem> {
        let too_large = || Problem::new(StatusCode::PAYLOAD_TOO_LARGE, format!("a body may have {MAX_BODY} bytes"));
        if hyper::body::Body::size_hint(request.body()).lower() > MAX_BODY as u64 {
            return Err(too_large());
        }
        let bytes = tokio::time::timeout(BODY_TIMEOUT, axum::body::to_bytes(request.into_body(), MAX_BODY)).await;
        let bytes = bytes.map_err(|_| Problem::new(StatusCode::REQUEST_TIMEOUT, "the body did not come in time"))?;
        let not_as_expected = |cause| Problem::bad_request(format!("the body must be an object in JSON: {cause}"));
        let bytes = bytes.map_err(|_| too_large())?;
        // PowerShell writes a byte-order mark.
        let json = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let object: serde_json::Map<_, _> = serde_json::from_slice(json).map_err(not_as_expected)?;
        serde_json::from_value(object.into()).map(Self).map_err(|cause| Problem::bad_request(cause.to_string()))
    }
}
