//! Keeps each projector on the broker, one connection after another.

use super::broker::Broker;
use super::client_state::ClientState;
use super::connection::{BrokerConnection, BrokerEvent};
use super::handshake::{self, Disconnect, Ownership};
use super::session;
use crate::output::print;
use crate::service::projector_handle::ProjectorHandle;
use crate::service::state_file::SavedOwnership;
use crate::service::topic_owner::OwnerRecord;
use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::watch;
use tokio::time::sleep;

const ASK_AGAIN_AFTER: Duration = Duration::from_secs(10);

/// All the projectors on one broker.
pub struct MqttFrontEnd {
    lines: Vec<String>,
    may_announce: watch::Sender<bool>,
}

impl MqttFrontEnd {
    /// It connects, but announces nothing yet. It must be called within the runtime.
    pub fn start(broker: Broker, all: &[ProjectorHandle]) -> Self {
        let (broker, may_announce) = (Arc::new(broker), watch::Sender::new(false));
        let start = |projector: &ProjectorHandle| {
            let client = ClientState::new(broker.clone(), projector.clone(), may_announce.subscribe());
            let line = format!("{}: MQTT under {}", projector.title(), client.topics.base);
            tokio::spawn(run(client));
            line
        };
        Self { lines: all.iter().map(start).collect(), may_announce }
    }

    pub fn announce(&self) {
        // A service goes on even if nobody reads its output.
        let _ = print(self.lines.join("\n"));
        self.may_announce.send_replace(true);
    }
}

async fn run(mut client: ClientState) {
    loop {
        let pause = match client.saved_ownership() {
            Some(SavedOwnership::Lost { computer, mark }) => wait_for_take_over(&mut client, &computer, &mark).await,
            Some(SavedOwnership::Held { mark }) => connect(&mut client, OwnerRecord::from_payload(&mark)).await,
            None => connect(&mut client, None).await,
        };
        sleep(pause).await;
    }
}

/// Gives the pause before the next connection.
async fn connect(client: &mut ClientState, held: Option<OwnerRecord>) -> Duration {
    let mut connection = BrokerConnection::open(&client.broker, Some(client.topics.availability()));
    let Err(end) = run_connection(client, &mut connection, held).await;
    match end {
        Disconnect::Lost(lost) => client.note_loss(lost),
        Disconnect::Refused(cause) => {
            client.report_absence(cause);
            ASK_AGAIN_AFTER
        }
        Disconnect::Outranked { computer, mark } => {
            client.set_saved_ownership(SavedOwnership::Lost { computer, mark });
            // Its last will would mark the owner's projector offline.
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

/// Waits, however long the owner is away, for `take-over` to make a new mark for this installation.
async fn wait_for_take_over(client: &mut ClientState, computer: &str, lost_to: &str) -> Duration {
    client.report_rival(computer);
    let (mut connection, ours) =
        (BrokerConnection::open(&client.broker, None), OwnerRecord::ours(&client.projector.target));
    connection.publisher().subscribe(client.topics.owner()).await;
    // A rival that started with us may be writing its mark just now.
    let is_take_over = |payload: &str| {
        payload != lost_to
            && OwnerRecord::from_payload(payload)
                .is_some_and(|mark| mark.is_take_over && mark.is_same_installation(&ours))
    };
    let mut unchecked = client.saved_ownership();
    while let Ok(incoming) = connection.receive().await {
        // The mark may have come and gone while there was no connection.
        if let Some(held) =
            unchecked.take().and_then(|lost| lost.saved_since(&client.projector.target, &client.topics.state_key))
        {
            client.set_saved_ownership(held);
            return Duration::ZERO;
        }
        if let BrokerEvent::Message(message) = incoming
            && is_take_over(&message.payload)
        {
            client.set_saved_ownership(SavedOwnership::Held { mark: message.payload });
            return Duration::ZERO;
        }
    }
    ASK_AGAIN_AFTER
}
