//! Passes a request to a projector, waits for its answer, and follows it to its end for the request log.

use super::connections::ClientLabel;
use super::error_response::Problem;
use super::request_log::LoggedRequest;
use crate::error::FailureKind;
use crate::service::outcome::RequestOutcome;
use crate::service::projector_handle::ProjectorHandle;
use crate::service::request_error::RequestError;
use crate::service::request_label::RequestLabel;
use crate::service::requests::SubmittedPlan;
use axum::http::StatusCode;
use projector_core::owner::{Begun, Ticket};
use projector_core::{CallOutcome, Plan, Report};
use serde_json::json;
use std::time::Duration;

/// A request that is neither done nor pending after this long is withdrawn.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(30);

pub enum PlanProgress {
    Done(Report),
    /// It will run when warm-up or cooling is over.
    Pending,
}

impl PlanProgress {
    pub fn status(&self) -> StatusCode {
        match self {
            Self::Done(_) => StatusCode::OK,
            Self::Pending => StatusCode::ACCEPTED,
        }
    }
}

/// Waits for a call's result. If the client hangs up, the ticket is dropped, which withdraws what has not been sent.
pub async fn await_ticket<T>(projector: &ProjectorHandle, ticket: Ticket<T>) -> Result<T, RequestError> {
    let error = match tokio::time::timeout(REQUEST_TIMEOUT, ticket.result()).await {
        Ok(Ok(result)) => return Ok(result),
        Ok(Err(error)) => error.into(),
        Err(_) => {
            let message = "the projector was too busy to finish in time; look before you try again";
            RequestError {
                may_have_run: true,
                outcome: CallOutcome::Unconfirmed,
                ..RequestError::new(FailureKind::Unavailable, message)
            }
        }
    };
    projector.count_failure(&error);
    Err(error)
}

/// Gives the answer, and the outcome as of that answer.
pub async fn submit_plan(
    projector: &ProjectorHandle,
    plan: &Result<Plan, RequestError>,
    request: &LoggedRequest,
    client: &ClientLabel,
) -> (Result<PlanProgress, Problem>, RequestOutcome) {
    let label =
        RequestLabel { client: client.0.to_string(), id: Some(request.id.clone()), batch: request.batch.clone() };
    let submitted = match plan {
        Ok(plan) => projector.request(plan, &label).map_err(RequestError::from),
        Err(error) => Err(error.clone()),
    };
    let SubmittedPlan { begun, ended, switches_on: _kept_until_begun } = match submitted {
        Ok(submitted) => submitted,
        Err(error) => {
            let outcome = RequestOutcome::of_error(&request.id, &error);
            request.record(&projector.name, &outcome);
            return (Err(error.into()), outcome);
        }
    };
    let follower = tokio::spawn(request.clone().follow(projector.clone(), ended));
    let pending = RequestOutcome::pending(&request.id);
    let answer = match await_ticket(projector, begun).await {
        Ok(Begun::Done(report)) => match report.error() {
            Some(error) => Err(Problem::from(RequestError::of_attempt(error)).with_results(json!(report))),
            None => Ok(PlanProgress::Done(report)),
        },
        Ok(_) => return (Ok(PlanProgress::Pending), pending),
        Err(error) => Err(error.into()),
    };
    (answer, follower.await.unwrap_or(pending))
}
