//! A listener's connections, and which of them gives way when there are too many.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

struct Member<T> {
    handle: T,
    has_spoken: bool,
    idle_since: Instant,
}

/// `T` is what can end a connection.
pub struct Crowd<T> {
    members: Mutex<HashMap<u64, Member<T>>>,
    limit: usize,
}

impl<T> Crowd<T> {
    pub fn new(limit: usize) -> Self {
        Self { members: Mutex::default(), limit }
    }

    fn members(&self) -> MutexGuard<'_, HashMap<u64, Member<T>>> {
        self.members.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the connection that must end to make room: the idlest of those that have spoken, or of those that have
    /// not. The larger group gives way, so neither can crowd the other out.
    pub fn admit(&self, id: u64, handle: T) -> Option<T> {
        let mut members = self.members();
        let mut displaced = None;
        if members.len() >= self.limit {
            let most_have_spoken = members.values().filter(|member| member.has_spoken).count() * 2 > self.limit;
            let group = members.iter().filter(|(_, member)| member.has_spoken == most_have_spoken);
            let idlest = group.min_by_key(|(_, member)| member.idle_since).map(|(id, _)| *id);
            displaced = idlest.and_then(|id| members.remove(&id));
        }
        members.insert(id, Member { handle, has_spoken: false, idle_since: Instant::now() });
        displaced.map(|member| member.handle)
    }

    /// Notes a request, and says whether the connection is still wanted.
    pub fn spoke(&self, id: u64) -> bool {
        let mut members = self.members();
        let Some(member) = members.get_mut(&id) else { return false };
        (member.has_spoken, member.idle_since) = (true, Instant::now());
        true
    }

    pub fn leave(&self, id: u64) {
        self.members().remove(&id);
    }
}
