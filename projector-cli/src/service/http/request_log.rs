//! The outcomes of recent requests, for a client that has missed the end of its own.

use super::error_response::Problem;
use crate::mutex::lock;
use crate::service::outcome::RequestOutcome;
use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use std::collections::{BTreeMap, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex};

/// A client that names its request can find it even if the response is lost.
const ID_HEADER: &str = "x-projector-request";
const MAX_ID_LEN: usize = 64;
/// Counted for each projector of each request. Beyond it, the oldest requests are forgotten.
const MAX_OUTCOMES: usize = 5000;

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
    outcomes: Arc<Mutex<BTreeMap<String, RequestOutcome>>>,
}

impl LoggedRequest {
    pub fn record(&self, projector: &str, outcome: &RequestOutcome) {
        lock(&self.outcomes).insert(projector.into(), outcome.clone());
    }

    pub fn outcomes(&self) -> BTreeMap<String, RequestOutcome> {
        lock(&self.outcomes).clone()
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
        projectors: impl IntoIterator<Item = &'a String>,
    ) -> LoggedRequest {
        let pending: BTreeMap<_, _> =
            projectors.into_iter().map(|name| (name.clone(), RequestOutcome::pending(&id))).collect();
        let size = pending.len().max(1);
        let request = LoggedRequest { id, outcomes: Arc::new(Mutex::new(pending)) };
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
}
