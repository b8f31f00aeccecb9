//! A projector's changes as a stream.

use crate::PowerState;
use crate::Result;
use crate::engine::{Action, CallOutput, Notice, PollSet, Polling, State};
use crate::owner::Owner;
use crate::runtime::{CancelOnDrop, CancelToken, lock};
use futures_core::Stream;
use projector_table::vocabulary::POWER;
use std::collections::VecDeque;
use std::fmt;
use std::pin::Pin;
use std::sync::{Arc, Mutex, Weak};
use std::task::{Context, Poll, Waker};

/// The present values, and then each change, whether it is made by a call or with the remote control.
///
/// It is a [`Stream`], and has a [`next`](Self::next) of its own. It outlasts a dead line, and ends when its client is
/// closed. The projector is polled, and its port kept open, until it is dropped. A reader that falls behind skips to the
/// latest values.
#[must_use]
pub struct Changes<T = Notice> {
    inbox: Arc<Mutex<Inbox>>,
    /// Until it is over, the owner's state may be hours old.
    first_read: Option<Pin<Box<dyn Future<Output = Result<CallOutput>> + Send>>>,
    /// The settings whose values have been read since the stream began.
    fresh: Vec<&'static str>,
    watched: Option<&'static str>,
    /// What the reader has been told, or is about to be.
    told: State,
    untold: VecDeque<Notice>,
    pick: fn(Notice) -> Option<T>,
    _polls: CancelOnDrop,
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
    /// Follows one setting, or all of them.
    pub(crate) fn new(owner: &Owner, watched: Option<&'static str>, pick: fn(Notice) -> Option<T>) -> Self {
        let (inbox, cancel_token) = (Arc::<Mutex<Inbox>>::default(), CancelToken::default());
        let (demand, read) = match watched {
            Some(name) => (PollSet { polling: Polling::Essentials, watched: vec![name] }, Action::Get(name.into())),
            None => (Polling::Everything.into(), Action::Status),
        };
        let feed = Feed(Arc::downgrade(&inbox));
        owner.watch(demand, cancel_token.clone(), move |state| feed.put(|inbox| inbox.latest = Some(state.clone())));
        Self {
            inbox,
            first_read: Some(Box::pin(owner.call(read).result())),
            fresh: Vec::new(),
            watched,
            told: State::default(),
            untold: VecDeque::new(),
            pick,
            _polls: CancelOnDrop(cancel_token),
            owner: owner.clone(),
        }
    }

    fn take_in_first_read(&mut self, read: Result<CallOutput>) {
        match read {
            Ok(CallOutput::Status(status)) => {
                self.fresh.extend((&status).into_iter().filter(|(_, value)| value.is_ok()).map(|(name, _)| name))
            }
            Ok(_) => self.fresh.extend(self.watched),
            Err(_) if self.owner.is_closing() => lock(&self.inbox).latest = None,
            Err(_) => {}
        }
    }

    fn take_in(&mut self, mut state: State) {
        // The polls read everything anew when the unit comes on.
        let is_polled = |name: &&str| {
            *name == POWER
                || (state.power_state().is_none_or(|power| power == PowerState::On) && !state.is_awaited(name))
        };
        let names = state.values.iter().map(|(name, _)| *name).filter(|_| state.reachable == Some(true));
        let newly_read: Vec<_> = names.filter(is_polled).filter(|name| !self.fresh.contains(name)).collect();
        self.fresh.extend(newly_read);
        state.values.retain(|(name, _)| self.fresh.contains(name));
        (self.untold, self.told) = (state.notices_since(&self.told).into(), state);
    }

    /// The next change. Nothing once the client is closed.
    pub async fn next(&mut self) -> Option<T> {
        std::future::poll_fn(|context| Pin::new(&mut *self).poll_next(context)).await
    }
}

impl<T> Stream for Changes<T> {
    type Item = T;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<T>> {
        let this = self.get_mut();
        if let Some(first_read) = &mut this.first_read {
            let read = std::task::ready!(first_read.as_mut().poll(context));
            this.first_read = None;
            this.take_in_first_read(read);
        }
        loop {
            if let Some(item) = std::iter::from_fn(|| this.untold.pop_front()).find_map(this.pick) {
                return Poll::Ready(Some(item));
            }
            let mut inbox = lock(&this.inbox);
            match inbox.latest.take() {
                Some(state) => {
                    drop(inbox);
                    this.take_in(state);
                }
                None if inbox.has_ended => return Poll::Ready(None),
                None => {
                    inbox.reader = Some(context.waker().clone());
                    return Poll::Pending;
                }
            }
        }
    }
}

impl<T> fmt::Debug for Changes<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Changes").finish_non_exhaustive()
    }
}
