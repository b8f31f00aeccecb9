//! Where an owner's state is shown to other threads, and from where its notices go out.

use crate::engine::{Notice, State};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// It is given the state and what is new in it, and says whether it wants more.
type Subscriber = Box<dyn FnMut(&State, &[Notice]) -> bool + Send>;

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Default)]
pub(crate) struct StatePublisher {
    /// Held while notices go out, so that they keep their order.
    subscribers: Mutex<Vec<Subscriber>>,
    state: Mutex<State>,
    changed: Condvar,
    has_ended: AtomicBool,
}

impl StatePublisher {
    pub fn state(&self) -> State {
        lock(&self.state).clone()
    }

    pub fn wait_for(&self, timeout: Duration, is_ready: impl Fn(&State) -> bool) -> State {
        let waited = self.changed.wait_timeout_while(lock(&self.state), timeout, |state| !is_ready(state));
        waited.unwrap_or_else(PoisonError::into_inner).0.clone()
    }

    /// The subscriber is first given the present state, with no notices.
    pub fn subscribe(&self, mut subscriber: impl FnMut(&State, &[Notice]) -> bool + Send + 'static) {
        let mut subscribers = lock(&self.subscribers);
        subscriber(&self.state(), &[]);
        if !self.has_ended.load(Relaxed) {
            subscribers.push(Box::new(subscriber));
        }
    }

    pub fn publish(&self, state: State) {
        let mut subscribers = lock(&self.subscribers);
        let mut shown = lock(&self.state);
        // After a change of hands, the last state stands until there is a new one.
        if *shown == state || (state.is_reachable().is_none() && shown.is_reachable().is_some()) {
            return;
        }
        let event = state.notices_since(&std::mem::replace(&mut *shown, state.clone()));
        drop(shown);
        self.changed.notify_all();
        subscribers.retain_mut(|subscriber| subscriber(&state, &event));
    }

    /// Nothing more will be shown.
    pub fn end(&self) {
        self.has_ended.store(true, Relaxed);
        lock(&self.subscribers).clear();
    }

    pub fn announce(&self, notice: Notice) {
        let (state, event) = (self.state(), [notice]);
        lock(&self.subscribers).retain_mut(|subscriber| subscriber(&state, &event));
    }
}
