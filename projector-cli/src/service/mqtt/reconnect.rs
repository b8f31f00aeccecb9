//! Starts a task for each projector, which connects to the broker and reconnects whenever the connection ends.

use super::broker::Broker;
use super::client_state::ClientState;
use super::connection::{BrokerConnection, BrokerEvent};
use super::disconnect_reason::Disconnect;
use super::handshake;
use super::ownership::Ownership;
use super::session;
use crate::service::projector_handle::ProjectorHandle;
use crate::service::state_file::SavedOwnership;
use crate::service::topic_owner::OwnerRecord;
use crate::support::output::print;
use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::watch;
use tokio::time::sleep;

/// The pause before reconnecting after the connection was lost.
const RECONNECT_DELAY: Duration = Duration::from_secs(2);
/// The pause when access was refused or another service owns the topics, neither of which is likely to change soon.
const SLOW_RECONNECT_DELAY: Duration = Duration::from_secs(10);

pub struct MqttFrontEnd {
    /// One line for each projector, with its base topic.
    startup_lines: Vec<String>,
    may_announce: watch::Sender<bool>,
}

impl MqttFrontEnd {
    /// Connects each projector, but publishes no state until [`announce`](Self::announce) is called.
    /// Call it inside the tokio runtime.
    pub fn start(broker: Broker, projectors: &[ProjectorHandle]) -> Self {
        let broker = Arc::new(broker);
        let may_announce = watch::Sender::new(false);
        let mut startup_lines = Vec::new();
        for projector in projectors {
            let client = ClientState::new(broker.clone(), projector.clone(), may_announce.subscribe());
            startup_lines.push(format!("{}: MQTT under {}", projector.title(), client.topics.base));
            tokio::spawn(reconnect_loop(client));
        }
        Self { startup_lines, may_announce }
    }

    pub fn announce(&self) {
        // The service keeps running if its standard output is closed.
        let _ = print(self.startup_lines.join("\n"));
        self.may_announce.send_replace(true);
    }
}

async fn reconnect_loop(mut client: ClientState) {
    loop {
        let pause = match client.saved_ownership() {
            Some(SavedOwnership::Lost { computer, record }) => {
                wait_for_take_over(&mut client, &computer, &record).await
            }
            Some(SavedOwnership::Held { record }) => connect(&mut client, OwnerRecord::from_payload(&record)).await,
            None => connect(&mut client, None).await,
        };
        sleep(pause).await;
    }
}

/// Runs one connection until it ends. Returns the pause before the next one.
async fn connect(client: &mut ClientState, held: Option<OwnerRecord>) -> Duration {
    let mut connection = BrokerConnection::open(&client.broker, Some(client.topics.availability()));
    let Err(disconnect) = run_connection(client, &mut connection, held).await;
    match disconnect {
        Disconnect::Lost(lost) => {
            client.handle_connection_lost(lost);
            RECONNECT_DELAY
        }
        Disconnect::Refused(cause) => {
            client.report_not_served(cause);
            SLOW_RECONNECT_DELAY
        }
        Disconnect::SameClaim { computer } => {
            client.report_not_served(format!(
                "a service on {computer:?} has the same topics; stop it, or give --mqtt-prefix"
            ));
            connection.disconnect().await;
            SLOW_RECONNECT_DELAY
        }
        Disconnect::Outranked { computer, record } => {
            client.set_saved_ownership(SavedOwnership::Lost { computer, record });
            // Disconnect cleanly, or our last will would mark the owner's projector offline.
            connection.disconnect().await;
            Duration::ZERO
        }
    }
}

async fn run_connection(
    client: &mut ClientState,
    connection: &mut BrokerConnection,
    held: Option<OwnerRecord>,
) -> Result<Infallible, Disconnect> {
    let ownership = Ownership::new(OwnerRecord::ours(&client.projector.target), held);
    let handshake = handshake::run(connection, &client.topics, ownership).await?;
    let _ = client.may_announce.wait_for(|may| *may).await;
    session::run(client, connection, handshake).await
}

/// Waits until `projector take-over` gives the topics to this installation, however long their owner is offline.
/// `old_record` is the record that was current when they were lost. Returns the pause before the next connection.
async fn wait_for_take_over(client: &mut ClientState, owner_computer: &str, old_record: &str) -> Duration {
    client.report_rival(owner_computer);
    let mut connection = BrokerConnection::open(&client.broker, None);
    let ours = OwnerRecord::ours(&client.projector.target);
    connection.publisher().subscribe(client.topics.owner()).await;
    // Only a new take-over counts. A rival that started at the same time may be publishing its own record just now.
    let is_our_take_over = |payload: &str| {
        payload != old_record
            && OwnerRecord::from_payload(payload)
                .is_some_and(|record| record.is_take_over && record.is_same_installation(&ours))
    };
    let mut unchecked = client.saved_ownership();
    while let Ok(event) = connection.receive().await {
        // Check the state file once. A take-over may have come while there was no connection, and the broker may have
        // lost its record since.
        if let Some(lost) = unchecked.take()
            && let Some(held) = lost.newer_take_over(&client.projector.target, &client.topics.state_key)
        {
            client.set_saved_ownership(held);
            return Duration::ZERO;
        }
        if let BrokerEvent::Message(message) = event
            && is_our_take_over(&message.payload)
        {
            client.set_saved_ownership(SavedOwnership::Held { record: message.payload });
            return Duration::ZERO;
        }
    }
    SLOW_RECONNECT_DELAY
}
