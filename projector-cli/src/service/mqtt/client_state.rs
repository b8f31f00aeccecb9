//! One projector on the broker, as it outlasts its connections, and what the log says of them.

use super::broker::Broker;
use super::connection::ConnectionLost;
use super::topics::Topics;
use crate::service::projector_handle::ProjectorHandle;
use crate::service::state_file::SavedOwnership;
use log::{info, warn};
use projector_core::owner::Notice;
use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;
use tokio::sync::{Notify, mpsc, watch};

const RECONNECT_AFTER: Duration = Duration::from_secs(2);
const MAX_FAILURES: usize = 64;

/// A broker with a limit on packets hangs up at the announcement, which is by far the largest.
#[derive(Clone, Copy)]
pub enum DiscoveryState {
    Settled,
    /// With its size, and how many connections in a row have ended just after it.
    Sent {
        size: usize,
        losses: u8,
    },
    /// It is left out, so that the projector can be served at all.
    TooLarge,
}

impl DiscoveryState {
    pub fn note_sent(&mut self, size: usize) {
        *self = Self::Sent { size, losses: if let Self::Sent { losses, .. } = self { *losses } else { 0 } };
    }

    /// Gives its size.
    pub fn give_up_waiting(&mut self) -> usize {
        if let Self::Sent { size, .. } = std::mem::replace(self, Self::Settled) { size } else { 0 }
    }
}

pub struct ClientState {
    pub broker: Arc<Broker>,
    pub projector: ProjectorHandle,
    pub topics: Topics,
    pub state_changed: Arc<Notify>,
    pub failures: mpsc::Receiver<String>,
    pub discovery_state: DiscoveryState,
    pub may_announce: watch::Receiver<bool>,
    /// The connections in a row that have ended before the projector was served.
    losses: u32,
    /// What has been said of the broker for this projector. It is said once.
    warnings: HashSet<String>,
    /// The log has said that it is not served.
    is_reported_absent: bool,
}

impl ClientState {
    pub fn new(broker: Arc<Broker>, projector: ProjectorHandle, may_announce: watch::Receiver<bool>) -> Self {
        let (state_changed, (failed, failures)) = (Arc::new(Notify::new()), mpsc::channel(MAX_FAILURES));
        let changed = state_changed.clone();
        projector.owner.subscribe(move |notice| match notice {
            Notice::Failed { setting, error, .. } => drop(failed.try_send(format!("{setting}: {error}"))),
            _ => changed.notify_one(),
        });
        let (topics, discovery_state, warnings) =
            (Topics::new(&broker, &projector.name), DiscoveryState::Settled, HashSet::new());
        Self {
            broker,
            projector,
            topics,
            state_changed,
            failures,
            discovery_state,
            may_announce,
            losses: 0,
            warnings,
            is_reported_absent: false,
        }
    }

    pub fn saved_ownership(&self) -> Option<SavedOwnership> {
        self.projector.history().ownership(&self.topics.state_key)
    }

    pub fn set_saved_ownership(&self, ownership: SavedOwnership) {
        self.projector.history().set_saved_ownership(self.topics.state_key.clone(), ownership);
    }

    /// A message of ours has come back.
    pub fn note_echo(&mut self, topic: &str) {
        if topic == self.topics.discovery {
            self.discovery_state = DiscoveryState::Settled;
        } else if topic == self.topics.availability() {
            self.losses = 0;
            self.broker.report_success();
            if std::mem::take(&mut self.is_reported_absent) {
                self.warnings.clear();
                info!("{} is served over MQTT now", self.projector.name);
            }
        }
    }

    /// One loss is not worth a word: the broker may be restarting.
    pub fn note_loss(&mut self, lost: ConnectionLost) -> Duration {
        self.losses = self.losses.saturating_add(1);
        match (self.discovery_state, lost.was_accepted) {
            (DiscoveryState::Sent { size, losses: 0 }, true) => {
                self.discovery_state = DiscoveryState::Sent { size, losses: 1 }
            }
            (DiscoveryState::Sent { size, .. }, true) => {
                self.discovery_state = DiscoveryState::TooLarge;
                self.warn_once(format!(
                    "it hangs up at the announcement on {}, so Home Assistant cannot find it; let this user write that \
                     topic, and allow packets of {} KB with max_packet_size",
                    self.topics.discovery,
                    size / 1000 + 2
                ));
            }
            _ => {
                // It may come back with other limits.
                self.discovery_state = DiscoveryState::Settled;
                match (self.losses, self.broker.connections.load(Relaxed)) {
                    (1, _) => {}
                    (_, 0) => self.broker.report_error(&lost.cause, &self.projector.name, &self.topics.base),
                    _ => self.report_absence(lost.cause),
                }
            }
        }
        RECONNECT_AFTER
    }

    pub fn warn_once(&mut self, cause: String) {
        if self.warnings.insert(cause.clone()) {
            warn!("{}: {}: {cause}", self.projector.name, self.broker.display_name());
        }
    }

    pub fn report_absence(&mut self, cause: String) {
        self.is_reported_absent = true;
        self.warn_once(format!("{cause}. {} is not served until then", self.topics.base));
    }

    pub fn report_rival(&mut self, computer: &str) {
        self.is_reported_absent = true;
        if self.warnings.insert("rival".into()) {
            warn!(
                "{} is not served over MQTT, because a service on {computer:?} has the same topics; give the projector \
                 another name in a rooms file, or give --mqtt-prefix. If it has moved here, run `projector take-over`",
                self.topics.base
            );
        }
    }
}
