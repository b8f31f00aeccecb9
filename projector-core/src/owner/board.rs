//! Where the worker posts what it learns, and from where the state and the notices go out.

use super::state::{Notice, State};
use crate::{Error, Model, Value};
use projector_table::vocabulary::{COOLING, ON, POWER, POWER_SAVING, STANDBY, WARMING_UP};
use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

type Subscriber = Box<dyn Fn(&Notice) + Send>;

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What the state is made from.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Known {
    /// Nothing until the first poll has ended.
    pub contact: Option<Result<(), Error>>,
    pub values: BTreeMap<&'static str, Value>,
    /// A power-on has gone out that the unit has not confirmed.
    pub is_starting: bool,
    /// What the worker is waiting to do.
    pub pursued: Vec<(&'static str, Value)>,
    /// What was promised as pending, and is still in the queue.
    pub promised: Vec<(&'static str, Value)>,
    pub awaited: Vec<&'static str>,
}

pub(super) struct Board {
    model: &'static Model,
    /// Held while notices go out, so that they keep their order.
    posting: Mutex<(Known, Vec<Subscriber>)>,
    state: Mutex<State>,
    changed: Condvar,
}

impl Known {
    fn pending(&self) -> Vec<(&'static str, Value)> {
        let drops_the_rest = self.promised.contains(&(POWER, Value::Choice(STANDBY)));
        let mut pending = if drops_the_rest { Vec::new() } else { self.pursued.clone() };
        for (name, value) in &self.promised {
            pending.retain(|(earlier, _)| earlier != name);
            pending.push((name, value.clone()));
        }
        pending
    }

    /// The state that was read, moved on by a change that is under way but does not show yet.
    fn power(&self, pending: &[(&'static str, Value)]) -> Option<Value> {
        let wanted = pending.iter().find(|(name, _)| *name == POWER).and_then(|(_, state)| state.name());
        match self.values.get(POWER) {
            _ if matches!(self.contact, Some(Err(_))) => None,
            None | Some(Value::Choice(STANDBY | POWER_SAVING)) if self.is_starting || wanted == Some(ON) => {
                Some(Value::Choice(WARMING_UP))
            }
            Some(Value::Choice(ON)) if wanted == Some(STANDBY) => Some(Value::Choice(COOLING)),
            read => read.cloned(),
        }
    }

    fn state(&self, model: &'static Model) -> State {
        let pending = self.pending();
        let value = |name| if name == POWER { self.power(&pending) } else { self.values.get(name).cloned() };
        let values =
            model.settings().iter().filter_map(|setting| Some((setting.name(), value(setting.name())?))).collect();
        let (reachable, trouble) =
            (self.contact.as_ref().map(Result::is_ok), self.contact.clone().and_then(Result::err));
        State { reachable, trouble, values, pending, awaited: self.awaited.clone() }
    }
}

impl Board {
    pub fn new(model: &'static Model) -> Self {
        Self { model, posting: Mutex::default(), state: Mutex::default(), changed: Condvar::new() }
    }

    pub fn model(&self) -> &'static Model {
        self.model
    }

    pub fn state(&self) -> State {
        lock(&self.state).clone()
    }

    pub fn wait_for(&self, timeout: Duration, is_ready: impl Fn(&State) -> bool) -> State {
        let waited = self.changed.wait_timeout_while(lock(&self.state), timeout, |state| !is_ready(state));
        waited.unwrap_or_else(PoisonError::into_inner).0.clone()
    }

    pub fn subscribe(&self, subscriber: Subscriber) {
        lock(&self.posting).1.push(subscriber);
    }

    /// Changes what is known, and tells the subscribers what that means for them.
    pub fn post<T>(&self, change: impl FnOnce(&mut Known) -> T) -> T {
        let (known, subscribers) = &mut *lock(&self.posting);
        let before = known.clone();
        let result = change(known);
        if *known != before {
            let state = known.state(self.model);
            let earlier = std::mem::replace(&mut *lock(&self.state), state.clone());
            self.changed.notify_all();
            for notice in state.news_since(&earlier) {
                subscribers.iter().for_each(|subscriber| subscriber(&notice));
            }
        }
        result
    }

    pub fn announce(&self, notice: &Notice) {
        lock(&self.posting).1.iter().for_each(|subscriber| subscriber(notice));
    }
}
