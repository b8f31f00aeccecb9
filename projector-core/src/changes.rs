//! A projector's changes as a stream.

use crate::driver::{Interest, lock};
use crate::engine::{Notice, State};
use crate::owner::Owner;
use futures_core::Stream;
use std::collections::VecDeque;
use std::fmt;
use std::pin::Pin;
use std::sync::{Arc, Mutex, Weak};
use std::task::{Context, Poll, Waker};

/// The present values, and then each change, whether it is made by a call or with the remote control.
///
/// It is a [`Stream`], and has a [`next`](Self::next) of its own. It outlasts a dead line, and ends when its client is
/// closed. The projector is polled until it is dropped. A reader that falls behind skips to the latest values.
#[must_use]
pub struct Changes<T = Notice> {
    inbox: Arc<Mutex<Inbox>>,
    /// What the reader has been told, or is about to be.
    told: State,
    untold: VecDeque<Notice>,
    pick: fn(Notice) -> Option<T>,
    interest: Interest,
    _keeps_the_port_open: Owner,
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
    /// Says whether the stream is still there.
    fn put(&self, change: impl FnOnce(&mut Inbox)) -> bool {
        let Some(inbox) = self.0.upgrade() else { return false };
        let mut inbox = lock(&inbox);
        change(&mut inbox);
        let reader = inbox.reader.take();
        drop(inbox);
        reader.into_iter().for_each(Waker::wake);
        true
    }
}

impl Drop for Feed {
    fn drop(&mut self) {
        self.put(|inbox| inbox.has_ended = true);
    }
}

impl<T> Changes<T> {
    pub(crate) fn new(owner: &Owner, pick: fn(Notice) -> Option<T>) -> Self {
        let (inbox, interest) = (Arc::<Mutex<Inbox>>::default(), Interest::default());
        let feed = Feed(Arc::downgrade(&inbox));
        owner.follow(interest.clone(), move |state| {
            // A value that has not been polled yet may be hours old.
            let mut fresh = state.clone();
            fresh.values.retain(|(name, _)| state.is_polled && !state.is_awaited(name));
            feed.put(|inbox| inbox.latest = Some(fresh))
        });
        Self {
            inbox,
            told: State::default(),
            untold: VecDeque::new(),
            pick,
            interest,
            _keeps_the_port_open: owner.clone(),
        }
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
        loop {
            if let Some(item) = std::iter::from_fn(|| this.untold.pop_front()).find_map(this.pick) {
                return Poll::Ready(Some(item));
            }
            let mut inbox = lock(&this.inbox);
            match inbox.latest.take() {
                Some(mut state) => {
                    // What was told stands while it is being read again.
                    let standing = this.told.values.iter().filter(|(name, _)| state.awaited.contains(name));
                    state.values.extend(standing.cloned());
                    (this.untold, this.told) = (state.news_since(&this.told).into(), state);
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

impl<T> Drop for Changes<T> {
    fn drop(&mut self) {
        self.interest.withdraw();
    }
}

impl<T> fmt::Debug for Changes<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Changes").finish_non_exhaustive()
    }
}
