//! What a driver has in addition when it runs on an owner's thread.

use super::cancel_token::CancelToken;
use super::state_publisher::StatePublisher;
use crate::engine::{PollSet, Polling};
use std::sync::Arc;

pub(crate) struct OwnerContext {
    pub publisher: Arc<StatePublisher>,
    /// What the owner and each of its watchers want polled.
    wanted_polls: Vec<(PollSet, CancelToken)>,
    /// All of those together.
    polls: PollSet,
}

impl OwnerContext {
    pub fn new(publisher: Arc<StatePublisher>, polling: Polling) -> Self {
        Self { publisher, wanted_polls: vec![(polling.into(), CancelToken::default())], polls: polling.into() }
    }

    pub fn polls(&self) -> &PollSet {
        &self.polls
    }

    pub fn add_polls(&mut self, polls: PollSet, cancel_token: CancelToken) {
        self.polls.add(&polls);
        self.wanted_polls.push((polls, cancel_token));
    }

    /// Drops the polls of watchers that have left. An owner that is closing drops them all.
    pub fn drop_unwanted_polls(&mut self, is_closing: bool) {
        let count = self.wanted_polls.len();
        if is_closing {
            self.wanted_polls.clear();
        }
        self.wanted_polls.retain(|(_, cancel_token)| !cancel_token.is_cancelled());
        if self.wanted_polls.len() < count {
            self.publisher.drop_cancelled_subscribers();
            self.polls = Polling::Nothing.into();
            for (polls, _) in &self.wanted_polls {
                self.polls.add(polls);
            }
        }
    }
}
