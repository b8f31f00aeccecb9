//! Publishes an owner's state to other threads, and sends its notices to the subscribers.

use super::cancel_token::CancelToken;
use super::mutex::lock;
use crate::engine::{Notice, State};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// It is given the state, and what is new in it.
type Callback = Box<dyn FnMut(&State, &[Notice]) + Send>;

struct Subscriber {
    callback: Callback,
    cancel_token: CancelToken,
}

#[derive(Default)]
pub(crate) struct StatePublisher {
    /// Locked while notices go out, so that they keep their order.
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
        let keeps_waiting = |state: &mut State| !is_ready(state) && !self.has_ended.load(Relaxed);
        let waited = self.changed.wait_timeout_while(lock(&self.state), timeout, keeps_waiting);
        waited.unwrap_or_else(PoisonError::into_inner).0.clone()
    }

    /// The callback is first given the present state, with no notices.
    pub fn subscribe(&self, cancel_token: CancelToken, mut callback: impl FnMut(&State, &[Notice]) + Send + 'static) {
        let mut subscribers = self.live_subscribers();
        callback(&self.state(), &[]);
        if !self.has_ended.load(Relaxed) {
            subscribers.push(Subscriber { callback: Box::new(callback), cancel_token });
        }
    }

    fn live_subscribers(&self) -> MutexGuard<'_, Vec<Subscriber>> {
        let mut subscribers = lock(&self.subscribers);
        subscribers.retain(|subscriber| !subscriber.cancel_token.is_cancelled());
        subscribers
    }

    pub fn drop_cancelled_subscribers(&self) {
        drop(self.live_subscribers());
    }

    pub fn publish(&self, state: State) {
        let mut subscribers = self.live_subscribers();
        let mut published = lock(&self.state);
        // After a change of backend, the last state stands until the unit has been asked again.
        let is_blank = state.is_reachable().is_none() && published.is_reachable().is_some();
        if is_blank || *published == state {
            return;
        }
        let notices = state.notices_since(&published);
        *published = state.clone();
        drop(published);
        self.changed.notify_all();
        for subscriber in subscribers.iter_mut() {
            (subscriber.callback)(&state, &notices);
        }
    }

    pub fn announce(&self, notice: Notice) {
        let mut subscribers = self.live_subscribers();
        let (state, notices) = (self.state(), [notice]);
        for subscriber in subscribers.iter_mut() {
            (subscriber.callback)(&state, &notices);
        }
    }

    /// Nothing more will be published.
    pub fn end(&self) {
        // With the lock, so that no waiter misses it.
        let state = lock(&self.state);
        self.has_ended.store(true, Relaxed);
        drop(state);
        self.changed.notify_all();
        lock(&self.subscribers).clear();
    }
}
