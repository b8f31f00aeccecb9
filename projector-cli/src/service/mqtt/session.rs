//! One connection whose topics are ours: the projector is announced, kept up to date, and obeys.

use super::arrival::{Arrival, ECHO_WITHIN, End, Ownership, dropped};
use super::discovery;
use super::link::{Heard, Link, Message};
use super::orders::Orders;
use super::presence::{Announcing, Presence};
use super::topics::{self, OFFLINE, ONLINE};
use crate::service::memory::Standing;
use projector_core::vocabulary::POWER;
use std::collections::HashMap;
use std::convert::Infallible;
use std::time::Duration;
use tokio::time::{Instant, sleep_until};

/// Access rules can change under a connection.
const PROBE_EVERY: Duration = Duration::from_secs(60);

pub struct Session<'a> {
    presence: &'a mut Presence,
    link: &'a mut Link,
    ownership: Ownership,
    orders: Orders,
    /// What the broker retains from this connection, by topic.
    published: HashMap<String, String>,
    /// The topics on which a message of ours has yet to come back, and by when.
    unheard: HashMap<String, Instant>,
    next_probe: Instant,
}

pub async fn run(presence: &mut Presence, link: &mut Link, arrival: Arrival) -> Result<Infallible, End> {
    let Arrival { ownership, earlier_discovery, unreadable } = arrival;
    for topic in unreadable {
        presence.warn_once(format!(
            "it refuses a subscription to {topic}, so Home Assistant may show it wrongly; let this user read that"
        ));
    }
    while presence.failures.try_recv().is_ok() {}
    let orders = Orders::new(presence.served.clone(), link.sender().clone(), &presence.topics);
    let (published, unheard, next_probe) = (HashMap::new(), HashMap::new(), Instant::now() + PROBE_EVERY);
    let mut session = Session { presence, link, ownership, orders, published, unheard, next_probe };
    session.mark().await;
    session.announce(earlier_discovery.as_deref()).await;
    loop {
        let next_wake = session.unheard.values().copied().fold(session.next_probe, Instant::min);
        tokio::select! {
            biased;
            heard = session.link.hear() => if let Heard::Message(message) = heard? {
                session.take_in(message).await?;
            },
            () = session.presence.state_changed.notified() => session.publish_state().await,
            Some(failure) = session.presence.failures.recv() => {
                session.link.sender().tell(session.presence.topics.error(), failure).await;
            }
            () = sleep_until(next_wake) => session.keep_time().await?,
        }
    }
}

impl Session<'_> {
    fn expect_back(&mut self, topic: String) {
        self.unheard.insert(topic, Instant::now() + ECHO_WITHIN);
    }

    async fn mark(&mut self) {
        let (mark, is_lacking) = self.ownership.settle();
        self.presence.set_standing(Standing::Held { mark: mark.clone() });
        if is_lacking {
            self.link.sender().retain(self.presence.topics.owner(), mark).await;
            self.expect_back(self.presence.topics.owner());
        }
    }

    async fn announce(&mut self, earlier: Option<&str>) {
        let topics = self.presence.topics.clone();
        if !matches!(self.presence.announcing, Announcing::TooLarge) {
            for payload in discovery::payloads(&self.presence.served, &topics, earlier) {
                self.presence.announcing.note_sent(payload.len());
                self.link.sender().retain(topics.discovery.clone(), payload).await;
            }
            self.expect_back(topics.discovery.clone());
        }
        self.published.clear();
        // One value shows that values get through, and only then is the projector online.
        self.expect_back(topics.value(POWER));
        self.publish_state().await;
    }

    async fn publish_state(&mut self) {
        let Presence { served, topics, .. } = &*self.presence;
        let (state, mut messages) = (served.owner.state(), Vec::new());
        for setting in served.model().settings().iter().filter(|setting| !topics::is_taken(setting.name())) {
            // An empty payload removes a value that is no longer known.
            let payload = served.last_known(&state, setting.name()).map(|value| value.to_string()).unwrap_or_default();
            messages.push((topics.value(setting.name()), payload));
        }
        let remembered = Some(served.journal().remembered()).filter(|all| !all.is_empty());
        messages
            .push((topics.remembered(), remembered.map(|all| serde_json::json!(all).to_string()).unwrap_or_default()));
        // The values are there before it is online, and an unplugged unit is offline before its power is unknown.
        match state.is_reachable() {
            _ if self.unheard.contains_key(&topics.value(POWER)) => {}
            Some(true) => messages.push((topics.availability(), ONLINE.into())),
            _ => messages.insert(0, (topics.availability(), OFFLINE.into())),
        }
        for (topic, payload) in messages {
            if self.published.insert(topic.clone(), payload.clone()).as_ref() != Some(&payload) {
                self.link.sender().retain(topic, payload).await;
            }
        }
    }

    async fn take_in(&mut self, message: Message) -> Result<(), End> {
        let topics = self.presence.topics.clone();
        self.ownership.defend(self.link, &topics, &message).await?;
        let (topic, payload) = (message.topic, message.payload.trim());
        // A retained command would run at every connection.
        if message.is_retained {
            return Ok(());
        }
        if self.unheard.remove(&topic).is_some() {
            self.presence.note_echo(&topic);
            if topic == topics.value(POWER) {
                self.expect_back(topics.availability());
                self.publish_state().await;
            }
        }
        if topic == topics.owner() {
            self.mark().await;
        } else if payload.is_empty() {
            // This is a probe, or somebody has cleared a retained message.
        } else if let Some(setting) = topics.changed_by(&topic) {
            self.orders.change(setting, payload);
        } else if topic == topics.command() {
            self.orders.press(payload);
        } else if topics.births.contains(&topic) && payload == ONLINE {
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

    async fn keep_time(&mut self) -> Result<(), End> {
        let (now, topics) = (Instant::now(), self.presence.topics.clone());
        let overdue: Vec<_> = self.unheard.extract_if(|_, due| *due <= now).map(|(topic, _)| topic).collect();
        for topic in overdue {
            if topic != topics.discovery {
                return Err(dropped(&topic, &topics));
            }
            let size = self.presence.announcing.give_up_waiting();
            self.presence.warn_once(format!(
                "the announcement on {topic} does not come back, so Home Assistant may not find it; let this user read \
                 and write that topic, and allow messages of {size} bytes"
            ));
        }
        if now >= self.next_probe {
            self.next_probe = now + PROBE_EVERY;
            self.link.sender().tell(topics.probe(), String::new()).await;
            self.expect_back(topics.probe());
        }
        Ok(())
    }
}
