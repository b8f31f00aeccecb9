//! One client of a service: its messages go to the owner's mailbox, and the answers go back.

use super::cancel_token::{CancelOnDrop, CancelToken};
use super::mailbox::{Mailbox, OwnerMessage};
use super::outbox::Outbox;
use super::record_broadcast::RecordBroadcast;
use super::state_publisher::StatePublisher;
use super::ticket::Caller;
use crate::engine::{Action, Call, CallEvent, CallId, Impact, Notice, PollSet, check};
use crate::exchange::LinkOptions;
use crate::ipc::{self, Channel, MessageDecoder, ToClient, ToService, messages};
use crate::timing::{HEARTBEAT_INTERVAL, MAX_TIMEOUT_IN_SERVICE};
use crate::{ErrorKind, Model, PowerState};
use projector_table::names;
use projector_table::vocabulary::POWER;
use std::collections::HashMap;
use std::io;
use std::sync::Arc;
use std::time::Instant;

/// The owner whose clients the sessions are.
pub(super) struct SharedOwner {
    pub model: &'static Model,
    pub link_options: LinkOptions,
    pub mailbox: Arc<Mailbox>,
    pub publisher: Arc<StatePublisher>,
    pub records: Arc<RecordBroadcast>,
}

/// Dropping it cancels the client's calls and polls.
pub(super) struct Session<'a> {
    owner: &'a SharedOwner,
    outbox: Outbox,
    calls: HashMap<CallId, CancelOnDrop>,
    /// Set once the client watches the state.
    polls: Option<CancelOnDrop>,
    /// Set while the client makes calls. An idle one does not read its socket.
    records: Option<CancelOnDrop>,
}

impl Session<'_> {
    /// Serves a client until it has gone.
    pub fn run(mut channel: Channel, owner: &SharedOwner) -> io::Result<()> {
        ipc::accept_client(&mut channel)?;
        let outbox = Outbox::start(channel.write_half())?;
        let mut session = Session { owner, outbox, calls: HashMap::new(), polls: None, records: None };
        let mut last_heartbeat = Instant::now();
        loop {
            let message = channel.receive(HEARTBEAT_INTERVAL / 2)?;
            // The dispatcher drops its token when the call ends.
            session.calls.retain(|_, call| call.0.is_shared());
            if session.calls.is_empty() && session.polls.is_none() {
                last_heartbeat = Instant::now();
            } else if last_heartbeat.elapsed() >= HEARTBEAT_INTERVAL {
                session.outbox.send(ToClient::Heartbeat);
                last_heartbeat = Instant::now();
            }
            match message {
                // The client gave up while this process stood still.
                Some(ToService::Call { .. }) if channel.has_hung_up() => return Ok(()),
                Some(message) => session.handle(message)?,
                None if session.calls.is_empty() => session.records = None,
                None => {}
            }
        }
    }

    fn handle(&mut self, message: ToService) -> io::Result<()> {
        let decoder = MessageDecoder { model: self.owner.model };
        match message {
            ToService::Call { id, call, wants_progress } => return self.submit(id, call, wants_progress),
            ToService::Cancel { id } => {
                if let Some(call) = self.calls.get(&id) {
                    call.0.cancel();
                }
            }
            ToService::Watch { polls } => self.watch(decoder.polls(polls)),
            ToService::Record { record } => {
                self.owner.mailbox.notify(OwnerMessage::Record(record.into()));
                self.outbox.send(ToClient::RecordReceived);
            }
            ToService::Unknown => {}
        }
        Ok(())
    }

    fn submit(&mut self, id: CallId, call: messages::Call, wants_progress: bool) -> io::Result<()> {
        let mut call = match (MessageDecoder { model: self.owner.model }).call(call) {
            Ok(call) => call,
            Err(error) => {
                self.outbox.send_event(id, CallEvent::Done(Err(error)));
                return Ok(());
            }
        };
        let own = self.owner.link_options;
        call.link_options = LinkOptions {
            timeout: own.timeout.max(call.link_options.timeout.min(MAX_TIMEOUT_IN_SERVICE)),
            form: call.link_options.form.or(own.form),
            assumes_standby: call.link_options.assumes_standby || own.assumes_standby,
        };
        let impact = check(self.owner.model, &call.action).unwrap_or(Impact::Reads);
        self.announce_power_request(&call, impact);
        if self.records.is_none() {
            let subscription = self.records.insert(CancelOnDrop::default());
            self.owner.records.subscribe(self.outbox.clone(), subscription.0.clone());
        }

        let (outbox, cancel_token) = (self.outbox.clone(), CancelToken::default());
        self.calls.insert(id, CancelOnDrop(cancel_token.clone()));
        let on_event = Box::new(move |event| outbox.send_event(id, event));
        let message = OwnerMessage::Call(call, Caller { on_event, cancel_token, wants_progress, sequence: None });
        match self.owner.mailbox.post(message, impact == Impact::SwitchesOff) {
            Ok(()) => {}
            Err(busy) if busy.kind() == ErrorKind::Busy => self.outbox.send_event(id, CallEvent::Done(Err(busy))),
            // The owner is closing. Hanging up sends the client back to the port.
            Err(_) => return Err(io::ErrorKind::NotConnected.into()),
        }
        Ok(())
    }

    fn announce_power_request(&self, call: &Call, impact: Impact) {
        let is_on = match (impact, &call.action) {
            (Impact::SwitchesOn, _) => true,
            (Impact::SwitchesOff, _) => false,
            (_, Action::Toggle(name)) if names::same(name, POWER) => {
                !self.owner.publisher.state().power_state().is_some_and(PowerState::is_on_or_warming_up)
            }
            _ => return,
        };
        self.owner.publisher.announce(Notice::PowerAsked { is_on });
    }

    fn watch(&mut self, polls: PollSet) {
        let cancel_token = CancelToken::default();
        self.owner.mailbox.notify(OwnerMessage::Poll(polls, cancel_token.clone()));
        // This ends the earlier polls, and the subscription that came with them.
        self.polls = Some(CancelOnDrop(cancel_token.clone()));
        let outbox = self.outbox.clone();
        self.owner.publisher.subscribe(cancel_token, move |state, notices| {
            outbox.send(match notices {
                [Notice::Failed { setting, error }] => {
                    ToClient::SettingFailed { setting: setting.to_string(), error: error.into() }
                }
                _ => ToClient::State { state: state.into() },
            });
        });
    }
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        self.outbox.hang_up();
    }
}
