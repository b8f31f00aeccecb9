//! Sends a service's port record to the clients that are waiting on it. They may be unable to read its file.

use super::cancel_token::CancelToken;
use super::outbox::Outbox;
use super::state_publisher::lock;
use crate::ipc::{PortRecord, ToClient};
use crate::timing::RECORD_BROADCAST_TIMEOUT;
use std::sync::{Mutex, mpsc};

#[derive(Default)]
struct Contents {
    latest: PortRecord,
    subscribers: Vec<(Outbox, CancelToken)>,
}

#[derive(Default)]
pub(super) struct RecordBroadcast(Mutex<Contents>);

impl RecordBroadcast {
    /// Sends the latest record now, and each later one until the token is cancelled.
    pub fn subscribe(&self, outbox: Outbox, cancel_token: CancelToken) {
        let mut contents = lock(&self.0);
        outbox.send(ToClient::Record { record: contents.latest.clone() });
        contents.subscribers.retain(|(_, cancel_token)| !cancel_token.is_cancelled());
        contents.subscribers.push((outbox, cancel_token));
    }

    /// Returns when the record is in every client's socket, where it outlives this process, or after a short time.
    pub fn publish(&self, record: &PortRecord) {
        let (receipt, all_written) = mpsc::channel();
        let mut contents = lock(&self.0);
        contents.latest = record.clone();
        contents.subscribers.retain(|(_, cancel_token)| !cancel_token.is_cancelled());
        for (outbox, _) in &contents.subscribers {
            outbox.send(ToClient::Record { record: record.clone() });
            outbox.drop_when_written(receipt.clone());
        }
        drop((contents, receipt));
        let _ = all_written.recv_timeout(RECORD_BROADCAST_TIMEOUT);
    }
}
