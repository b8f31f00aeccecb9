//! What the bridge knows of one projector, and the queue for its line.

use projector_core::internal::vocabulary::{ON, WARMING_UP};
use projector_core::{ErrorKind, Value};
use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

/// A PJLink error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    UnknownCommand = 1,
    BadParameter = 2,
    NotNow = 3,
    ProjectorFailure = 4,
}

impl From<ErrorKind> for Refusal {
    fn from(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::BadValue | ErrorKind::Unsupported | ErrorKind::Rejected => Self::BadParameter,
            ErrorKind::Refused | ErrorKind::Interrupted => Self::NotNow,
            _ => Self::ProjectorFailure,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Change {
    Power { on: bool },
    Settings(Vec<(&'static str, Value)>),
}

pub type Receipt = Arc<OnceLock<Result<(), Refusal>>>;

pub enum Job {
    Read(&'static str),
    Change(Change, Receipt),
}

#[derive(Default)]
pub struct Reading {
    /// The last that was read, or else set.
    pub value: Option<Value>,
    /// Until then the projector is not asked again.
    pub fresh_until: Option<Instant>,
    /// Counts the attempts to read it.
    pub attempts: u64,
    pub queued: bool,
}

#[derive(Default)]
pub struct State {
    /// Nothing until the projector first answers.
    pub power: Option<&'static str>,
    /// Nothing until the first poll ends.
    pub reachable: Option<bool>,
    /// When power-on was sent, until the projector is seen to have taken it.
    pub starting_since: Option<Instant>,
    pub readings: HashMap<&'static str, Reading>,
    pub queue: VecDeque<Job>,
    /// When the worker began a read, which may give way to a change.
    pub reading_since: Option<Instant>,
    /// The change in progress.
    pub current: Option<(Change, Receipt)>,
    pub stopping: bool,
}

impl State {
    /// The power state to report: nothing if the projector cannot be reached.
    pub fn phase(&self) -> Option<&'static str> {
        if self.starting_since.is_some() {
            Some(WARMING_UP)
        } else {
            self.power.filter(|_| self.reachable == Some(true))
        }
    }

    pub fn is_lit(&self) -> bool {
        matches!(self.phase(), Some(ON | WARMING_UP))
    }

    pub fn value(&self, setting: &str) -> Option<&Value> {
        self.readings.get(setting)?.value.as_ref()
    }

    /// Whether the projector is on and has never told this setting.
    pub fn awaits_first(&self, setting: &str) -> bool {
        self.phase() == Some(ON) && self.value(setting).is_none()
    }

    /// Queues a read, unless the value is fresh or one is queued already. Says whether a new value is coming.
    pub fn want(&mut self, setting: &'static str) -> bool {
        let reading = self.readings.entry(setting).or_default();
        let stale = reading.fresh_until.is_none_or(|until| Instant::now() >= until);
        if stale && !std::mem::replace(&mut reading.queued, true) {
            self.queue.push_back(Job::Read(setting));
        }
        stale
    }
}

#[derive(Default)]
pub struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

impl Shared {
    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn change<T>(&self, change: impl FnOnce(&mut State) -> T) -> T {
        let result = change(&mut self.lock());
        self.changed.notify_all();
        result
    }

    /// The state, as soon as it is `ready` or at the deadline.
    pub fn wait(&self, deadline: Instant, ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let left = deadline.saturating_duration_since(Instant::now());
        let waited = self.changed.wait_timeout_while(self.lock(), left, |state| !ready(state));
        waited.unwrap_or_else(PoisonError::into_inner).0
    }
}
