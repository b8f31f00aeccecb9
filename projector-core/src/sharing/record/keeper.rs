//! Keeps a driver's port record up to date, and the file too while the driver has the port.

use super::file::{RecordFile, Stored};
use super::port_record::{LastChange, PortRecord};
use super::requests::PendingRequests;
use crate::Model;
use crate::engine::{Engine, Polling};
use crate::link::Endpoint;
use crate::logging::warning;
use crate::protocol::exchange::LineState;
use crate::runtime::{LeftRequests, Local, StoredRequest};
use crate::time::Time;
use crate::timing::{MIN_REPLY_LIFETIME, WRITE_REPORT_DELAY};
use std::sync::Once;
use std::time::Duration;

/// The file may be written only during the turn in which it was read.
struct HeldFile {
    file: RecordFile,
    contents: PortRecord,
    are_requests_outdated: bool,
}

pub(crate) struct RecordKeeper {
    model: &'static Model,
    random_id: u64,
    record: PortRecord,
    held: Option<HeldFile>,
    /// The newest record that has come over a socket since this driver last took the port.
    received: Option<PortRecord>,
    requests: PendingRequests,
    /// Whether those are this driver's own. Otherwise it only passes them on.
    owns_requests: bool,
}

/// Until when the process that has the port may only be doing what any call has to: making its first exchanges, or
/// waiting for the hold's end or for its last change to show.
pub(crate) fn busy_until(endpoint: &Endpoint) -> Option<Time> {
    let file = RecordFile::of(endpoint);
    let first_exchanges_end = file.in_use_since().map(|since| since + WRITE_REPORT_DELAY);
    let (Stored::Record(record), _) = file.read() else { return first_exchanges_end };
    let change_shows = record.written_at + WRITE_REPORT_DELAY;
    first_exchanges_end.max(record.device.hold_until).max(Some(change_shows))
}

impl RecordKeeper {
    pub fn new(model: &'static Model) -> Self {
        Self {
            model,
            random_id: fastrand::u64(..),
            record: PortRecord::default(),
            held: None,
            received: None,
            requests: PendingRequests::default(),
            owns_requests: false,
        }
    }

    /// Tells this driver from all others, also from its copy in a forked child.
    pub fn driver_id(&self) -> u64 {
        self.random_id ^ u64::from(std::process::id())
    }

    pub fn record(&self) -> &PortRecord {
        &self.record
    }

    pub fn last_change(&self) -> &LastChange {
        &self.record.last_change
    }

    pub fn has_taken_over(&self) -> bool {
        self.held.is_some()
    }

    /// Takes in another driver's record. The engine has to merge it too.
    pub fn receive(&mut self, record: PortRecord) {
        self.record.last_change.merge(record.last_change);
        if self.received.as_ref().is_none_or(|earlier| earlier.written_at <= record.written_at) {
            self.received = Some(record);
        }
    }

    /// At the start of a turn: learns what the processes before have left, and marks the port as in use. `waited_from`
    /// is a time at which another process still had the port. [`update`](Self::update) has to follow.
    pub fn take_over(&mut self, local: &mut Local, endpoint: &Endpoint, waited_from: Option<Time>, timeout: Duration) {
        let (file, now) = (RecordFile::of(endpoint), local.port.now());
        let mut may_get_unlisted_reply = !file.mark_in_use();
        let mut contents = PortRecord::default();
        let (stored, requests) = file.read();
        let are_requests_outdated = self.owns_requests && !(requests.is_empty() && self.requests.is_empty());
        if !self.owns_requests {
            self.requests = requests;
        }
        match stored {
            Stored::Record(stored) => {
                local.engine.merge(&stored.device.snapshot(self.model), now);
                contents = (*stored).clone();
                self.receive(*stored);
            }
            Stored::Unknown => {
                may_get_unlisted_reply = true;
                // So that the end of the turn replaces the damaged file.
                contents.may_have_unlisted_read = true;
            }
            Stored::Nothing => {}
        }
        let newest = self.received.take();
        // A process of another user leaves no record that this one can read.
        if let Some(waited_from) = waited_from {
            may_get_unlisted_reply |= newest.as_ref().is_none_or(|newest| newest.written_at < waited_from);
        }
        if let Some(theirs) = newest.filter(|newest| newest.writer != self.driver_id()) {
            local.line.inherit(&theirs.outstanding, theirs.outstanding_until.since(now), timeout, now);
            may_get_unlisted_reply |= theirs.may_have_unlisted_read;
            self.inherit_unreadable_values(theirs, &mut local.engine);
        }
        if may_get_unlisted_reply {
            local.line.expect_unlisted_reply(timeout, now);
        }
        self.held = Some(HeldFile { file, contents, are_requests_outdated });
    }

    /// Makes the requests in this port's record this driver's own. It need not have the port yet.
    pub fn take_left_requests(&mut self, endpoint: &Endpoint) -> LeftRequests {
        let (stored, requests) = RecordFile::of(endpoint).read();
        match stored {
            Stored::Record(record) => self.record.last_change.merge(record.last_change),
            Stored::Unknown => warning!("the port's record cannot be read, so any request that was pending is lost"),
            Stored::Nothing => {}
        }
        self.owns_requests = true;
        requests.decode(self.model)
    }

    pub fn record_requests(&mut self, requests: Vec<StoredRequest>, now: Time) {
        self.requests = PendingRequests::new(requests);
        self.write(now);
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
            outstanding_until: Time::ZERO,
            may_have_unlisted_read: false,
            device: engine.snapshot(now).into(),
            ..self.record.clone()
        };
        if let Some(command) = engine.current_command() {
            record.outstanding.push(command.code);
            record.outstanding_until = now + MIN_REPLY_LIFETIME;
        }
        if engine.polls().polling != Polling::Nothing {
            record.unreadable.clear();
            for setting in self.model.settings().iter().filter(|setting| !setting.is_readable()) {
                record.unreadable.extend(engine.value(setting).map(|value| (setting.name().into(), value.to_string())));
            }
        }
        record
    }

    /// Call it before the frame of a command, and after each step.
    pub fn update(&mut self, engine: &Engine, now: Time) {
        if self.held.is_some() {
            self.record = self.record_in_use(engine, now);
            self.write_if_changed(now);
        }
    }

    /// A change has been accepted. That is recorded before its caller is told.
    pub fn record_change(&mut self, driver: u64, accepted_at: Time, now: Time) {
        self.record.last_change.record(driver, accepted_at);
        self.write_if_changed(now);
    }

    /// What the next process needs if the port is given up now, between two steps. `None` if there is nothing to tell.
    pub fn final_record(&self, engine: &Engine, line: &LineState, now: Time) -> Option<PortRecord> {
        if self.held.is_none() {
            let has_had_port = self.record.writer != 0;
            return self.received.clone().or_else(|| has_had_port.then(|| self.record.clone()));
        }
        let outstanding: Vec<u8> = line.outstanding().collect();
        Some(PortRecord {
            written_at: now,
            outstanding_until: if outstanding.is_empty() { Time::ZERO } else { now + line.outstanding_for(now) },
            outstanding,
            may_have_unlisted_read: line.may_get_unlisted_reply(now),
            ..self.record_in_use(engine, now)
        })
    }

    /// Call it just before the port is given up. A process that is waiting gets a record even if nothing has changed,
    /// since it would otherwise take this one for another user's.
    pub fn finish_turn(&mut self, local: &Local, is_anyone_waiting: bool) {
        let now = local.port.now();
        if self.owns_requests && !self.requests.is_empty() && !local.dispatcher.mailbox.is_closing() {
            // The port's name leads elsewhere now, and the requests go with it.
            let requests = std::mem::take(&mut self.requests);
            self.write(now);
            self.requests = requests;
        }
        if self.held.is_some()
            && let Some(record) = self.final_record(&local.engine, &local.line, now)
        {
            self.record = record;
            if is_anyone_waiting { self.write(now) } else { self.write_if_changed(now) }
        }
        if let Some(held) = self.held.take() {
            held.file.mark_free();
        }
    }

    /// For a forked child, whose parent still has the turn.
    pub fn forget_turn(&mut self) {
        self.held = None;
    }

    fn write_if_changed(&mut self, now: Time) {
        if self
            .held
            .as_ref()
            .is_some_and(|held| held.are_requests_outdated || !self.record.adds_nothing_to(&held.contents))
        {
            self.write(now);
        }
    }

    fn write(&mut self, now: Time) {
        let Some(held) = &mut self.held else { return };
        self.record.written_at = now;
        (held.contents, held.are_requests_outdated) = (self.record.clone(), false);
        if self.owns_requests {
            self.requests.latest_until = self.record.last_change.at;
        }
        let Err(cause) = held.file.write(&self.record, &self.requests) else { return };
        if self.record.device.hold_until.is_some_and(|end| now < end) {
            warn_of_loss(&cause, "the next run will not know that the projector is starting; wait until it is on");
        } else if !self.requests.is_empty() {
            warn_of_loss(&cause, "a restart loses the pending requests");
        }
    }
}

fn warn_of_loss(cause: &std::io::Error, loss: &str) {
    static WARNING: Once = Once::new();
    WARNING.call_once(|| {
        warning!(
            "the port's record cannot be written ({cause}), so {loss}. Set \
             PROJECTOR_RUNTIME_DIR to a folder that can be written"
        );
    });
}
