//! One connection whose topics are ours: the projector is announced, kept up to date, and obeys.

use super::client_state::{ClientState, DiscoveryState};
use super::commands::MqttCommandHandler;
use super::connection::{BrokerConnection, BrokerEvent, MqttMessage};
use super::discovery;
use super::handshake::{Disconnect, ECHO_TIMEOUT, Handshake, Ownership, dropped_error};
use super::topics::{self, OFFLINE, ONLINE};
use crate::service::state_file::SavedOwnership;
use projector_core::vocabulary::POWER;
use std::collections::HashMap;
use std::convert::Infallible;
use std::time::Duration;
use tokio::time::{Instant, sleep_until};

/// Access rules can change under a connection.
const PROBE_EVERY: Duration = Duration::from_secs(60);

pub struct MqttSession<'a> {
    client: &'a mut ClientState,
    connection: &'a mut BrokerConnection,
    ownership: Ownership,
    commands: MqttCommandHandler,
    /// What the broker retains from this connection, by topic.
    published: HashMap<String, String>,
    /// The topics on which a message of ours has yet to come back, and by when.
    awaited_echoes: HashMap<String, Instant>,
    next_probe: Instant,
}

pub async fn run(
    client: &mut ClientState,
    connection: &mut BrokerConnection,
    handshake: Handshake,
) -> Result<Infallible, Disconnect> {
    let Handshake { ownership, earlier_discovery, unreadable } = handshake;
    for topic in unreadable {
        client.warn_once(format!(
            "it refuses a subscription to {topic}, so Home Assistant may show it wrongly; let this user read that"
        ));
    }
    while client.failures.try_recv().is_ok() {}
    let commands = MqttCommandHandler::new(client.projector.clone(), connection.publisher().clone(), &client.topics);
    let (published, awaited_echoes, next_probe) = (HashMap::new(), HashMap::new(), Instant::now() + PROBE_EVERY);
    let mut session = MqttSession { client, connection, ownership, commands, published, awaited_echoes, next_probe };
    session.mark().await;
    session.announce(earlier_discovery.as_deref()).await;
    loop {
        let next_wake = session.awaited_echoes.values().copied().fold(session.next_probe, Instant::min);
        tokio::select! {
            biased;
            incoming = session.connection.receive() => if let BrokerEvent::Message(message) = incoming? {
                session.handle_message(message).await?;
            },
            () = session.client.state_changed.notified() => session.publish_state().await,
            Some(failure) = session.client.failures.recv() => {
                session.connection.publisher().publish(session.client.topics.error(), failure).await;
            }
            () = sleep_until(next_wake) => session.handle_timers().await?,
        }
    }
}

impl MqttSession<'_> {
    fn expect_echo(&mut self, topic: String) {
        self.awaited_echoes.insert(topic, Instant::now() + ECHO_TIMEOUT);
    }

    async fn mark(&mut self) {
        let (mark, is_lacking) = self.ownership.settle();
        self.client.set_saved_ownership(SavedOwnership::Held { mark: mark.clone() });
        if is_lacking {
            self.connection.publisher().publish_retained(self.client.topics.owner(), mark).await;
            self.expect_echo(self.client.topics.owner());
        }
    }

    async fn announce(&mut self, earlier: Option<&str>) {
        let topics = self.client.topics.clone();
        if !matches!(self.client.discovery_state, DiscoveryState::TooLarge) {
            for payload in discovery::payloads(&self.client.projector, &topics, earlier) {
                self.client.discovery_state.note_sent(payload.len());
                self.connection.publisher().publish_retained(topics.discovery.clone(), payload).await;
            }
            self.expect_echo(topics.discovery.clone());
        }
        self.published.clear();
        // One value shows that values get through, and only then is the projector online.
        self.expect_echo(topics.value(POWER));
        self.publish_state().await;
    }

    async fn publish_state(&mut self) {
        let ClientState { projector, topics, .. } = &*self.client;
        let (state, mut messages) = (projector.owner.state(), Vec::new());
        for setting in projector.model().settings().iter().filter(|setting| !topics::is_reserved(setting.name())) {
            // An empty payload removes a value that is no longer known.
            let payload =
                projector.last_known(&state, setting.name()).map(|value| value.to_string()).unwrap_or_default();
            messages.push((topics.value(setting.name()), payload));
        }
        let remembered = Some(projector.history().remembered()).filter(|all| !all.is_empty());
        messages
            .push((topics.remembered(), remembered.map(|all| serde_json::json!(all).to_string()).unwrap_or_default()));
        // The values are there before it is online, and an unplugged unit is offline before its power is unknown.
        match state.is_reachable() {
            _ if self.awaited_echoes.contains_key(&topics.value(POWER)) => {}
            Some(true) => messages.push((topics.availability(), ONLINE.into())),
            _ => messages.insert(0, (topics.availability(), OFFLINE.into())),
        }
        for (topic, payload) in messages {
            if self.published.insert(topic.clone(), payload.clone()).as_ref() != Some(&payload) {
                self.connection.publisher().publish_retained(topic, payload).await;
            }
        }
    }

    async fn handle_message(&mut self, message: MqttMessage) -> Result<(), Disconnect> {
        let topics = self.client.topics.clone();
        self.ownership.handle_message(self.connection, &topics, &message).await?;
        let (topic, payload) = (message.topic, message.payload.trim());
        // A retained command would run at every connection.
        if message.is_retained {
            return Ok(());
        }
        if self.awaited_echoes.remove(&topic).is_some() {
            self.client.note_echo(&topic);
            if topic == topics.value(POWER) {
                self.expect_echo(topics.availability());
                self.publish_state().await;
            }
        }
        if topic == topics.owner() {
            self.mark().await;
        } else if payload.is_empty() {
            // This is a probe, or somebody has cleared a retained message.
        } else if let Some(setting) = topics.changed_by(&topic) {
            self.commands.change(setting, payload);
        } else if topic == topics.command() {
            self.commands.press(payload);
        } else if topics.birth_topics.contains(&topic) && payload == ONLINE {
            self.announce(None).await;
        } else if topic == topics.availability()
            && payload == OFFLINE
            && self.published.get(&topic).is_some_and(|ours| ours != payload)
        {
            // The last will of an earlier connection came late.
            self.published.remove(&topic);
            self.publish_state().await;
        }
        Ok(())
    }

    async fn handle_timers(&mut self) -> Result<(), Disconnect> {
        let (now, topics) = (Instant::now(), self.client.topics.clone());
        let overdue: Vec<_> = self.awaited_echoes.extract_if(|_, due| *due <= now).map(|(topic, _)| topic).collect();
        for topic in overdue {
            if topic != topics.discovery {
                return Err(dropped_error(&topic, &topics));
            }
            let size = self.client.discovery_state.give_up_waiting();
            self.client.warn_once(format!(
                "the announcement on {topic} does not come back, so Home Assistant may not find it; let this user read \
                 and write that topic, and allow messages of {size} bytes"
            ));
        }
        if now >= self.next_probe {
            self.next_probe = now + PROBE_EVERY;
            self.connection.publisher().publish(topics.probe(), String::new()).await;
            self.expect_echo(topics.probe());
        }
        Ok(())
    }
}
