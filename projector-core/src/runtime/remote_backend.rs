//! The backend that passes calls on to a service.

use super::backend::{Backend, Update};
use crate::engine::{Action, Call, CallEvent, CallId, CallOutput, CallState, DeviceSnapshot, PollSet, check};
use crate::ipc::{MessageDecoder, PortRecord, ServiceConnection, ToClient, ToService};
use crate::time::Time;
use crate::timing::{INTERRUPT_POLL, MAX_TIMEOUT_IN_SERVICE, SERVICE_TIMEOUT, SERVICE_TIMEOUT_AFTER_CANCEL};
use crate::{Error, ErrorKind, Model};
use log::warn;
use std::collections::BTreeMap;
use std::time::Duration;

/// A service shares its queue among many clients.
const MAX_CALLS_IN_SERVICE: usize = 64;

pub(super) struct RemoteBackend {
    connection: ServiceConnection,
    model: &'static Model,
    /// The calls that the service has been sent, each in the state that it last reported.
    calls: BTreeMap<CallId, CallState>,
    polls: Option<PollSet>,
    updates: Vec<Update>,
    /// The last that the service has sent.
    record: Option<PortRecord>,
    has_received_our_record: bool,
    /// How long it has been waited for in vain. A suspend of this process does not count.
    silent_for: Duration,
    has_checked_setup: bool,
    is_lost: bool,
}

impl RemoteBackend {
    pub fn new(connection: ServiceConnection, model: &'static Model) -> Self {
        Self {
            connection,
            model,
            calls: BTreeMap::new(),
            polls: None,
            updates: Vec::new(),
            record: None,
            has_received_our_record: false,
            silent_for: Duration::ZERO,
            has_checked_setup: false,
            is_lost: false,
        }
    }

    /// Tells the service what this process has learnt, and waits until it has that.
    pub fn send_record(&mut self, record: PortRecord) {
        self.send(&ToService::Record { record });
        while !self.has_received_our_record && !self.is_lost {
            self.receive(INTERRUPT_POLL);
        }
    }

    /// Whether the service has stopped, or is stuck.
    pub fn is_lost(&self) -> bool {
        self.is_lost
    }

    pub fn take_record(&mut self) -> Option<PortRecord> {
        self.record.take()
    }

    /// Counts time that was spent waiting for something else, while a heartbeat was due.
    pub fn add_silence(&mut self, waited: Duration) {
        self.silent_for += waited;
    }

    /// Waits up to `timeout` for a message, and takes in all that have come by then.
    pub fn receive(&mut self, mut timeout: Duration) {
        while !self.is_lost {
            match self.connection.receive(timeout) {
                Ok(Some(message)) => {
                    self.silent_for = Duration::ZERO;
                    timeout = Duration::ZERO;
                    self.handle(message);
                }
                Ok(None) => {
                    self.silent_for += timeout;
                    self.is_lost = self.silent_for >= self.patience();
                    return;
                }
                Err(_) => self.is_lost = true,
            }
        }
    }

    fn patience(&self) -> Duration {
        let is_cancelling = self.calls.values().any(|state| *state == CallState::Cancelled);
        if is_cancelling { SERVICE_TIMEOUT_AFTER_CANCEL } else { SERVICE_TIMEOUT }
    }

    fn handle(&mut self, message: ToClient) {
        let decoder = MessageDecoder { model: self.model };
        match message {
            ToClient::Heartbeat | ToClient::Unknown => {}
            ToClient::State { state } => self.updates.push(Update::State(decoder.state(state))),
            ToClient::SettingFailed { setting, error } => {
                self.updates.push(Update::SettingFailed(decoder.setting(&setting), error.into()));
            }
            ToClient::Record { record } => self.record = Some(record),
            ToClient::RecordReceived => self.has_received_our_record = true,
            ToClient::Call { id, event } => {
                match decoder.event(event) {
                    Some(CallEvent::Done(result)) => self.end_call(id, result.map_err(|error| self.explain(error))),
                    Some(event @ CallEvent::Entered(state)) => {
                        // A cancellation may be on its way, but it does not reach a detached call.
                        if state == CallState::Detached || self.call_state(id) == Some(CallState::Active) {
                            self.calls.insert(id, state);
                        }
                        self.updates.push(Update::Call(id, event));
                    }
                    Some(event) => self.updates.push(Update::Call(id, event)),
                    None => {}
                }
            }
        }
    }

    fn end_call(&mut self, id: CallId, result: crate::Result<CallOutput>) {
        self.calls.remove(&id);
        self.updates.push(Update::Call(id, CallEvent::Done(result)));
    }

    fn send(&mut self, message: &ToService) {
        if self.connection.send(message).is_err() {
            self.is_lost = true;
        }
    }

    /// The service's model, if it is not ours.
    fn other_model(&self) -> Option<String> {
        let theirs = &self.connection.service.model;
        if theirs == self.model.name() { None } else { Some(theirs.escape_debug().to_string()) }
    }

    fn warn_of_differences(&self, call: &Call) {
        if let Some(theirs) = self.other_model() {
            let ours = self.model.name();
            warn!(
                "the service that has this port takes it for a {theirs}, not a {ours}, and its table decides; give both \
                 the same model"
            );
        }
        if call.link_options.timeout > MAX_TIMEOUT_IN_SERVICE {
            warn!("the service that has this port waits at most {} s for a reply", MAX_TIMEOUT_IN_SERVICE.as_secs());
        }
    }

    /// A mistake that has passed the check against our table can only come from the service's.
    fn explain(&self, error: Error) -> Error {
        if !matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::BadValue) {
            return error;
        }
        let ours = self.model.name();
        let cause = match self.other_model() {
            Some(theirs) => format!("takes it for a {theirs}, not a {ours}"),
            None => format!("has another table for the {ours}"),
        };
        let message = format!("the service that has this port {cause}: {}", error.message());
        error.reworded(message)
    }
}

impl Backend for RemoteBackend {
    fn capacity(&self) -> usize {
        MAX_CALLS_IN_SERVICE
    }

    fn is_remote(&self) -> bool {
        true
    }

    /// A call that could not be sent has no state, and so is known not to have run.
    fn submit(&mut self, id: CallId, call: &Call, wants_progress: bool, _now: Time) {
        // Once a call is written, nobody can tell whether a service that has gone still ran it.
        self.receive(Duration::ZERO);
        if self.is_lost {
            return;
        }
        // It would only wait for its turn, and delay the call after it.
        if let Action::Connect = call.action {
            return self.end_call(id, Ok(CallOutput::Nothing));
        }
        if let Err(mistake) = check(self.model, &call.action) {
            return self.end_call(id, Err(mistake));
        }
        // The doctor may not have been told the model.
        if !self.has_checked_setup && !matches!(call.action, Action::Probe(..)) {
            self.has_checked_setup = true;
            self.warn_of_differences(call);
        }
        self.send(&ToService::Call { id, call: call.into(), wants_progress });
        if !self.is_lost {
            self.calls.insert(id, CallState::Active);
        }
    }

    fn cancel(&mut self, id: CallId, why: &Error) {
        match self.calls.get_mut(&id) {
            // A detached call belongs to the service, which goes on with it.
            None | Some(CallState::Detached) => self.end_call(id, Err(why.clone())),
            Some(state) => {
                *state = CallState::Cancelled;
                self.send(&ToService::Cancel { id });
            }
        }
    }

    fn call_state(&self, id: CallId) -> Option<CallState> {
        self.calls.get(&id).copied()
    }

    fn set_polls(&mut self, wanted: &PollSet, _now: Time) {
        if self.polls.as_ref() != Some(wanted) {
            self.polls = Some(wanted.clone());
            self.send(&ToService::Watch { polls: wanted.into() });
        }
    }

    fn may_have_run(&self, id: CallId) -> bool {
        self.calls.contains_key(&id)
    }

    /// The service has its own device state.
    fn merge(&mut self, _other: &DeviceSnapshot, _now: Time) {}

    fn take_updates(&mut self, _wants_state: bool, _now: Time) -> Vec<Update> {
        std::mem::take(&mut self.updates)
    }
}
