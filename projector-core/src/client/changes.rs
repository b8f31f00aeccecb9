//! A projector's changes as a stream. The watches of Rust, Python and the command are all this one.

use super::owner::Owner;
use crate::engine::{Action, CallOutput, Notice, Order, PollSet, Polling, State};
use crate::protocol::exchange::LinkOptions;
use crate::runtime::{CancelOnDrop, CancelToken, lock};
use crate::timing::{FAST_POLL_INTERVAL, MIN_POLL_INTERVAL};
use crate::{PowerState, Result, Setting};
use futures_core::Stream;
use projector_table::vocabulary::POWER;
use std::collections::VecDeque;
use std::fmt;
use std::pin::Pin;
use std::sync::{Arc, Mutex, Weak};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

type Read = Pin<Box<dyn Future<Output = Result<CallOutput>> + Send>>;

/// What a reader is told, given the state that it knows and the new one.
pub(crate) enum Pick<T> {
    EachRead(fn(&State, &State) -> Vec<T>),
    /// It is told nothing until each setting has been read: at first, and again when they may all have changed.
    AfterAllReads(fn(&State, &State) -> Vec<T>),
}

pub(crate) const NOTICES: Pick<Notice> = Pick::EachRead(|before, now| now.notices_since(before));

/// The present values, and then each change, whether it is made by a call or with the remote control.
///
/// It is a [`Stream`], and has a [`next`](Self::next) of its own. It outlasts a dead line, and ends when its client is
/// closed. The projector is polled until it is dropped. A reader that falls behind skips to the
/// latest values.
#[must_use]
pub struct Changes<T = Notice> {
    inbox: Arc<Mutex<Inbox>>,
    /// The owner's state may be hours old, so the stream begins with a read of each of these, in turn.
    unread: VecDeque<&'static str>,
    current_read: Option<Read>,
    /// The settings whose values have been read since the stream began.
    fresh: Vec<&'static str>,
    /// Empty for all of them.
    watched: Vec<&'static str>,
    /// The owner's latest state.
    state: State,
    /// What the reader has been told, or is about to be.
    told: State,
    untold: VecDeque<T>,
    pick: Pick<T>,
    link_options: LinkOptions,
    polls: CancelOnDrop,
    owner: Owner,
}

#[derive(Default)]
struct Inbox {
    latest: Option<State>,
    has_ended: bool,
    reader: Option<Waker>,
}

/// The owner's end. It is dropped when the owner ends.
struct Feed(Weak<Mutex<Inbox>>);

impl Feed {
    fn put(&self, change: impl FnOnce(&mut Inbox)) {
        let Some(inbox) = self.0.upgrade() else { return };
        let mut inbox = lock(&inbox);
        change(&mut inbox);
        let reader = inbox.reader.take();
        drop(inbox);
        if let Some(reader) = reader {
            reader.wake();
        }
    }
}

impl Drop for Feed {
    fn drop(&mut self) {
        self.put(|inbox| inbox.has_ended = true);
    }
}

impl<T> Changes<T> {
    /// Follows these settings and the power, or with none all of them.
    pub(crate) fn new(
        owner: &Owner,
        settings: &[&'static str],
        interval: Option<Duration>,
        link_options: LinkOptions,
        pick: Pick<T>,
    ) -> Self {
        let mut unread = VecDeque::new();
        for name in [POWER].iter().chain(settings) {
            if !unread.contains(name) && owner.model().setting(name).is_some_and(Setting::is_readable) {
                unread.push_back(*name);
            }
        }
        let watched = if settings.is_empty() { Vec::new() } else { unread.clone().into() };
        let polls = PollSet {
            polling: if settings.is_empty() { Polling::Everything } else { Polling::Nothing },
            watched: watched.clone(),
            watches_all: settings.is_empty(),
            interval: interval.unwrap_or(FAST_POLL_INTERVAL).max(MIN_POLL_INTERVAL),
            link_options: Some(link_options),
        };
        let (inbox, cancel_token) = (Arc::<Mutex<Inbox>>::default(), owner.cancel_token());
        let feed = Feed(Arc::downgrade(&inbox));
        owner.watch(polls, cancel_token.clone(), move |state| feed.put(|inbox| inbox.latest = Some(state.clone())));
        let mut changes = Self {
            inbox,
            unread,
            current_read: None,
            fresh: Vec::new(),
            watched,
            state: State::default(),
            told: State::default(),
            untold: VecDeque::new(),
            pick,
            link_options,
            polls: CancelOnDrop(cancel_token),
            owner: owner.clone(),
        };
        changes.start_next_read();
        changes
    }

    /// Cancelling it ends the stream.
    pub(crate) fn cancel_token(&self) -> CancelToken {
        self.polls.0.clone()
    }

    fn start_next_read(&mut self) {
        self.current_read = None;
        if let Some(name) = self.unread.front() {
            let ticket = self.owner.call_in_order(Action::Get((*name).into()), self.link_options, Order::Independent);
            self.current_read = Some(Box::pin(ticket.result()));
        }
    }

    fn finish_read(&mut self, result: &Result<CallOutput>) {
        let name = self.unread.pop_front();
        match result {
            Ok(_) => self.fresh.extend(name),
            Err(_) if self.owner.is_closing() => {
                self.unread.clear();
                lock(&self.inbox).latest = None;
            }
            // Nothing answers, so the rest are left to the polls.
            Err(error) if name == Some(POWER) && !error.is_declined() => self.unread.clear(),
            Err(_) => {}
        }
        self.start_next_read();
    }

    /// Whether the polls have read the setting since it has been watched. They read all anew when the unit comes on.
    fn has_been_polled(&self, name: &str) -> bool {
        let state = &self.state;
        let is_on = state.power_state().is_none_or(|power| power == PowerState::On);
        let is_watched = self.watched.is_empty() || self.watched.contains(&name);
        self.unread.is_empty()
            && is_watched
            && state.reachable == Some(true)
            && (name == POWER || (is_on && !state.is_awaited(name)))
    }

    /// The polls read one setting at a time, so after these events the state is partly old.
    fn may_all_have_changed(&self, before: &State) -> bool {
        let now = &self.state;
        let has_lost_value = self.watched.iter().any(|name| before.get(name).is_some() && now.get(name).is_none());
        now.trouble().is_none()
            && (before.trouble().is_some() || before.power_state() != now.power_state() || has_lost_value)
    }

    /// Takes the owner's latest state, and gives the one before.
    fn take_latest_state(&mut self) -> Option<State> {
        let latest = lock(&self.inbox).latest.take()?;
        Some(std::mem::replace(&mut self.state, latest))
    }

    fn find_changes(&mut self) {
        let mut state = self.state.clone();
        for (name, _) in &state.values {
            if !self.fresh.contains(name) && self.has_been_polled(name) {
                self.fresh.push(name);
            }
        }
        state.values.retain(|(name, _)| self.fresh.contains(name));
        match self.pick {
            Pick::AfterAllReads(_) if !self.unread.is_empty() => return,
            Pick::EachRead(pick) | Pick::AfterAllReads(pick) => self.untold.extend(pick(&self.told, &state)),
        }
        self.told = state;
    }

    /// The next change. Nothing once the client is closed.
    pub async fn next(&mut self) -> Option<T> {
        std::future::poll_fn(|context| Pin::new(&mut *self).poll_next(context)).await
    }
}

/// Its items are never pinned.
impl<T> Unpin for Changes<T> {}

impl<T> Stream for Changes<T> {
    type Item = T;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<T>> {
        let this = self.get_mut();
        loop {
            if let Some(item) = this.untold.pop_front() {
                return Poll::Ready(Some(item));
            } else if this.polls.0.is_cancelled() {
                return Poll::Ready(None);
            }
            let mut inbox = lock(&this.inbox);
            inbox.reader = Some(context.waker().clone());
            let has_ended = inbox.has_ended;
            drop(inbox);
            if let Some(read) = &mut this.current_read {
                let result = std::task::ready!(read.as_mut().poll(context));
                this.finish_read(&result);
                this.take_latest_state();
            } else if let Some(before) = this.take_latest_state() {
                if matches!(this.pick, Pick::AfterAllReads(_)) && this.may_all_have_changed(&before) {
                    this.unread = this.watched.clone().into();
                    this.start_next_read();
                }
            } else {
                return if has_ended { Poll::Ready(None) } else { Poll::Pending };
            }
            this.find_changes();
        }
    }
}

impl<T> fmt::Debug for Changes<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Changes").finish_non_exhaustive()
    }
}
