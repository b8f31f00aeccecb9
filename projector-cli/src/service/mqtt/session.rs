//! A connection after its handshake: it announces the projector, publishes its state, and runs incoming commands.

use super::client_state::{ClientState, DiscoveryState};
use super::commands::MqttCommandHandler;
use super::connection::{BrokerConnection, BrokerEvent, MqttMessage};
use super::disconnect_reason::Disconnect;
use super::discovery;
use super::handshake::{ECHO_TIMEOUT, Handshake};
use super::ownership::Ownership;
use super::topics::{self, OFFLINE, ONLINE};
use crate::service::state_file::SavedOwnership;
use projector_core::PowerState;
use projector_core::vocabulary::POWER;
use serde_json::json;
use std::collections::HashMap;
use std::convert::Infallible;
use std::time::Duration;
use tokio::time::{Instant, sleep_until};

/// The broker's access rules can change during a connection, so they are probed this often.
const PROBE_INTERVAL: Duration = Duration::from_secs(60);

struct MqttSession<'a> {
    client: &'a mut ClientState,
    connection: &'a mut BrokerConnection,
    ownership: Ownership,
    commands: MqttCommandHandler,
    /// The last retained payload that this connection published on each state topic.
    published: HashMap<String, String>,
    /// The topics on which one of our own messages has yet to come back, each with its deadline.
    awaited_echoes: HashMap<String, Instant>,
    next_probe: Instant,
}

pub async fn run(
    client: &mut ClientState,
    connection: &mut BrokerConnection,
    handshake: Handshake,
) -> Result<Infallible, Disconnect> {
    let Handshake { ownership, earlier_discovery, unreadable_topics } = handshake;
    for topic in unreadable_topics {
        client.warn_once(format!(
            "it refuses a subscription to {topic}, so Home Assistant may show it wrongly; let this user read that"
        ));
    }
    // Discard the failures from before this connection.
    while client.failures.try_recv().is_ok() {}
    let mut session = MqttSession {
        commands: MqttCommandHandler::new(client.projector.clone(), connection.publisher().clone(), &client.topics),
        client,
        connection,
        ownership,
        published: HashMap::new(),
        awaited_echoes: HashMap::new(),
        next_probe: Instant::now() + PROBE_INTERVAL,
    };
    session.publish_owner_record().await;
    session.announce(earlier_discovery.as_deref()).await;
    loop {
        let next_timer = session.awaited_echoes.values().copied().fold(session.next_probe, Instant::min);
        tokio::select! {
            biased;
            event = session.connection.receive() => if let BrokerEvent::Message(message) = event? {
                session.handle_message(message).await?;
            },
            () = session.client.state_changed.notified() => session.publish_state().await,
            Some(failure) = session.client.failures.recv() => {
                session.connection.publisher().publish(session.client.topics.error(), failure).await;
            }
            () = sleep_until(next_timer) => session.handle_timers().await?,
        }
    }
}

impl MqttSession<'_> {
    fn expect_echo(&mut self, topic: String) {
        self.awaited_echoes.insert(topic, Instant::now() + ECHO_TIMEOUT);
    }

    /// Saves our owner record, and publishes it unless the broker already retains it.
    async fn publish_owner_record(&mut self) {
        let record = self.ownership.acquire().payload();
        self.client.set_saved_ownership(SavedOwnership::Held { record: record.clone() });
        if !self.ownership.is_retained {
            self.ownership.is_retained = true;
            self.connection.publisher().publish_retained(self.client.topics.owner(), record).await;
            self.expect_echo(self.client.topics.owner());
        }
    }

    /// Publishes the discovery message and the whole state.
    async fn announce(&mut self, earlier_discovery: Option<&str>) {
        let topics = self.client.topics.clone();
        if !matches!(self.client.discovery_state, DiscoveryState::TooLarge) {
            for payload in discovery::payloads(&self.client.projector, &topics, earlier_discovery) {
                self.client.discovery_state.record_sent(payload.len());
                self.connection.publisher().publish_retained(topics.discovery.clone(), payload).await;
            }
            self.expect_echo(topics.discovery.clone());
        }
        self.published.clear();
        // The power's echo proves that the broker passes values. The availability is not published before that.
        self.expect_echo(topics.value(POWER));
        self.publish_state().await;
    }

    /// Publishes every part of the state that has changed. An empty payload clears a value that is no longer known.
    async fn publish_state(&mut self) {
        let ClientState { projector, topics, .. } = &*self.client;
        let state = projector.owner.state();
        let mut messages = Vec::new();
        let is_change_presumed = state.is_power_presumed() && state.power_state().is_some_and(PowerState::is_changing);
        for setting in topics::published_settings(projector.model()) {
            // A subscriber would take a change that has only been asked for as done.
            let value = if setting.name() == POWER && is_change_presumed {
                projector.history().power_without_presumed_change().cloned()
            } else {
                projector.last_known(&state, setting.name())
            };
            messages.push((topics.value(setting.name()), value.map(|value| value.to_string()).unwrap_or_default()));
        }
        let remembered = projector.history().remembered();
        let payload = if remembered.is_empty() { String::new() } else { json!(remembered).to_string() };
        messages.push((topics.remembered(), payload));
        let presumed = if state.is_power_presumed() { json!([POWER]).to_string() } else { String::new() };
        messages.push((topics.presumed(), presumed));
        // `online` goes after the values and `offline` before them, so that an available projector has its values.
        if !self.awaited_echoes.contains_key(&topics.value(POWER)) {
            if state.is_reachable() == Some(true) {
                messages.push((topics.availability(), ONLINE.into()));
            } else {
                messages.insert(0, (topics.availability(), OFFLINE.into()));
            }
        }
        for (topic, payload) in messages {
            let previous = self.published.insert(topic.clone(), payload.clone());
            if previous.as_ref() != Some(&payload) {
                self.connection.publisher().publish_retained(topic, payload).await;
            }
        }
    }

    async fn handle_message(&mut self, message: MqttMessage) -> Result<(), Disconnect> {
        let topics = self.client.topics.clone();
        self.ownership.handle_message(self.connection, &topics, &message).await?;
        // A retained command would run again at every connection.
        if message.is_retained {
            return Ok(());
        }
        let topic = message.topic;
        let payload = message.payload.trim();
        if self.awaited_echoes.remove(&topic).is_some() {
            self.client.handle_echo(&topic);
            if topic == topics.value(POWER) {
                self.expect_echo(topics.availability());
                self.publish_state().await;
            }
        }
        if topic == topics.owner() {
            self.publish_owner_record().await;
        } else if payload.is_empty() {
            // This is a probe, or somebody has cleared a retained message.
        } else if let Some(setting) = topics.setting_in_set_topic(&topic) {
            self.commands.set(setting, payload);
        } else if topic == topics.command() {
            self.commands.press(payload);
        } else if topics.birth_topics.contains(&topic) && payload == ONLINE {
            self.announce(None).await;
        } else if topic == topics.availability()
            && payload == OFFLINE
            && self.published.get(&topic).is_some_and(|ours| ours != payload)
        {
            // The last will of an earlier connection has arrived late, and overwritten our `online`.
            self.published.remove(&topic);
            self.publish_state().await;
        }
        Ok(())
    }

    /// Handles the echoes that are overdue, and sends the next probe when it is due.
    async fn handle_timers(&mut self) -> Result<(), Disconnect> {
        let now = Instant::now();
        let topics = self.client.topics.clone();
        let overdue: Vec<_> = self.awaited_echoes.extract_if(|_, due| *due <= now).map(|(topic, _)| topic).collect();
        for topic in overdue {
            if topic != topics.discovery {
                return Err(Disconnect::messages_dropped(&topic, &topics));
            }
            let size = self.client.discovery_state.stop_waiting();
            self.client.warn_once(format!(
                "the announcement on {topic} does not come back, so Home Assistant may not find it; let this user read \
                 and write that topic, and allow messages of {size} bytes"
            ));
        }
        if now >= self.next_probe {
            self.next_probe = now + PROBE_INTERVAL;
            self.connection.publisher().publish(topics.probe(), String::new()).await;
            self.expect_echo(topics.probe());
        }
        Ok(())
    }
}
