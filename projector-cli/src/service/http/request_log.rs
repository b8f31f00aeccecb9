//! The outcomes of recent requests, for a client that has missed the end of its own.

use super::error_response::Problem;
use crate::service::outcome::{Outcome, RequestOutcome};
use crate::service::projector_handle::ProjectorHandle;
use crate::service::request_label::{BatchDetails, RequestLabel};
use crate::service::state_file::{UnixSeconds, unix_now};
use crate::support::mutex::lock;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use projector_core::Report;
use projector_core::owner::Ticket;
use serde::Serialize;
use std::collections::{BTreeMap, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex};
use utoipa::ToSchema;

/// A client that names its request can find it even if the response is lost.
const ID_HEADER: &str = "x-projector-request";
const MAX_ID_LEN: usize = 64;
/// Counted for each projector of each request. Beyond it, the oldest requests are forgotten.
const MAX_OUTCOMES: usize = 5000;
/// For how long a batch is listed, which is longer than it can be pending.
const BATCH_LISTED_FOR: UnixSeconds = 15 * 60;

/// The id that the client has given its request, or else a random one.
pub struct RequestId(pub String);

impl<S: Send + Sync> FromRequestParts<S> for RequestId {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Problem> {
        let Some(given) = parts.headers.get(ID_HEADER) else {
            return Ok(Self(format!("{:016x}", RandomState::new().hash_one(()))));
        };
        let id = given.to_str().unwrap_or_default();
        if !(1..=MAX_ID_LEN).contains(&id.len()) || !id.chars().all(|it| it.is_ascii_alphanumeric() || it == '-') {
            return Err(Problem::bad_request(format!(
                "{ID_HEADER} must have 1 to {MAX_ID_LEN} letters, digits or hyphens"
            )));
        }
        Ok(Self(id.into()))
    }
}

/// One request's outcomes, by the projector's name.
#[derive(Clone)]
pub struct LoggedRequest {
    pub id: String,
    pub batch: Option<BatchDetails>,
    outcomes: Arc<Mutex<BTreeMap<String, RequestOutcome>>>,
}

/// A recent batch.
#[derive(Serialize, ToSchema)]
pub struct ListedBatch {
    /// For /api/requests/{id}.
    id: String,
    /// Whether it is pending for any projector.
    pending: bool,
    #[serde(flatten)]
    details: BatchDetails,
}

impl LoggedRequest {
    pub fn record(&self, projector: &str, outcome: &RequestOutcome) {
        lock(&self.outcomes).insert(projector.into(), outcome.clone());
    }

    pub fn outcomes(&self) -> BTreeMap<String, RequestOutcome> {
        lock(&self.outcomes).clone()
    }

    /// Run it as a task of its own, so that the outcome is logged even if the client has hung up.
    pub async fn follow(self, projector: ProjectorHandle, ended: Ticket<Report>) -> RequestOutcome {
        let outcome = match ended.result().await {
            Ok(report) => {
                projector.count_unsupported(&report);
                RequestOutcome::of_report(&self.id, &report, projector.history().silent_since())
            }
            Err(error) => RequestOutcome::of_error(&self.id, &error.into()),
        };
        self.record(&projector.name, &outcome);
        outcome
    }
}

/// The newest comes last, each with its number of projectors.
#[derive(Clone, Default)]
pub struct RequestLog(Arc<Mutex<VecDeque<(LoggedRequest, usize)>>>);

impl RequestLog {
    /// Logs a request as pending for each of these projectors.
    pub fn begin<'a>(
        &self,
        RequestId(id): RequestId,
        batch: Option<BatchDetails>,
        projectors: impl IntoIterator<Item = &'a String>,
    ) -> LoggedRequest {
        let pending: BTreeMap<_, _> =
            projectors.into_iter().map(|name| (name.clone(), RequestOutcome::pending(&id))).collect();
        let size = batch.as_ref().map_or(pending.len(), |batch| batch.projectors).max(1);
        let request = LoggedRequest { id, batch, outcomes: Arc::new(Mutex::new(pending)) };
        let mut requests = lock(&self.0);
        let mut total = size + requests.iter().map(|(_, size)| size).sum::<usize>();
        while total > MAX_OUTCOMES
            && let Some((_, forgotten)) = requests.pop_front()
        {
            total -= forgotten;
        }
        requests.push_back((request.clone(), size));
        request
    }

    pub fn find(&self, id: &str) -> Option<LoggedRequest> {
        lock(&self.0).iter().rev().map(|(request, _)| request).find(|request| request.id == id).cloned()
    }

    /// The oldest first.
    pub fn recent_batches(&self) -> Vec<ListedBatch> {
        let mut listed = Vec::new();
        for (request, _) in lock(&self.0).iter() {
            let Some(details) = request.batch.clone() else { continue };
            let pending = lock(&request.outcomes).values().any(|it| it.outcome == Outcome::Pending);
            if pending || unix_now() - details.time < BATCH_LISTED_FOR {
                listed.push(ListedBatch { id: request.id.clone(), pending, details });
            }
        }
        listed.sort_by_key(|batch| batch.details.time);
        listed
    }

    /// Logs each resumed request under the id that it had. Call it inside the tokio runtime.
    pub fn follower_of_resumed(&self) -> impl Fn(&ProjectorHandle, RequestLabel, Ticket<Report>) + use<> {
        let (log, runtime) = (self.clone(), tokio::runtime::Handle::current());
        // The projectors of a batch resume it on their own threads.
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        move |projector, RequestLabel { id, batch, .. }, ended| {
            let Some(id) = id else { return };
            let _guard = lock(&ONE_AT_A_TIME);
            let request = log.find(&id).unwrap_or_else(|| log.begin(RequestId(id), batch, []));
            request.record(&projector.name, &RequestOutcome::pending(&request.id));
            runtime.spawn(request.follow(projector.clone(), ended));
        }
    }
}
