//! A listener's connections, and which of them gives way when there are too many.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

struct TrackedConnection<T> {
    handle: T,
    has_sent_request: bool,
    idle_since: Instant,
}

/// `T` is what can end a connection.
pub struct ConnectionLimiter<T> {
    connections: Mutex<HashMap<u64, TrackedConnection<T>>>,
    limit: usize,
}

impl<T> ConnectionLimiter<T> {
    pub fn new(limit: usize) -> Self {
        Self { connections: Mutex::default(), limit }
    }

    fn connections(&self) -> MutexGuard<'_, HashMap<u64, TrackedConnection<T>>> {
        self.connections.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the connection that must end to make room: the idlest of those that have spoken, or of those that have
    /// not. The larger group gives way, so neither can crowd the other out.
    pub fn add(&self, id: u64, handle: T) -> Option<T> {
        let mut connections = self.connections();
        let mut evicted = None;
        if connections.len() >= self.limit {
            let most_have_spoken =
                connections.values().filter(|connection| connection.has_sent_request).count() * 2 > self.limit;
            let group = connections.iter().filter(|(_, connection)| connection.has_sent_request == most_have_spoken);
            let idlest = group.min_by_key(|(_, connection)| connection.idle_since).map(|(id, _)| *id);
            evicted = idlest.and_then(|id| connections.remove(&id));
        }
        connections.insert(id, TrackedConnection { handle, has_sent_request: false, idle_since: Instant::now() });
        evicted.map(|connection| connection.handle)
    }

    /// Notes a request, and says whether the connection is still wanted.
    pub fn mark_active(&self, id: u64) -> bool {
        let mut connections = self.connections();
        let Some(connection) = connections.get_mut(&id) else { return false };
        (connection.has_sent_request, connection.idle_since) = (true, Instant::now());
        true
    }

    pub fn remove(&self, id: u64) {
        self.connections().remove(&id);
    }
}
