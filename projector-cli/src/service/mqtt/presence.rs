//! One projector on the broker: it is announced, its state is kept up to date, and its commands are obeyed.

use super::broker::Broker;
use super::claim::{self, Rival};
use super::discovery;
use super::link::{Heard, Link, Lost, Message};
use super::topics::{self, OFFLINE, ONLINE, Topics};
use crate::output::print;
use crate::service::offer::Denial;
use crate::service::served::Served;
use log::warn;
use projector_core::Plan;
use projector_core::owner::{Notice, Ticket};
use projector_core::vocabulary::SOURCE;
use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::{Notify, mpsc};
use tokio::time::{Instant, sleep, timeout_at};

const RECONNECT_AFTER: Duration = Duration::from_secs(2);
/// How long another service has to answer our claim.
const RIVAL_ANSWERS_WITHIN: Duration = Duration::from_secs(1);
const CLAIM_AGAIN_AFTER: Duration = Duration::from_secs(10);
const MAX_FAILURES: usize = 64;

/// It must be called within the runtime.
pub fn serve(broker: Broker, all: &[Served]) {
    let broker = Arc::new(broker);
    for served in all {
        let presence = Presence::new(broker.clone(), served.clone());
        // A service goes on even if nobody reads its output.
        let _ = print(format_args!("{}: MQTT under {}", served.title(), presence.topics.base));
        tokio::spawn(presence.run());
    }
}

/// Why a connection is over.
enum End {
    Lost(Lost),
    /// A service on the computer with this name has the same topics.
    Outranked(String),
}

impl From<Lost> for End {
    fn from(lost: Lost) -> Self {
        Self::Lost(lost)
    }
}

struct Presence {
    broker: Arc<Broker>,
    served: Served,
    topics: Topics,
    state_changed: Arc<Notify>,
    failures: mpsc::Receiver<String>,
    /// What the broker retains from this connection, by topic.
    published: HashMap<String, String>,
}

impl Presence {
    fn new(broker: Arc<Broker>, served: Served) -> Self {
        let (state_changed, (failed, failures)) = (Arc::new(Notify::new()), mpsc::channel(MAX_FAILURES));
        let changed = state_changed.clone();
        served.owner.subscribe(move |notice| match notice {
            Notice::Failed { setting, error, .. } => drop(failed.try_send(format!("{setting}: {error}"))),
            _ => changed.notify_one(),
        });
        let topics = Topics::new(&broker, &served.name);
        Self { broker, served, topics, state_changed, failures, published: HashMap::new() }
    }

    async fn run(mut self) {
        let client_id = format!("projector{:08x}{:06x}", claim::random(), claim::random() >> 8);
        let mut known_rival = None;
        loop {
            let mut link = Link::open(self.broker.options(&client_id), self.topics.availability(), OFFLINE);
            let Err(end) = self.attend(&mut link).await;
            let pause = match end {
                End::Lost(Lost(cause)) => {
                    self.broker.report(Some(cause));
                    RECONNECT_AFTER
                }
                End::Outranked(computer) => {
                    link.leave().await;
                    if known_rival.replace(computer.clone()).as_ref() != Some(&computer) {
                        warn!(
                            "{} is not served over MQTT, because a service on {computer:?} has the same topics; \
                             give the projector another name in a rooms file, or give --mqtt-prefix",
                            self.topics.base
                        );
                    }
                    CLAIM_AGAIN_AFTER
                }
            };
            drop(link);
            sleep(pause).await;
        }
    }

    async fn attend(&mut self, link: &mut Link) -> Result<std::convert::Infallible, End> {
        let retained = self.look_around(link).await?;
        self.broker.report(None);
        link.sender().tell(self.topics.claim(), claim::ours().into()).await;
        // Nothing there means that no service has announced it.
        if retained.contains_key(&self.topics.availability()) {
            self.wait_for_rivals(link).await?;
        }
        // Commands are heard before anyone learns that they can be given.
        for topic in [self.topics.change("+"), self.topics.command(), self.topics.birth.clone()] {
            link.sender().subscribe(topic).await;
        }
        while self.failures.try_recv().is_ok() {}
        self.announce(link, retained.get(&self.topics.discovery)).await;
        loop {
            tokio::select! {
                heard = link.hear() => if let Heard::Message(message) = heard? {
                    self.take_in(link, message).await?;
                },
                () = self.state_changed.notified() => self.publish_state(link).await,
                Some(failure) = self.failures.recv() => link.sender().tell(self.topics.error(), failure).await,
            }
        }
    }

    /// What the broker has kept of an earlier announcement. It sends that before it confirms the last subscription.
    async fn look_around(&self, link: &mut Link) -> Result<HashMap<String, String>, Lost> {
        let topics = [self.topics.discovery.clone(), self.topics.availability(), self.topics.claim()];
        let (mut unconfirmed, mut retained) = (topics.len(), HashMap::new());
        for topic in topics {
            link.sender().subscribe(topic).await;
        }
        while unconfirmed > 0 {
            match link.hear().await? {
                Heard::Subscribed => unconfirmed -= 1,
                Heard::Message(message) => drop(retained.insert(message.topic, message.payload)),
            }
        }
        link.sender().unsubscribe(self.topics.discovery.clone()).await;
        Ok(retained)
    }

    async fn wait_for_rivals(&self, link: &mut Link) -> Result<(), End> {
        let until = Instant::now() + RIVAL_ANSWERS_WITHIN;
        while let Ok(heard) = timeout_at(until, link.hear()).await {
            if let Heard::Message(message) = heard? {
                self.answer_claim(link, &message).await?;
            }
        }
        Ok(())
    }

    async fn answer_claim(&self, link: &Link, message: &Message) -> Result<(), End> {
        match claim::judge(&message.payload).filter(|_| message.topic == self.topics.claim() && !message.is_retained) {
            Some(Rival::Senior(computer)) => return Err(End::Outranked(computer)),
            Some(Rival::Junior) => link.sender().tell(self.topics.claim(), claim::ours().into()).await,
            None => {}
        }
        Ok(())
    }

    async fn announce(&mut self, link: &Link, earlier: Option<&String>) {
        for payload in discovery::payloads(&self.served, &self.topics, earlier.map(String::as_str)) {
            link.sender().retain(self.topics.discovery.clone(), payload).await;
        }
        self.published.clear();
        self.publish_state(link).await;
    }

    async fn publish_state(&mut self, link: &Link) {
        let state = self.served.owner.state();
        let mut messages = Vec::new();
        for setting in self.served.model().settings().iter().filter(|setting| !topics::is_taken(setting.name())) {
            // An empty payload removes a value that is no longer known.
            let payload = state.get(setting.name()).map(ToString::to_string).unwrap_or_default();
            messages.push((self.topics.value(setting.name()), payload));
        }
        // The values are there before it is online, and an unplugged unit is offline before its power is unknown.
        if state.is_reachable() == Some(true) {
            messages.push((self.topics.availability(), ONLINE.into()));
        } else {
            messages.insert(0, (self.topics.availability(), OFFLINE.into()));
        }
        for (topic, payload) in messages {
            if self.published.insert(topic.clone(), payload.clone()).as_ref() != Some(&payload) {
                link.sender().retain(topic, payload).await;
            }
        }
    }

    async fn take_in(&mut self, link: &Link, message: Message) -> Result<(), End> {
        self.answer_claim(link, &message).await?;
        let (topic, payload) = (message.topic, message.payload.trim());
        // A retained command would run at every connection, and clearing one delivers an empty payload.
        if message.is_retained || payload.is_empty() {
            return Ok(());
        }
        if let Some(setting) = self.topics.changed_by(&topic) {
            let plan = Plan::new().set(setting, payload);
            // "On, then HDMI" may arrive in either order.
            let plan = if setting == SOURCE { plan.await_power() } else { plan };
            self.follow(link, self.served.request(&plan)).await;
        } else if topic == self.topics.command() {
            self.follow(link, self.served.press(payload)).await;
        } else if topic == self.topics.birth && payload == ONLINE {
            self.announce(link, None).await;
        } else if topic == self.topics.availability() && self.published.get(&topic).is_some_and(|ours| ours != payload)
        {
            // The last will of an earlier connection came late.
            self.published.remove(&topic);
            self.publish_state(link).await;
        }
        Ok(())
    }

    /// Tells why a request failed. A setting that fails is told by the owner's notice instead.
    async fn follow<T: Send + 'static>(&self, link: &Link, ticket: Result<Ticket<T>, Denial>) {
        let (sender, topic) = (link.sender().clone(), self.topics.error());
        match ticket {
            Err(denial) => sender.tell(topic, denial.message).await,
            Ok(ticket) => drop(tokio::spawn(async move {
                if let Err(error) = ticket.result().await {
                    sender.tell(topic, error.to_string()).await;
                }
            })),
        }
    }
}
