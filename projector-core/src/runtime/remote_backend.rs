//! A service that runs this driver's calls, and what its client has to be told about it.

use crate::engine::{Action, Call, CallEvent, CallId, PollSet, PowerSnapshot};
use crate::ipc::{Introduction, ServiceConnection, ToService};
use crate::link::Endpoint;
use crate::time::Time;
use crate::timing::MAX_TIMEOUT_IN_SERVICE;
use crate::{ErrorKind, Model};
use log::warn;
use std::io;

pub(super) struct RemoteBackend {
    pub remote: ServiceConnection,
    model: &'static Model,
    has_warned: bool,
    /// Its last word on the power, and when that came.
    pub note: Option<(PowerSnapshot, Time)>,
}

impl RemoteBackend {
    /// `watch` is for an owner, which shows the service's state as its own.
    pub fn join(
        remote: ServiceConnection,
        model: &'static Model,
        endpoint: &Endpoint,
        note: PowerSnapshot,
        watch: Option<PollSet>,
    ) -> io::Result<Self> {
        remote.send(&ToService::Hello(Introduction::new(model, endpoint), note))?;
        watch.map_or(Ok(()), |demand| remote.send(&ToService::Watch(demand)))?;
        Ok(Self { remote, model, has_warned: false, note: None })
    }

    fn other_model(&self) -> Option<String> {
        let theirs = &self.remote.service.model;
        (theirs != self.model.name()).then(|| theirs.escape_debug().to_string())
    }

    pub fn forward(&mut self, id: CallId, call: &Call, wants_events: bool) -> io::Result<()> {
        // The doctor may not have been told the model.
        if !matches!(call.action, Action::Connect | Action::Probe(..)) && !std::mem::replace(&mut self.has_warned, true)
        {
            if let Some(theirs) = self.other_model() {
                let ours = self.model.name();
                warn!(
                    "the service that has this port takes it for a {theirs}, not a {ours}, and its table decides; give both the same model"
                );
            }
            if call.link_options.timeout > MAX_TIMEOUT_IN_SERVICE {
                warn!(
                    "the service that has this port waits at most {} s for a reply",
                    MAX_TIMEOUT_IN_SERVICE.as_secs()
                );
            }
        }
        self.remote.send(&ToService::Call(id, call.clone(), wants_events))
    }

    /// A mistake that passed the check against our table comes from the service's.
    pub fn explain(&self, event: CallEvent) -> CallEvent {
        let CallEvent::Done(Err(error)) = event else { return event };
        if !matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::BadValue) {
            return CallEvent::Done(Err(error));
        }
        let ours = self.model.name();
        let cause = match self.other_model() {
            Some(theirs) => format!("takes it for a {theirs}, not a {ours}"),
            None => format!("has another table for the {ours}"),
        };
        let message = format!("the service that has this port {cause}: {}", error.message());
        CallEvent::Done(Err(error.reworded(message)))
    }
}
