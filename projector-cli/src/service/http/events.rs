//! Server-sent events: the whole state, and then what changes and what fails.

use super::error_response::Problem;
use super::schemas::AllProjectors;
use crate::mutex::lock;
use crate::service::history::{History, LastFailure};
use crate::service::projector_handle::ProjectorHandle;
use crate::service::state_file::UnixSeconds;
use axum::http::StatusCode;
use axum::response::sse::{Event, KeepAlive, Sse};
use axum::response::{IntoResponse, Response};
use futures_util::stream;
use projector_core::owner::Notice;
use serde_json::{Map, Value as Json, json};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::broadcast::{self, Receiver, error::RecvError};

const MAX_STREAMS: usize = 200;
/// The events that are kept for slow readers, all of them together.
const BACKLOG: usize = 1024;
const HEARTBEAT: Duration = Duration::from_secs(5);

#[derive(Clone)]
pub struct EventHub {
    all: Arc<[ProjectorHandle]>,
    sender: broadcast::Sender<Event>,
}

/// What the journal adds to one projector's state, as it was last sent.
#[derive(Default)]
struct SentHistory {
    remembered: BTreeMap<String, UnixSeconds>,
    unreachable_since: Option<UnixSeconds>,
    failure: Option<LastFailure>,
}

impl SentHistory {
    /// The members that are new. One that has gone is null.
    fn update(&mut self, history: &History) -> Map<String, Json> {
        let (mut changed_fields, remembered) = (Map::new(), history.remembered());
        let names = remembered.keys().chain(self.remembered.keys());
        let changed = names.filter(|name| remembered.get(*name) != self.remembered.get(*name));
        let changed: Map<_, _> = changed.map(|name| (name.clone(), json!(remembered.get(name)))).collect();
        changed_fields.extend((!changed.is_empty()).then(|| ("remembered".into(), changed.into())));
        let (unreachable_since, failure) = (history.unreachable_since(), history.last_failure.clone());
        changed_fields.extend(
            (unreachable_since != self.unreachable_since)
                .then(|| ("unreachable_since".into(), json!(unreachable_since))),
        );
        changed_fields.extend((failure != self.failure).then(|| ("failure".into(), json!(failure))));
        *self = Self { remembered, unreachable_since, failure };
        changed_fields
    }
}

fn event(name: &str, notice: &Notice, past: Map<String, Json>) -> Option<Event> {
    let (kind, mut data) = match notice {
        Notice::Setting { name, value, .. } => ("change", json!({ "settings": { *name: value } })),
        Notice::Reachable => ("change", json!({ "reachable": true, "trouble": null })),
        Notice::Unreachable(error) => ("change", json!({ "reachable": false, "trouble": error.to_string() })),
        Notice::Pending(pending) => (
            "change",
            json!({ "pending": pending.iter().map(|(name, value)| (*name, json!(value))).collect::<Json>() }),
        ),
        Notice::Failed { setting, error, .. } => {
            ("failure", json!({ "setting": setting, "error": error.to_string(), "may_have_run": error.may_have_run() }))
        }
        _ => return None,
    };
    data["projector"] = name.into();
    data.as_object_mut()?.extend(past);
    Some(Event::default().event(kind).data(data.to_string()))
}

impl EventHub {
    pub fn of(all: Arc<[ProjectorHandle]>) -> Self {
        let sender = broadcast::Sender::new(BACKLOG);
        for projector in all.iter() {
            let (name, sender, history) = (projector.name.clone(), sender.clone(), projector.shared_history());
            let past = RefCell::new(SentHistory::default());
            past.borrow_mut().update(&lock(&history));
            projector.owner.subscribe(move |notice| {
                let changed_fields = past.borrow_mut().update(&lock(&history));
                if sender.receiver_count() > 0 {
                    let _ = event(&name, notice, changed_fields).map(|event| sender.send(event));
                }
            });
        }
        Self { all, sender }
    }

    pub fn stream(&self) -> Result<Response, Problem> {
        if self.sender.receiver_count() >= MAX_STREAMS {
            let message = format!("{MAX_STREAMS} streams of events are open already; close one");
            return Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, message));
        }
        let subscriber = EventStream { all: self.all.clone(), receiver: self.sender.subscribe(), is_up_to_date: false };
        let events = stream::unfold(subscriber, |mut subscriber| async {
            Some((Ok::<_, Infallible>(subscriber.next().await?), subscriber))
        });
        Ok(Sse::new(events).keep_alive(KeepAlive::new().interval(HEARTBEAT).text("heartbeat")).into_response())
    }
}

struct EventStream {
    all: Arc<[ProjectorHandle]>,
    receiver: Receiver<Event>,
    is_up_to_date: bool,
}

impl EventStream {
    /// A reader that has fallen behind gets the whole state again.
    async fn next(&mut self) -> Option<Event> {
        if self.is_up_to_date {
            match self.receiver.recv().await {
                Err(RecvError::Lagged(_)) => self.receiver = self.receiver.resubscribe(),
                received => return received.ok(),
            }
        }
        self.is_up_to_date = true;
        Event::default().event("state").json_data(AllProjectors(&self.all)).ok()
    }
}
