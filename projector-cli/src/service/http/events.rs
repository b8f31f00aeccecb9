//! Server-sent events. A stream begins with the whole state, and continues with each change and each failure.

use super::error_response::Problem;
use super::schemas::AllProjectors;
use crate::service::cause::Cause;
use crate::service::last_known::{History, Troubles};
use crate::service::projector_handle::ProjectorHandle;
use crate::service::state_file::UnixSeconds;
use crate::support::mutex::lock;
use axum::http::StatusCode;
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use futures_util::stream;
use projector_core::owner::Notice;
use projector_core::vocabulary::POWER;
use serde_json::{Map, Value as Json, json};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::broadcast::{self, Receiver, error::RecvError};

const MAX_STREAMS: usize = 200;
/// How many events are buffered for slow clients. All the streams share one buffer.
const BACKLOG: usize = 1024;
const HEARTBEAT: Duration = Duration::from_secs(5);

/// Turns the owners' notices into events, and broadcasts them to the open streams.
#[derive(Clone)]
pub struct EventHub {
    projectors: Arc<[ProjectorHandle]>,
    sender: broadcast::Sender<Event>,
}

/// The members of a projector's JSON that come from its history, as of the last notice.
struct HistorySnapshot {
    remembered: BTreeMap<String, UnixSeconds>,
    troubles: Troubles,
}

impl HistorySnapshot {
    fn of(history: &History) -> Self {
        Self { remembered: history.remembered(), troubles: history.troubles() }
    }

    /// The members that differ from `earlier`. One that has been removed is null.
    fn changes_since(&self, earlier: &Self) -> Map<String, Json> {
        let mut remembered = Map::new();
        for name in self.remembered.keys().chain(earlier.remembered.keys()) {
            let time = self.remembered.get(name);
            if time != earlier.remembered.get(name) {
                remembered.insert(name.clone(), json!(time));
            }
        }
        let mut changes = Map::new();
        if !remembered.is_empty() {
            changes.insert("remembered".into(), remembered.into());
        }
        if self.troubles != earlier.troubles {
            let (now, before) = (json!(self.troubles), json!(earlier.troubles));
            for (name, value) in now.as_object().into_iter().flatten().filter(|(name, value)| before[name] != **value) {
                changes.insert(name.clone(), value.clone());
            }
        }
        changes
    }
}

fn event_for(projector_name: &str, notice: &Notice, history_changes: Map<String, Json>) -> Option<Event> {
    let (kind, mut data) = match notice {
        Notice::Setting { name, value, .. } => ("change", json!({ "settings": { *name: value } })),
        Notice::PowerPresumed(true) => ("change", json!({ "presumed": [POWER] })),
        Notice::PowerPresumed(false) => ("change", json!({ "presumed": null })),
        Notice::Reachable => ("change", json!({ "reachable": true, "trouble": null })),
        Notice::Unreachable(error) => ("change", json!({ "reachable": false, "trouble": error.to_string() })),
        Notice::Pending(pending) => {
            let pending: Json = pending.iter().map(|(name, value)| (*name, json!(value))).collect();
            ("change", json!({ "pending": pending }))
        }
        Notice::Failed { setting, error, .. } => (
            "failure",
            json!({
                "setting": setting, "outcome": error.outcome().name(), "error": error.to_string(),
                "cause": Cause::of(error), "may_have_run": error.may_have_run(),
            }),
        ),
        _ => return None,
    };
    data["projector"] = projector_name.into();
    data.as_object_mut()?.extend(history_changes);
    Some(Event::default().event(kind).data(data.to_string()))
}

fn broadcast_notices(projector: &ProjectorHandle, sender: broadcast::Sender<Event>) {
    let name = projector.name.clone();
    let history = projector.shared_history();
    let previous = RefCell::new(HistorySnapshot::of(&lock(&history)));
    projector.owner.subscribe(move |notice| {
        let current = HistorySnapshot::of(&lock(&history));
        let history_changes = current.changes_since(&previous.borrow());
        previous.replace(current);
        if sender.receiver_count() > 0
            && let Some(event) = event_for(&name, notice, history_changes)
        {
            let _ = sender.send(event);
        }
    });
}

impl EventHub {
    pub fn new(projectors: Arc<[ProjectorHandle]>) -> Self {
        let sender = broadcast::Sender::new(BACKLOG);
        for projector in projectors.iter() {
            broadcast_notices(projector, sender.clone());
        }
        Self { projectors, sender }
    }

    pub fn announce_batch(&self, id: &str) {
        let _ = self.sender.send(Event::default().event("batch").data(json!({ "id": id }).to_string()));
    }

    pub fn stream(&self) -> Result<Response, Problem> {
        if self.sender.receiver_count() >= MAX_STREAMS {
            let message = format!("{MAX_STREAMS} streams of events are open already; close one");
            return Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, message));
        }
        let source = EventStream {
            projectors: self.projectors.clone(),
            receiver: self.sender.subscribe(),
            has_sent_state: false,
        };
        let events = stream::unfold(source, |mut source| async {
            let event = source.next().await?;
            Some((Ok::<_, Infallible>(event), source))
        });
        Ok(Sse::new(events).keep_alive(KeepAlive::new().interval(HEARTBEAT).text("heartbeat")).into_response())
    }
}

/// One client's stream.
struct EventStream {
    projectors: Arc<[ProjectorHandle]>,
    receiver: Receiver<Event>,
    has_sent_state: bool,
}

impl EventStream {
    async fn next(&mut self) -> Option<Event> {
        if self.has_sent_state {
            match self.receiver.recv().await {
                Ok(event) => return Some(event),
                Err(RecvError::Closed) => return None,
                // The client has missed events, so it gets the whole state again.
                Err(RecvError::Lagged(_)) => self.receiver = self.receiver.resubscribe(),
            }
        }
        self.has_sent_state = true;
        Event::default().event("state").json_data(AllProjectors(&self.projectors)).ok()
    }
}
