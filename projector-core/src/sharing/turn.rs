//! The queue of the processes that want a port. Each place in it is a named lock, and place 0 is the turn on the port.
//!
//! A process takes the place ahead before it leaves its own, so they come in the order of their arrival. The turn has
//! nothing to do with the connection, which may be closed and opened again within it.

use super::named_lock::NamedLock;
use crate::link::{Endpoint, now};
use crate::runtime::Wakeup;
use crate::time::Time;
use crate::timing::{CONTENTION_CHECK_INTERVAL, WAITING_PROCESS_HEAD_START};
use std::sync::Arc;

/// A process's place in the queue. Dropping it leaves the queue.
pub(super) struct Place {
    pub endpoint: Endpoint,
    identity: String,
    number: usize,
    lock: NamedLock,
    /// When it came to this place, or for the turn when the port was first open.
    pub moved_at: Time,
    /// When it joined, if it has had to wait.
    waited_from: Option<Time>,
    /// A free place into which the process ahead has not moved, and since when that is so.
    gap: Option<(usize, Time)>,
    /// When it last told the process that has the turn, or last looked for one that is waiting.
    checked_at: Time,
    is_anyone_behind: bool,
}

fn try_take(identity: &str, number: usize) -> Option<NamedLock> {
    if number == 0 {
        NamedLock::try_take(identity)
    } else {
        NamedLock::try_take(&format!("{identity}-waiting-{number}"))
    }
}

/// The first free place behind all that are taken. A single free place may be one into which another is about to move.
fn last_place(identity: &str) -> (usize, NamedLock) {
    let mut number = 1;
    loop {
        if let Some(lock) = try_take(identity, number) {
            if number == 1
                && let Some(turn) = try_take(identity, 0)
            {
                return (0, turn);
            } else if try_take(identity, number + 1).is_some() {
                return (number, lock);
            }
        }
        number += 1;
    }
}

impl Place {
    pub fn join(endpoint: Endpoint) -> Self {
        let (identity, now) = (endpoint.identity(), now());
        let (number, lock) = last_place(&identity);
        let waited_from = if number > 0 { Some(now) } else { None };
        let (gap, is_anyone_behind) = (None, false);
        Self { endpoint, identity, number, lock, moved_at: now, waited_from, gap, checked_at: now, is_anyone_behind }
    }

    pub fn is_for(&self, endpoint: &Endpoint) -> bool {
        self.identity == endpoint.identity()
    }

    pub fn is_inherited(&self) -> bool {
        self.lock.is_inherited()
    }

    /// Moves up as far as it can, and says whether it has the turn.
    pub fn move_up(&mut self) -> bool {
        let now = now();
        while self.number > 0
            && let Some(lock) = try_take(&self.identity, self.number - 1)
        {
            (self.number, self.lock, self.moved_at) = (self.number - 1, lock, now);
        }
        if self.number > 1 {
            self.pass_stopped_process(now);
        }
        if self.number > 0 && now >= self.checked_at + CONTENTION_CHECK_INTERVAL {
            NamedLock::notify_holder(&self.identity);
            self.checked_at = now;
        }
        self.number == 0
    }

    /// One that does not move into a free place has been stopped, as by Ctrl-Z.
    fn pass_stopped_process(&mut self, now: Time) {
        let nearest = (0..self.number - 1).rev().find_map(|number| Some((number, try_take(&self.identity, number)?)));
        match (nearest, self.gap) {
            (Some((number, lock)), Some((gap, since))) if number == gap => {
                if now >= since + WAITING_PROCESS_HEAD_START {
                    (self.number, self.lock, self.moved_at, self.gap) = (number, lock, now, None);
                }
            }
            (nearest, _) => self.gap = nearest.map(|(number, _)| (number, now)),
        }
    }

    /// The port is open, so the turn counts from now. Gives the time from which this process had to wait, if it did.
    pub fn begin_turn(&mut self) -> Option<Time> {
        self.moved_at = now();
        self.waited_from
    }

    /// For the process that has the turn.
    pub fn is_anyone_waiting(&self) -> bool {
        try_take(&self.identity, 1).is_none()
    }

    /// The same, for frequent use. The answer may be a little old.
    pub fn was_anyone_waiting(&mut self, now: Time) -> bool {
        if now >= self.checked_at + CONTENTION_CHECK_INTERVAL {
            (self.is_anyone_behind, self.checked_at) = (self.is_anyone_waiting(), now);
        }
        self.is_anyone_behind
    }

    /// Has the processes that are waiting wake a driver. Says whether the system can do that.
    pub fn wake_when_wanted(&mut self, wakeup: &Arc<Wakeup>) -> bool {
        self.lock.wake_when_notified(wakeup)
    }
}
