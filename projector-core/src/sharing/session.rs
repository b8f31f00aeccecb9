//! One client of a service: its messages go to the owner's mailbox, and the answers go back.

use super::record::PortRecord;
use super::socket::{Channel, MessageDecoder, Sender, ToClient, ToService, await_client_greeting, messages};
use crate::catalog::lookup;
use crate::engine::{Action, Call, CallEvent, CallId, ClientId, Impact, Notice, PollSet, check};
use crate::protocol::exchange::LinkOptions;
use crate::runtime::{Caller, CancelOnDrop, Mailbox, Message, StatePublisher, lock};
use crate::timing::{HEARTBEAT_INTERVAL, MAX_TIMEOUT_IN_SERVICE};
use crate::{Model, PowerState};
use log::warn;
use projector_table::names;
use projector_table::vocabulary::POWER;
use std::collections::HashMap;
use std::io;
use std::sync::{Arc, Mutex, mpsc};
use std::time::Instant;

/// The owner whose clients the sessions are.
pub(super) struct SharedOwner {
    pub model: &'static Model,
    pub port: String,
    pub link_options: LinkOptions,
    pub mailbox: Arc<Mailbox>,
    pub publisher: Arc<StatePublisher>,
}

/// A client's socket, and what it has asked for. The driver writes to it itself, so that the client has heard of a call's
/// start, and has the record, before a frame goes out.
pub(super) struct Client {
    /// `None` once it is disconnected.
    socket: Option<Sender>,
    calls: HashMap<CallId, CancelOnDrop>,
    polls: Option<CancelOnDrop>,
}

impl Client {
    pub fn new(socket: Sender) -> Self {
        Self { socket: Some(socket), calls: HashMap::new(), polls: None }
    }

    /// A client that does not read is disconnected.
    pub fn send(&mut self, message: &ToClient) {
        if self.socket.as_ref().is_some_and(|socket| socket.send(message).is_err()) {
            self.disconnect();
        }
    }

    fn send_event(&mut self, id: CallId, event: CallEvent) {
        if let CallEvent::Done(_) = event
            && let Some(call) = self.calls.remove(&id)
        {
            call.0.finish();
        }
        self.send(&ToClient::Call { id, event: event.into() });
    }

    /// Its calls are cancelled first, because it goes on without this service.
    pub fn disconnect(&mut self) {
        (self.calls, self.polls) = (HashMap::new(), None);
        if let Some(socket) = self.socket.take() {
            socket.hang_up();
        }
    }
}

pub(super) struct Session<'a> {
    pub id: ClientId,
    pub client: &'a Arc<Mutex<Client>>,
    pub owner: &'a SharedOwner,
    pub records: &'a mpsc::Sender<PortRecord>,
}

impl Session<'_> {
    /// Serves the client until it has gone.
    pub fn run(&self, mut channel: Channel) -> io::Result<()> {
        await_client_greeting(&mut channel)?;
        let mut last_heartbeat = Instant::now();
        loop {
            let interval = if lock(self.client).calls.is_empty() { 2 * HEARTBEAT_INTERVAL } else { HEARTBEAT_INTERVAL };
            if last_heartbeat.elapsed() >= interval {
                lock(self.client).send(&ToClient::Heartbeat);
                last_heartbeat = Instant::now();
            }
            match channel.receive(interval.saturating_sub(last_heartbeat.elapsed()))? {
                // The client gave up while this process stood still.
                Some(ToService::Call { .. }) if channel.has_hung_up() => return Ok(()),
                Some(message) => self.handle(message)?,
                None => {}
            }
        }
    }

    fn handle(&self, message: ToService) -> io::Result<()> {
        match message {
            ToService::Call { id, call, wants_progress } => return self.submit(id, call, wants_progress),
            ToService::Cancel { id } => {
                if let Some(call) = lock(self.client).calls.get(&id) {
                    call.0.cancel();
                }
            }
            ToService::Watch { polls } => return self.watch(MessageDecoder { model: self.owner.model }.polls(polls)),
            ToService::Record { record } => {
                let _ = self.records.send(record);
                self.owner.mailbox.wakeup.wake();
                lock(self.client).send(&ToClient::RecordReceived);
            }
            ToService::Unknown => {}
        }
        Ok(())
    }

    /// An error says that the owner is closing. Hanging up then sends the client back to the port.
    fn post(&self, message: Message) -> io::Result<()> {
        self.owner.mailbox.post(message).map_err(|_| io::ErrorKind::NotConnected.into())
    }

    fn submit(&self, id: CallId, call: messages::Call, wants_progress: bool) -> io::Result<()> {
        let mut call = match (MessageDecoder { model: self.owner.model }).call(call, self.id) {
            Ok(call) => call,
            Err(error) => {
                lock(self.client).send_event(id, CallEvent::Done(Err(error)));
                return Ok(());
            }
        };
        let own = self.owner.link_options;
        call.link_options = LinkOptions {
            timeout: own.timeout.max(call.link_options.timeout.min(MAX_TIMEOUT_IN_SERVICE)),
            form: call.link_options.form.or(own.form),
            assumes_standby: call.link_options.assumes_standby || own.assumes_standby,
        };
        let (client, cancel_token) = (self.client.clone(), self.owner.mailbox.cancel_token());
        match &mut *lock(self.client) {
            Client { socket: None, .. } => return Err(io::ErrorKind::NotConnected.into()),
            client => client.calls.insert(id, CancelOnDrop(cancel_token.clone())),
        };
        self.announce_power_request(&call);
        self.log_irreversible_command(&call.action);
        let on_event = Box::new(move |event| lock(&client).send_event(id, event));
        self.post(Message::Call(call, Caller { on_event, cancel_token, wants_progress, label: None }))
    }

    fn log_irreversible_command(&self, action: &Action) {
        let code = match action {
            Action::Send(name, _) => self.owner.model.command(name).map(|row| row.code()),
            Action::Raw { code, .. } => Some(*code),
            _ => None,
        };
        if let Some(row) = code.and_then(|code| lookup::irreversible_command(self.owner.model, code)) {
            warn!("{}: {}, asked for by a program on this computer", self.owner.port, row.name());
        }
    }

    fn announce_power_request(&self, call: &Call) {
        let is_on = match (check(self.owner.model, &call.action).unwrap_or(Impact::Reads), &call.action) {
            (Impact::SwitchesOn, _) => true,
            (Impact::SwitchesOff, _) => false,
            (_, Action::Toggle(name)) if names::same(name, POWER) => {
                !self.owner.publisher.state().power_state().is_some_and(PowerState::is_on_or_warming_up)
            }
            _ => return,
        };
        self.owner.publisher.announce(Notice::PowerAsked { is_on });
    }

    fn watch(&self, polls: PollSet) -> io::Result<()> {
        let (client, cancel_token) = (self.client.clone(), self.owner.mailbox.cancel_token());
        // This ends the earlier polls, and the subscription that came with them.
        lock(self.client).polls = Some(CancelOnDrop(cancel_token.clone()));
        self.post(Message::Poll(polls, cancel_token.clone()))?;
        self.owner.publisher.subscribe(cancel_token, move |state, notices| {
            lock(&client).send(&match notices {
                [Notice::Failed { setting, error }] => {
                    ToClient::SettingFailed { setting: setting.to_string(), error: error.into() }
                }
                _ => ToClient::State { state: state.into() },
            });
        });
        Ok(())
    }
}
