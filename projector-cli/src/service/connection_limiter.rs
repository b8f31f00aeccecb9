//! Limits the number of a listener's connections, by evicting an idle one to make room for a new one.

use crate::support::mutex::lock;
use std::collections::HashMap;
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// How long a listener waits after `accept` fails, as it does while the process is out of descriptors.
pub const ACCEPT_RETRY_DELAY: Duration = Duration::from_millis(50);

struct TrackedConnection<T> {
    handle: T,
    has_sent_request: bool,
    idle_since: Instant,
}

/// `T` is a handle with which the caller can close a connection.
pub struct ConnectionLimiter<T> {
    connections: Mutex<HashMap<u64, TrackedConnection<T>>>,
    limit: usize,
}

impl<T> ConnectionLimiter<T> {
    pub fn new(limit: usize) -> Self {
        Self { connections: Mutex::default(), limit }
    }

    /// Adds a connection. At the limit, it evicts another and returns that one's handle, which the caller must close.
    ///
    /// Connections form two groups: those that have sent a request, and those that have not. The one that is evicted
    /// has been idle for longest in the larger group, so neither group can push the other out.
    pub fn add(&self, id: u64, handle: T) -> Option<T> {
        let mut connections = lock(&self.connections);
        let mut evicted = None;
        if connections.len() >= self.limit {
            let with_requests = connections.values().filter(|connection| connection.has_sent_request).count();
            let most_have_sent = with_requests * 2 > self.limit;
            let larger_group = connections.iter().filter(|(_, other)| other.has_sent_request == most_have_sent);
            if let Some((&idlest, _)) = larger_group.min_by_key(|(_, other)| other.idle_since) {
                evicted = connections.remove(&idlest);
            }
        }
        connections.insert(id, TrackedConnection { handle, has_sent_request: false, idle_since: Instant::now() });
        evicted.map(|connection| connection.handle)
    }

    /// Records that a connection has sent a request. Returns false if it has been evicted.
    pub fn mark_active(&self, id: u64) -> bool {
        let mut connections = lock(&self.connections);
        let Some(connection) = connections.get_mut(&id) else { return false };
        connection.has_sent_request = true;
        connection.idle_since = Instant::now();
        true
    }

    pub fn remove(&self, id: u64) {
        lock(&self.connections).remove(&id);
    }
}
