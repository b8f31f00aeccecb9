//! The backend that passes calls on to a service.

use super::record::PortRecord;
use super::socket::{MessageDecoder, Sender, ServiceConnection, ToClient, ToService};
use crate::engine::{Action, Call, CallEvent, CallId, CallOutput, CallState, DeviceSnapshot, PollSet, check};
use crate::link::now;
use crate::logging::warning;
use crate::runtime::{Backend, Update, Wakeup};
use crate::time::Time;
use crate::timing::{MAX_TIMEOUT_IN_SERVICE, SERVICE_TIMEOUT, SERVICE_TIMEOUT_AFTER_CANCEL};
use crate::{Error, ErrorKind, Model, Result};
use std::collections::BTreeMap;
use std::sync::{Arc, mpsc};

const READER_STACK: usize = 256 * 1024;

pub(super) struct RemoteBackend {
    socket: Sender,
    /// From the thread that reads the socket. It is disconnected once the service has stopped, or is stuck.
    inbox: mpsc::Receiver<ToClient>,
    model: &'static Model,
    service_model: String,
    /// The calls that the service has been sent, each in the state that it last reported.
    calls: BTreeMap<CallId, CallState>,
    polls: Option<PollSet>,
    updates: Vec<Update>,
    /// The last that the service has sent.
    record: Option<PortRecord>,
    /// When a call was cancelled, or the service was last heard after that.
    cancel_wait_began: Option<Time>,
    pub has_compared_setup: bool,
    is_lost: bool,
}

impl RemoteBackend {
    pub fn start(
        connection: ServiceConnection,
        model: &'static Model,
        wakeup: Arc<Wakeup>,
        has_compared_setup: bool,
    ) -> Result<Self> {
        let (ServiceConnection { mut channel, model: service_model }, (sender, inbox)) = (connection, mpsc::channel());
        let socket = channel.sender();
        let read = move || {
            while let Ok(Some(message)) = channel.receive(SERVICE_TIMEOUT)
                && sender.send(message).is_ok()
            {
                wakeup.wake();
            }
            drop((channel, sender));
            wakeup.wake();
        };
        let reader = std::thread::Builder::new().name("projector reader".into()).stack_size(READER_STACK);
        reader.spawn(read).map_err(|cause| Error::link("cannot start a thread", &cause))?;
        Ok(Self {
            socket,
            inbox,
            model,
            service_model,
            calls: BTreeMap::new(),
            polls: None,
            updates: Vec::new(),
            record: None,
            cancel_wait_began: None,
            has_compared_setup,
            is_lost: false,
        })
    }

    /// Tells the service what this process has learnt.
    pub fn send_record(&mut self, record: PortRecord, awaits_receipt: bool) {
        self.send(&ToService::Record { record });
        while awaits_receipt && !self.is_lost {
            match self.inbox.recv() {
                Ok(ToClient::RecordReceived) => return,
                Ok(message) => self.handle(message),
                Err(_) => self.is_lost = true,
            }
        }
    }

    /// Whether the service has stopped, or is stuck.
    pub fn is_lost(&self) -> bool {
        self.is_lost
    }

    pub fn take_record(&mut self) -> Option<PortRecord> {
        self.record.take()
    }

    /// A user who has cancelled a call is waiting for the program to end, so a stuck service is given up on sooner.
    pub fn give_up_at(&self) -> Time {
        self.cancel_wait_began.map_or(Time::NEVER, |began| began + SERVICE_TIMEOUT_AFTER_CANCEL)
    }

    /// Takes in the messages that have come.
    pub fn receive(&mut self) {
        // A forked child has neither the socket nor the thread.
        self.is_lost |= self.socket.is_inherited();
        while !self.is_lost {
            match self.inbox.try_recv() {
                Ok(message) => self.handle(message),
                Err(mpsc::TryRecvError::Empty) => break,
                Err(mpsc::TryRecvError::Disconnected) => self.is_lost = true,
            }
        }
        if self.cancel_wait_began.is_some() && !self.calls.values().any(|state| *state == CallState::Cancelled) {
            self.cancel_wait_began = None;
        }
        self.is_lost |= now() >= self.give_up_at();
    }

    fn handle(&mut self, message: ToClient) {
        self.cancel_wait_began = self.cancel_wait_began.map(|_| now());
        let decoder = MessageDecoder { model: self.model };
        match message {
            ToClient::Heartbeat | ToClient::RecordReceived | ToClient::Unknown => {}
            ToClient::State { state } => self.updates.push(Update::State(decoder.state(state))),
            ToClient::SettingFailed { setting, error } => {
                self.updates.push(Update::SettingFailed(decoder.setting(&setting), error.into()));
            }
            ToClient::Record { record } => self.record = Some(record),
            ToClient::Call { id, event } => match decoder.event(event) {
                Some(CallEvent::Done(result)) => self.end_call(id, result.map_err(|error| self.explain(error))),
                Some(event @ CallEvent::Entered(entered)) => {
                    // A cancellation may be on its way, but it does not reach a detached call.
                    if let Some(state) = self.calls.get_mut(&id)
                        && (*state != CallState::Cancelled || entered == CallState::Detached)
                    {
                        *state = entered;
                    }
                    self.updates.push(Update::Call(id, event));
                }
                Some(event) => self.updates.push(Update::Call(id, event)),
                None => {}
            },
        }
    }

    fn end_call(&mut self, id: CallId, result: Result<CallOutput>) {
        self.calls.remove(&id);
        self.updates.push(Update::Call(id, CallEvent::Done(result)));
    }

    fn send(&mut self, message: &ToService) {
        if self.is_lost || self.socket.send(message).is_ok() {
            return;
        }
        // What the service said before it went tells which calls have started.
        self.socket.hang_up();
        while let Ok(message) = self.inbox.recv() {
            self.handle(message);
        }
        self.is_lost = true;
    }

    /// The service's model, if it is not ours.
    fn other_model(&self) -> Option<String> {
        let theirs = &self.service_model;
        if theirs == self.model.name() { None } else { Some(theirs.escape_debug().to_string()) }
    }

    fn warn_of_differences(&self, call: &Call) {
        if let Some(theirs) = self.other_model() {
            let ours = self.model.name();
            warning!(
                "the service that has this port takes it for a {theirs}, not a {ours}, and its table decides; give both \
                 the same model"
            );
        }
        if call.link_options.timeout > MAX_TIMEOUT_IN_SERVICE {
            warning!("the service that has this port waits at most {} s for a reply", MAX_TIMEOUT_IN_SERVICE.as_secs());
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

/// That ends the reader too.
impl Drop for RemoteBackend {
    fn drop(&mut self) {
        self.socket.hang_up();
    }
}

impl Backend for RemoteBackend {
    /// A call that could not be sent has no state, and so is known not to have run.
    fn submit(&mut self, id: CallId, call: &Call, wants_progress: bool, _now: Time) {
        // Once a call is written, nobody can tell whether a service that has gone still ran it.
        self.receive();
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
        if !self.has_compared_setup && !matches!(call.action, Action::Probe(..)) {
            self.has_compared_setup = true;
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
                self.cancel_wait_began.get_or_insert_with(now);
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

    /// The service says that a queued call has started before it sends anything for it.
    fn may_have_run(&self, id: CallId) -> bool {
        self.call_state(id).is_some_and(|state| state != CallState::Queued)
    }

    fn can_pause(&self) -> bool {
        self.calls.values().all(|state| *state == CallState::Detached)
    }

    /// The service has its own device state.
    fn merge(&mut self, _other: &DeviceSnapshot, _now: Time) {}

    fn take_updates(&mut self, _wants_state: bool, _now: Time) -> Vec<Update> {
        std::mem::take(&mut self.updates)
    }
}
