//! Each client's calls that have not started, and its sequential calls until they end, in the order of their arrival.

use crate::Result;
use crate::engine::call::{Call, CallId, CallOutput, Order};
use crate::engine::job::Impact;
use crate::time::Time;
use alloc::{collections::VecDeque, vec::Vec};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Queued,
    Started,
    /// It is a read that has started ahead of its turn.
    Passing,
}

pub(super) struct ListedCall {
    pub id: CallId,
    pub call: Call,
    pub impact: Impact,
    pub arrived_at: Time,
    pub stage: Stage,
}

impl ListedCall {
    /// The object that made it, if it is sequential.
    pub fn object(&self) -> Option<u64> {
        if let Order::Sequential { object, .. } = self.call.order { Some(object) } else { None }
    }
}

#[derive(Default)]
pub(super) struct CallLists {
    /// One for each client. None is empty, and the ids in each rise.
    pub lists: Vec<VecDeque<ListedCall>>,
    /// No queued call expires before this.
    pub next_expiry: Option<Time>,
}

impl CallLists {
    pub fn is_empty(&self) -> bool {
        self.lists.is_empty()
    }

    /// Gives the index of its list, and its position in that.
    pub fn push(&mut self, listed: ListedCall) -> (usize, usize) {
        let own = self.lists.iter().position(|list| list[0].call.client == listed.call.client);
        let index = own.unwrap_or_else(|| {
            self.lists.push(VecDeque::new());
            self.lists.len() - 1
        });
        self.lists[index].push_back(listed);
        (index, self.lists[index].len() - 1)
    }

    pub fn remove(&mut self, (index, position): (usize, usize)) {
        self.lists[index].remove(position);
        if self.lists[index].is_empty() {
            self.lists.remove(index);
        }
    }

    fn find(&self, id: CallId) -> Option<(usize, usize)> {
        let position_in = |list: &VecDeque<ListedCall>| list.binary_search_by_key(&id, |listed| listed.id).ok();
        self.lists.iter().enumerate().find_map(|(index, list)| Some((index, position_in(list)?)))
    }

    pub fn queued(&self) -> impl Iterator<Item = &ListedCall> {
        self.lists.iter().flatten().filter(|listed| listed.stage == Stage::Queued)
    }

    pub fn is_queued(&self, id: CallId) -> bool {
        self.find(id).is_some_and(|(index, position)| self.lists[index][position].stage == Stage::Queued)
    }

    /// For a call that has its result. A read that passed, and that the unit could not answer yet, waits for its turn
    /// instead. Says whether it does.
    pub fn remove_or_queue_again(&mut self, id: CallId, result: &Result<CallOutput>) -> bool {
        let Some((index, position)) = self.find(id) else { return false };
        let listed = &mut self.lists[index][position];
        if listed.stage == Stage::Passing
            && result.as_ref().is_err_and(|error| error.is_declined() || error.is_unanswered())
            && let Order::Sequential { may_pass, .. } = &mut listed.call.order
        {
            (*may_pass, listed.stage) = (false, Stage::Queued);
            return true;
        }
        self.remove((index, position));
        false
    }
}
