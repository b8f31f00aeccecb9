//! The state of one projector's MQTT client that lasts from one connection to the next, and the warnings that it logs.

use super::broker::Broker;
use super::connection::ConnectionLost;
use super::topics::Topics;
use crate::service::outcome::failure_line;
use crate::service::projector_handle::ProjectorHandle;
use crate::service::state_file::SavedOwnership;
use log::{info, warn};
use projector_core::owner::Notice;
use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use tokio::sync::{Notify, mpsc, watch};

const MAX_QUEUED_FAILURES: usize = 64;

/// Tracks the discovery message. It is by far our largest, and a broker with a limit on packet size disconnects at it.
#[derive(Clone, Copy)]
pub enum DiscoveryState {
    /// No echo of it is awaited.
    Idle,
    /// It has been published, and has not come back yet.
    Sent {
        size: usize,
        /// The previous connection ended in this state too.
        is_retry: bool,
    },
    /// Two connections in a row ended at it. It is no longer published, so that the projector can still be served.
    TooLarge,
}

impl DiscoveryState {
    pub fn record_sent(&mut self, size: usize) {
        let is_retry = matches!(self, Self::Sent { is_retry: true, .. });
        *self = Self::Sent { size, is_retry };
    }

    /// Stops waiting for the echo, and returns the message's size.
    pub fn stop_waiting(&mut self) -> usize {
        match std::mem::replace(self, Self::Idle) {
            Self::Sent { size, .. } => size,
            Self::Idle | Self::TooLarge => 0,
        }
    }
}

pub struct ClientState {
    pub broker: Arc<Broker>,
    pub projector: ProjectorHandle,
    pub topics: Topics,
    pub state_changed: Arc<Notify>,
    /// The messages of failed settings, to be published on the error topic.
    pub failures: mpsc::Receiver<String>,
    pub discovery_state: DiscoveryState,
    pub may_announce: watch::Receiver<bool>,
    /// How many connections have been lost since the projector's availability was last confirmed.
    lost_connections: u32,
    /// The warnings that have been logged for this projector, so that none is repeated.
    logged_warnings: HashSet<String>,
    /// Whether the log says that the projector is not served.
    is_reported_not_served: bool,
}

impl ClientState {
    pub fn new(broker: Arc<Broker>, projector: ProjectorHandle, may_announce: watch::Receiver<bool>) -> Self {
        let state_changed = Arc::new(Notify::new());
        let (failure_sender, failures) = mpsc::channel(MAX_QUEUED_FAILURES);
        let notifier = state_changed.clone();
        projector.owner.subscribe(move |notice| match notice {
            Notice::Failed { setting, error, .. } => {
                let _ = failure_sender.try_send(failure_line(setting, error));
            }
            _ => notifier.notify_one(),
        });
        Self {
            topics: Topics::new(&broker, &projector.name),
            broker,
            projector,
            state_changed,
            failures,
            discovery_state: DiscoveryState::Idle,
            may_announce,
            lost_connections: 0,
            logged_warnings: HashSet::new(),
            is_reported_not_served: false,
        }
    }

    pub fn saved_ownership(&self) -> Option<SavedOwnership> {
        self.projector.history().saved_ownership(&self.topics.state_key)
    }

    pub fn set_saved_ownership(&self, ownership: SavedOwnership) {
        self.projector.history().set_saved_ownership(self.topics.state_key.clone(), ownership);
    }

    /// Called when one of our own messages has come back from the broker.
    pub fn handle_echo(&mut self, topic: &str) {
        if topic == self.topics.discovery {
            self.discovery_state = DiscoveryState::Idle;
        } else if topic == self.topics.availability() {
            self.lost_connections = 0;
            self.broker.report_success();
            if self.is_reported_not_served {
                self.is_reported_not_served = false;
                self.logged_warnings.clear();
                info!("{} is served over MQTT now", self.projector.name);
            }
        }
    }

    pub fn handle_connection_lost(&mut self, lost: ConnectionLost) {
        self.lost_connections = self.lost_connections.saturating_add(1);
        if lost.was_accepted
            && let DiscoveryState::Sent { size, is_retry } = self.discovery_state
        {
            if is_retry {
                self.give_up_discovery(size);
            } else {
                self.discovery_state = DiscoveryState::Sent { size, is_retry: true };
            }
            return;
        }
        // The broker may come back with other limits, so discovery is tried again.
        self.discovery_state = DiscoveryState::Idle;
        // A single loss is not logged, because the broker may only be restarting.
        if self.lost_connections == 1 {
            return;
        }
        if self.broker.connections.load(Relaxed) == 0 {
            self.broker.report_error(&lost.cause, &self.projector.name, &self.topics.base);
        } else {
            self.report_not_served(lost.cause);
        }
    }

    fn give_up_discovery(&mut self, size: usize) {
        self.discovery_state = DiscoveryState::TooLarge;
        self.warn_once(format!(
            "it hangs up at the announcement on {}, so Home Assistant cannot find it; let this user write that topic, \
             and allow packets of {} KB with max_packet_size",
            self.topics.discovery,
            size / 1000 + 2
        ));
    }

    pub fn warn_once(&mut self, cause: String) {
        if self.logged_warnings.insert(cause.clone()) {
            warn!("{}: {}: {cause}", self.projector.name, self.broker.display_name());
        }
    }

    pub fn report_not_served(&mut self, cause: String) {
        self.is_reported_not_served = true;
        self.warn_once(format!("{cause}. {} is not served until then", self.topics.base));
    }

    pub fn report_rival(&mut self, computer: &str) {
        self.is_reported_not_served = true;
        if self.logged_warnings.insert("rival".into()) {
            warn!(
                "{} is not served over MQTT, because a service on {computer:?} has the same topics; give the projector \
                 another name in a rooms file, or give --mqtt-prefix. If it has moved here, run `projector take-over`",
                self.topics.base
            );
        }
    }
}
