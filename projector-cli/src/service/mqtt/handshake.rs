//! The start of a connection. Nothing is retained or obeyed until the broker is known to pass our messages, and the
//! topics to be ours.

use super::connection::{BrokerConnection, BrokerEvent, ConnectionLost, MqttMessage};
use super::ownership_bid::{self, Rival};
use super::topics::Topics;
use crate::service::topic_owner::OwnerRecord;
use projector_core::vocabulary::POWER;
use std::collections::VecDeque;
use std::time::Duration;
use tokio::time::{Instant, timeout_at};

/// For a rival's answer, and for a broker that sends what it has retained after it confirms a subscription.
const LISTEN_FOR: Duration = Duration::from_secs(1);
/// A message of our own that has not come back by then has been dropped.
pub const ECHO_TIMEOUT: Duration = Duration::from_secs(5);

/// Why a connection is over.
pub enum Disconnect {
    Lost(ConnectionLost),
    /// The broker does not allow something that is needed. This is the cause and the mend.
    Refused(String),
    /// The topics are another installation's.
    Outranked {
        computer: String,
        mark: String,
    },
}

impl From<ConnectionLost> for Disconnect {
    fn from(lost: ConnectionLost) -> Self {
        Self::Lost(lost)
    }
}

pub fn dropped_error(topic: &str, topics: &Topics) -> Disconnect {
    Disconnect::Refused(format!("it drops messages on {topic}; let this user read and write {}/#", topics.base))
}

/// What is known of the topics' owner.
pub struct Ownership {
    ours: OwnerRecord,
    /// The mark by which this installation has the topics, from the broker or from memory.
    held: Option<OwnerRecord>,
    /// The broker has that mark.
    is_retained: bool,
}

impl Ownership {
    pub fn new(ours: OwnerRecord, remembered: Option<OwnerRecord>) -> Self {
        Self { held: remembered.map(|mark| mark.renewed_as(&ours)), ours, is_retained: false }
    }

    /// Our mark, and whether the broker has to be given it.
    pub fn settle(&mut self) -> (String, bool) {
        let mark = self.held.get_or_insert_with(|| self.ours.clone());
        (mark.payload(), !std::mem::replace(&mut self.is_retained, true))
    }

    async fn publish_bid(&self, connection: &BrokerConnection, topics: &Topics) {
        connection.publisher().publish(topics.claim(), ownership_bid::bid(self.held.as_ref())).await;
    }

    /// Takes in marks and claims, and answers a rival who has to give way.
    pub async fn handle_message(
        &mut self,
        connection: &BrokerConnection,
        topics: &Topics,
        message: &MqttMessage,
    ) -> Result<(), Disconnect> {
        if message.topic == topics.owner() {
            let found = OwnerRecord::from_payload(&message.payload);
            match &found {
                Some(mark) if mark.is_same_installation(&self.ours) => self.held = Some(mark.renewed_as(&self.ours)),
                Some(mark) if self.held.as_ref().is_none_or(|held| mark.rank() <= held.rank()) => {
                    return Err(Disconnect::Outranked { computer: mark.computer(), mark: message.payload.clone() });
                }
                _ => {}
            }
            self.is_retained = found.is_some() && found == self.held;
        } else if message.topic == topics.claim() && !message.is_retained {
            match ownership_bid::compare(&message.payload, self.held.as_ref()) {
                Some(Rival::Stronger(computer)) => {
                    let mark = self.held.as_ref().map(OwnerRecord::payload).unwrap_or_default();
                    return Err(Disconnect::Outranked { computer, mark });
                }
                Some(Rival::Weaker) => self.publish_bid(connection, topics).await,
                None => {}
            }
        }
        Ok(())
    }
}

pub struct Handshake {
    pub ownership: Ownership,
    /// What an earlier run has announced.
    pub earlier_discovery: Option<String>,
    /// Home Assistant's topics that may not be read. The projector can be controlled without them.
    pub unreadable: Vec<String>,
}

pub async fn run(
    connection: &mut BrokerConnection,
    topics: &Topics,
    ownership: Ownership,
) -> Result<Handshake, Disconnect> {
    let needed = [
        topics.owner(),
        topics.claim(),
        topics.availability(),
        topics.value(POWER),
        topics.change("+"),
        topics.command(),
    ];
    let mut unconfirmed: VecDeque<_> =
        needed.iter().chain([&topics.discovery]).chain(&topics.birth_topics).cloned().collect();
    for topic in &unconfirmed {
        connection.publisher().subscribe(topic.clone()).await;
    }
    let mut handshake = Handshake { ownership, earlier_discovery: None, unreadable: Vec::new() };
    while let Some(topic) = unconfirmed.front() {
        match connection.receive().await? {
            BrokerEvent::Subscribed { is_granted: false } if needed.contains(topic) => {
                return Err(Disconnect::Refused(format!(
                    "it refuses a subscription to {topic}; let this user read and write {}/#",
                    topics.base
                )));
            }
            BrokerEvent::Subscribed { is_granted } => {
                handshake.unreadable.extend(unconfirmed.pop_front().filter(|_| !is_granted))
            }
            BrokerEvent::Message(message) => handshake.handle_message(connection, topics, message).await?,
        }
    }
    handshake.listen(connection, topics).await?;
    Ok(handshake)
}

impl Handshake {
    async fn handle_message(
        &mut self,
        connection: &BrokerConnection,
        topics: &Topics,
        message: MqttMessage,
    ) -> Result<(), Disconnect> {
        self.ownership.handle_message(connection, topics, &message).await?;
        if message.topic == topics.discovery {
            self.earlier_discovery = Some(message.payload);
        }
        Ok(())
    }

    /// mosquitto grants every subscription and drops what is not allowed, so only our own messages can show that.
    async fn listen(&mut self, connection: &mut BrokerConnection, topics: &Topics) -> Result<(), Disconnect> {
        let mut awaited_echoes = vec![topics.claim(), topics.probe(), topics.change(POWER), topics.command()];
        self.ownership.publish_bid(connection, topics).await;
        for topic in &awaited_echoes[1..] {
            connection.publisher().publish(topic.clone(), String::new()).await;
        }
        let start = Instant::now();
        while let Ok(incoming) =
            timeout_at(start + if awaited_echoes.is_empty() { LISTEN_FOR } else { ECHO_TIMEOUT }, connection.receive())
                .await
        {
            if let BrokerEvent::Message(message) = incoming? {
                awaited_echoes.retain(|topic| *topic != message.topic);
                self.handle_message(connection, topics, message).await?;
            }
        }
        awaited_echoes
            .first()
            .map_or(Ok(()), |topic| Err(dropped_error(&topic.replace(&topics.probe(), &topics.change("+")), topics)))
    }
}
