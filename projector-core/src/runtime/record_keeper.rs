//! Keeps a driver's port record up to date, and passes it to the file and to a service's clients.

use super::legacy_note;
use super::record_broadcast::RecordBroadcast;
use crate::Model;
use crate::engine::{Engine, Polling};
use crate::exchange::LineState;
use crate::ipc::{LastChange, PortRecord};
use crate::link::{Endpoint, Port, RecordFile, Stored, Turn};
use crate::time::Time;
use crate::timing::{MIN_REPLY_LIFETIME, WRITE_REPORT_DELAY};
use log::warn;
use std::sync::{Arc, Once};
use std::time::Duration;

/// The file may be written only during the turn in which it was read.
struct HeldFile {
    file: RecordFile,
    turn: Turn,
}

pub(super) struct RecordKeeper {
    model: &'static Model,
    random_id: u64,
    record: PortRecord,
    held: Option<HeldFile>,
    /// The newest record that has come over a socket since this driver last took the port.
    received: Option<PortRecord>,
    pub broadcast: Option<Arc<RecordBroadcast>>,
}

fn newer(one: Option<PortRecord>, other: PortRecord) -> PortRecord {
    one.filter(|one| one.written_at > other.written_at).unwrap_or(other)
}

/// Until when the process that has the port may only be waiting: for the hold's end, or for its last change to show.
pub(super) fn recorded_wait(endpoint: &Endpoint) -> Option<Time> {
    let Stored::Record(record) = RecordFile::of(endpoint).read::<PortRecord>() else { return None };
    record.device.hold_until().max(Some(Time::from_nanos(record.written_at) + WRITE_REPORT_DELAY))
}

impl RecordKeeper {
    pub fn new(model: &'static Model) -> Self {
        let (random_id, record) = (fastrand::u64(..), PortRecord::default());
        Self { model, random_id, record, held: None, received: None, broadcast: None }
    }

    /// Tells this driver from all others, also from its copy in a forked child.
    pub fn driver_id(&self) -> u64 {
        self.random_id ^ u64::from(std::process::id())
    }

    pub fn last_change(&self) -> &LastChange {
        &self.record.last_change
    }

    /// Whether the port has been locked anew since its record was read.
    pub fn is_behind(&self, port: &Port) -> bool {
        port.turn().is_some_and(|turn| self.held.as_ref().is_none_or(|held| held.turn != turn))
    }

    /// Whether another process has had the port in a break that came in the middle of a step.
    pub fn has_missed_a_turn(&self, port: &Port) -> bool {
        let (Some(held), true) = (&self.held, self.is_behind(port)) else { return false };
        let has_waited = port.turn().is_some_and(|turn| turn.waited_from.is_some());
        has_waited
            || matches!(held.file.read(), Stored::Record(PortRecord { writer, .. }) if writer != self.driver_id())
    }

    /// Nothing is written to the file until the next [`take_over`](Self::take_over).
    pub fn forget_turn(&mut self) {
        self.held = None;
    }

    /// Takes in a record that has come over a socket. The engine has to merge it too.
    pub fn receive(&mut self, record: PortRecord) {
        self.record.last_change.merge(record.last_change);
        self.received = Some(newer(self.received.take(), record));
    }

    /// For a port that has just been locked: learns what the processes before have left, and marks the port as in use.
    pub fn take_over(&mut self, port: &Port, engine: &mut Engine, line: &mut LineState, timeout: Duration) {
        let (Some(endpoint), Some(turn), now) = (port.open_endpoint(), port.turn(), port.now()) else { return };
        let file = RecordFile::of(endpoint);
        let mut may_get_unlisted_reply = false;
        if let Some(note) = file.take_legacy_note().and_then(|text| legacy_note::parse(&text, now)) {
            engine.merge(&note.device, now);
            may_get_unlisted_reply = note.has_outstanding;
        }
        let stored: Stored<PortRecord> = file.read();
        let is_up_to_date = matches!(&stored, Stored::Record(stored) if *stored == self.record);
        match stored {
            Stored::Record(stored) => {
                engine.merge(&stored.device.snapshot(self.model), now);
                self.receive(stored);
            }
            Stored::Unknown => may_get_unlisted_reply = true,
            Stored::Nothing => {}
        }
        let newest = self.received.take();
        // A process of another user, or of an earlier release, leaves no record that this one can read.
        if let Some(waited_from) = turn.waited_from {
            may_get_unlisted_reply |= newest.as_ref().is_none_or(|newest| newest.written_at < waited_from.as_nanos());
        }
        if let Some(theirs) = newest.filter(|newest| newest.writer != self.driver_id()) {
            line.inherit(&theirs.outstanding, Time::from_nanos(theirs.outstanding_until).since(now), timeout, now);
            may_get_unlisted_reply |= theirs.may_have_unlisted_read;
            self.inherit_unreadable_values(theirs, engine);
            engine.restart_power_jobs();
        }
        if may_get_unlisted_reply {
            line.expect_unlisted_reply(timeout, now);
        }
        self.held = Some(HeldFile { file, turn });
        let in_use = self.record_in_use(engine, now);
        if !is_up_to_date || in_use != self.record {
            self.publish(in_use, now);
        }
    }

    /// Without them a service would toggle a muted unit the wrong way after a restart. Only a driver that polls sees
    /// when they are reset, so any other just passes them on.
    fn inherit_unreadable_values(&mut self, theirs: PortRecord, engine: &mut Engine) {
        if engine.polls().polling != Polling::Nothing {
            for (setting, value) in theirs.unreadable_values(self.model) {
                engine.restore_value(setting, value);
            }
        }
        self.record.unreadable = theirs.unreadable;
    }

    fn record_in_use(&self, engine: &Engine, now: Time) -> PortRecord {
        let mut record = PortRecord {
            writer: self.driver_id(),
            outstanding: Vec::new(),
            outstanding_until: 0,
            may_have_unlisted_read: true,
            device: engine.snapshot(now).into(),
            ..self.record.clone()
        };
        if let Some(command) = engine.current_command() {
            record.outstanding.push(command.code);
            record.outstanding_until = (now + MIN_REPLY_LIFETIME).as_nanos();
        }
        if engine.polls().polling != Polling::Nothing {
            record.unreadable.clear();
            for setting in self.model.settings().iter().filter(|setting| !setting.is_readable()) {
                record.unreadable.extend(engine.value(setting).map(|value| (setting.name().into(), value.to_string())));
            }
        }
        record
    }

    /// Call it before the frame of a command, and after each step. It does nothing unless the record has changed.
    pub fn update(&mut self, port: &Port, engine: &Engine) {
        if !port.can_be_shared() {
            return;
        }
        if !port.is_open() {
            self.held = None;
        }
        let record = self.record_in_use(engine, port.now());
        if record != self.record {
            self.publish(record, port.now());
        }
    }

    /// A change has been accepted. That is recorded before its caller is told.
    pub fn record_change(&mut self, driver: u64, made_at: Time, now: Time) {
        let mut record = self.record.clone();
        record.last_change.record(driver, made_at);
        self.publish(record, now);
    }

    /// What the next process needs if the port is given up now, between two steps. `None` if there is nothing to tell.
    pub fn final_record(&self, engine: &Engine, line: &LineState, now: Time) -> Option<PortRecord> {
        if self.held.is_none() {
            let has_had_port = self.record.writer != 0;
            return self.received.clone().or_else(|| has_had_port.then(|| self.record.clone()));
        }
        Some(PortRecord {
            written_at: now.as_nanos(),
            outstanding: line.outstanding().collect(),
            outstanding_until: (now + line.outstanding_for(now)).as_nanos(),
            may_have_unlisted_read: line.may_get_unlisted_reply(now),
            ..self.record_in_use(engine, now)
        })
    }

    /// Call it just before the port is given up.
    pub fn finish_turn(&mut self, port: &Port, engine: &Engine, line: &LineState) {
        if self.held.as_ref().is_some_and(|held| Some(held.turn) == port.turn())
            && let Some(record) = self.final_record(engine, line, port.now())
        {
            self.publish(record, port.now());
        }
        self.held = None;
    }

    fn publish(&mut self, record: PortRecord, now: Time) {
        self.record = record;
        if let Some(held) = &self.held {
            self.record.written_at = now.as_nanos();
            if let Err(cause) = held.file.write(&self.record)
                && self.record.device.hold_until().is_some_and(|end| now < end)
            {
                warn_of_lost_hold(&cause);
            }
        }
        if let Some(broadcast) = &self.broadcast {
            broadcast.publish(&self.record);
        }
    }
}

fn warn_of_lost_hold(cause: &std::io::Error) {
    static WARNING: Once = Once::new();
    WARNING.call_once(|| {
        warn!(
            "the port's record cannot be written ({cause}), so the next run will not know that the projector is \
             starting; wait until it is on, or set PROJECTOR_RUNTIME_DIR to a folder that can be written"
        );
    });
}
