//! What a driver tells the other processes on its port in the middle of its work, and what it learns from them.

use super::record::RecordKeeper;
use super::server::Server;
use super::turn::Place;
use crate::engine::{Call, Engine, ReplyPolicy};
use crate::runtime::{Backend, LeftRequests, Peers, StoredRequest, outdated};
use crate::time::Time;
use crate::timing::STALE_AFTER_PAUSE;
use crate::{Error, ErrorKind, Model, Result};
use log::warn;
use std::time::Duration;

pub(super) struct PortPeers {
    model: &'static Model,
    pub records: RecordKeeper,
    /// While this driver has the turn on the port.
    pub turn: Option<Place>,
    /// For a service.
    pub server: Option<Server>,
    /// Until then, a request that arrives may have waited through a pause.
    stale_until: Time,
}

fn paused() -> Error {
    Error::new(ErrorKind::Busy, "the service was paused while this request waited, and has dropped it; try again")
}

impl PortPeers {
    pub fn new(model: &'static Model) -> Self {
        Self { model, records: RecordKeeper::new(model), turn: None, server: None, stale_until: Time::ZERO }
    }

    /// Whether other programs can reach the port through this driver, and so need no turn of their own.
    pub fn is_serving(&self) -> bool {
        self.server.as_ref().is_some_and(Server::is_listening)
    }

    fn send_record_to_clients(&mut self, now: Time) {
        if let Some(server) = &self.server {
            server.broadcast(self.records.record(), now);
        }
    }
}

impl Peers for PortPeers {
    fn attend(&mut self, backend: &mut dyn Backend, now: Time) {
        self.server.take_if(|server| server.is_closing());
        for record in self.server.iter().flat_map(Server::received_records) {
            backend.merge(&record.device.snapshot(self.model), now);
            self.records.receive(record);
        }
    }

    /// A service's callers may have given up, and may have been told that their calls have failed.
    fn handle_pause(&mut self, pause: Duration, now: Time) -> Option<Error> {
        let server = self.server.as_ref()?;
        warn!(
            "{}: the service stood still for {} s, and drops the requests that waited",
            server.port(),
            pause.as_secs()
        );
        server.disconnect_clients();
        self.stale_until = now + STALE_AFTER_PAUSE;
        Some(paused())
    }

    fn driver_id(&self) -> u64 {
        self.records.driver_id()
    }

    /// A resumed change may run only while it is the latest.
    fn check_call(&self, call: &Call, is_change: bool, now: Time) -> Result<()> {
        let other_change_at = self.records.last_change().by_another_than(call.origin.driver);
        match call.origin.resumed_from {
            Some(accepted_at) if is_change && accepted_at < other_change_at => Err(outdated()),
            None if call.reply_policy == ReplyPolicy::Promptly && now < self.stale_until => Err(paused()),
            _ => Ok(()),
        }
    }

    fn record_change(&mut self, driver: u64, accepted_at: Time, now: Time) {
        self.records.record_change(driver, accepted_at, now);
        self.send_record_to_clients(now);
    }

    fn record_state(&mut self, engine: &Engine, now: Time) {
        self.records.update(engine, now);
        self.send_record_to_clients(now);
    }

    fn take_left_requests(&mut self) -> Option<LeftRequests> {
        Some(self.records.take_left_requests(self.server.as_ref()?.endpoint()?))
    }

    fn record_requests(&mut self, requests: Vec<StoredRequest>, now: Time) {
        self.records.record_requests(requests, now);
    }

    fn turn_ends_at(&mut self, engine: &Engine, now: Time) -> Option<Time> {
        if self.is_serving() {
            return None;
        }
        let turn = self.turn.as_mut()?;
        turn.was_anyone_waiting(now).then(|| turn.moved_at + engine.min_turn(now))
    }
}
