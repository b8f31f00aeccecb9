//! The start of a connection. It checks that the broker passes our messages, and that no other service owns the topics.
//! Until then, nothing is retained and no command is run.

use super::connection::{BrokerConnection, BrokerEvent, MqttMessage};
use super::disconnect_reason::Disconnect;
use super::ownership::Ownership;
use super::topics::Topics;
use projector_core::vocabulary::POWER;
use std::collections::VecDeque;
use std::time::Duration;
use tokio::time::{Instant, timeout_at};

/// The shortest wait for a rival's bid, and for retained messages, which may follow a subscription's confirmation.
const MIN_LISTEN_TIME: Duration = Duration::from_secs(1);
/// If one of our own messages has not come back after this long, the broker has dropped it.
pub const ECHO_TIMEOUT: Duration = Duration::from_secs(5);

/// What the handshake has found out.
pub struct Handshake {
    pub ownership: Ownership,
    /// The discovery message that the broker retains from an earlier run.
    pub earlier_discovery: Option<String>,
    /// Home Assistant's topics to which a subscription was refused. The projector can be controlled without them.
    pub unreadable_topics: Vec<String>,
}

pub async fn run(
    connection: &mut BrokerConnection,
    topics: &Topics,
    ownership: Ownership,
) -> Result<Handshake, Disconnect> {
    let mut handshake = Handshake { ownership, earlier_discovery: None, unreadable_topics: Vec::new() };
    handshake.subscribe(connection, topics).await?;
    handshake.probe_access(connection, topics).await?;
    Ok(handshake)
}

impl Handshake {
    /// Subscribes to every topic, and waits for the broker's answers, which come in the same order.
    async fn subscribe(&mut self, connection: &mut BrokerConnection, topics: &Topics) -> Result<(), Disconnect> {
        let required = [
            topics.owner(),
            topics.bids(),
            topics.availability(),
            topics.value(POWER),
            topics.set("+"),
            topics.command(),
        ];
        let mut unanswered: VecDeque<_> =
            required.iter().chain([&topics.discovery]).chain(&topics.birth_topics).cloned().collect();
        for topic in &unanswered {
            connection.publisher().subscribe(topic.clone()).await;
        }
        while let Some(topic) = unanswered.front() {
            match connection.receive().await? {
                BrokerEvent::Message(message) => self.handle_message(connection, topics, message).await?,
                BrokerEvent::Subscribed { is_granted } => {
                    if !is_granted {
                        if required.contains(topic) {
                            let cause = format!("it refuses a subscription to {topic}; {}", topics.access_advice());
                            return Err(Disconnect::Refused(cause));
                        }
                        self.unreadable_topics.push(topic.clone());
                    }
                    unanswered.pop_front();
                }
            }
        }
        Ok(())
    }

    /// Publishes our bid and some empty messages, and waits for them to come back. mosquitto grants every subscription
    /// and silently drops what its rules forbid, so only an echo proves that a topic works.
    async fn probe_access(&mut self, connection: &mut BrokerConnection, topics: &Topics) -> Result<(), Disconnect> {
        self.ownership.publish_bid(connection, topics).await;
        let mut awaited_echoes = vec![topics.bids()];
        for topic in [topics.probe(), topics.set(POWER), topics.command()] {
            connection.publisher().publish(topic.clone(), String::new()).await;
            awaited_echoes.push(topic);
        }
        let start = Instant::now();
        loop {
            let deadline = start + if awaited_echoes.is_empty() { MIN_LISTEN_TIME } else { ECHO_TIMEOUT };
            let Ok(event) = timeout_at(deadline, connection.receive()).await else { break };
            if let BrokerEvent::Message(message) = event? {
                awaited_echoes.retain(|topic| *topic != message.topic);
                self.handle_message(connection, topics, message).await?;
            }
        }
        match awaited_echoes.first() {
            None => Ok(()),
            // The probe topic stands for every setting's.
            Some(topic) if *topic == topics.probe() => Err(Disconnect::messages_dropped(&topics.set("+"), topics)),
            Some(topic) => Err(Disconnect::messages_dropped(topic, topics)),
        }
    }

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
}
